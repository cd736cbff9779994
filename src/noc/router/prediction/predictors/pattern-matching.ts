import { bitCount, bitRange, lowestBit } from '../../../kernel/bits.ts';
import { mostPorts } from '../../../topology/topology.ts';
import { Guess, type Predictor, type PredictorDesign } from '../predictor.ts';
import { latestPort } from './latest-port.ts';

const WORD_BITS = 32;

export const patternMatching: PredictorDesign = {
  name: 'spm',
  summary: 'Sampled pattern matching: what most often followed the longest earlier match of the latest outputs',
  build({ fabric: { wiring }, state, settings: { spmHistory: length, spmSuffix } }): Predictor {
    const outputs = mostPorts(wiring.topology);
    // A set of ages takes this many words. Age 0 is the latest packet.
    const words = Math.ceil(length / WORD_BITS);
    const lastWordMask = bitRange(0, length - (words - 1) * WORD_BITS);
    /** By input and output: the ages at which it was taken. */
    const taken = state.int32('taken', wiring.routerPorts * outputs * words);
    /** By input and age: its latest outputs. */
    const suffix = state.adopt('suffix', new Int8Array(wiring.routerPorts * spmSuffix).fill(Guess.None));
    const next = state.adopt('next', new Int8Array(wiring.routerPorts).fill(Guess.None));
    /** The ages from which the latest outputs are repeated, and those that are left after one more is compared. */
    const matches = new Int32Array(words);
    const narrower = new Int32Array(words);

    const record = (input: number, output: number): void => {
      for (let each = 0; each < outputs; each++) {
        const set = (input * outputs + each) * words;
        for (let word = words - 1; word > 0; word--) {
          taken[set + word] = (taken[set + word] << 1) | (taken[set + word - 1] >>> (WORD_BITS - 1));
        }
        taken[set] = (taken[set] << 1) | (each === output ? 1 : 0);
        taken[set + words - 1] &= lastWordMask;
      }
      for (let at = (input + 1) * spmSuffix - 1; at > input * spmSuffix; at--) suffix[at] = suffix[at - 1];
      suffix[input * spmSuffix] = output;
    };

    /** One word of the set of ages that lie `offset` after those of a set. */
    const shifted = (set: number, word: number, offset: number): number => {
      const from = word + (offset >> 5);
      const bits = offset & (WORD_BITS - 1);
      const low = from >= 0 && from < words ? taken[set + from] >>> bits : 0;
      return bits > 0 && from + 1 < words ? low | (taken[set + from + 1] << (WORD_BITS - bits)) : low;
    };

    /** Leaves the longest matches in `matches`, and returns whether there is any. */
    const match = (input: number): boolean => {
      for (let word = 0; word < words; word++) matches[word] = word === 0 ? ~1 : -1;
      for (let age = 0; age < spmSuffix; age++) {
        const output = suffix[input * spmSuffix + age];
        let any = 0;
        for (let word = 0; word < words && output !== Guess.None; word++) {
          narrower[word] = matches[word] & shifted((input * outputs + output) * words, word, age);
          any |= narrower[word];
        }
        if (any === 0) return age > 0;
        for (let word = 0; word < words; word++) matches[word] = narrower[word];
      }
      return true;
    };

    /** The output that followed most of the matches. A tie goes to the most recent. */
    const elect = (input: number): number => {
      let winner = 0;
      let best = 0;
      for (let output = 0; output < outputs; output++) {
        let votes = 0;
        let latest = 0;
        for (let word = words - 1; word >= 0; word--) {
          const followed = matches[word] & shifted((input * outputs + output) * words, word, -1);
          votes += bitCount(followed);
          if (followed !== 0) latest = word * WORD_BITS + lowestBit(followed);
        }
        if (votes * length - latest <= best) continue;
        winner = output;
        best = votes * length - latest;
      }
      return winner;
    };

    return {
      guess: (input): number => next[input],
      learn(input, output): void {
        record(input, output);
        next[input] = match(input) ? elect(input) : output;
      },
    };
  },
  // The paper's estimate, which holds as far as the longest match occurs only once.
  model: latestPort.model,
};
