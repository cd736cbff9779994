import { beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { TimeTravel } from '../../src/debug/time-travel.ts';
import { newVolume } from '../../src/formats/guest-files.ts';
import { compileProgram } from '../../src/toolchain/compile.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { racingProgram } from '../machine/racing-programs.ts';
import { planOf } from '../machine/traffic/support.ts';
import { contentsOf, ENGINES, finish, start } from '../support/machine.ts';
import { describeWith } from '../support/tools.ts';

const someCycles = (count, limit) => {
  const random = new Random(limit, new StateRegistry());
  return Array.from({ length: count }, () => random.below(limit));
};

/** Visits cycles in any order, and compares each with what a run that only goes forwards shows there. */
function expectSameAt(cycles, straight, traveller, viewOf) {
  const views = new Map();
  for (const cycle of cycles.toSorted((a, b) => a - b)) {
    straight.runUntil(cycle);
    views.set(cycle, viewOf(straight));
  }
  const travel = new TimeTravel(traveller);
  for (const cycle of cycles) {
    travel.seek(cycle);
    expect(viewOf(traveller)).toEqual(views.get(cycle));
    travel.snapshot();
  }
}

describeWith(['mipsel-linux-gnu-gcc'], 'a program that uses its heap, files and streams', () => {
  let elf = new Uint8Array(0);
  const begin = (engine) => {
    const input = ['one\ntw', 'o\nthree\nfour\n'].map((text) => Buffer.from(text));
    const files = { newVolume, inputs: new Map([['/given.txt', Buffer.from('abcdef')]]) };
    return start(elf, { ranks: 3 }, { engine, files, terminal: { read: () => input.shift() } });
  };
  const viewOf = (run) => [run.result(), run.finished, run.chip.warnings.all, run.chip.host.files.outputs()];

  beforeAll(async () => {
    elf = await compileProgram({ sources: [packagePath('test/debug/fixtures/stateful.c')], flags: ['-w'] });
  });

  it.each(['fast', 'reference'])('can be taken to any cycle on the %s engine', (engine) => {
    const { cycles, status, output } = finish(begin('fast'));
    expect([status, output.includes('thr e')]).toEqual(['ok', true]);
    expectSameAt([cycles, ...someCycles(12, cycles), 0, cycles], begin('fast'), begin(engine), viewOf);
  });

  it('ends alike when its state is put into another run', () => {
    const whole = begin('fast');
    const snapshots = [0.3, 0.6, 0.9].map((share) => {
      whole.runUntil(Math.floor(share * finish(begin('fast')).cycles));
      return structuredClone(whole.state.save());
    });
    const expected = [finish(whole), viewOf(whole)];
    for (const snapshot of snapshots) {
      const other = begin('fast');
      other.state.restore(snapshot);
      expect([finish(other), viewOf(other)]).toEqual(expected);
    }
  });
});

describe('time travel', () => {
  it('reaches any cycle of a program that races with DMA', () => {
    const { file, settings } = racingProgram(2);
    const { cycles } = finish(start(file, settings));
    const [straight, traveller] = [ENGINES[0], ENGINES[2]].map((engine) => start(file, settings, engine));
    expectSameAt([...someCycles(10, cycles), cycles, 1], straight, traveller, (run) => [run.result(), contentsOf(run)]);
  });

  it('reaches any cycle of a traffic run', () => {
    const plan = planOf({ 'measure.warmupCycles': 100, 'measure.cycles': 400, 'traffic.load': 0.3 });
    expectSameAt([1e6, ...someCycles(8, 500), 1e6], plan.nextRun([]), plan.nextRun([]), (run) => run.result());
  });

  /** A run that fills one page of a large memory in each cycle. */
  function pageWriter() {
    const state = new StateRegistry();
    const memory = state.uint8('memory', 2 ** 22);
    const run = { state, memory, cycle: 0, finished: false };
    run.runUntil = (cycle) => {
      for (; run.cycle < cycle; run.cycle++) memory[4096 * (run.cycle % 8)] = run.cycle + 1;
    };
    state.track(run, 'cycle');
    return run;
  }

  it('pays only for the pages that have changed', () => {
    const run = pageWriter();
    const travel = new TimeTravel(run);
    for (let cycle = 1; cycle <= 20; cycle++) {
      travel.seek(cycle);
      travel.snapshot();
    }
    expect(travel.heldBytes).toBeGreaterThan(20 * 4096);
    expect(travel.heldBytes).toBeLessThan(30 * 4096);
    travel.seek(2);
    expect([0, 1, 2].map((page) => run.memory[4096 * page])).toEqual([1, 2, 0]);
  });

  it('stays within its budget, and keeps snapshots from all along the run', () => {
    const travel = new TimeTravel(pageWriter(), 500_000);
    for (let cycle = 10; cycle <= 1000; cycle += 10) {
      travel.seek(cycle);
      travel.snapshot();
      expect(travel.heldBytes).toBeLessThanOrEqual(500_000);
    }
    const cycles = [...travel.heldCycles, 1000];
    expect(Math.max(...cycles.slice(1).map((cycle, before) => cycle - cycles[before]))).toBeLessThan(250);
  });
});
