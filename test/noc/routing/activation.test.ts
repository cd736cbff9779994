// The figures are those of "An Adaptive Activation Scheme for On-chip Tree-based Networks", or follow from its rules.
import { describe, expect, test } from 'vitest';
import { allPairs as meansOfAllPairs } from '../../../src/experiments/studies/shared/all-pairs.ts';
import { presets } from '../../../src/machine/presets.ts';
import { Rig } from '../../../src/noc/conformance/rig.ts';
import { Wiring } from '../../../src/noc/kernel/wiring.ts';
import { checkDependencies } from '../../../src/noc/routing/dependencies.ts';
import { allPairs, busyLinks, conformanceFailures, packet, plan, play, traffic } from '../support.ts';

const PAPER = presets.get('tree-adaptive-activation').settings;
const BYPASSES = ['none', 'buffered', 'bufferless'];
const TREES = [
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
  [4, 1],
];

const gated = (p, c, bypass, more = {}) => ({
  ...PAPER,
  'topology.upLinks': p,
  'topology.nodePorts': c,
  'topology.bypass': bypass,
  ...more,
});
const ungated = (...args) => Object.fromEntries(Object.entries(gated(...args)).filter(([key]) => !/^power/.test(key)));
const bySize = (given, figure) => ['4x4', '8x8'].map((size) => figure(plan({ ...given, size })));

/** Hands `watch` the parts of each network that is built from a plan. */
function watched(planned, watch) {
  const { attach } = planned.routing;
  planned.routing.attach = (fabric) => {
    attach(fabric);
    watch(fabric);
  };
  return planned;
}

test.each([
  [1, 1, [24, 104], [0, 0]],
  [1, 2, [48, 208], [10, 42]],
  [2, 1, [32, 160], [2, 12]],
  [2, 2, [64, 320], [12, 56]],
  [4, 1, [48, 320], [4, 32]],
])('(%i,4,%i) has %j gated inputs, %j links in its rings, and the hops of any tree', (p, c, inputs, rings) => {
  const domains = (planned) => new Rig(planned, []).network.details(1).power.domains;
  for (const bypass of BYPASSES) expect(bySize(gated(p, c, bypass), domains)).toEqual(inputs);
  const sideways = ({ topology }) => topology.links.filter(({ alwaysOn }) => alwaysOn).length;
  expect(bySize(gated(p, c, 'buffered'), sideways)).toEqual(rings);
  // The paper counts links, a node's own included.
  const links = (size) => meansOfAllPairs({ ...ungated(p, c, 'none'), size }).hops + (c === 1 ? 1 : -1);
  expect(['4x4', '8x8'].map((size) => links(size).toFixed(3))).toEqual(['3.600', '5.429']);
});

test.each([3, 6])('a lone packet waits %i cycles at each router, whatever the bypass', (wakeup) => {
  const script = [packet(0, 1, 5), packet(0, 2, 5, 200), packet(0, 63, 5, 400)];
  const latencies = (given) => play(plan({ ...given, size: '8x8' }), script).latencies;
  const stalled = latencies(ungated(2, 2, 'none')).map((cycles, line) => cycles + wakeup * [1, 3, 5][line]);
  for (const bypass of BYPASSES)
    expect(latencies(gated(2, 2, bypass, { 'power.wakeupCycles': wakeup }))).toEqual(stalled);
});

test('in a tree without brothers, the bypasses change nothing', () => {
  const script = traffic({ nodes: 16, load: 0.15, cycles: 300, flits: 5 });
  const [none, ...others] = BYPASSES.map((bypass) => play(plan(gated(1, 1, bypass)), script).arrivals);
  expect(others).toEqual([none, none]);
});

test.each(BYPASSES)('with the bypass %s, lone packets wake only the first of all brothers', (bypass) => {
  const { network } = play(plan(gated(2, 2, bypass)), allPairs(16));
  const woken = new Set(busyLinks(network).flatMap((name) => name.match(/rank.*?]/g)));
  expect([...woken].sort()).toEqual(['rank1[0.0]', 'rank1[1.0]', 'rank1[2.0]', 'rank1[3.0]', 'rank2[0.0]']);
  expect(network.counters()).toMatchObject({ vainWakeups: 0, sidewaysMoves: 0 });
});

describe.each([...BYPASSES.map((bypass) => [bypass, false]), ['bufferless', true]])(
  'under load with the bypass %s, shared %s',
  (bypass, isShared) => {
    const script = traffic({ nodes: 16, load: 0.3, cycles: 400, flits: 5 });
    const built = {};
    const [asleep, early, overWire] = [[], [], []];
    const planned = watched(plan(gated(2, 2, bypass, { 'routing.bypassShared': isShared })), (parts) => {
      built.fabric = parts;
      const { events, power, wiring, routes } = parts;
      events.on('cycleEnds', () => {
        for (const [domain, isAsleep] of power.domains.isAsleep.entries()) {
          asleep[domain] = (asleep[domain] ?? '') + isAsleep;
        }
      });
      events.on('arrived', (channel) => {
        const domain = power.domains.gateOf[channel];
        if (domain >= 0 && asleep[domain].slice(-3).includes('1')) early.push(channel);
      });
      events.on('left', (channel) => {
        const router = wiring.routerOf[channel >> wiring.vcShift];
        if (wiring.routerOf[routes.output[channel]] !== router) overWire.push(`${router}@${events.cycle}`);
      });
    });
    const rig = new Rig(planned, script).run(5000);

    test('no flit enters an input that slept in the last three cycles', () => {
      expect([rig.finished, early]).toEqual([true, []]);
    });

    test("each input's time is active, or in a long or a short sleep, as a look at every cycle finds", () => {
      const expected = asleep.map((cycles) => {
        const sleeps = cycles.match(/1+/g);
        return { asleep: sleeps.join('').length, short: sleeps.filter(({ length }) => length < 9).join('').length };
      });
      expect(asleep.map((_, domain) => built.fabric.power.domains.sleepOf(domain, rig.cycle))).toEqual(expected);
      const { active, compensated, uncompensated } = rig.network.details(rig.cycle).power;
      expect(active + compensated + uncompensated).toBeCloseTo(1, 12);
      expect(Math.min(active, compensated, uncompensated)).toBeGreaterThan(0);
    });

    test('the moves are counted, and a wire carries one flit a cycle', () => {
      const buffered = rig.network.linkLoads().filter((_, link) => planned.topology.links[link].alwaysOn);
      const flits = overWire.length + buffered.reduce((sum, link) => sum + link.flits, 0);
      expect([5 * rig.network.counters().sidewaysMoves, flits > 0]).toEqual([flits, bypass !== 'none']);
      expect(new Set(overWire).size).toBe(overWire.length);
    });
  },
);

describe('a packet whose way down is asleep', () => {
  // The first packet holds the first way up, so the second takes the other brother, and wakes the way down from there.
  // That is still on when the third comes to the first brother, whose own is asleep.
  const script = [packet(0, 12, 30), packet(1, 10, 5, 20), packet(2, 11, 5, 80)];
  const outcome = (bypass, more) => {
    const { latencies, hops, network } = play(plan(gated(2, 1, bypass, more)), script);
    return { latency: latencies[2], hops: hops[2], moves: network.counters().sidewaysMoves };
  };
  const SLOW = { 'power.wakeupCycles': 6, 'power.idleCycles': 60 };
  const { latency } = outcome('none', SLOW);

  test('saves the wake-up by a bufferless bypass, and that less a hop by a buffered one', () => {
    expect(outcome('bufferless', SLOW)).toEqual({ latency: latency - 6, hops: 3, moves: 1 });
    expect(outcome('buffered', SLOW)).toEqual({ latency: latency - 6 + 3, hops: 4, moves: 1 });
  });

  test('goes sideways to no purpose if it does not look ahead, and at most once round', () => {
    const blind = plan(gated(4, 1, 'buffered', { 'routing.bypassLooksAhead': false }));
    expect(play(blind, [packet(0, 15)]).hops).toEqual([3 + 3]);
  });
});

test('a packet that is only blocked keeps to its router if routing.bypassWhen is asleep', () => {
  const script = traffic({ nodes: 16, load: 0.6, cycles: 100, flits: 5 });
  const moves = (when) =>
    play(plan(ungated(2, 2, 'bufferless', { 'routing.bypassWhen': when })), script).network.counters().sidewaysMoves;
  expect([moves('asleep'), moves('blocked') > 0]).toEqual([0, true]);
});

test("the aggressive policy spreads packets over the brothers, and a full buffer wakes a brother's input", () => {
  const aggressive = plan(gated(2, 1, 'none', { 'routing.wakeup': 'aggressive' }));
  const lone = play(aggressive, allPairs(16)).network;
  expect(busyLinks(lone).join()).toMatch(/rank2\[0.1]/);
  expect(lone.counters()).toMatchObject({ speculativeWakeups: 0, vainWakeups: 0 });
  const { speculativeWakeups, vainWakeups } = play(aggressive, [packet(0, 15, 5)]).network.counters();
  expect([speculativeWakeups, vainWakeups]).toEqual([1, 1]);
});

test('a packet that is dropped while it asks for a bufferless bypass leaves that free', () => {
  const planned = plan(ungated(2, 2, 'bufferless', { 'recovery.dropCycles': 2, 'router.waitForTailCredit': true }));
  const rig = new Rig(planned, traffic({ nodes: 16, load: 0.8, cycles: 100, flits: 5 })).run(20_000);
  const [, borrowers] = [...rig.state.save()].find(([path]) => path.endsWith('borrowers'));
  expect([rig.finished, rig.network.counters().droppedPackets > 0, ...new Set(borrowers)]).toEqual([true, true, 0]);
});

describe('deadlock', () => {
  test.each(TREES)('is ruled out in (%i,4,%i) by every bypass, in a ring or a chain', (p, c) => {
    for (const bypass of BYPASSES.slice(1)) {
      for (const shape of ['ring', 'chain']) {
        const given = gated(p, c, bypass, { 'topology.bypassShape': shape });
        expect(bySize(given, (planned) => planned.dependencies().verdict)).toEqual(['acyclic', 'acyclic']);
      }
    }
  });

  test('is possible if packets use the buffers of a ring freely, or have one VC there', () => {
    const { topology, routing } = plan(gated(1, 2, 'buffered'));
    const route = (router, input, vc, destination, _moves, choices) => {
      routing.route(router, input, vc, destination, 0, choices);
      choices.vcs.fill(3, 0, choices.count);
      choices.state.fill(0);
    };
    const { circle } = checkDependencies(new Wiring(topology, 2), { ...routing, route }, false, 1e6);
    expect(circle).toMatch(/channels in a circle/);
    expect(() => plan(gated(1, 2, 'buffered', { size: '8x8', 'router.vcs': 1 }))).toThrow(/needs 2 VCs/);
  });
});

test.each([
  gated(2, 2, 'buffered'),
  gated(2, 2, 'bufferless'),
  gated(4, 1, 'bufferless', {
    'routing.wakeup': 'aggressive',
    'routing.bypassShared': true,
    'topology.bypassShape': 'chain',
  }),
  gated(4, 1, 'buffered', {
    'routing.bypassLooksAhead': false,
    'routing.vcByDestination': false,
    'router.name': 'ibr3',
  }),
  { 'topology.name': 'fat-tree', 'topology.bypass': 'buffered', 'router.name': 'dsb' },
])('a tree with a bypass or gates conforms (%#)', (given) => expect(conformanceFailures(given)).toEqual([]));

test('a bypass picks its own routing and router, and refuses those that would ignore it', () => {
  const tree = { 'topology.name': 'fat-tree', 'topology.bypass': 'bufferless' };
  expect(plan(tree).description).toBe('4x4 fat-tree, activation, three-stage');
  expect(() => plan({ ...tree, 'router.name': 'ibr3' })).toThrow(/which ibr3 cannot. Use --router three-stage/);
  for (const name of ['tree', 'up-down']) {
    expect(() => plan({ ...tree, 'routing.name': name })).toThrow(/no bypass.*works here: activation\./);
  }
  expect(() => plan({ ...tree, size: '32x32', 'topology.upLinks': 4 })).toThrow(/bypassShape=chain/);
  const stack = { 'topology.name': 'xnots', 'tier.topology.name': 'fat-tree', 'tier.topology.bypass': 'buffered' };
  expect(() => plan(stack)).toThrow(/a tier cannot have a bypass/);
});

test('a flit costs 142.1 and 177.9 pJ, a buffered move one router more, and a bufferless bypass 0.01 pJ a bit in each', () => {
  const perFlit = (size, pitch) =>
    meansOfAllPairs({ ...ungated(2, 2, 'none'), size, 'energy.pitchMm': pitch }).energy.perFlitPj.toFixed(1);
  expect([perFlit('4x4', 2), perFlit('8x8', 1)]).toEqual(['142.1', '177.9']);
  const lone = (...args) => play(plan(gated(...args)), [packet(0, 15)]).network.energy.report(100).dynamicPj / 64;
  expect(lone(2, 2, 'bufferless') - lone(2, 2, 'none')).toBeCloseTo(3 * 0.01, 9);
  expect(lone(2, 1, 'buffered', { 'routing.bypassLooksAhead': false }) - lone(2, 1, 'none')).toBeCloseTo(0.183, 9);
});
