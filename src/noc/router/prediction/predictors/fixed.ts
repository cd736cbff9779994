// The predictors that remember nothing.
import { evenlyAmong, Guess, mostUsed, type PredictorDesign } from '../predictor.ts';

export const none: PredictorDesign = {
  name: 'none',
  summary: 'No prediction: the original router',
  build: () => ({ guess: () => Guess.None }),
  model: (model) => evenlyAmong(0, model),
};

export const custom: PredictorDesign = {
  name: 'custom',
  summary: 'The output that router.customPorts or a program names for the input',
  build: ({ customPorts }) => ({ guess: (input) => customPorts[input] }),
  model: (model) => evenlyAmong(1 << mostUsed(model.shares), model),
};

export const oracle: PredictorDesign = {
  name: 'oracle',
  summary: 'Always right: a bound on what prediction can gain',
  build: () => ({ guess: () => Guess.Right }),
};
