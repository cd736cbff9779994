// The figures are those of "The Study of Fat H-tree Topology for Network-on-chips", or follow from its construction.
import { describe, expect, test } from 'vitest';
import { sum } from '../../../src/base/numbers.ts';
import { bisectionChannels } from '../../../src/noc/topology/bisection.ts';
import { distancesFrom, neighboursOf, routerName } from '../../../src/noc/topology/topology.ts';
import { allPairs, conformanceFailures, packet, plan, play, traffic } from '../support.ts';
import { energyOfAllPairs, pairsOf, walker, wireLength } from './support.ts';

const SIZES = ['4x4', '8x8', '16x16'];
const fatTree = (p, c, q = 4) => ({
  'topology.name': 'fat-tree',
  'topology.upLinks': p,
  'topology.downLinks': q,
  'topology.nodePorts': c,
});
const HT = { 'topology.name': 'h-tree' };
const FHT = { 'topology.name': 'fat-h-tree' };
const NODE = 2;

const bySize = (given, figure, sizes = SIZES) => sizes.map((size) => figure(plan({ ...given, size })));
const routerCount = ({ topology }) => topology.routers.filter(({ role }) => role === undefined).length;

/** The links of each pair's route, those between a node and its router included. */
function routeLinks(planned) {
  const walk = walker(planned);
  const more = planned.topology.ranks[0] === 0 ? -1 : 1;
  return pairsOf(planned.nodes).map(([source, destination]) => walk(source, destination).length + more);
}

/** Over every shortest route of the graph that stays below `topRank`, by a search that knows nothing of the routing. */
function mostMovesToBlack({ nodes, topology }, topRank) {
  const { routers, ranks } = topology;
  const neighbours = neighboursOf({ routers, links: topology.links.filter(({ to }) => ranks[to] <= topRank) });
  const isRed = routers.map(({ name }) => name.startsWith('red'));
  let most = 0;
  for (let source = 0; source < nodes; source++) {
    const distances = distancesFrom(neighbours, source);
    // By router: the most moves on the way there, counting at a node the move that leaving it by black would be.
    const [moves, ifBlackNext] = [routers.map(() => 0), routers.map(() => 0)];
    for (const from of [...distances.keys()].sort((a, b) => distances[a] - distances[b])) {
      for (const to of neighbours[from].filter((next) => distances[from] >= 0 && distances[next] > distances[from])) {
        const sofar = from < nodes && !isRed[to] ? ifBlackNext[from] : moves[from];
        moves[to] = Math.max(moves[to], sofar);
        ifBlackNext[to] = Math.max(ifBlackNext[to], sofar + Number(isRed[from]));
      }
    }
    most = Math.max(most, ...moves.slice(0, nodes));
  }
  return most;
}

describe('structure', () => {
  test.each([
    ['h-tree', HT, [5, 21, 85]],
    ['(2,4,1)', fatTree(2, 1), [6, 28, 120]],
    ['(2,4,2)', fatTree(2, 2), [12, 56, 240]],
    ['(1,4,2)', fatTree(1, 2), [10, 42, 170]],
    ['(4,4,1)', fatTree(4, 1), [8, 48, 256]],
    ['(2,2,1)', fatTree(2, 1, 2), [32, 192, 1024]],
    ['fat-h-tree', FHT, [10, 42, 170]],
  ])("%s has the paper's routers", (_, given, routers) => {
    expect(bySize(given, routerCount)).toEqual(routers);
  });

  test('in a fat-h-tree every node has a red and a black parent, and the trees never meet', () => {
    expect(bySize(FHT, ({ topology }) => topology.links.length / 2)).toEqual([40, 168, 680]);
    const { links, routers } = plan({ ...FHT, size: '8x8' }).topology;
    const parentsOf = (node) => links.filter(({ from }) => from === node).map(({ to }) => routerName(routers[to]));
    for (let node = 0; node < 64; node++) {
      const [x, y] = [node % 8, node >> 3];
      expect(parentsOf(node)).toEqual([
        `red1(${x >> 1},${y >> 1})`,
        `black1(${((x + 7) % 8) >> 1},${((y + 7) % 8) >> 1})`,
      ]);
    }
    expect(links.map(({ from, to }) => routers[from].name[0] + routers[to].name[0])).not.toContain('rb');
  });

  test.each([
    [HT, [4, 4, 4]],
    [fatTree(2, 1), [8, 16, 32]],
    [fatTree(2, 2), [16, 32, 64]],
    [FHT, [20, 40, 72]],
    [{ 'topology.name': 'mesh' }, [8, 16, 32]],
    [{ 'topology.name': 'torus' }, [16, 32, 64]],
  ])('the least cut of %j is %j', (given, channels) => {
    expect(bySize(given, ({ topology }) => bisectionChannels(topology, 0))).toEqual(channels);
  });

  test.each([HT, fatTree(3, 2, 8), FHT])('%j holds any number of ranks, and reaches its controllers', (given) => {
    for (const minNodes of [1, 5]) {
      const planned = plan(given, { minNodes, controllers: 5 });
      const script = allPairs(planned.nodes + 5);
      expect(play(planned, script).network.totals().packets).toBe(script.length);
    }
  });

  test.each([
    [{ ...HT, size: '6x6' }, /powers of two, and size is 6x6: make it 8x8\./],
    [{ ...HT, size: '4x4x4' }, /stack it with topology.tiers/],
    [{ ...FHT, size: '8x4' }, /square: make size 8x8/],
    [{ ...FHT, 'topology.shift': 2 }, /make it odd/],
    [{ ...fatTree(16, 8), size: '64x64' }, /routers, and 32768 is the most/],
    [{ ...FHT, 'routing.name': 'xy' }, /works here: .*str, dtr, tor/],
  ])('%j is refused', (given, message) => {
    expect(() => plan(given)).toThrow(message);
  });
});

describe('routes', () => {
  test.each([
    ['tree', HT, [864, 21888, 480768], [4, 6, 8]],
    ['str', FHT, [768, 20256, 461472], [4, 6, 8]],
    ['dtr', FHT, [768, 19536, 449344], [4, 6, 8]],
    ['tor', { ...FHT, 'router.vcs': 5 }, [768, 22784, 707584], [4, 8, 16]],
  ])('%s takes the links that the construction gives, in all and at most', (name, given, totals, longest) => {
    const links = bySize({ ...given, 'routing.name': name }, routeLinks);
    expect(links.map(sum)).toEqual(totals);
    expect(links.map((each) => each.reduce((most, count) => Math.max(most, count)))).toEqual(longest);
  });

  test.each([
    ['str', 6.904],
    ['dtr', 6.785],
  ])("at 256 nodes, the paper's mean for %s needs a shift of 3", (name, mean) => {
    const links = routeLinks(plan({ 'routing.name': name, size: '16x16', 'topology.shift': 3 }));
    expect(Math.abs(sum(links) / links.length - mean)).toBeLessThan(0.001);
  });

  test.each([
    ['dtr', '4x4', 2],
    ['dtr', '8x8', 2],
    ['dtr', '16x16', 3],
    ['tor', '4x4', 2],
    ['tor', '8x8', 3],
    ['tor', '16x16', 5],
  ])('%s on %s uses %i VCs, one more than its most moves from red to black', (name, size, vcs) => {
    const planned = plan({ 'routing.name': name, size, 'router.vcs': vcs });
    expect(mostMovesToBlack(planned, name === 'tor' ? 1 : Number.POSITIVE_INFINITY)).toBe(vcs - 1);
    expect(planned.routing.relayCycles).toBeUndefined();
    expect(planned.dependencies().verdict).toBe('acyclic');
  });

  test('an interface of a fat-tree never forwards', () => {
    const planned = plan(fatTree(2, 2));
    const walk = walker(planned);
    for (const pair of pairsOf(16)) {
      const names = walk(...pair).map(({ router }) => planned.topology.routers[router].name);
      expect(names.filter((name) => name.startsWith('node'))).toEqual(pair.map((node) => `node ${node}`));
    }
  });
});

describe('tor on 64 nodes with two VCs', () => {
  const TOR = { 'routing.name': 'tor', size: '8x8', 'router.vcs': 2 };
  const relayedPairs = (planned) => {
    const walk = walker(planned);
    return pairsOf(64).filter(
      (pair) => walk(...pair).filter(({ output, router }) => router < 64 && output === NODE).length > 1,
    ).length;
  };

  test('drains after overload, and relays between at most 1088 pairs', () => {
    const planned = plan({ ...TOR, 'routing.paths': 'random' });
    const script = traffic({ nodes: 64, load: 1, cycles: 200, flits: 16 });
    const { network } = play(planned, script);
    expect(network.totals().packets).toBe(script.length);
    expect(network.counters().relayedPackets).toBeGreaterThan(0);
    // The check throws at a VC that does not exist.
    expect(planned.dependencies().verdict).toBe('acyclic');
    expect(relayedPairs(planned)).toBeLessThanOrEqual(1088);
  });

  test('can avoid the routes that need a third, at no cost in hops', () => {
    const planned = plan({ ...TOR, 'routing.tooFewVcs': 'avoid' });
    expect([sum(routeLinks(planned)), relayedPairs(planned)]).toEqual([22784, 0]);
    expect(planned.dependencies().verdict).toBe('acyclic');
  });

  test('is refused without a remedy', () => {
    expect(() => plan({ ...TOR, 'routing.tooFewVcs': 'refuse' })).toThrow(/can deadlock, because it needs 3 VCs/);
    expect(() => plan({ ...TOR, 'routing.tooFewVcs': 'avoid', 'router.vcs': 1 })).toThrow(/cannot reach every node/);
  });
});

test.each([fatTree(2, 2), { ...FHT, 'routing.paths': 'balanced', 'router.vcs': 1, 'routing.relayCycles': 5 }])(
  '%j conforms',
  (given) => expect(conformanceFailures(given)).toEqual([]),
);

describe('wires', () => {
  const lengthOf = ({ topology }) => wireLength(topology);

  test.each([
    [HT, [24, 112, 480], [16, 96, 448]],
    [fatTree(2, 1), [32, 192, 1024], [16, 128, 768]],
    [fatTree(2, 2), [64, 384, 2048], [32, 256, 1536]],
    [FHT, [72, 392, 1800], [40, 200, 904]],
  ])('of %j are as long as in the paper, flat and on four tiers', (given, flat, stacked) => {
    expect(bySize(given, lengthOf)).toEqual(flat);
    expect(bySize({ ...given, 'topology.tiers': 4 }, lengthOf)).toEqual(stacked);
  });

  test.each([
    ['mesh', [24, 112, 480], [16, 96, 448]],
    ['torus', [48, 224, 960], [32, 192, 896]],
  ])('and so are those of the %s', (name, flat, stacked) => {
    expect(bySize({ 'topology.name': name }, lengthOf)).toEqual(flat);
    expect(bySize({ 'topology.name': name }, lengthOf, ['2x2x4', '4x4x4', '8x8x4'])).toEqual(stacked);
  });

  test('a cmesh has links of two pitches, and one pitch from each node to its router', () => {
    expect(lengthOf(plan({ 'topology.name': 'cmesh' }))).toBe(4 * 2 + 16);
  });

  test('tiers change no timing', () => {
    const script = traffic({ nodes: 16, load: 0.5, cycles: 100 });
    expect(play(plan({ ...FHT, 'topology.tiers': 4 }), script).arrivals).toEqual(play(plan(FHT), script).arrivals);
  });
});

describe('energy', () => {
  const perFlit = (given, tiers) =>
    energyOfAllPairs({
      ...given,
      'topology.tiers': tiers,
      'energy.table': '180nm',
      'energy.pitchMm': 3,
      'energy.viaFf': 0,
    }).perFlitPj;

  test.each([fatTree(2, 1), fatTree(2, 2)])('four tiers save %j 36.0%', (given) => {
    expect(perFlit(given, 1)).toBeCloseTo(572.5, 1);
    expect(perFlit(given, 4)).toBeCloseTo(366.5, 1);
  });

  test('and a fat-h-tree 20% to 32%', () => {
    const given = { ...FHT, 'routing.paths': 'balanced' };
    expect(Math.abs(1 - perFlit(given, 4) / perFlit(given, 1) - 0.26)).toBeLessThan(0.06);
  });

  test('the default table gives the figures that follow from its paper', () => {
    const figures = [
      ['4x4', 2],
      ['8x8', 1],
    ].map(([size, pitch]) =>
      energyOfAllPairs({ ...fatTree(2, 1), size, 'energy.pitchMm': pitch, 'link.flitBits': 64 }),
    );
    expect(figures.map(({ perFlitPj }) => perFlitPj.toFixed(1))).toEqual(['142.1', '177.9']);
  });

  test.each(['ibr3', 'dsb', 'single-cycle', 'ideal'])('%s charges a flit for each part that it passes', (name) => {
    const planned = plan({ size: '4x4x2', 'router.name': name, 'energy.volts': 2 });
    const energy = play(planned, [packet(0, 16 + 7, 10)]).network.energy.report(100);
    const bits = 10 * 32;
    const parts = [6 * 0.183, 2 * 0.092, (4 * 0.3 * 2 ** 2) / 2, (0.00434 * 2 ** 2) / 2].map((pj) => bits * pj);
    expect(['routers', 'interfaces', 'wires', 'vias'].map((part) => energy.components[part].dynamicPj)).toEqual(
      parts.map((pj) => expect.closeTo(pj)),
    );
    expect([energy.dynamicPj, 10 * energy.perFlitPj]).toEqual([expect.closeTo(sum(parts)), expect.closeTo(sum(parts))]);
  });
});
