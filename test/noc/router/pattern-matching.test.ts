import fc from 'fast-check';
import { expect, test } from 'vitest';
import { StateRegistry } from '../../../src/base/state.ts';
import { patternMatching } from '../../../src/noc/router/prediction/predictors/pattern-matching.ts';

/** The definition, word for word. `history` has the latest output first. */
function expectedGuess(history, longestSuffix) {
  for (let suffix = longestSuffix; suffix > 0; suffix--) {
    const repeatsFrom = (age) =>
      age + suffix <= history.length && history.slice(0, suffix).every((output, at) => output === history[age + at]);
    const followers = [...history.keys()].filter((age) => age > 0 && repeatsFrom(age)).map((age) => history[age - 1]);
    const votes = (output) => followers.filter((other) => other === output).length;
    if (followers.length > 0) return followers.reduce((best, output) => (votes(output) > votes(best) ? output : best));
  }
  return history[0];
}

test('spm guesses what followed the longest earlier matches, for any length of history', () => {
  const wiring = { routerPorts: 3, topology: { routers: [{ ports: 3 }] } };
  const outputs = fc.array(fc.constantFrom(0, 0, 0, 0, 1, 2), { minLength: 100, maxLength: 140 });
  fc.assert(
    fc.property(
      fc.constantFrom(2, 5, 31, 32, 33, 64, 70),
      fc.constantFrom(1, 3, 8, 40),
      outputs,
      (spmHistory, spmSuffix, all) => {
        const predictor = patternMatching.build({
          fabric: { wiring },
          state: new StateRegistry(),
          settings: { spmHistory, spmSuffix },
        });
        const guesses = all.map((output) => {
          predictor.learn(1, output);
          return predictor.guess(1);
        });
        const histories = all.map((_, count) =>
          all
            .slice(0, count + 1)
            .reverse()
            .slice(0, spmHistory),
        );
        expect(guesses).toEqual(histories.map((history) => expectedGuess(history, spmSuffix)));
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});
