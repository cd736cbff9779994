import { Random } from '../../base/random.ts';
import type { StateRegistry } from '../../base/state.ts';

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

/** Random numbers that depend on where and when they are drawn, not on how many were drawn elsewhere before. */
export class Chance {
  private readonly key: number;

  constructor(seed: number, state: StateRegistry) {
    this.key = new Random(seed, state).below(2 ** 30);
  }

  /** A uniform integer in [0, limit), for a limit far below 2^30. */
  below(limit: number, place: number, occasion: number): number {
    return (scramble(scramble(this.key ^ place) + (occasion | 0)) >>> 2) % limit;
  }
}
