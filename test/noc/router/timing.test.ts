import { describe, expect, test } from 'vitest';
import { mean } from '../../../src/base/numbers.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { accepted, packet, plan, play, traffic } from '../support.ts';

/** From the thesis, link included. */
const CYCLES_A_HOP = {
  ideal: 1,
  wormhole: 4,
  ibr5: 5,
  ibr4: 4,
  ibr3: 3,
  'three-stage': 3,
  'single-cycle': 1,
  mcrouter: 2,
  dsb: 5,
  'dsb-bypass1': 4,
  'dsb-bypass2': 3,
  prediction: 2,
  'variable-pipeline': 3,
  'link-sharing': 3,
  'merged-buffer': 5,
  rnoc: 3,
  priority: 3,
  'priority-inherit': 3,
  'vc-steal': 3,
  '4vc': 4,
  voq: 1,
  'multi-voq': 1,
  'dynamic-voq': 1,
};
const INJECTION = 2;
const AT_ITS_BEST = { prediction: { 'router.predictor': 'oracle' } };
const on = (router, more = {}) => plan({ 'router.name': router, ...AT_ITS_BEST[router], ...more });

describe.each(builtInNetworkDesigns.routers.names)('%s', (router) => {
  const hop = CYCLES_A_HOP[router];

  test(`takes a lone packet through in ${hop} cycles a hop, with its flits back to back`, () => {
    const script = [packet(5, 5), packet(0, 1, 1, 100), packet(0, 15, 4, 200), packet(14, 0, 3, 300)];
    const { latencies, hops } = play(on(router), script);
    expect(hops).toEqual([1, 2, 7, 6]);
    expect(latencies).toEqual(script.map(({ flits }, line) => INJECTION + hop * hops[line] + flits - 1));
  });

  test('adds the delay of longer links, and never takes less than a cycle over shorter ones', () => {
    const latency = (cycles) => play(on(router, { 'topology.linkCycles': cycles }), [packet(0, 3)]).latencies[0];
    expect(latency(4)).toBe(latency(1) + 3 * 3);
    expect(latency(0)).toBe(latency(1) - (hop > 1 ? 3 : 0));
  });

  test('holds 160 flits by default', () => {
    expect(on(router).storageBits).toBe(router === 'ideal' ? 0 : 16 * 160 * 32);
  });

  test('delivers no packet sooner than the ideal network', () => {
    const script = traffic({ nodes: 16, load: 0.5, cycles: 200 });
    const bound = play(on('ideal'), script).arrivals;
    expect(play(on(router), script).arrivals.filter((arrival, line) => arrival < bound[line])).toEqual([]);
  });
});

test('the ideal network is as fast under any load, over any distance', () => {
  const script = traffic({ nodes: 600, load: 1, cycles: 3, flits: 1, destinationOf: () => 0 });
  const { latencies } = play(on('ideal', { size: '600x1' }), script);
  expect(latencies).toEqual(script.map(({ source }) => INJECTION + source + 1));
});

test.each(['wormhole', 'single-cycle'])('%s holds an output for a whole packet', (router) => {
  const alone = play(on(router), [packet(0, 1, 10)]).latencies[0];
  const { latencies } = play(on(router), [packet(0, 1, 10), packet(2, 1, 10)]);
  expect(latencies.toSorted((a, b) => a - b)).toEqual([alone, alone + 10]);
});

test('a failed speculation costs ibr3 one cycle', () => {
  const { latencies } = play(on('ibr3'), [packet(0, 1), packet(2, 1)]);
  expect(latencies.toSorted((a, b) => a - b)).toEqual([8, 9]);
});

test('ibr3 lets a flit that holds a VC go before a speculating head', () => {
  const alone = play(on('ibr3'), [packet(0, 1, 3)]).latencies[0];
  const script = [packet(0, 1, 3), packet(2, 1, 1, 2)];
  expect(play(on('ibr3'), script).latencies[0]).toBe(alone);
  expect(play(on('ibr3', { 'router.ordinaryFirst': false }), script).latencies[0]).toBe(alone + 1);
});

test('pipelined stages of several cycles delay a stream without slowing it', () => {
  const deep = on('ibr5', { 'router.routeCycles': 2, 'router.traversalCycles': 3 });
  expect(play(deep, [packet(0, 2, 8)]).latencies).toEqual([INJECTION + 3 * 8 + 7]);
});

describe('Xon/Xoff', () => {
  test('streams at full rate through the shallowest buffer that it allows', () => {
    expect(play(on('single-cycle', { 'router.bufferFlits': 4 }), [packet(0, 3, 100)]).latencies).toEqual([2 + 4 + 99]);
  });

  test('refuses a buffer that would overflow before the signal is back', () => {
    expect(() => on('single-cycle', { 'router.bufferFlits': 5, 'topology.linkCycles': 3 })).toThrow(
      /make it 6 or more/,
    );
  });
});

describe('McRouter', () => {
  test('takes the usual five cycles for a head that finds the crossbar taken', () => {
    const { latencies, network } = play(on('mcrouter'), [packet(4, 5), packet(6, 5)]);
    expect(latencies.toSorted((a, b) => a - b)).toEqual([INJECTION + 2 + 2, INJECTION + 2 + 5]);
    expect(network.counters()).toMatchObject({ multicasts: 3, shortcutFlits: 3, switchGrants: 1 });
  });

  test('beats ibr5 at low load, and is level with it at saturation', () => {
    const light = traffic({ nodes: 16, load: 0.02, cycles: 3000 });
    const heavy = traffic({ nodes: 16, load: 1, cycles: 2000 });
    expect(mean(play(on('mcrouter'), light).latencies)).toBeLessThan(0.6 * mean(play(on('ibr5'), light).latencies));
    expect(accepted(on('mcrouter'), heavy, 2000) / accepted(on('ibr5'), heavy, 2000)).toBeCloseTo(1, 1);
  });
});
