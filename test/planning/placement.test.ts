import { expect, test } from 'vitest';
import { indices } from '../../src/base/numbers.ts';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { placedFlows } from '../../src/machine/traffic/tasks.ts';
import { TorusRings } from '../../src/noc/routing/torus-rings.ts';
import { Budget } from '../../src/planning/budget.ts';
import { exhaust } from '../../src/planning/placement/exhaust.ts';
import { Layout, partnersOf } from '../../src/planning/placement/layout.ts';
import { RingTally } from '../../src/planning/placement/ring-tally.ts';
import { configureRings, placementPlanner } from '../../src/planning/placement.ts';
import { routeFollower, surveyRoutes } from '../../src/planning/route-survey.ts';
import { plan } from '../noc/support.ts';
import { flowsOf, propose, randomFlows } from './support.ts';

const place = (given, flows, options) => propose(placementPlanner, given, flows, options);
const DECODER = flowsOf('0>1:8 1>2:4 1>3:4 1>4:4 2>5:4 3>5:4 4>5:4 5>6:8 6>7:2 7>8:2 8>0:1');

/** Every way to put `tasks` on different `nodes`. */
function placements(tasks, nodes) {
  if (tasks === 0) return [[]];
  return nodes.flatMap((node) =>
    placements(
      tasks - 1,
      nodes.filter((other) => other !== node),
    ).map((rest) => [node, ...rest]),
  );
}

test.each([
  [{ size: '3x3' }, 72, 54],
  [{ size: '3x3', 'routing.name': 'vc-free' }, 58, 49],
])('on %j the search lowers the cost from %i to the optimum, %i', (given, identity, optimum) => {
  const { settings, cost, optimal } = place(given, DECODER);
  expect([surveyRoutes(plan(given), DECODER).cost, cost, optimal]).toEqual([identity, optimum, true]);
  expect(surveyRoutes(plan(given), placedFlows(DECODER, settings.placement)).cost).toBe(optimum);
});

test.each([
  { 'topology.name': 'ring', size: 7, 'routing.name': 'up-down' },
  { 'topology.name': 'spidergon', size: 6 },
  { size: '3x2', 'topology.missingLinks': '1-4' },
])('on %j it finds what trying every placement does, with nodes to spare', (given) => {
  const network = plan(given);
  const follow = routeFollower(network);
  const flows = randomFlows(new Random(1, new StateRegistry('flows')), 5, 12);
  const costOf = (nodeOf) =>
    flows.reduce((sum, flow) => sum + flow.volume * follow(nodeOf[flow.source], nodeOf[flow.destination]).length, 0);
  const least = Math.min(...placements(5, indices(network.nodes)).map(costOf));
  expect(place(given, flows, { ranks: 5 })).toMatchObject({ cost: least, optimal: true });
});

test('branch and bound alone finds the cheapest placement where rings must be switched off', () => {
  const rings = new TorusRings([6, 1], 'no-wrap');
  const flows = randomFlows(new Random(3, new StateRegistry('flows')), 6, 40);
  const costOf = (nodeOf) => configureRings(rings, placedFlows(flows, nodeOf)).cost;
  const layout = new Layout(partnersOf(flows, 6), 6, new RingTally(rings));
  const { placement, isComplete } = exhaust(
    layout,
    { below: Number.POSITIVE_INFINITY, leastDistance: 1, stepCost: 1 },
    new Budget(10, () => 0),
  );
  expect(configureRings(rings, flows).settings['routing.wrapsOff']).not.toEqual([]);
  expect([costOf(placement), isComplete]).toEqual([Math.min(...placements(6, indices(6)).map(costOf)), true]);
});

test('annealing untangles a shuffled ring of 36 tasks, which meets the lower bound', () => {
  const order = new Random(1, new StateRegistry('order')).permutation(36);
  const flows = order.map((source, at) => ({ source, destination: order[(at + 1) % 36], volume: 1 }));
  expect(place({ size: '6x6', 'routing.name': 'vc-free' }, flows, { seconds: 1 })).toMatchObject({
    cost: 36,
    optimal: true,
  });
});

test('with no budget it keeps the placement that it had, and does not call it optimal', () => {
  expect(place({ size: '3x3' }, DECODER, { seconds: 0 })).toMatchObject({ cost: 72, optimal: false });
});

test('a budget ends when its time does, however many steps are left', () => {
  let now = 0;
  const budget = new Budget(10, () => now);
  budget.spend(1e6);
  expect(budget.stepsLeft).toBeGreaterThan(0);
  now = 10_001;
  budget.spend(1e6);
  expect([budget.stepsLeft, budget.timedOut]).toEqual([0, true]);
});
