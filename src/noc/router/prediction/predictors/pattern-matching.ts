import { MOST_PORTS } from '../../../topology/topology.ts';
import { Guess, type Predictor, type PredictorDesign } from '../predictor.ts';
import { latestPort } from './latest-port.ts';

export const patternMatching: PredictorDesign = {
  name: 'spm',
  summary: 'Sampled pattern matching: what most often followed the longest earlier match of the latest outputs',
  build({ fabric: { wiring }, state, settings: { spmHistory: length, spmSuffix } }): Predictor {
    /** By input and age: its outputs, the latest first. */
    const history = state.adopt('history', new Int8Array(wiring.routerPorts * length).fill(Guess.None));
    /** By input and age: how many of the latest outputs are repeated from that age back. */
    const matched = state.uint8('matched', wiring.routerPorts * length);
    const next = state.adopt('next', new Int8Array(wiring.routerPorts).fill(Guess.None));
    const votes = new Int32Array(MOST_PORTS);

    /** Adds an output to the history that begins at `row`, and returns the length of the longest match. */
    const record = (row: number, output: number): number => {
      let longest = 0;
      for (let age = length - 1; age > 0; age--) {
        history[row + age] = history[row + age - 1];
        const run = history[row + age] === output ? Math.min(matched[row + age] + 1, spmSuffix, length - age) : 0;
        matched[row + age] = run;
        longest = Math.max(longest, run);
      }
      history[row] = output;
      return longest;
    };

    /** The oldest match votes first, so that a tie goes to the most recent. */
    const elect = (row: number, longest: number): number => {
      let winner = 0;
      votes.fill(0);
      for (let age = length - 1; age > 0; age--) {
        const follower = history[row + age - 1];
        if (matched[row + age] === longest && ++votes[follower] >= votes[winner]) winner = follower;
      }
      return winner;
    };

    return {
      guess: (input): number => next[input],
      learn(input, output): void {
        const longest = record(input * length, output);
        next[input] = longest === 0 ? output : elect(input * length, longest);
      },
    };
  },
  // The paper's estimate, which holds as far as the longest match occurs only once.
  model: latestPort.model,
};
