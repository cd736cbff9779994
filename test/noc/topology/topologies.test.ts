import { expect, test } from 'vitest';
import { allPairs, busyLinks, packet, plan, play, traffic } from '../support.ts';

const placesOf = ({ topology, nodes }) =>
  topology.terminals.slice(nodes).map(({ router }) => topology.routers[router].position);

test.each([
  ['mesh', '4x3', 12, 34],
  ['mesh', '3x3x3', 27, 108],
  ['torus', '4x3', 12, 48],
  ['torus', '4x1', 4, 8],
  ['ring', '4x3', 12, 24],
  ['cmesh', '8x8', 16, 48],
  ['cmesh', '5x3', 6, 14],
])('a %s of %s has %i routers and %i one-way links', (name, size, routers, links) => {
  const { topology } = plan({ 'topology.name': name, size });
  expect([topology.routers.length, topology.links.length]).toEqual([routers, links]);
});

test('node x + k*y is at (x, y), and links are named by their ends', () => {
  expect(busyLinks(play(plan({ size: '4x3' }), [packet(1, 6)]).network)).toEqual(['(1,0) -> (2,0)', '(2,0) -> (2,1)']);
});

test("a concentrated mesh's clusters are squares of nodes", () => {
  const fromCorner = Array.from({ length: 16 }, (_, node) => packet(0, node));
  expect(play(plan({ 'topology.name': 'cmesh' }), fromCorner).hops.join('')).toBe('1122112222332233');
});

test('four controllers sit in the middle of the four edges of a mesh, on ports that it has anyway', () => {
  const planned = plan({ size: '5x5' }, { controllers: 4 });
  expect(placesOf(planned)).toEqual([
    [2, 0],
    [4, 2],
    [2, 4],
    [0, 2],
  ]);
  expect(planned.storageBits).toBe(plan({ size: '5x5' }).storageBits);
});

test("M-Core's memory node is in the corner of a row and a column of path nodes", () => {
  const planned = plan({ size: '2x2', 'topology.memory': 'mesh' }, { controllers: 1 });
  expect([planned.nodes, planned.topology.routers.length, placesOf(planned)]).toEqual([4, 9, [[-1, -1]]]);
  expect(busyLinks(play(planned, [packet(0, 4)]).network)).toEqual(['(-1,0) -> (-1,-1)', '(0,0) -> (-1,0)']);
  expect(busyLinks(play(planned, [packet(4, 0)]).network)).toEqual(['(-1,-1) -> (0,-1)', '(0,-1) -> (0,0)']);
});

const GRIDS = ['mesh', 'torus', 'ring', 'cmesh'];

test.each(GRIDS)('on a %s, unused controllers change no timing', (name) => {
  const script = traffic({ nodes: 16, load: 0.7, cycles: 100 });
  for (const router of ['ibr3', 'dsb-bypass2']) {
    const given = { 'topology.name': name, 'router.name': router };
    expect(play(plan(given, { controllers: 4 }), script).arrivals).toEqual(play(plan(given), script).arrivals);
  }
});

test.each(GRIDS)('the smallest %s reaches more controllers than it has edges', (name) => {
  for (const size of ['1x1', '2x1', '1x2']) {
    const planned = plan({ 'topology.name': name, size }, { controllers: 7 });
    const script = allPairs(planned.nodes + 7);
    expect(play(planned, script).network.totals().packets).toBe(script.length);
  }
});
