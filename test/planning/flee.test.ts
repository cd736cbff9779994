// The exact checks of Matsutani and others, "Non-minimal Routing Strategy for Networks-on-Chips". The expected routes
// were computed from the paper's description by a separate program.
import { expect, test } from 'vitest';
import { indices } from '../../src/base/numbers.ts';
import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { fleePlanner } from '../../src/planning/flee.ts';
import { surveyRoutes } from '../../src/planning/route-survey.ts';
import { packet, plan, play } from '../noc/support.ts';
import { allToAll, flowsOf, ONE_VC, propose, randomFlows } from './support.ts';

const flee = (flows, options = {}, given = {}) => propose(fleePlanner, given, flows, options);
const routesOf = (text, options) => flee(flowsOf(text), options).settings['routing.routes'];

test('lighter flows of a fan-out take detours, which halves the largest load', () => {
  const flows = flowsOf('0>1:30 0>2:20 0>3:10');
  const { settings, cost, optimal } = flee(flows);
  expect(settings['routing.routes']).toEqual(['0 1', '0 4 5 1 2', '0 4 8 9 5 6 2 3']);
  expect([surveyRoutes(plan({}), flows).largestLoad, cost, optimal]).toEqual([60, 30, true]);
  expect(routesOf('0>1:30 0>2:20 0>3:10', { ignoresVolumes: true })).toEqual(['0 1', '0 1 2', '0 4 5 6 2 3']);
});

test('two flows leave a shared link, and the detour costs 6 cycles when idle', () => {
  const flows = flowsOf('4>6:100 5>7:100');
  const { settings, cost } = flee(flows);
  expect(settings['routing.routes']).toEqual(['4 5 6', '5 1 2 3 7']);
  expect([surveyRoutes(plan({}), flows).largestLoad, cost]).toEqual([200, 100]);
  expect(routesOf('4>6:100 5>7:100', { ignoresVolumes: true })).toEqual(['4 5 6', '5 6 7']);
  const [direct, detour] = [{}, settings].map(
    (routing) => play(plan({ ...ONE_VC, ...routing }), [packet(5, 7, 259)]).latencies[0],
  );
  expect(detour - direct).toBe(6);
});

test('west-first allows no detour to the west, and up*/down* does', () => {
  expect(routesOf('7>4:100 6>5:90')).toEqual(['7 6 5 4', '6 5']);
  expect(routesOf('7>4:100 6>5:90', { rule: 'up-down' })).toEqual(['7 6 5 4', '6 2 1 5']);
});

test('on uniform traffic flee is worse than dimension order', () => {
  const flows = allToAll(16, 1000);
  const { settings, notes, optimal } = flee(flows);
  expect(surveyRoutes(plan({}), flows)).toMatchObject({ cost: 640_000, largestLoad: 16_000 });
  expect(surveyRoutes(plan(settings), flows)).toMatchObject({ cost: 658_000, largestLoad: 22_000 });
  expect([notes[0], optimal]).toEqual([expect.stringContaining('9 detours'), false]);
});

test('flows between neighbours keep their routes and their cycles', () => {
  const flows = flowsOf('0>1:9 1>2:8 2>3:7 3>7:6 7>6:5 6>5:4 5>4:3');
  const script = indices(5).flatMap((cycle) =>
    flows.map(({ source, destination }) => packet(source, destination, 16, cycle)),
  );
  const [xy, fled] = [{}, flee(flows).settings].map((routing) => play(plan({ ...ONE_VC, ...routing }), script));
  expect(fled.arrivals).toEqual(xy.arrivals);
  expect(fled.network.linkLoads()).toEqual(xy.network.linkLoads());
});

test('a high cost of idle links, or a spent budget, leaves shortest routes', () => {
  expect(routesOf('4>6:100 5>7:100', { linkCost: 1000 })).toEqual(['4 5 6', '5 6 7']);
  const { settings, notes } = flee(flowsOf('4>6:100 5>7:100'), { seconds: 0 });
  expect(settings['routing.routes']).toEqual(['4 5 6', '5 6 7']);
  expect(notes[1]).toMatch(/budget ran out/);
});

test.each([
  {},
  { 'topology.name': 'torus', 'router.vcs': 2 },
  { 'topology.name': 'torus', 'router.vcs': 2, size: '5x2' },
  { 'topology.name': 'torus' },
  { 'topology.missingLinks': '5-6' },
  { 'topology.missingLinks': '5-6,2-6' },
  { 'topology.name': 'cmesh' },
])('with %j, routes for random flows cannot deadlock, drain when overloaded and keep their order', (chip) => {
  const given = { ...ONE_VC, ...chip };
  const random = new Random(1, new StateRegistry('flows'));
  const { nodes } = plan({ ...given, allowDeadlock: true });
  for (const count of [8, 30, 120]) {
    const flows = randomFlows(random, nodes, count);
    // Planning the network again checks each route against the links and the rule.
    const planned = plan({ ...given, ...flee(flows, {}, { ...given, 'routing.name': 'up-down' }).settings });
    expect(planned.dependencies()).toEqual({ verdict: 'acyclic' });
    const script = [0, 1].flatMap((cycle) =>
      flows.map(({ source, destination }) => packet(source, destination, 9, cycle)),
    );
    const { arrivals } = play(planned, script);
    expect(flows.every((_, flow) => arrivals[flow] < arrivals[count + flow])).toBe(true);
  }
});

test('a rule that the network cannot keep is refused before any run', () => {
  const torus = plan({ 'routing.name': 'vc-free', ...ONE_VC });
  expect(() => fleePlanner(torus, { rule: 'west-first' })).toThrow(/needs 2 VCs here/);
  expect(() => fleePlanner(plan({ 'topology.name': 'ring' }), { rule: 'west-first' })).toThrow(/Use up-down/);
  const twoPorts = { 'topology.name': 'fat-tree', 'topology.nodePorts': 2 };
  expect(() => fleePlanner(plan(twoPorts))).toThrow(/needs nodes with one port/);
  expect(() => plan({ ...twoPorts, 'routing.name': 'up-down' })).toThrow(/needs nodes with one port/);
});
