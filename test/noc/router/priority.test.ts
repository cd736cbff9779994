import { describe, expect, test } from 'vitest';
import { Catalog } from '../../../src/base/design.ts';
import { matrixAllocator } from '../../../src/noc/datapath/matrix-allocator.ts';
import { vcWithSwitch } from '../../../src/noc/datapath/vc-policy.ts';
import { builtInNetworkDesigns } from '../../../src/noc/designs.ts';
import { storageOverhead } from '../../../src/noc/queues/priority-cost.ts';
import { priority } from '../../../src/noc/router/priority.ts';
import { FIVE_STAGES, planInputBuffered } from '../../../src/noc/router/recipe.ts';
import { conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { watchedRig } from './watched.ts';

const ROUTERS = ['priority', 'priority-inherit', 'vc-steal'];
const INJECTION = 2;
const settings = (router, more = {}) => ({ 'router.name': router, 'router.vcs': 2, 'router.bufferFlits': 4, ...more });
const urgent = (priority, ...rest) => ({ ...packet(...rest), priority });
const withPriorities = (script) => script.map((line, index) => ({ ...line, priority: (7 * index) % 16 }));

test.each(ROUTERS)('%s takes 3(H + 1) + 4 cycles over H links, and one more with 4 slots', (router) => {
  const latency = (depth) =>
    play(plan(settings(router, { 'router.bufferFlits': depth })), [urgent(3, 0, 15, 5)]).latencies[0] - INJECTION;
  expect([latency(5), latency(8), latency(4)]).toEqual([25, 25, 26]);
});

test('the more urgent of two packets crosses the switch as if it were alone', () => {
  const roomy = plan(settings('priority', { 'router.bufferFlits': 8 }));
  const alone = play(roomy, [packet(0, 1, 6)]).latencies[0];
  expect(play(roomy, [urgent(1, 0, 1, 6), urgent(2, 2, 1, 6)]).latencies).toEqual([alone + 6, alone]);
  expect(play(roomy, [urgent(255, 0, 1, 6), urgent(254, 2, 1, 6)]).latencies).toEqual([alone, alone + 6]);
});

test.each(['mesh', 'torus'])('with equal priorities, all three are one plain router on a %s', (topology) => {
  const script = traffic({ nodes: 16, load: 0.5, cycles: 150, flits: 5 }).map((line) => ({ ...line, priority: 7 }));
  const recipe = { ...FIVE_STAGES, vcs: 2, bufferFlits: 4, routeCycles: 0, headsBid: true, vcPolicy: vcWithSwitch };
  const leastRecentlyServed = { ...FIVE_STAGES.switch, allocator: matrixAllocator, ordinaryFirst: false };
  const plain = { ...priority, plan: () => planInputBuffered({ ...recipe, switch: leastRecentlyServed }) };
  const designs = { ...builtInNetworkDesigns, routers: new Catalog('router', [plain]) };
  const given = (router) => settings(router, { 'topology.name': topology });
  const expected = play(plan(given('priority'), {}, designs), script).arrivals;
  for (const router of ROUTERS) {
    const { arrivals, network } = play(plan(given(router)), script);
    const { inversions, inheritances = 0, steals = 0 } = network.counters();
    expect({ arrivals, inversions, inheritances, steals }).toEqual({
      arrivals: expected,
      inversions: 0,
      inheritances: 0,
      steals: 0,
    });
  }
});

describe('a packet of priority 3, behind two that lose the switch to a stream', () => {
  const STREAM_FLITS = 200;

  /** In a row of three, the blockers go from node 0 to node 2, and the stream from 1 to 2. The packet goes to 1. */
  function delay(router, { stream = 1, blockers = [0, 0], flits = 1, thieves = [] } = {}) {
    const planned = plan(settings(router, { size: '3x1', 'router.bufferFlits': 8 }));
    const before = [
      urgent(stream, 1, 2, STREAM_FLITS),
      ...blockers.map((level) => urgent(level, 0, 2, flits, 5)),
      ...thieves.map((level, index) => urgent(level, 0, 2, 1, 30 + 5 * index)),
    ];
    const own = urgent(3, 0, 1, 1, 60);
    const { latencies, network } = play(planned, [...before, own]);
    return { waited: latencies.at(-1) - play(planned, [own]).latencies[0], ...network.counters() };
  }

  test('waits for as long as the stream lasts, and each cycle of that is an inversion', () => {
    const { waited, inversions } = delay('priority');
    // The stream's tail wins in cycle 201 and a blocker in 202. The packet has waited since 62, and hears of it in 204.
    expect([waited, inversions]).toEqual([142, 142]);
  });

  test('has a VC after 4 cycles with inheritance', () => {
    expect(delay('priority-inherit')).toMatchObject({ waited: 4, inversions: 4 });
  });

  test('lends nothing if a blocker is as urgent, and nothing that beats a more urgent stream', () => {
    expect(delay('priority-inherit', { stream: 9, blockers: [0, 3] })).toMatchObject({ waited: 142, inheritances: 0 });
    expect(delay('priority-inherit', { stream: 9 }).waited).toBe(142);
  });

  test('steals a single free slot without waiting', () => {
    expect(delay('vc-steal', { flits: 7 })).toMatchObject({ waited: 0, inversions: 0, steals: 1 });
  });

  test.each([
    ['no slot is free', { flits: 8 }, true],
    ['both VCs have a thief', { stream: 9, thieves: [1, 2] }, true],
    ['a blocker is as urgent', { stream: 9, blockers: [0, 3] }, false],
    ['a thief is as urgent', { stream: 9, thieves: [3] }, false],
  ])('cannot steal while %s', (_, scene, isInversion) => {
    const { waited, inversions } = delay('vc-steal', scene);
    expect(waited).toBeGreaterThanOrEqual(142);
    expect(inversions).toBe(isInversion ? waited : 0);
  });
});

test('inheritance passes along a chain of routers', () => {
  const blockers = [urgent(0, 1, 3, 1, 5), urgent(0, 1, 3, 1, 6), urgent(0, 0, 2, 1, 20), urgent(0, 0, 2, 1, 21)];
  const script = [urgent(1, 2, 3, 200), ...blockers, urgent(3, 0, 1, 1, 60)];
  const latency = (router) =>
    play(plan(settings(router, { size: '4x1', 'router.bufferFlits': 8 })), script).latencies.at(-1);
  expect(latency('priority')).toBeGreaterThan(140);
  // Two cycles for each offer on the way out, and two for each free VC on the way back.
  expect(latency('priority-inherit')).toBe(INJECTION + 2 * 3 + 8);
});

describe('VC stealing', () => {
  test('takes the VC with the most free slots', () => {
    const stolen = [];
    const script = [urgent(9, 1, 2, 200), urgent(0, 0, 2, 6, 5), urgent(0, 0, 2, 2, 5), urgent(3, 0, 1, 1, 60)];
    watchedRig(settings('vc-steal', { size: '3x1', 'router.bufferFlits': 8 }), script, ({ events, buffers }) =>
      events.on('granted', (_, target) => target & 2 && stolen.push(buffers.count[target ^ 2])),
    ).run(100);
    expect(stolen).toEqual([2]);
  });

  test.each([
    ['uniform', undefined],
    ['transpose', (node) => ((node & 3) << 2) | (node >> 2)],
    ['bit-complement', (node) => 15 - node],
  ])('drains after an overload of %s, and never overfills a VC', (_, destinationOf) => {
    const script = withPriorities(traffic({ nodes: 16, load: 1, cycles: 150, flits: 5, destinationOf }));
    const most = { flits: 0, packets: 0 };
    const rig = watchedRig(settings('vc-steal'), script, ({ events, wiring }) => {
      const inVc = Array.from({ length: wiring.channels }, () => []);
      events.on('arrived', (channel, flit) => {
        const flits = inVc[channel & ~2];
        most.flits = Math.max(most.flits, flits.push(flit));
        most.packets = Math.max(most.packets, new Set(flits.map((each) => each >> 2)).size);
      });
      events.on('left', (channel, flit) => inVc[channel & ~2].splice(inVc[channel & ~2].indexOf(flit), 1));
    }).run(5000);
    expect({ finished: rig.finished, ...most }).toEqual({ finished: true, flits: 4, packets: 2 });
  });

  test('lets no packet overtake where the routing promises order', () => {
    const stack = { 'topology.name': 'xnots', size: '2x2x2', 'routing.name': 'mixed', 'routing.orderedFlits': 8 };
    const script = Array.from({ length: 12 }, (_, index) => urgent(index, 0, 7, 2));
    const { arrivals, network } = play(plan(settings('vc-steal', stack)), script);
    expect(arrivals).toEqual(arrivals.toSorted((a, b) => a - b));
    expect(network.counters().steals).toBe(0);
  });
});

test.each([
  settings('vc-steal', { 'router.vcs': 1, 'router.bufferFlits': 2 }),
  settings('vc-steal', { 'router.vcs': 16, 'router.bufferFlits': 1, size: '2x2' }),
  settings('vc-steal', { 'topology.name': 'torus', 'topology.linkCycles': 3 }),
  settings('vc-steal', { 'power.gating': 'naive' }),
  settings('priority-inherit', { 'power.gating': 'naive', 'power.domain': 'vc' }),
  settings('priority-inherit', { 'routing.name': 'adaptive', 'topology.linkCycles': 5 }),
])('%j conforms', (given) => {
  expect(conformanceFailures(given)).toEqual([]);
});

test("the cost is the paper's, and says when the settings are not", () => {
  const cost = (router, vcs) => plan(settings(router, { 'router.vcs': vcs, 'link.flitBits': 128 })).cost;
  const figures = (router, vcs) => [cost(router, vcs).area.value, cost(router, vcs).clock.value];
  expect(ROUTERS.flatMap((router) => [figures(router, 2), figures(router, 4)])).toEqual([
    [1, 1],
    [1, 1],
    [1.051, 0.866],
    [1.053, 0.859],
    [1.177, 0.632],
    [1.205, 0.652],
  ]);
  expect([cost('vc-steal', 2).caveat, cost('vc-steal', 8).caveat]).toEqual([undefined, expect.stringMatching(/4 VCs/)]);
  const schemes = ['GSF', 'PVC', 'priority-inherit', 'vc-steal'];
  expect(schemes.map((scheme) => storageOverhead(scheme).toFixed(1))).toEqual(['1666.7', '75.8', '0.4', '9.4']);
});
