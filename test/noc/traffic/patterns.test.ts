import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { SettingsReader } from '../../../src/base/settings.ts';
import { StateRegistry } from '../../../src/base/state.ts';
import { patterns } from '../../../src/noc/traffic/patterns.ts';
import { withoutSelf } from '../../../src/noc/traffic/synthetic.ts';

function create(name, shape, given = {}) {
  const design = patterns.get(name);
  const grid = { shape, nodes: shape.reduce((product, side) => product * side) };
  return design.create(grid, new SettingsReader(given).section('pattern', design.settings));
}

function shares(destinations, source, nodes, draws = 40_000) {
  const random = new Random(1, new StateRegistry());
  const counts = Array(nodes).fill(0);
  for (let draw = 0; draw < draws; draw++) counts[destinations(source, random)]++;
  return counts.map((count) => count / draws);
}

const near = (values) => values.map((value) => (value === 0 ? 0 : expect.closeTo(value, 2)));

describe('traffic patterns', () => {
  // On 8x8, node 49 is 110001 in binary, and lies at (1, 6).
  it.each([
    ['transpose', [8, 8], 49, 0b001110],
    ['bit-complement', [8, 8], 49, 0b001110],
    ['bit-complement', [8, 4], 3, 28],
    ['bit-reverse', [8, 8], 49, 0b100011],
    ['bit-reverse', [8, 8], 2, 0b010000],
    ['shuffle', [8, 8], 49, 0b100011],
    ['shuffle', [8, 8], 2, 4],
    ['transpose', [8, 8], 2, 16],
    ['tornado', [8, 8], 49, 4 + 8 * 1],
    ['tornado', [5], 4, 1],
    ['neighbour', [8, 8], 63, 0],
    ['neighbour', [4, 3, 2], 0, 1 + 4 + 12],
    ['mirror', [10, 10], 12, 87],
    ['swap-xy', [10, 10], 12, 21],
  ])('%s on %j sends node %i to %i', (name, shape, source, destination) => {
    expect(create(name, shape)(source)).toBe(destination);
  });

  it('gives every node one partner in a random permutation, which its own seed picks', () => {
    const partners = (seed) => {
      const destinations = create('random-permutation', [6, 5], { 'pattern.seed': seed });
      return Array.from({ length: 30 }, (_, node) => destinations(node));
    };
    expect(new Set(partners(1)).size).toBe(30);
    expect(partners(1)).toEqual(partners(1));
    expect(partners(1)).not.toEqual(partners(2));
  });

  it.each([
    ['uniform', {}, [0.25, 0.25, 0.25, 0.25]],
    ['hot-spot', {}, [0.2, 0.2, 0.2, 0.4]],
    ['hot-spot', { 'pattern.nodes': '0:1,2:3', 'pattern.share': 1 }, [0.25, 0, 0.75, 0]],
    ['hot-spot', { 'pattern.nodes': [0, 2], 'pattern.share': 0.6 }, [0.4, 0.1, 0.4, 0.1]],
    ['diagonal', {}, [0, 2 / 3, 1 / 3, 0]],
    ['asymmetric', {}, [0, 0.5, 0, 0.5]],
  ])('%s with %j spreads packets as %j', (name, given, expected) => {
    expect(shares(create(name, [2, 2], given), 1, 4)).toEqual(near(expected));
  });

  it('shares a node’s packets among the others when it must not send to itself', () => {
    const { destinations } = withoutSelf(create('uniform', [2, 2]), 4);
    expect(shares(destinations, 1, 4)).toEqual(near([1 / 3, 0, 1 / 3, 1 / 3]));
  });

  it('then silences the nodes that have no other destination', () => {
    expect(withoutSelf(create('transpose', [2, 2]), 4).senders).toEqual([1, 2]);
  });

  it('knows the usual other spellings', () => {
    const names = ['bitcomp', 'Bit_Reverse', 'neighbor', 'hotspot', 'randperm'].map((name) => patterns.get(name).name);
    expect(names).toEqual(['bit-complement', 'bit-reverse', 'neighbour', 'hot-spot', 'random-permutation']);
  });
});
