import { mostPorts } from '../../../topology/topology.ts';
import { evenlyAmong, Guess, mostUsed, type Predictor, type PredictorDesign } from '../predictor.ts';

export const finiteContext: PredictorDesign = {
  name: 'fcm',
  summary: 'Finite context method: the output that most often followed the last few. At order 0, the most used one',
  build({ fabric: { wiring }, state, settings }): Predictor {
    const outputs = mostPorts(wiring.topology);
    const contexts = outputs ** settings.fcmOrder;
    const full = 2 ** settings.fcmBits - 1;
    /** By input: its last outputs, as the digits of one number. */
    const context = state.int32('context', wiring.routerPorts);
    const counts = state.adopt('counts', new Uint16Array(wiring.routerPorts * contexts * outputs));
    const rowOf = (input: number): number => (input * contexts + context[input]) * outputs;
    return {
      guess(input): number {
        const row = rowOf(input);
        let best = 0;
        for (let output = 1; output < outputs; output++) if (counts[row + output] > counts[row + best]) best = output;
        return counts[row + best] === 0 ? Guess.None : best;
      },
      learn(input, output): void {
        const row = rowOf(input);
        // Counters that merely stopped at the top would all get there in the end.
        if (++counts[row + output] > full)
          for (let at = row; at < row + outputs; at++) counts[at] >>= settings.fcmShift;
        context[input] = (context[input] * outputs + output) % contexts;
      },
    };
  },
  model: (model) => evenlyAmong(1 << mostUsed(model.shares), model),
};
