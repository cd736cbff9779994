import { expect, test } from 'vitest';
import { distancesFrom, neighboursOf } from '../../../src/noc/topology/topology.ts';
import { allPairs, failedChecks, packet, plan, play } from '../support.ts';

const graph = (links, more = {}) => ({ 'topology.name': 'graph', 'topology.links': links, ...more });
const PETERSEN = '0-1,1-2,2-3,3-4,4-0,0-5,1-6,2-7,3-8,4-9,5-7,7-9,9-6,6-8,8-5';

test.each([
  graph(PETERSEN),
  graph('0-1-0-5,1-2-3,2-0,2-3', {
    'topology.nodes': '0,0,3,3,1',
    'router.name': 'wormhole',
    'routing.paths': 'balanced',
  }),
  { 'topology.missingLinks': '5-6,9-13', 'router.name': 'dsb-bypass2', 'routing.paths': 'random' },
  {
    'topology.name': 'torus',
    'routing.name': 'source',
    'routing.rule': 'west-first',
    'routing.routes': '0-4-5-1;3-0-1',
  },
  {
    'routing.name': 'vc-free',
    size: '5x5',
    'router.name': 'wormhole',
    'routing.wrapsOff': 'x+0,y-2',
    'routing.relayCycles': 3,
  },
  {
    ...graph('0-1,1-2'),
    'routing.name': 'table',
    'routing.entries': ['011', '021', '100', '122', '201', '211'].map(([router, destination, next]) => ({
      router: +router,
      destination: +destination,
      next: +next,
    })),
  },
])('%j conforms', (given) => {
  expect(failedChecks(plan(given, { controllers: 2 }))).toEqual([]);
});

test('each direction of a link takes its own cycles', () => {
  const { latencies } = play(plan(graph([[0, 1, 10, 4]])), [packet(0, 1), packet(1, 0, 1, 100)]);
  // The terminal's link, and two routers at 3 cycles with a link of 1.
  expect(latencies).toEqual([2 + 6 + 9, 2 + 6 + 3]);
});

test.each([4, 6, 10, 16, 18])(
  'every route in a spidergon of %i nodes is a shortest one, and none can deadlock',
  (size) => {
    const planned = plan({ 'topology.name': 'spidergon', size, 'router.vcs': size < 8 ? 1 : 2 });
    const neighbours = neighboursOf(planned.topology);
    const script = allPairs(size);
    expect(neighbours[0].toSorted((a, b) => a - b)).toEqual([1, size / 2, size - 1]);
    expect(play(planned, script).hops).toEqual(
      script.map(({ source, destination }) => 1 + distancesFrom(neighbours, source)[destination]),
    );
    expect(planned.dependencies().verdict).toBe('acyclic');
  },
);

test('an odd number of ranks gets a spidergon with one node to spare', () => {
  expect(plan({ 'topology.name': 'spidergon' }, { minNodes: 9 }).nodes).toBe(10);
});

test('a packet goes round a missing link', () => {
  const planned = plan({ 'topology.missingLinks': '1-2' });
  expect(planned.description).toBe('4x4 mesh without 1 link, up-down, ibr3');
  expect(play(planned, [packet(1, 2), packet(2, 1)]).hops).toEqual([4, 4]);
});

test.each([
  [{ 'topology.name': 'graph' }, /needs its links.*topology\.file/],
  [graph('0-1,2-3'), /disconnected: no path leads from router 0 to router 2/],
  [graph('0-1,1-7'), /1-7 names router 7, which is unknown/],
  [graph('1-2,2-3'), /no router 0/],
  [graph('0-1,1-0'), /there twice/],
  [graph('0-1,1-1'), /to itself/],
  [graph('0-1-65'), /too slow/],
  [graph('0-1', { 'topology.routers': 2, 'topology.nodes': '0,2' }), /node 1 is at router 2, which is unknown/],
  [graph('0-1', { size: '4x4' }), /does not fit the graph's 2 nodes/],
  [{ 'topology.name': 'spidergon', size: 7 }, /even number.*Make it 8/],
  [{ 'topology.missingLinks': '0-5' }, /0-5, which is no link/],
  [{ 'topology.missingLinks': '0-1,4-0' }, /4-0, without which the chip is disconnected/],
  [{ 'topology.missingLinks': '0-1', 'routing.name': 'xy' }, /needs all the links.*works here: up-down/],
])('%j is refused', (given, message) => {
  expect(() => plan(given)).toThrow(message);
});
