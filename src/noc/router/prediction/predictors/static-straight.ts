import { Id } from '../../../kernel/flit.ts';
import type { Wiring } from '../../../kernel/wiring.ts';
import { evenlyAmong, Guess, type Predictor, type PredictorDesign } from '../predictor.ts';
import { latestPort } from './latest-port.ts';

/** The router at the other end of a port's outgoing link, or `Id.None`. */
function neighbourAt(wiring: Wiring, port: number): number {
  const receiver = wiring.receiver[port];
  return receiver === Id.None || wiring.isTerminal(receiver) ? Id.None : wiring.routerOf[receiver];
}

/**
 * The output that carries on the way by which an input's packets came: along a grid's dimension, or round a ring of
 * routers that are numbered in order. At a grid's edge it is `Guess.None`, and for an input that has no way undefined.
 */
function straightOf(wiring: Wiring, input: number): number | undefined {
  const { grid, ranks, routers } = wiring.topology;
  const [from, router] = [neighbourAt(wiring, input), wiring.routerOf[input]];
  const first = wiring.firstPort[router];
  if (from === Id.None || ranks !== undefined) return undefined;
  if (grid !== undefined) {
    const opposite = (input - first) ^ 1;
    return neighbourAt(wiring, first + opposite) === Id.None ? Guess.None : opposite;
  }
  const step = (router - from + routers.length) % routers.length;
  if (step !== 1 && step !== routers.length - 1) return undefined;
  for (let output = 0; output < routers[router].ports; output++) {
    if (neighbourAt(wiring, first + output) === (router + step) % routers.length) return output;
  }
  return undefined;
}

export const staticStraight: PredictorDesign = {
  name: 'ss',
  summary: "Static straight: on in the same direction. An input that has none, such as the node's, runs lp",
  build({ fabric: { wiring }, part }): Predictor {
    const straight = Array.from({ length: wiring.routerPorts }, (_, input) => straightOf(wiring, input));
    const fallback = part(latestPort.name);
    return { guess: (input): number => straight[input] ?? fallback.guess(input), learn: fallback.learn };
  },
  model(model): readonly number[] {
    const straight = straightOf(model.wiring, model.input);
    return straight === undefined ? model.shares : evenlyAmong(straight === Guess.None ? 0 : 1 << straight, model);
  },
};
