import { Guess, type Predictor, type PredictorDesign } from '../predictor.ts';

export const latestPort: PredictorDesign = {
  name: 'lp',
  summary: 'Latest port: the output that the last packet took',
  build({ fabric, state }): Predictor {
    const latest = state.adopt('latest', new Int8Array(fabric.wiring.routerPorts).fill(Guess.None));
    return {
      guess: (input): number => latest[input],
      learn(input, output): void {
        latest[input] = output;
      },
    };
  },
  model: ({ shares }) => shares,
};
