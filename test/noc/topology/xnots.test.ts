// The figures are those of "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips", or follow from its routes.
import { describe, expect, test } from 'vitest';
import { sum } from '../../../src/base/numbers.ts';
import { flattenSettings } from '../../../src/base/settings.ts';
import { bisectionChannels } from '../../../src/noc/topology/bisection.ts';
import { busyLinks, conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { energyOfAllPairs, pairsOf, walker, wireLength } from './support.ts';

const stack = (name, more = {}) => ({ 'topology.name': 'xnots', size: '4x4x4', 'tier.topology.name': name, ...more });
const trees = (p) => stack('fat-tree', { 'tier.topology.upLinks': p });
const byTiers = (given, figure) => ['4x4', '4x4x4'].map((size) => figure(plan({ ...given, size })));
const tierOf = ({ topology }, router) => topology.routers[router].position[2];
const isPillar = (router) => router < 16;

/** Tier routers and pillars passed, over all pairs. */
function passed(planned) {
  const walk = walker(planned);
  const steps = pairsOf(planned.nodes).flatMap((pair) => walk(...pair));
  const pillars = steps.filter(({ router }) => planned.topology.routers[router].role === 'pillar').length;
  return [steps.length - pillars, pillars];
}

const leastCut = ({ topology }) =>
  Math.min(...topology.shape.map((_, dimension) => bisectionChannels(topology, dimension)));

describe.each([
  ['X-ft141', trees(1), [5, 20], [4, 16], [624, 9984]],
  ['X-ft241', trees(2), [6, 24], [8, 32], [624, 9984]],
  ['X-ft441', trees(4), [8, 32], [16, 64], [624, 9984]],
  ['X-mesh', stack('mesh'), [16, 64], [8, 32], [880, 14080]],
  ['X-torus', stack('torus'), [16, 64], [16, 64], [752, 12032]],
])('%s on one tier and on four', (_, given, routers, bisection, routersPassed) => {
  test("has the paper's routers, pillars and bisection", () => {
    const pillarPorts = ({ topology }) => topology.routers.flatMap(({ role, ports }) => (role ? [ports] : []));
    expect(byTiers(given, ({ topology }) => topology.routers.length - 16)).toEqual(routers);
    expect(byTiers(given, pillarPorts)).toEqual([Array(16).fill(2), Array(16).fill(8)]);
    expect(byTiers(given, leastCut)).toEqual(bisection);
  });

  test('passes the routers and pillars that its routes give', () => {
    expect(byTiers(given, passed)).toEqual([
      [routersPassed[0], 480],
      [routersPassed[1], 7872],
    ]);
  });
});

test.each([
  ['mesh', [8, 32], [880, 19392]],
  ['torus', [16, 64], [752, 16320]],
])('the 3-D %s has the bisection and the hops of the paper', (name, bisection, routers) => {
  expect(byTiers({ 'topology.name': name }, leastCut)).toEqual(bisection);
  expect(byTiers({ 'topology.name': name }, (planned) => passed(planned)[0])).toEqual(routers);
});

test('on eight tiers, X-mesh has twice the bisection of a 3-D mesh', () => {
  expect([stack('mesh'), {}].map((given) => leastCut(plan({ ...given, size: '4x4x8' })))).toEqual([64, 32]);
});

test('no tier router of X-mesh has more than five ports, or a link to another tier', () => {
  const planned = plan(stack('mesh'), { controllers: 4 });
  const { routers, links } = planned.topology;
  expect(Math.max(...routers.slice(16).map(({ ports }) => ports))).toBe(5);
  const planar = links.filter(({ from, to }) => !isPillar(from) && !isPillar(to));
  expect(planar.map(({ from }) => tierOf(planned, from))).toEqual(planar.map(({ to }) => tierOf(planned, to)));
});

test('64 ranks alone pick four tiers of 16', () => {
  expect(plan({ 'topology.name': 'xnots' }, { minNodes: 64 }).shape).toEqual([4, 4, 4]);
});

test('a packet within a pillar passes that alone, and between pillars the tiers of its ends do not matter', () => {
  const planned = plan(stack('mesh'));
  expect(play(planned, [packet(5, 5 + 48)]).hops).toEqual([1]);
  const script = Array.from({ length: 16 }, (_, ends) => packet(16 * (ends & 3), 16 * (ends >> 2) + 15, 1, 100 * ends));
  expect(play(planned, script).latencies).toEqual(Array(16).fill(2 + 3 * (7 + 2)));
  expect(play(plan(stack('mesh', { 'topology.pillarCycles': 3 })), [script[0]]).latencies).toEqual([29 + 2 * 2]);
});

describe('the tier of a packet', () => {
  const tiersUsed = (tier) => {
    const script = Array.from({ length: 40 }, () => packet(0, 15, 8));
    const { network } = play(plan(stack('mesh', { 'routing.tier': tier })), script);
    return [...new Set(busyLinks(network).map((name) => /tier(\d)/.exec(name)[1]))].sort();
  };

  test('is one for each pair, any for each packet, or the one that is preferred', () => {
    expect(['pair', 'packet', 'adaptive'].map((tier) => tiersUsed(tier).length)).toEqual([1, 4, 4]);
    expect(tiersUsed(2)).toEqual(['2']);
  });
});

test('a ring on a tier joins only neighbouring pillars', () => {
  expect(wireLength(plan(stack('ring')).topology)).toBe(4 * 16);
});

describe('a stack whose tiers differ', () => {
  const IRREGULAR = stack('mesh', {
    overrides: [
      { where: { tier: 1 }, set: { 'tier.links': '0-3,3-15,5-6' } },
      { where: { tier: 2 }, set: { tier: { links: [[12, 0]] } } },
      { where: { tier: [3] }, set: { 'tier.topology.name': 'ring' } },
    ],
  });

  test('routes every pair, never climbs, and cannot deadlock', () => {
    const planned = plan(IRREGULAR);
    const walk = walker(planned);
    const tiersOn = (pair) =>
      walk(...pair).flatMap(({ router, output }, step, { length }) =>
        isPillar(router) && step < length - 1 ? [output - 4] : [],
      );
    const routes = pairsOf(64).map(tiersOn);
    expect(routes.filter((tiers) => tiers.some((tier, leg) => tier >= tiers[leg - 1]))).toEqual([]);
    expect(planned.dependencies().verdict).toBe('acyclic');
    // Two routers on tier 2, a pillar and two on tier 1 are fewer than the mesh's seven.
    expect(tiersOn([12, 3])).toEqual([2, 1]);
    expect(tiersOn([3, 12])).toHaveLength(1);
    expect(passed(planned).reduce((a, b) => a + b)).toBeLessThan(sum(passed(plan(stack('mesh')))));
  });

  test('is rebuilt from its resolved settings', () => {
    const { config, topology } = plan(IRREGULAR);
    expect(plan(flattenSettings(JSON.parse(JSON.stringify(config)))).topology.links).toEqual(topology.links);
  });

  const on = (tier, set) => stack('mesh', { overrides: [{ where: { tier }, set }] });

  test.each([
    [on(0, { 'tier.links': '0-1,2-3' }), /tier 0 must connect all pillars, and it does not join 0 to 2/],
    [on(1, { 'tier.links': '0-16' }), /name two pillars from 0 to 15/],
    [on(4, { 'tier.links': '0-1' }), /names tier 4: make it from 0 to 3/],
    [on(1, { 'tier.vcs': 2 }), /cannot set .*tier.vcs.* on tier 1\. Choose from: tier.links/],
    [on(1, { 'tier.routing.name': 'dtr' }), /needs a fat-h-tree, and the tier is a mesh/],
    [stack('xnots'), /cannot be a stack itself/],
    [stack('torus', { 'router.vcs': 1 }), /needs 2 VCs/],
    [stack('mesh', { 'tier.routing.name': 'adaptive' }), /--routing mixed/],
    [stack('mesh', { overrides: 'tier 1' }), /make it a list such as/],
  ])('%j is refused', (given, message) => {
    expect(() => plan(given)).toThrow(message);
  });
});

test.each([
  { 'routing.tier': 'adaptive', 'tier.topology.name': 'fat-tree', 'router.name': 'wormhole' },
  { 'routing.name': 'mixed', 'tier.topology.name': 'ring' },
  { 'routing.tier': 'packet', overrides: [{ where: { tier: 2 }, set: { 'tier.links': '0-7,7-1' } }] },
])('a stack with %j conforms', (given) => {
  expect(conformanceFailures(stack('mesh', { size: '4x2x3', ...given }))).toEqual([]);
});

test('X-mesh and X-torus save 15.1% and 12.7% of the energy of a flit', () => {
  const perFlit = (given) =>
    energyOfAllPairs({ size: '4x4x4', 'energy.table': '180nm-xnots', 'energy.viaFf': 0, ...given }).perFlitPj;
  expect([stack('mesh'), {}].map((given) => perFlit(given).toFixed(1))).toEqual(['278.6', '328.0']);
  expect(100 * (1 - perFlit(stack('torus')) / perFlit({ 'topology.name': 'torus' }))).toBeCloseTo(12.7, 1);
});

describe.each(['mesh', 'torus'])('mixed routing on X-%s', (name) => {
  const planned = plan(stack(name, { 'routing.name': 'mixed' }));

  test('sends ordered packets by tier 0 alone, and others by the rest', () => {
    const linksFor = (flits) =>
      busyLinks(play(planned, traffic({ nodes: 64, load: 0.3, cycles: 30, flits })).network).join();
    expect(linksFor(3)).not.toMatch(/tier[123]/);
    expect(linksFor(4)).not.toMatch(/tier0/);
  });

  test('delivers them in order under overload, while the others overtake', () => {
    const script = traffic({ nodes: 64, load: 2, cycles: 60, destinationOf: (source) => (7 * source + 10) % 16 }).map(
      (line, index) => ({ ...line, flits: [1, 3, 4, 12][index % 4] }),
    );
    const { arrivals } = play(planned, script);
    const isOvertaken = (isOrdered) => {
      const latest = new Map();
      return script.some(({ source, flits }, line) => {
        if (flits <= 3 !== isOrdered) return false;
        const before = latest.get(source) ?? 0;
        latest.set(source, arrivals[line]);
        return arrivals[line] < before;
      });
    };
    expect([isOvertaken(true), isOvertaken(false)]).toEqual([false, true]);
  });
});

test('a stack is plain data, which can be sent to another thread', () => {
  const { topology } = plan(stack('fat-tree'));
  expect(structuredClone(topology)).toEqual(topology);
});
