import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { StateRegistry } from '../../../src/base/state.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { Control, EVERY } from '../../../src/noc/controls.ts';
import {
  cheapestPoint,
  fastestMHz,
  pointFor,
  relativePower,
} from '../../../src/noc/router/variable-pipeline/power-model.ts';
import { failedChecks, packet, plan, play, traffic } from '../support.ts';

const INJECTION = 2;
const MODES = [1, 2, 3];
const on = (mode, more = {}, chip = {}) =>
  plan({ 'router.name': 'variable-pipeline', 'router.mode': mode, ...more }, chip);
const rounded = (values, digits) => values.map((value) => Number(value.toFixed(digits)));
const modesAt = (...modes) => modes.map((mode, router) => ({ where: { router }, set: { 'router.mode': mode } }));

function panelOf(rig) {
  const register = (which) => rig.network.controls.find(which);
  return {
    read: (which, router = EVERY) => register(which).read(router, EVERY),
    write: (which, value, router = EVERY) => register(which).write(router, EVERY, value, rig.cycle),
  };
}

describe('a lone packet of 7 flits', () => {
  test.each([
    [0, [7, 8, 9], [17.03, 15.66, 14.66]],
    [1, [8, 10, 12], [19.46, 19.57, 19.54]],
    [27, [13, 20, 27], [31.63, 39.14, 43.97]],
    [63, [21, 36, 51], [51.09, 70.45, 83.06]],
  ])('to node %d of an 8x8 mesh takes %j cycles in the three modes', (destination, cycles, nanoseconds) => {
    const runs = MODES.map((mode) => play(on(mode, { size: '8x8' }), [packet(0, destination, 7)]));
    expect(runs.map(({ latencies }) => latencies[0] - INJECTION)).toEqual(cycles);
    const times = runs.map(({ network: { clock }, arrivals }) => 1e9 * clock.secondsBetween(INJECTION, arrivals[0]));
    expect(rounded(times, 2)).toEqual(nanoseconds);
  });

  test('takes the sum of the depths on its path, or 4 cycles a hop in the fixed router', () => {
    expect(play(on(3, { overrides: modesAt(1, 2, 3, 1) }), [packet(0, 3, 7)]).latencies).toEqual([INJECTION + 13]);
    expect(play(on(4), [packet(0, 3, 7)]).latencies).toEqual([INJECTION + 16 + 6]);
  });
});

test.each([1, 2, 3, 4])(
  'in mode %d a body flit that has fallen behind takes as long as a head without its VC stage',
  (mode) => {
    // The source makes a flit in every other cycle, from cycle 1 on.
    const { latencies } = play(on(mode), [packet(0, 3, 9)], { bufferFlits: 16 });
    expect(latencies).toEqual([1 + 2 * 8 + INJECTION + 4 * Math.min(mode, 3)]);
  },
);

test.each([0, 1, 3])('a head that loses the switch sits out %d cycles', (gap) => {
  const { latencies, network } = play(on(2, { 'router.retryGap': gap }), [packet(4, 5), packet(6, 5)]);
  expect(latencies.toSorted((a, b) => a - b)).toEqual([6, 6 + 1 + gap]);
  expect(network.counters()).toMatchObject({ failedAllocations: 1, switchConflicts: 1 });
});

describe('the power model', () => {
  test.each([
    [1000, [339.3, 421.9, 506.9], 0.5733],
    [800, [250.4, 311.3, 374], 0.2708],
    [600, [135.6, 168.6, 202.5], 0.0825],
  ])('gives the clocks and the power on %d mV', (millivolts, clocks, power) => {
    expect(
      rounded(
        MODES.map((mode) => fastestMHz(mode, millivolts)),
        1,
      ),
    ).toEqual(clocks);
    expect(relativePower(fastestMHz(3, millivolts), millivolts)).toBeCloseTo(power, 4);
  });

  test("gives the paper's ratios at the fastest clocks", () => {
    const [one, two, three] = MODES.map((mode) => relativePower(fastestMHz(mode, 1200), 1200));
    expect(rounded([(100 * one) / two, (100 * one) / three], 1)).toEqual([80.4, 66.9]);
  });

  test.each([
    [2, 1.064, 1.167],
    [2, 1.254, 0.787],
    [3, 1.44, 0.733],
  ])('sets mode 1 at 300 MHz against mode %d, if it carries %d times as much a cycle', (mode, gap, ratio) => {
    expect(Math.abs(pointFor(1, 1, 300).power / pointFor(mode, 1 / gap, 300).power - ratio)).toBeLessThan(0.005);
  });

  test('picks the cheapest mode that can carry the load', () => {
    const best = (target) => cheapestPoint([0.5, 0.45, 0.4], target);
    expect([20, 200, 220, 250].map((target) => best(target)?.mode)).toEqual([1, 2, 3, undefined]);
    expect(best(20)).toMatchObject({ mhz: 40, millivolts: 600 });
  });
});

describe('clock and supply', () => {
  test.each([
    [1, {}, 411, 1200],
    [3, { 'router.millivolts': 800 }, 374, 800],
    [1, { 'clock.nocMHz': 300 }, 300, 906],
    [3, { overrides: modesAt(3, 2) }, 511, 1200],
  ])('follow from each other in mode %d with %j', (mode, given, mhz, millivolts) => {
    expect(on(mode, given).config).toMatchObject({ clock: { nocMHz: mhz }, router: { millivolts } });
  });

  test('are refused if a mode cannot meet them, with what would do', () => {
    expect(() => on(1, { 'clock.nocMHz': 400, 'router.millivolts': 1000 })).toThrow(
      /mode 1 cannot run at 400 MHz on 1000 mV; it takes a clock of 339 MHz, or a supply of 11\d\d mV, or mode 2/,
    );
    expect(() => on(3, { 'clock.nocMHz': 1000 })).toThrow(/takes a clock of 614 MHz\./);
    expect(() => on(3, { 'clock.nocMHz': 600, overrides: modesAt(2) })).toThrow(/mode 2 cannot run/);
    expect(() => on(3, { overrides: modesAt(4) })).toThrow(/cannot mix/);
  });

  test('are refused in mid-run too, and nothing changes', () => {
    const rig = new Rig(on(3), [packet(0, 1, 1, 10)]);
    const { read, write } = panelOf(rig);
    const problems = [
      write(Control.PipelineMode, 2, 5),
      write(Control.PipelineMode, 0),
      write(Control.Millivolts, 1100),
      write(Control.Millivolts, 1201),
      write(Control.ClockMhz, 615),
      write(Control.ClockMhz, 0),
      write(Control.OperatingPoint, (1 << 24) | 412),
    ];
    expect(problems.filter((problem) => problem === undefined)).toEqual([]);
    rig.run(20);
    expect(read(Control.OperatingPoint)).toBe((3 << 24) | (1200 << 12) | 614);
  });
});

describe('a change of mode', () => {
  const slow = { 'clock.nocMHz': 100 };

  test('takes an idle router one cycle, in which a head that arrives waits', () => {
    const rig = new Rig(on(3, slow), [packet(5, 5)]).run(INJECTION);
    const { read, write } = panelOf(rig);
    write(Control.PipelineMode, 1, 5);
    expect(read(Control.PipelineMode, 5)).toBe(3);
    rig.run(1);
    expect([read(Control.PipelineMode, 5), read(Control.PipelineMode, 6)]).toEqual([1, 3]);
    expect(rig.run(20).arrivals[0]).toBe(INJECTION + 1 + 1);
  });

  test.each(MODES)('comes to a busy router in mode %d in the cycle after the tail has left', (mode) => {
    const rig = new Rig(on(mode, slow), [packet(5, 5, 7), packet(0, 0, 1, 99)]).run(INJECTION + 1);
    const { read, write } = panelOf(rig);
    write(Control.PipelineMode, (mode % 3) + 1, 5);
    while (read(Control.PipelineMode, 5) === mode && rig.cycle < 50) rig.run(1);
    // The tail arrives in the cycle after it leaves.
    expect([rig.cycle - 1, rig.arrivals[0]]).toEqual([INJECTION + mode + 6, INJECTION + mode + 6]);
  });
});

test.each([0, 40])(
  'random requests under load lose no flit, and timing is always met, with %d ns a transition',
  (ns) => {
    const planned = on(3, { 'router.transitionNs': ns, 'router.vcs': 2, 'router.bufferFlits': 3 });
    const script = traffic({ nodes: 16, load: 0.15, cycles: 1500, flits: 7 });
    const [rig, restored] = [new Rig(planned, script), new Rig(planned, script)];
    const { read, write } = panelOf(rig);
    const random = new Random(1, new StateRegistry('requests'));
    const late = [];
    while (rig.cycle < 1500) {
      const mode = 1 + random.below(3);
      if (random.below(20) === 0) write(Control.OperatingPoint, (mode << 24) | (100 + random.below(515)));
      else if (random.below(4) === 0) write(Control.PipelineMode, mode, random.below(16));
      rig.run(1);
      const mhz = read(Control.ClockMhz);
      if (mhz > fastestMHz(read(Control.PipelineMode), read(Control.Millivolts))) late.push(rig.cycle);
    }
    write(Control.OperatingPoint, (2 << 24) | 500);
    restored.state.restore(rig.state.save());
    expect([rig.run(5000).finished, late]).toEqual([true, []]);
    expect(rig.network.details(rig.cycle).pipeline).toMatchObject({ mhz: 500, routersInMode: [0, 16, 0, 0] });
    const { modeChanges, modeWaitCycles, clockChanges, supplyChanges } = rig.network.counters();
    expect(Math.min(modeChanges, modeWaitCycles, clockChanges, supplyChanges)).toBeGreaterThan(20);
    expect(restored.run(5000).state.hash()).toBe(rig.state.hash());
  },
);

test('the clock speeds up only once the supply has risen', () => {
  const rig = new Rig(on(3, { 'clock.nocMHz': 100, 'router.transitionNs': 205 }), []);
  const { read, write } = panelOf(rig);
  write(Control.OperatingPoint, (3 << 24) | 614);
  rig.run(1000);
  // The transition begins with cycle 1, and 205 ns are 21 cycles of 10.
  expect([rig.cycle, rig.network.clock.since, read(Control.ClockMhz)]).toEqual([22, 22, 614]);
});

describe('energy', () => {
  /** 100 cycles at 614 MHz on 1.2 V and 100 at 100 MHz on 0.6 V, with the same packet in each. */
  function twoIntervals(given) {
    const rig = new Rig(on(3, given), [packet(0, 3, 7), packet(0, 3, 7, 100), packet(0, 0, 1, 300)]).run(99);
    panelOf(rig).write(Control.OperatingPoint, (3 << 24) | 100);
    const first = rig.run(1).network.energy.report(100);
    return [first, rig.run(100).network.energy.report(200), rig.network.details(200).pipeline];
  }

  test('is summed over the intervals of constant supply and clock', () => {
    const [first, both, { relativePower: mean }] = twoIntervals({});
    expect(both.dynamicPj / first.dynamicPj).toBeCloseTo(1.25, 9);
    expect(both.leakagePj / first.leakagePj).toBeCloseTo(1 + 0.5 * 6.14, 9);
    const [fast, slow] = [100 / 614, 100 / 100];
    expect(mean).toBeCloseTo((fast + (slow * 0.25) / 6.14) / (fast + slow), 9);
  });

  test("takes a router's power in watts", () => {
    const [, { components }] = twoIntervals({ 'router.fullMilliwatts': 10 });
    const nanoseconds = [100_000 / 614, 1000];
    expect(components.routers.dynamicPj).toBeCloseTo(16 * 10 * (nanoseconds[0] + (nanoseconds[1] * 0.25) / 6.14), 6);
  });
});

test.each([
  [1, { 'router.vcs': 1, 'router.bufferFlits': 1, 'router.waitForTailCredit': false }],
  [4, { 'topology.linkCycles': 0 }],
  [1, { 'power.gating': 'look-ahead', size: '3x3' }],
  [2, { overrides: modesAt(1, 3, 1, 2, 3, 1), 'routing.name': 'adaptive', 'router.retryGap': 3 }],
])('mode %d conforms with %j', (mode, given) => {
  expect(failedChecks(on(mode, given, { controllers: 2 }))).toEqual([]);
});
