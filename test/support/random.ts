import { Random } from '../../src/base/random.ts';
import { StateRegistry } from '../../src/base/state.ts';

/** Seeded choices, for generating programs. */
export function choices(seed) {
  const random = new Random(seed, new StateRegistry('test'));
  const below = (limit) => random.below(limit);
  return {
    below,
    word: () => below(2 ** 32),
    pick: (items) => items[below(items.length)],
    chance: (share) => random.fraction() < share,
  };
}
