import { membersOf } from '../../../kernel/bits.ts';
import { Chance } from '../../../kernel/chance.ts';
import { countPaths, tooManyPaths } from '../paths.ts';
import { evenlyAmong, Guess, type Predictor, type PredictorDesign } from '../predictor.ts';

export const random: PredictorDesign = {
  name: 'random',
  summary: 'Any of the outputs that the routing allows from the input',
  unmetNeed: tooManyPaths,
  build({ fabric: { wiring, routing, seed }, state }): Predictor {
    const chance = new Chance(seed, state);
    const heads = state.int32('heads', wiring.routerPorts);
    /** By input. This follows every route, so it waits until it is needed. */
    let outputs: number[][] | undefined;
    return {
      guess(input): number {
        outputs ??= countPaths(wiring, routing, () => 1).map(({ allowed }) => membersOf(allowed));
        const own = outputs[input];
        return own.length === 0 ? Guess.None : own[chance.below(own.length, input, heads[input])];
      },
      learn(input): void {
        heads[input]++;
      },
    };
  },
  model: (model) => evenlyAmong(model.allowed, model),
};
