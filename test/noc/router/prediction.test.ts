import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../src/base/design.ts';
import { mean } from '../../../src/base/numbers.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { Control, EVERY } from '../../../src/noc/controls.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { predictionWith } from '../../../src/noc/router/prediction.ts';
import { failedChecks, packet, plan, play, traffic } from '../support.ts';

const INJECTION = 2;
const [EAST, WEST, NORTH, SOUTH, NODE] = [0, 1, 2, 3, 4];

/** No packet leaves by the port by which it came, unless it is for its own node. */
const backwards = {
  name: 'backwards',
  summary: 'Always wrong',
  build: ({ fabric: { wiring } }) => ({ guess: (input) => input - wiring.firstPort[wiring.routerOf[input]] }),
};
const designs = { ...builtInNetworkDesigns, routers: new Catalog('router', [predictionWith([backwards])]) };

/** The paper's first case, unless `more` says otherwise. */
function on(predictor, more = {}, chip = {}) {
  const paper = {
    'router.vcs': 1,
    'router.bufferFlits': 4,
    'router.waitForTailCredit': false,
    'topology.linkCycles': 0,
  };
  return plan({ 'router.name': 'prediction', 'router.predictor': predictor, ...paper, ...more }, chip, designs);
}

const latenciesOf = (planned, script) => play(planned, script).latencies.map((cycles) => cycles - INJECTION);
const countersOf = (planned, script) => play(planned, script).network.counters();

describe('a packet of 4 flits from corner to corner of a 16x16 mesh', () => {
  const twice = [packet(0, 255, 4), packet(0, 255, 4, 200)];

  test.each([
    ['none', [97, 97]],
    ['oracle', [35, 35]],
    ['ss', [41, 39]],
    ['lp', [97, 35]],
    ['backwards', [97, 97]],
  ])('takes with %s %j cycles, the first time and the second', (predictor, cycles) => {
    expect(latenciesOf(on(predictor, { size: '16x16' }), twice)).toEqual(cycles);
  });

  test.each([1, 2, 3, 4])('takes %d cycles in each router of that many stages, and one on each link', (stages) => {
    for (const link of [0, 1]) {
      const given = { size: '16x16', 'router.stages': stages, 'topology.linkCycles': link };
      expect(latenciesOf(on('none', given), twice)[0]).toBe(link * 30 + stages * 31 + 4);
      expect(latenciesOf(on('oracle', given), twice)[0]).toBe(link * 30 + 31 + 4);
    }
  });
});

test.each([
  {},
  { 'router.stages': 2 },
  { 'router.stages': 4, 'router.vcs': 2 },
  { 'router.vcs': 2, 'topology.linkCycles': 1, 'routing.name': 'odd-even' },
])('under load a miss is free, and no dead flit reaches a link, with %j', (given) => {
  const script = traffic({ nodes: 16, load: 0.4, cycles: 300 });
  const [original, wrong] = ['none', 'backwards'].map((predictor) => play(on(predictor, given), script));
  expect(wrong.arrivals).toEqual(original.arrivals);
  expect(wrong.network.linkLoads()).toEqual(original.network.linkLoads());
  expect(wrong.network.counters()).toMatchObject({ hits: 0, predictedTraversals: 0 });
  expect(wrong.network.counters().deadFlits).toBeGreaterThan(100);
});

describe('a reservation', () => {
  test('is shared, and of heads that arrive together one crosses and the other waits for its tail', () => {
    const script = [packet(4, 5, 4), packet(6, 5, 4)];
    expect(latenciesOf(on('oracle'), script).toSorted((a, b) => a - b)).toEqual([6, 6 + 4 + 1]);
    expect(countersOf(on('oracle'), script)).toMatchObject({ hits: 4, predictedTraversals: 3 });
  });

  test('gives way to a request', () => {
    // Only the second packet is guessed, and it reaches router 5 in the cycle in which the first asks for the node's port.
    const planned = on('custom', { 'router.customPorts': [[5, EAST, NODE]], 'router.vcs': 2 });
    const script = [packet(4, 5), packet(6, 5, 1, 1)];
    expect(latenciesOf(planned, script)[0]).toBe(7);
    expect(countersOf(planned, script)).toMatchObject({ hits: 1, predictedTraversals: 0 });
    expect(countersOf(planned, script.slice(1))).toMatchObject({ hits: 1, predictedTraversals: 1 });
  });

  test('serves packets that follow one another with no gap', () => {
    const script = Array.from({ length: 5 }, () => packet(0, 3, 4));
    expect(latenciesOf(on('oracle'), script)).toEqual([8, 12, 16, 20, 24]);
  });
});

test('a grant lasts until the tail, so packets on two VCs do not interleave', () => {
  const planned = on('none', { 'router.vcs': 2, 'router.bufferFlits': 8 });
  const alone = latenciesOf(planned, [packet(4, 5, 8)])[0];
  expect(latenciesOf(planned, [packet(4, 5, 8), packet(6, 5, 8)]).toSorted((a, b) => a - b)).toEqual([
    alone,
    alone + 9,
  ]);
});

describe("at one input, whose packets' outputs go round", () => {
  const neighbours = { E: 6, W: 4, N: 9, S: 1 };
  /** The hits among the last `count` outputs of `sequence`, at the node's input of router 5. */
  function hitsIn(predictor, sequence, count, more = {}) {
    const planned = on(predictor, { 'router.countInputs': true, ...more });
    const [before, after] = [sequence.slice(0, -count), sequence].map((outputs) => {
      const script = [...outputs].map((output, index) => packet(5, neighbours[output], 1, 20 * index));
      const { predictionInputs } = play(planned, script).network.details(0);
      return predictionInputs.find(({ router, input }) => router === 5 && input === NODE)?.hits ?? 0;
    });
    return after - before;
  }

  test('lp is never right, and spm and fcm with a context always', () => {
    const rounds = 'ENW'.repeat(40);
    expect([hitsIn('lp', rounds, 114), hitsIn('spm', rounds, 114)]).toEqual([0, 114]);
    expect(hitsIn('fcm', rounds, 114, { 'router.fcmOrder': 1 })).toBe(114);
  });

  test('spm goes by the longest match, and then by the most votes', () => {
    expect(hitsIn('spm', 'EENEEW'.repeat(8), 36)).toBe(36);
    expect(hitsIn('spm', 'EENEEW'.repeat(8), 36, { 'router.spmSuffix': 2 })).toBeLessThan(30);
    expect(hitsIn('spm', 'ENENEWSEN', 1)).toBe(1);
    expect(hitsIn('spm', 'ENWS'.repeat(8), 16, { 'router.spmHistory': 4 })).toBe(0);
  });

  test('adaptive selection moves to spm after one round, and stays', () => {
    const given = { 'router.candidates': 'lp+spm', 'router.roundPackets': 12 };
    expect(hitsIn('adaptive', 'ENW'.repeat(4), 12, given)).toBe(0);
    expect(hitsIn('adaptive', 'ENW'.repeat(20), 48, given)).toBe(48);
  });

  test('fcm halves its counters when one is full, and so follows a change', () => {
    // East stands at 15 and is halved as north passes it, so north leads after 16 packets and not after 100.
    const change = `${'E'.repeat(95)}${'N'.repeat(40)}`;
    expect(hitsIn('fcm', change, 40)).toBe(24);
    expect(hitsIn('fcm', change, 40, { 'router.fcmShift': 5 })).toBe(22);
    expect(hitsIn('fcm', change, 40, { 'router.fcmBits': 15 })).toBe(0);
  });
});

describe('on an 8x8 mesh', () => {
  const reversed = (node) => Number.parseInt([...node.toString(2).padStart(6, '0')].reverse().join(''), 2);

  test.each([
    ['bit-complement', (node) => 63 - node, 7 / 9],
    ['bit-reverse', reversed, 5 / 7],
    ['transpose', (node) => 8 * (node % 8) + (node >> 3), 5 / 7],
  ])('ss is right on %s traffic as often as arithmetic says', (_, destinationOf, rate) => {
    const sources = [...Array(64).keys()].filter((node) => destinationOf(node) !== node);
    const { heads, hits } = countersOf(
      on('ss', { size: '8x8' }),
      sources.map((source) => packet(source, destinationOf(source), 4)),
    );
    // Each node's own input misses once, since it has seen no packet yet.
    expect((hits + sources.length) / heads).toBeCloseTo(rate, 12);
  });
});

test('lru spreads the packets of a tree over the links up', () => {
  const planned = on('lru', { 'topology.name': 'fat-tree', 'topology.upLinks': 4 });
  const script = Array.from({ length: 8 }, (_, index) => packet(index % 2, 15, 1, 20 * index));
  const { network, latencies } = play(planned, script);
  expect(latencies).toEqual(Array(8).fill(INJECTION + 1 + 3 + 3 + 1));
  expect(network.linkLoads().flatMap(({ flits }) => flits || [])).toEqual(Array(8).fill(2));
});

test('a predictor can differ by router, and a register changes it at one input', () => {
  const overrides = [{ where: { router: [1, 2] }, set: { 'router.predictor': 'ss' } }];
  const rig = new Rig(on('none', { overrides }), [packet(0, 3), packet(0, 3, 1, 50), packet(0, 3, 1, 100)]);
  const [predictor, port] = [Control.Predictor, Control.CustomPort].map((which) => rig.network.controls.find(which));
  rig.run(50);
  expect([predictor.write(3, WEST, 6), port.write(3, WEST, NODE)]).toEqual([undefined, undefined]);
  expect([predictor.read(3, WEST), predictor.read(3, SOUTH), port.read(3, WEST), port.read(3, NORTH)]).toEqual([
    6, 0, 4, 255,
  ]);
  rig.run(50);
  predictor.write(EVERY, EVERY, 128);
  expect([...rig.run(50).arrivals].map((cycle) => (cycle % 50) - INJECTION)).toEqual([9, 7, 13]);
  expect(predictor.write(0, 0, 11)).toMatch(/no predictor 11/);
  expect(port.write(0, 0, -1)).toMatch(/cannot be -1/);
});

test.each([
  ['ss', { 'router.vcs': 1 }, 0.064],
  ['custom', { 'router.vcs': 1, 'router.customPorts': '0-4-2, 1-1-2' }, 0.136],
  ['none', {}, 0],
])('a flit costs a router with %s what the paper measured', (predictor, given, overhead) => {
  const script = [packet(0, 1, 4), packet(0, 1, 4, 50)];
  // With ss, the node's input makes no guess and then a right one, and router 1 guesses east twice.
  const wrongShare = predictor === 'ss' ? 0.5 : 0;
  const { components } = play(on(predictor, given), script).network.energy.report(100);
  expect(components.predictors.dynamicPj / components.routers.dynamicPj).toBeCloseTo(overhead + wrongShare * 0.072, 9);
});

test('with any predictor, light traffic is quicker than with none', () => {
  const script = traffic({ nodes: 16, load: 0.05, cycles: 1500 });
  const latency = (predictor) => mean(play(on(predictor), script).latencies);
  const [oracle, fcm, lp, random, none] = ['oracle', 'fcm', 'lp', 'random', 'none'].map(latency);
  expect([oracle < fcm, fcm < lp, lp < random, random < none]).toEqual([true, true, true, true]);
});

test.each([
  ['adaptive', { 'router.candidates': 'spm+random+fcm', 'router.roundPackets': 3, 'routing.name': 'odd-even' }],
  ['lru-lp', { 'topology.name': 'fat-tree', 'router.vcs': 2 }],
  ['oracle', { 'router.stages': 2, 'router.vcs': 3, 'routing.name': 'adaptive', 'router.waitForTailCredit': true }],
  ['ss', { 'router.stages': 4, 'router.vcs': 2, 'topology.name': 'spidergon' }],
  ['lp', { 'recovery.dropCycles': 20, 'routing.name': 'odd-even', 'router.vcs': 3, 'router.waitForTailCredit': true }],
  ['lp', { 'router.stages': 1, 'router.bufferFlits': 1 }],
])('%s conforms with %j', (predictor, given) => {
  expect(failedChecks(on(predictor, given, { controllers: 2 }))).toEqual([]);
});

test.each([
  [{ 'router.customPorts': '16-0-0' }, /cannot hold 16-0-0: make the router from 0 to 15/],
  [{ 'router.customPorts': '3-1-5' }, /make its ports from 0 to 4/],
  [{ 'router.candidates': 'lp+adaptive' }, /make it a list such as ss\+lp/],
  [{ 'router.candidates': 'lp+random', size: '50x50' }, /random needs to follow every route.*2048 nodes/],
  [{ 'router.fcmOrder': 3, size: '120x120' }, /lower router.fcmOrder/],
])('%j is refused', (given, message) => {
  expect(() => on('adaptive', given)).toThrow(message);
});
