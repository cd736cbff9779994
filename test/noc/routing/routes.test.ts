import { describe, expect, test } from 'vitest';
import { mean } from '../../../src/base/numbers.ts';
import { Choices } from '../../../src/noc/routing/routing.ts';
import { accepted, allPairs, busyLinks, packet, plan, play, traffic } from '../support.ts';

const MINIMAL = ['xy', 'o1turn', 'west-first', 'north-last', 'negative-first', 'odd-even', 'adaptive'];

function distance(from, to, shape, wraps) {
  let [hops, stride] = [0, 1];
  for (const length of shape) {
    const gap = Math.abs((Math.floor(from / stride) % length) - (Math.floor(to / stride) % length));
    hops += wraps ? Math.min(gap, length - gap) : gap;
    stride *= length;
  }
  return hops;
}

/** Every turn that a routing allows on a 5x5 mesh, such as "EN" for east to north, with the column of the turn. */
function turnsOf(name) {
  const { routing } = plan({ size: '5x5', 'routing.name': name });
  const turns = [];
  const walk = (router, heading, destination) => {
    const choices = new Choices();
    routing.route(router, heading === 4 ? 4 : heading ^ 1, 0, destination, 0, choices);
    for (const port of choices.port.slice(0, choices.count).filter((each) => each < 4)) {
      if (heading < 4 && port !== heading) turns.push({ turn: 'EWNS'[heading] + 'EWNS'[port], column: router % 5 });
      walk(router + [1, -1, 5, -5][port], port, destination);
    }
  };
  for (const { source, destination } of allPairs(25)) walk(source, 4, destination);
  return turns;
}

function forbidden(turns) {
  return ['EN', 'ES', 'WN', 'WS', 'NE', 'NW', 'SE', 'SW'].filter((name) => !turns.some(({ turn }) => turn === name));
}

test.each([
  ...MINIMAL.map((routing) => [routing, 'mesh', [4, 3]]),
  ...['xy', 'o1turn', 'adaptive'].flatMap((routing) => [
    [routing, 'torus', [4, 5]],
    [routing, 'torus', [2, 3, 2]],
    [routing, 'ring', [6]],
  ]),
  ['negative-first', 'mesh', [2, 3, 2]],
])('%s takes a shortest path between any two nodes of a %s of %j', (routing, topology, shape) => {
  const planned = plan({ size: shape.join('x'), 'topology.name': topology, 'routing.name': routing });
  const script = allPairs(planned.nodes);
  const expected = script.map(
    ({ source, destination }) => 1 + distance(source, destination, shape, topology !== 'mesh'),
  );
  expect(play(planned, script).hops).toEqual(expected);
});

test.each([
  ['xy', ['NE', 'NW', 'SE', 'SW']],
  ['west-first', ['NW', 'SW']],
  ['north-last', ['NE', 'NW']],
  ['negative-first', ['ES', 'NW']],
])('%s forbids exactly the turns %j', (name, turns) => {
  expect(forbidden(turnsOf(name))).toEqual(turns);
});

test('odd-even forbids turns from east in even columns, and turns to west in odd ones', () => {
  const turns = turnsOf('odd-even');
  expect(forbidden(turns.filter(({ column }) => column % 2 === 0))).toEqual(['EN', 'ES']);
  expect(forbidden(turns.filter(({ column }) => column % 2 === 1))).toEqual(['NW', 'SW']);
});

describe('chance', () => {
  const repeated = (source, destination) =>
    Array.from({ length: 400 }, (_, n) => packet(source, destination, 1, 200 * n));
  const shareOf = (link, given, script) =>
    play(plan(given), script)
      .network.linkLoads()
      .find(({ name }) => name === link).flits / script.length;

  test.each([
    ['o1turn sends half of the packets y first', { 'routing.name': 'o1turn' }, 5, '(0,0) -> (0,1)'],
    ['a torus sends half of the half-way packets each way', { 'topology.name': 'torus' }, 2, '(0,0) -> (3,0)'],
    [
      'random selection takes each output half of the time',
      { 'routing.name': 'adaptive', 'routing.selection': 'random' },
      5,
      '(0,0) -> (0,1)',
    ],
  ])('%s', (_title, given, destination, link) => {
    expect(Math.abs(shareOf(link, given, repeated(0, destination)) - 0.5)).toBeLessThan(0.08);
  });

  test('valiant goes by a router that is drawn evenly from all, even to itself', () => {
    // The mean distance from a corner of a 4x4 mesh is 3, each way.
    const { hops } = play(plan({ 'routing.name': 'valiant' }), repeated(0, 0));
    expect(Math.abs(mean(hops) - 7)).toBeLessThan(0.5);
    expect([Math.min(...hops), Math.max(...hops)]).toEqual([1, 13]);
  });

  test('follows the seed', () => {
    const hopsWith = (seed) => play(plan({ 'routing.name': 'valiant' }), repeated(0, 0), { seed }).hops;
    expect(hopsWith(1)).toEqual(hopsWith(1));
    expect(hopsWith(2)).not.toEqual(hopsWith(1));
  });
});

test('selection by credits steers round a stream', () => {
  const probes = Array.from({ length: 20 }, (_, n) => packet(1, 6, 1, 20 + 15 * n));
  const script = [packet(0, 3, 400), ...probes];
  const linksWith = (selection) =>
    busyLinks(play(plan({ 'routing.name': 'west-first', 'routing.selection': selection }), script).network);
  expect(linksWith('credits')).not.toContain('(2,0) -> (2,1)');
  expect(linksWith('random')).toContain('(2,0) -> (2,1)');
});

test.each(['o1turn', 'odd-even', 'adaptive'])('%s carries more transposed traffic than xy', (routing) => {
  const script = traffic({
    nodes: 36,
    load: 0.4,
    cycles: 1200,
    destinationOf: (node) => (node % 6) * 6 + Math.floor(node / 6),
  });
  const rateOf = (name) => accepted(plan({ size: '6x6', 'routing.name': name }), script, 1200);
  expect(rateOf(routing)).toBeGreaterThan(1.05 * rateOf('xy'));
});
