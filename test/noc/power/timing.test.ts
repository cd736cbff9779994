import { describe, expect, test } from 'vitest';
import { hiddenByLookAhead } from '../../../src/noc/power/schemes/look-ahead.ts';
import { hiddenByWakeupPacket } from '../../../src/noc/power/schemes/wakeup-packet.ts';
import { packet, plan, play, traffic } from '../support.ts';
import { delayOf, gated, THREE_STAGES } from './support.ts';

describe.each([
  ['the pipeline of the papers', THREE_STAGES],
  ['ibr3', {}],
])('with %s', (_, pipeline) => {
  test.each([
    [2, 28, 0, 0],
    [4, 56, 0, 0],
    [5, 70, 1, 7],
    [6, 84, 8, 14],
    [8, 112, 22, 28],
  ])(
    'a wake-up of %i cycles delays a packet across a sleeping 8x8 mesh by %i, or with look-ahead %i or %i',
    (wakeup, ...delays) => {
      const schemes = [['naive'], ['look-ahead', { 'power.wireCycles': 0 }], ['look-ahead']];
      const delay = ([name, more]) =>
        delayOf({ ...pipeline, size: '8x8' }, gated(name, wakeup, { ...more, 'power.gateInjection': false }), 63, 1);
      expect(schemes.map(delay)).toEqual(delays);
    },
  );

  test.each([
    [2, 14, 1, 1, 1, 1],
    [4, 28, 3, 3, 3, 4],
    [6, 42, 11, 17, 5, 9],
  ])(
    'with each VC gated, a wake-up of %i cycles delays a packet across a 4x4 mesh as worked out by hand',
    (wakeup, ...delays) => {
      const early = ['look-ahead', 'wakeup-packet'].flatMap((name) =>
        ['signals', 'formula'].map((timing) => [name, { 'power.timing': timing }]),
      );
      const delay = ([name, more]) => delayOf(pipeline, gated(name, wakeup, { ...more, 'power.domain': 'vc' }), 15, 2);
      expect([['naive'], ...early].map(delay)).toEqual(delays);
    },
  );
});

test('the formulas hide 1, 4, 4, 4 and 1, 3, 5, 7 cycles', () => {
  expect([1, 2, 3, 4].map((hop) => hiddenByLookAhead(hop, 3, 1))).toEqual([1, 4, 4, 4]);
  expect([1, 2, 3, 4].map((hop) => hiddenByWakeupPacket(hop, 3))).toEqual([1, 3, 5, 7]);
});

test.each([0.05, 0.6])('look-ahead hides a wake-up of 4 cycles from every packet, at a load of %f', (load) => {
  const base = { ...THREE_STAGES, 'router.vcs': 1, 'router.waitForTailCredit': false, size: '8x8' };
  const script = traffic({ nodes: 64, load, cycles: 400, flits: 17 });
  const { arrivals, network } = play(
    plan({ ...base, ...gated('look-ahead', 4, { 'power.gateInjection': false }) }),
    script,
  );
  expect(arrivals).toEqual(play(plan(base), script).arrivals);
  expect(network.counters().wakeups).toBeGreaterThan(100);
});

describe('a window of 2 slots', () => {
  const deep = { 'router.bufferFlits': 16 };

  test.each([0, 15])('never delays 2 flits to node %i, and delays 5 by twice what it cannot hide', (destination) => {
    const delays = (flits) =>
      [2, 4, 6].map((wakeup) => delayOf(deep, gated('buffer-window', wakeup), destination, flits));
    expect([delays(2), delays(5)]).toEqual([
      [0, 0, 0],
      [0, 4, 8],
    ]);
  });

  test('changes nothing under load if a slot wakes within 2 cycles', () => {
    const script = traffic({ nodes: 16, load: 0.5, cycles: 300, flits: 5 });
    const arrivals = (given) => play(plan({ ...THREE_STAGES, ...given }), script).arrivals;
    expect(arrivals(gated('buffer-window', 2))).toEqual(arrivals({}));
    expect(arrivals(gated('buffer-window', 3))).not.toEqual(arrivals({}));
  });
});

test('a head start holds data back, and hides as much more', () => {
  const delay = (wakeup) => delayOf({}, gated('wakeup-packet', wakeup, { 'power.headStartCycles': 2 }), 15, 2);
  expect([0, 3, 4].map(delay)).toEqual([2, 2, 3]);
});

test('a packet that follows within the idle time finds its way awake', () => {
  const latencies = (gap) =>
    play(plan(gated('naive', 4, { 'power.idleCycles': 100 })), [packet(0, 3, 1), packet(0, 3, 1, gap)]).latencies;
  expect([latencies(100), latencies(200)]).toEqual([
    [30, 14],
    [30, 30],
  ]);
});

test('routers can have different schemes', () => {
  const overrides = [
    { where: { router: [0, 1] }, set: { 'power.gating': 'buffer-window' } },
    { where: { router: 3 }, set: { 'power.gating': 'naive', 'power.wakeupCycles': 7 } },
    { where: { router: 7 }, set: { 'power.gating': 'none' } },
  ];
  expect(delayOf({}, { ...gated('look-ahead', 4), overrides }, 15, 2)).toBe(7);
  expect(delayOf({}, { overrides: overrides.slice(1) }, 15, 2)).toBe(7);
});
