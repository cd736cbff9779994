import { describe, expect, it } from 'vitest';
import { PipelineCheck, quicksortLaunch } from '../../src/experiments/rtl/pipeline-check.ts';
import { loadProgram } from '../../src/program/elf.ts';
import { Stop } from '../../src/rtl/designs/pipeline/core.ts';
import { assemble } from '../support/assembler.ts';
import { choices } from '../support/random.ts';

function checkOf(source, data = undefined) {
  const program = loadProgram('test', assemble(source, data).file);
  return new PipelineCheck({ program, args: ['test'], environment: [] });
}

/** Few registers, so that nearly every instruction needs the result of one that is still in the pipeline. */
function randomProgram(seed) {
  const { below, pick, word, chance } = choices(seed);
  const one = (names) => pick(names.split(' '));
  const register = () => (chance(0.05) ? '$0' : one('$t0 $t1 $t2 $t3'));
  const [d, s, t] = [register, register, register];
  const special3 = (funct, high, low) =>
    `.word ${(0x1f << 26) | ((8 + below(4)) << 21) | ((8 + below(4)) << 16) | (high << 11) | (low << 6) | funct}`;
  const plain = [
    () => `${one('addu subu and or xor nor slt sltu sllv srlv srav rotrv movz movn mul')} ${d()}, ${s()}, ${t()}`,
    () => `${one('addiu slti sltiu')} ${d()}, ${s()}, ${below(65536) - 32768}`,
    () => `${one('andi ori xori')} ${d()}, ${s()}, ${below(65536)}`,
    () => `${one('sll srl sra rotr')} ${d()}, ${s()}, ${below(32)}`,
    () => `${one('clz clo seb seh wsbh')} ${d()}, ${s()}`,
    () => `${one('mult multu madd maddu msub msubu')} ${s()}, ${t()}`,
    () => `${one('mfhi mflo mfhi mflo mthi mtlo')} ${d()}`,
    () => `${one('lb lbu sb lwl lwr swl swr')} ${t()}, ${below(64)}($s0)`,
    () => `${one('lh lhu sh')} ${t()}, ${2 * below(32)}($s0)`,
    () => `${one('lw lw sw')} ${t()}, ${4 * below(16)}($s0)`,
    (low = below(32)) => special3(0, below(32 - low), low),
    (low = below(32)) => special3(4, low + below(32 - low), low),
  ];
  const instruction = () => pick(plain)();
  const skipping = (branch) => (label) =>
    `${branch(label)}; ${instruction()}; ${instruction()}; ${label}: ${instruction()}`;
  const longer = [
    () => `li ${d()}, ${pick([word(), word(), 0, 1, 2 ** 31, 2 ** 32 - 1])}`,
    () =>
      `ori $t4, ${t()}, ${1 << below(16)}; ${one('div divu')} $0, ${s()}, $t4; ${instruction()}; ${one('mfhi mflo')} ${d()}`,
    () => `ll ${t()}, 8($s0); sc ${t()}, 8($s0)`,
    () => `sra $t4, ${s()}, 2; ${one('add sub')} ${d()}, $t4, $t4; teq $t4, $s0, 0; tltu $s0, $0, 0`,
    skipping((label) => `${one('beq bne beql bnel')} ${s()}, ${t()}, ${label}`),
    skipping(
      (label) => `${one('blez bgtz bltz bgez blezl bgtzl bltzl bgezl bltzal bgezal bltzall bgezall')} ${s()}, ${label}`,
    ),
    skipping((label) => `${one('j jal')} ${label}`),
    skipping((label) => `li $t5, ${label}; sw $t5, 64($s0); lw $t6, 64($s0); ${pick(['jr $t6', 'jalr $t0, $t6'])}`),
  ];
  // Results are folded into $s1 now and then, so that a wrong one cannot be overwritten unseen.
  const fold =
    'xor $s1, $s1, $t0; addu $s1, $s1, $t1; rotr $s1, $s1, 5; xor $s1, $s1, $t2; addu $s1, $s1, $t3; addu $s1, $s1, $ra';
  const lines = Array.from({ length: 1200 }, (_, line) =>
    line % 4 === 3 ? fold : chance(0.6) ? instruction() : pick(longer)(`l${line}`),
  );
  return checkOf(
    `li $s0, data; ${lines.join('\n')}; exit 0`,
    Uint8Array.from({ length: 64 }, () => below(256)),
  );
}

describe('the RTL pipeline', () => {
  it("sorts the 1,024 items, and ends with the emulator's memory", () => {
    expect(new PipelineCheck(quicksortLaunch([])).run()).toMatchObject({
      mismatch: null,
      output: 'quicksort: 1024 items sorted (checked)\n',
    });
  });

  it.each([1, 2])('agrees with the emulator on random instructions full of hazards (seed %i)', (seed) => {
    expect(randomProgram(seed).run().mismatch).toBeNull();
  });

  it.each([
    ['nothing for a result of the ALU', 'addiu $t0, $0, 1; addu $t1, $t0, $t0; addu $t2, $t0, $t1', 0],
    ['one cycle for a load', 'lw $t0, 0($sp); addu $t1, $t0, $t0', 1],
    ['nothing for a load before that', 'lw $t0, 0($sp); nop; addu $t1, $t0, $t0', 0],
    ['one cycle for a branch on a result', 'addiu $t0, $0, 1; bne $t0, $0, on; nop; on: nop', 1],
    ['two cycles for a branch on a load', 'lw $t0, 0($sp); bne $t0, $0, on; nop; on: nop', 2],
    ['34 cycles for a quotient', 'divu $0, $sp, $sp; mflo $t0', 34],
  ])('stalls %s', (_, source, stalls) => {
    const [withIt, without] = [source, 'nop'].map((body) => checkOf(`${body}; exit 0`).run());
    expect(withIt.cycles - withIt.instructions - (without.cycles - without.instructions)).toBe(stalls);
  });

  it.each([
    ['li $t0, 0x7fffffff; addi $t1, $t0, 1', Stop.Overflow],
    ['li $t0, 0x80000000; sub $t1, $t0, $sp', Stop.Overflow],
    ['li $t0, 5; tgei $t0, -1', Stop.Trap],
    ['li $t0, 0x11002; lw $t1, 0($t0)', Stop.BadAddress],
    ['li $t0, 0; add.s $f0, $f0, $f0', Stop.UnknownInstruction],
  ])('stops at %s, after what came before and before what follows', (source, cause) => {
    const { rtl } = checkOf(`addiu $t2, $0, 7; ${source}; addiu $t3, $0, 9; exit 0`);
    const { status } = rtl.simulator.ports;
    rtl.simulator.step(20);
    expect([status.cause.get(), status.pc.get(), ...[9, 10, 11].map((number) => rtl.register(number))]).toEqual([
      cause,
      0x1100c,
      0,
      7,
      0,
    ]);
  });

  it('passes on what a system call writes', () => {
    expect(checkOf('li $a0, data; addiu $v0, $0, 4122; syscall; lw $t0, 0($a0); exit $t0').run().mismatch).toBeNull();
  });

  it('is found to differ if its decoder takes slt for sltu, or if a word is wrong', () => {
    const [misled, spoilt] = [0, 1].map(() => checkOf('addiu $t0, $0, -1; slt $t1, $t0, $0; exit 0'));
    const decoder = misled.rtl.simulator.memory('core.decoder');
    decoder.set(64 + 0x2a, decoder.get(64 + 0x2b));
    expect(misled.run().mismatch).toBe('$t1 is 0x00000000 in the RTL, and 0x00000001 in the emulator');
    spoilt.rtl.simulator.memory('memory').set(0x18000 / 4, 1);
    expect(spoilt.run().mismatch).toMatch(/^the word at 0x00018000 is 0x00000001 in the RTL/);
  });

  it('says that it has no NIC', () => {
    expect(() => checkOf('lw $t0, -0x8000($0); exit 0').run()).toThrow(/at 0x00011000.*no NIC/);
  });
});
