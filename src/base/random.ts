import type { StateRegistry } from './state.ts';

const TWO_TO_32 = 2 ** 32;

function rotateLeft(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

function avalanche(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/**
 * One component's stream of random numbers, keyed by the run's seed and the component's path, so that no component
 * disturbs another's draws. The algorithm is Blackman and Vigna's xoshiro128**.
 */
export class Random {
  private readonly words: Int32Array;

  constructor(seed: number, state: StateRegistry) {
    this.words = state.int32('random', 4);
    const key = `${seed} ${state.path}`;
    for (let lane = 0; lane < 4; lane++) {
      let word = avalanche(lane + 1);
      for (let i = 0; i < key.length; i++) word = avalanche(word + key.charCodeAt(i));
      this.words[lane] = word;
    }
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    const { words } = this;
    const result = Math.imul(rotateLeft(Math.imul(words[1], 5), 7), 9);
    const shifted = words[1] << 9;
    words[2] ^= words[0];
    words[3] ^= words[1];
    words[1] ^= words[2];
    words[0] ^= words[3];
    words[2] ^= shifted;
    words[3] = rotateLeft(words[3], 11);
    return (result >>> 0) / TWO_TO_32;
  }

  /** A uniform integer in [0, limit). */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** The numbers 0 to count - 1 in random order. */
  permutation(count: number): number[] {
    const order = Array.from({ length: count }, (_, index) => index);
    for (let last = count - 1; last > 0; last--) {
      const pick = this.below(last + 1);
      [order[last], order[pick]] = [order[pick], order[last]];
    }
    return order;
  }
}
