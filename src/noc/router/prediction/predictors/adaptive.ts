import { isRight, type Predictor, type PredictorDesign } from '../predictor.ts';

export const adaptive: PredictorDesign = {
  name: 'adaptive',
  summary: 'All of router.candidates guess, and each input follows the one that scored best in its last round',
  build({ fabric: { wiring, counters }, state, settings, part }): Predictor {
    const candidates = settings.candidates.map(part);
    const count = candidates.length;
    const leader = state.uint8('leader', wiring.routerPorts);
    /** Of this round. */
    const heads = state.int32('heads', wiring.routerPorts);
    const scores = state.int32('scores', wiring.routerPorts * count);
    const changes = counters.get('predictorChanges');

    /** A tie keeps the leader. */
    const endRound = (input: number): void => {
      const row = input * count;
      let best = leader[input];
      for (let other = 0; other < count; other++) if (scores[row + other] > scores[row + best]) best = other;
      if (best !== leader[input]) changes.value++;
      leader[input] = best;
      heads[input] = 0;
      scores.fill(0, row, row + count);
    };

    return {
      guess: (input): number => candidates[leader[input]].guess(input),
      learn(input, output, allowed): void {
        for (let each = 0; each < count; each++) {
          if (isRight(candidates[each].guess(input), allowed)) scores[input * count + each]++;
          candidates[each].learn?.(input, output, allowed);
        }
        if (++heads[input] === settings.roundPackets) endRound(input);
      },
    };
  },
};
