import { describe, expect, test } from 'vitest';
import { fatTreeForms, meshForms, torusForms } from '../../../src/noc/router/prediction/closed-forms.ts';
import { hitRatesOf, hitsAt, zeroLoadCycles } from '../../../src/noc/router/prediction/hit-rates.ts';
import { BUILT_IN_PREDICTORS } from '../../../src/noc/router/prediction/predictors.ts';
import { pathsOf, predictorPlanner } from '../../../src/planning/predictors.ts';
import { packet, plan, play } from '../support.ts';

const uniformPaths = (given) => pathsOf(plan(given));
const percentages = (values) => values.map((value) => Number((100 * value).toFixed(2)));

/** Over some inputs together. */
function rateAt([wiring, paths], inputs, name) {
  const design = BUILT_IN_PREDICTORS.find((each) => each.name === name);
  const sum = (value) => inputs.reduce((total, input) => total + value(input), 0);
  return sum((input) => hitsAt(wiring, input, paths[input], design)) / sum((input) => paths[input].total);
}

describe('counting paths', () => {
  test.each([
    [4, 3.667, [43.52, 55.03, 65, 45.27], [15, 11.81]],
    [8, 6.333, [65.19, 61.66, 73.09, 39.26], [23, 14.74]],
    [16, 11.667, [80.55, 73.65, 83.21, 37.69], [39, 20.21]],
  ])('gives the hit rates of a mesh of side %d', (side, meanHops, expected, latencies) => {
    const { hops, rates } = hitRatesOf(...uniformPaths({ size: `${side}x${side}` }));
    expect(hops).toBeCloseTo(meanHops, 3);
    expect(percentages([rates.ss, rates.lp, rates.fcm, rates.random])).toEqual(expected);
    expect([0, rates.ss].map((rate) => Number(zeroLoadCycles(hops, rate, 4, 0).toFixed(2)))).toEqual(latencies);
  });

  test('splits the paths of an x input of a torus as a count by hand does', () => {
    const takenIn = (size) =>
      uniformPaths({ 'topology.name': 'torus', size })[1][1].taken.map((paths) => +paths.toFixed(9));
    expect(takenIn('5x5')).toEqual([5, 0, 4, 4, 2]);
    expect(takenIn('8x8')).toEqual([36, 0, 12.25, 12.25, 3.5]);
  });

  test('gives the rates of the fat tree (4,4,4), and of a spidergon', () => {
    const tree = hitRatesOf(...uniformPaths({ 'topology.name': 'fat-tree', 'topology.upLinks': 4, size: '16x16' }));
    const ring = hitRatesOf(...uniformPaths({ 'topology.name': 'spidergon', size: '64' }));
    expect([tree.hops, 100 * tree.rates.lru, 100 * tree.rates['lru-lp'], 100 * ring.rates.ss]).toEqual([
      expect.closeTo(6.365, 3),
      expect.closeTo(42.1, 1),
      expect.closeTo(56.6, 1),
      expect.closeTo(80.5, 1),
    ]);
  });
});

describe('the closed forms', () => {
  test('give the fractions of a 5x5 torus', () => {
    const [x, , node] = torusForms(5, 2);
    expect([x.fixed, x.lp, node.lp]).toEqual([1 / 3, 61 / 225, 13 / 36].map((rate) => expect.closeTo(rate, 12)));
  });

  test.each([
    [3, 2],
    [5, 2],
    [8, 2],
    [4, 3],
  ])('agree with the paths of a %d-ary %d-cube', (k, n) => {
    const paths = uniformPaths({ 'topology.name': 'torus', size: Array(n).fill(k).join('x') });
    torusForms(k, n).forEach(({ fixed, lp, random }, dimension) => {
      const names = [dimension < n ? 'ss' : 'custom', 'lp', 'random'];
      expect(names.map((name) => rateAt(paths, [2 * dimension], name))).toEqual(
        [fixed, lp, random].map((rate) => expect.closeTo(rate, 9)),
      );
    });
  });

  test("agree with the paths of a mesh's links", () => {
    const paths = uniformPaths({ size: '7x7' });
    const fromLinks = [...paths[1].keys()].filter((input) => input % 5 < 4);
    expect(rateAt(paths, fromLinks, 'ss')).toBeCloseTo(meshForms(7)[0].fixed, 9);
  });

  test('agree with the paths of a fat tree', () => {
    const paths = uniformPaths({ 'topology.name': 'fat-tree', size: '8x8' });
    const { topology, firstPort } = paths[0];
    const inputs = [...[1, 2, 3].map((rank) => firstPort[topology.ranks.indexOf(rank)]), 4];
    expect(inputs.map((input) => ['lru-lp', 'lp'].map((name) => rateAt(paths, [input], name)))).toEqual(
      fatTreeForms(4, 3).map(({ fixed, lp }) => [expect.closeTo(fixed, 9), expect.closeTo(lp, 9)]),
    );
  });
});

test('a custom table from a profile counts packets, and gets the hits that the profile promised', () => {
  const network = plan({ 'router.name': 'prediction' });
  const script = [packet(0, 3, 40), packet(0, 12, 1, 100), packet(0, 12, 1, 200), packet(1, 3, 1, 300)];
  const flows = [
    { source: 0, destination: 3, volume: 40, packets: 1 },
    { source: 0, destination: 12, volume: 2, packets: 2 },
    { source: 1, destination: 3, volume: 1, packets: 1 },
  ];
  const { settings, cost } = predictorPlanner(network)({ network, flows, nodeOfRank: [] });
  const { heads, hits } = play(plan(settings), script).network.counters();
  expect([heads, hits, cost]).toEqual([15, 14, expect.closeTo(100 / 15, 9)]);
  expect(play(network, script).network.counters().bestCustomHits).toBe(hits);
});
