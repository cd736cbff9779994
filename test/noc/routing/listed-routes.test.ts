import { describe, expect, test } from 'vitest';
import { balance } from '../../../src/noc/routing/paths/balance.ts';
import { allPairs, busyLinks, packet, plan, play } from '../support.ts';

describe('up*/down*', () => {
  test('goes the long way rather than down and then up', () => {
    // On a ring of five from root 0, 2 -> 3 is down and 3 -> 4 is up.
    const ring = plan({ 'topology.name': 'ring', size: 5, 'routing.name': 'up-down' });
    expect(play(ring, [packet(2, 4), packet(1, 3)]).hops).toEqual([4, 3]);
  });

  test('balancing spreads the routes better than taking the first, and keeps them shortest', () => {
    const [first, balanced] = ['first', 'balanced'].map((paths) => {
      const { network } = play(plan({ 'routing.name': 'up-down', 'routing.paths': paths }), allPairs(16));
      return network.linkLoads().map(({ flits }) => flits);
    });
    expect(balanced.reduce((sum, flits) => sum + flits)).toBe(640);
    expect(Math.max(...balanced)).toBeLessThan(Math.max(...first));
  });

  test('balancing moves a pair that has a choice off the link of one that has none', () => {
    expect(balance(3, [[[0]], [[0], [1]], [[2], [1]]])).toEqual([0, 1, 0]);
  });
});

describe('source routing', () => {
  const source = (routes, more = {}) => ({
    'routing.name': 'source',
    'routing.rule': 'west-first',
    'routing.routes': routes,
    ...more,
  });
  const triangle = { 'topology.name': 'ring', size: 3, 'routing.rule': 'none', 'router.vcs': 2 };
  const clockwise = '0-1;1-2;2-0;0-1-2;1-2-0;2-0-1';

  test('follows a listed detour, and takes a shortest route for any other pair', () => {
    const planned = plan(source('0-4-5-1'));
    expect(busyLinks(play(planned, [packet(0, 1)]).network).sort()).toEqual([
      '(0,0) -> (0,1)',
      '(0,1) -> (1,1)',
      '(1,1) -> (1,0)',
    ]);
    expect(play(planned, [packet(0, 2)]).hops).toEqual([3]);
  });

  test('routes that could deadlock are refused, until their VCs break the circle', () => {
    expect(() => plan(source(clockwise, triangle))).toThrow(/can deadlock/);
    const dateline = '0 1:0;1 2:0;2 0:1;0 1:0 2:0;1 2:0 0:1;2 0:1 1:1';
    expect(plan(source(dateline, triangle)).dependencies().verdict).toBe('acyclic');
  });

  test.each([
    [source('0-2'), /has a gap: no link leads from router 0 to 2/],
    [source('0-1-5-4-0-1'), /has a loop: it passes router 0 twice/],
    [source('15-16'), /unknown router/],
    [source('1-5-4'), /breaks the rule west-first at router 5/],
    [source('0-1;0-4-5-1'), /second between/],
    [source('0-1', triangle), /gap: none leads from router 0 to 2/],
    [source('0 1:2', triangle), /names VC 2/],
    [source(['0-1', '0-x']), /cannot hold "0-x"/],
  ])('%j is refused', (given, message) => {
    expect(() => plan(given)).toThrow(message);
  });
});

describe('table routing', () => {
  const entry = (router, destination, next, more = {}) => ({ router, destination, next, ...more });
  /** Dimension order on a 2x2 mesh. */
  const XY = [0, 1, 2, 3].flatMap((router) =>
    [1, 2, 3].map((flip) => entry(router, router ^ flip, router ^ (flip & 1 || 2))),
  );
  const table = (entries) => plan({ size: '2x2', 'routing.name': 'table', 'routing.entries': entries });

  test('a table of dimension order takes the same cycles as xy', () => {
    const script = allPairs(4).map((each) => ({ ...each, cycle: 0, flits: 5 }));
    expect(play(table(XY), script).arrivals).toEqual(play(plan({ size: '2x2' }), script).arrivals);
  });

  test('an entry for one source or input beats the general one', () => {
    const planned = table([...XY, entry(0, 1, 2, { source: 0 }), entry(2, 1, 3, { previous: 0 })]);
    expect(play(planned, [packet(0, 1), packet(2, 1)]).hops).toEqual([4, 3]);
  });

  test.each([
    [XY.slice(1), /gap: router 0 has no entry for a packet from router 0 to destination 1/],
    [[...XY, entry(1, 3, 0)], /loop: a packet for destination 3 goes 0 -> 1 -> 0/],
    [[...XY, entry(0, 3, 3)], /not its neighbour/],
    [[...XY, entry(0, 4, 1)], /unknown router 4/],
  ])('a faulty table is refused (%#)', (entries, message) => {
    expect(() => table(entries)).toThrow(message);
  });
});
