import { describe, expect, it } from 'vitest';
import { TEXT_START } from '../support/assembler.ts';
import { runEverywhere } from '../support/machine.ts';

/** `exit` takes three cycles. */
const cyclesOf = (source, settings) => runEverywhere(`${source}\nexit 0`, settings).cycles - 3;

describe('a core', () => {
  it('takes one cycle for each instruction, delay slots included', () => {
    const result = runEverywhere(
      'addiu $t0, $0, 9; loop: addiu $t1, $t1, 2; bne $t0, $0, loop; addiu $t0, $t0, -1; exit 0',
    );
    expect([result.register('t1'), result.register('t0'), result.cycles, result.instructions]).toEqual([
      20, -1, 34, 34,
    ]);
  });

  it('neither runs nor counts the delay slot of a likely branch that is not taken', () => {
    const result = runEverywhere(
      'bnel $0, $0, end; addiu $t0, $0, 1; beql $0, $0, end; addiu $t1, $0, 1; nop; end: exit 0',
    );
    expect([result.register('t0'), result.register('t1'), result.cycles]).toEqual([0, 1, 6]);
  });

  it('links to the instruction after the delay slot', () => {
    expect(runEverywhere('jal end; nop; nop; end: exit 0').register('ra')).toBe(TEXT_START + 8);
  });

  it.each([
    ['core.multiplyCycles', 'mul $t0, $t0, $t0; madd $t0, $t0'],
    ['core.divideCycles', 'div $0, $t0, $t0; divu $0, $t0, $t0'],
    ['core.floatCycles', 'add.d $f0, $f0, $f0; c.eq.s $fcc0, $f0, $f0'],
    ['core.floatDivideCycles', 'div.d $f0, $f0, $f0; sqrt.s $f4, $f4'],
  ])('takes as long as %s says', (key, source) => {
    expect(cyclesOf(source, {})).toBe(2);
    expect(cyclesOf(source, { [key]: 7 })).toBe(14);
    expect(runEverywhere(`${source}; exit 0`, { [key]: 7 }).instructions).toBe(5);
  });

  it('reads its own cycle with rdhwr', () => {
    expect(
      runEverywhere('nop; nop; mul $t1, $t1, $t1; rdhwr $t0, $2; exit 0', { 'core.multiplyCycles': 4 }).register('t0'),
    ).toBe(6);
  });

  it('counts the cycles between the two marks as MPI software', () => {
    const { cores } = runEverywhere('nop; slti $0, $0, 0x4d01; nop; nop; slti $0, $0, 0x4d00; exit 0');
    expect(cores[0].cycles).toEqual({ compute: 4, mpi: 3, waiting: 0, memoryStall: 0, io: 1, done: 0 });
  });

  it('computes the double reciprocals, which qemu refuses with FR=0', () => {
    const sixteen = 'lui $t0, 0x4030; mthc1 $t0, $f0';
    const result = runEverywhere(
      `${sixteen}; recip.d $f2, $f0; rsqrt.d $f4, $f0; mfhc1 $t0, $f2; mfhc1 $t1, $f4; exit 0`,
    );
    expect([result.register('t0'), result.register('t1')]).toEqual([0x3fb00000, 0x3fd00000]);
  });

  it('finds the one bad access among several through one base register', () => {
    const lastWord = 0x10000 + 512 * 1024 - 4;
    const result = runEverywhere(`li $t0, ${lastWord}; sw $t0, -4($t0); sw $t0, 0($t0); bad: sw $t0, 4($t0); exit 0`);
    expect([result.status, result.culprit.pc, result.culprit.cycle]).toEqual(['fault', TEXT_START + 16, 4]);
  });
});
