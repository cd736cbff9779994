import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { grown, StateRegistry } from '../../src/base/state.ts';

describe('the state registry', () => {
  it('restores arrays, numbers and arrays that have grown since', () => {
    const state = new StateRegistry();
    const fixed = state.scope('a').int32('fixed', 2);
    const owner = { count: 1, list: Int32Array.of(7) };
    state.track(owner, 'count', 'list');
    const [snapshot, hash] = [state.save(), state.hash()];
    fixed[1] = 5;
    Object.assign(owner, { count: 2, list: grown(owner.list, 4) });
    expect(state.hash()).not.toBe(hash);
    state.restore(snapshot);
    expect([[...fixed], owner.count, [...owner.list], state.hash()]).toEqual([[0, 0], 1, [7], hash]);
  });

  it('refuses a name that is taken', () => {
    const state = new StateRegistry();
    state.uint8('x', 1);
    expect(() => state.uint8('x', 1)).toThrow('twice');
  });
});

describe('random streams', () => {
  const draws = (seed, path) => new Random(seed, new StateRegistry().scope(path)).permutation(20);

  it('depend on the seed and the path, and on nothing else', () => {
    expect(draws(1, 'a')).toEqual(draws(1, 'a'));
    expect(draws(1, 'a')).not.toEqual(draws(2, 'a'));
    expect(draws(1, 'a')).not.toEqual(draws(1, 'b'));
  });

  it('are uniform', () => {
    const random = new Random(1, new StateRegistry());
    const counts = new Array(10).fill(0);
    for (let i = 0; i < 100_000; i++) counts[random.below(10)]++;
    const chiSquared = counts.reduce((sum, count) => sum + (count - 10_000) ** 2 / 10_000, 0);
    expect(chiSquared).toBeLessThan(27.9); // the 99.9th percentile at 9 degrees of freedom
  });
});
