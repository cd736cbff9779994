import { describe, expect, it } from 'vitest';
import { assemble } from '../support/assembler.ts';
import { byRank, contentsOf, DMA, ENGINES, finish, NIC, runEverywhere, start, transfer } from '../support/machine.ts';
import { racingProgram } from './racing-programs.ts';

const SEEDS = Number(process.env.MANYMIPS_TEST_SEEDS ?? 24);

const spin = (rounds, label) => `li $t9, ${rounds}; ${label}: bne $t9, $0, ${label}; addiu $t9, $t9, -1`;
const countForever = 'li $s0, data; again: lw $t0, 0($s0); addiu $t0, $t0, 1; b again; sw $t0, 0($s0)';
const print = (count) => `li $a0, 1; li $a1, data; li $a2, ${count}; li $v0, 4004; syscall`;

describe('the fast engine gives what the reference engine gives', () => {
  it('on random programs that race with DMA', () => {
    const seen = { stalls: 0, waits: 0, statuses: new Set() };
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { file, settings } = racingProgram(seed);
      const { cores, status } = runEverywhere(file, settings);
      seen.stalls += cores[0].cycles.memoryStall;
      seen.waits += cores[0].cycles.waiting;
      seen.statuses.add(status);
    }
    expect([seen.stalls > 0, seen.waits > 0, [...seen.statuses].sort()]).toEqual([true, true, ['exit', 'fault', 'ok']]);
  });

  it.each([1, 2, 3])('at every pause, however a run is cut up (program %i)', (seed) => {
    const { file, settings } = racingProgram(seed);
    const runs = ENGINES.map((engine) => start(file, settings, engine));
    for (let cycle = 1; !runs[0].finished; cycle += 1 + ((cycle * 7919) % 900)) {
      const [reference, ...others] = runs.map((run) => {
        run.runUntil(cycle);
        return [run.result(), contentsOf(run)];
      });
      for (const other of others) expect(other).toEqual(reference);
    }
  });

  it('when ranks print in the same cycle: in the order of their ranks', () => {
    const source = `lw $t0, ${NIC.rank}; addiu $t0, $t0, 0x0a30; li $s0, data; sw $t0, 0($s0); ${spin(5000, 'wait')}; ${print(2)}; exit 0`;
    expect(runEverywhere(source, { ranks: 6 }).output).toBe('0\n1\n2\n3\n4\n5\n');
  });

  describe('when a core is about to follow a null pointer', () => {
    const program = (delay) =>
      byRank(
        `${spin(100, 'early')}; li $s0, data; ${spin(100, 'late')}; lw $t0, 0($s0); lw $t1, 0($t0); exit 0`,
        `${spin(delay, 'wait')}; ${transfer(0, 'data', 'data', DMA.inline | 4)}; exit 0`,
      );

    it('and a DMA sets the pointer in time', () => {
      expect(runEverywhere(program(150), { ranks: 2 }).status).toBe('ok');
    });

    it('and the DMA comes too late', () => {
      expect(runEverywhere(program(200), { ranks: 2 }).status).toBe('fault');
    });
  });

  it.each([
    ['an abort', 'li $a0, 9; li $v0, 8001; syscall', 'exit'],
    ['a fault', 'lw $t0, 0($0)', 'fault'],
  ])('at %s while other cores are ahead', (_, ending, status) => {
    const aboutToPrint = `${spin(3010, 'soon')}; ${print(1)}; exit 0`;
    const result = runEverywhere(byRank(countForever, `${spin(3000, 'wait')}; ${ending}`, aboutToPrint), { ranks: 4 });
    expect([result.status, result.output]).toEqual([status, '']);
    expect(result.cores[0].instructions).toBe(result.cycles);
  });

  it('when a DMA rewrites code that runs from writable memory', () => {
    const code = assemble('loop: addiu $t0, $t0, 1; b loop; nop; exit $t0').file.subarray(0x1000, 0x1018);
    const source = byRank(
      'li $t1, data; jr $t1; nop',
      `${spin(300, 'wait')}; ${transfer(0, 'data+4', 0, DMA.inline | 4)}; exit 0`,
    );
    const result = runEverywhere(assemble(source, code).file, { ranks: 2 });
    expect(result.exitCode).toBeGreaterThan(200);
  });

  it('when a DMA reaches a core that is asleep', () => {
    const sleeper =
      'li $a0, data; li $t0, 5000; sw $t0, 4($a0); li $v0, 4166; syscall; li $a0, data; lw $t0, 8($a0); exit $t0';
    const result = runEverywhere(
      byRank(sleeper, `${spin(500, 'wait')}; ${transfer(0, 'data+8', 77, DMA.inline | 4)}; exit 0`),
      { ranks: 2 },
    );
    expect([result.exitCode, result.cores[0].cycles.io]).toEqual([77, 5002]);
  });

  it('when the undo log fills many times before a DMA comes', () => {
    const writer =
      'li $s0, data; again: addiu $t0, $t0, 8; andi $t1, $t0, 0xff8; addu $t1, $t1, $s0; mtc1 $t0, $f0; sdc1 $f0, 0($t1); b again; sb $t0, 7($t1)';
    const reader = `${spin(200_000, 'wait')}; ${transfer(0, 'data', 'data', DMA.get | 4096)}; lw $0, ${NIC.finishWait}; lw $t0, 0($0)`;
    expect(runEverywhere(byRank(writer, reader), { ranks: 2 }).status).toBe('fault');
  });
});

describe('a run', () => {
  it('can use more than 4 GB of node memory, with translated code in every bank', () => {
    const top = 0x10000 + 2 ** 30 - 0x1000;
    const source = `lw $t0, ${NIC.rank}; li $s0, ${top}; ${spin(10_000, 'wait')}; sw $t0, 0($s0)
      ${transfer(5, top, 'data', DMA.get | 4)}; lw $0, ${NIC.finishWait}; li $s0, data; lw $t0, 0($s0); exit $t0`;
    const run = start(source, { ranks: 6, 'memory.bytes': '1GB' });
    expect(finish(run).cores.map(({ exitCode }) => exitCode)).toEqual([5, 5, 5, 5, 5, 5]);
    expect([run.chip.memories.banks.length, run.chip.processors.translatedRegions]).toEqual([6, 1]);
  });

  it('counts past 2^32 cycles', () => {
    const source = `li $a0, data; li $t0, 9; sw $t0, 0($a0); li $v0, 4166; syscall; lw $t1, ${NIC.cycleLow}; lw $t0, ${NIC.cycleHigh}; exit $t0`;
    const { cycles, exitCode } = finish(start(source, { maxCycles: 0 }));
    expect([cycles, exitCode]).toEqual([9e9 + 13, 2]);
  });
});
