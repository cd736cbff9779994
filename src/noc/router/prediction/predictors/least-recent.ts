// For trees, in which any link up will do for a packet that must climb.
import { lowestBit } from '../../../kernel/bits.ts';
import { Id } from '../../../kernel/flit.ts';
import type { Wiring } from '../../../kernel/wiring.ts';
import { evenlyAmong, Guess, type Predictor, type PredictorDesign, type PredictorSite } from '../predictor.ts';
import { latestPort } from './latest-port.ts';

/** The set of the links up from an input's router, or none if the input is itself one of those. */
function linksUp({ topology, firstPort, routerOf, receiver, routerPorts }: Wiring, input: number): number {
  const { ranks } = topology;
  const router = routerOf[input];
  let up = 0;
  for (let port = firstPort[router]; ranks !== undefined && port < firstPort[router + 1]; port++) {
    const beyond = receiver[port];
    if (beyond === Id.None || beyond >= routerPorts || ranks[routerOf[beyond]] <= ranks[router]) continue;
    if (port === input) return 0;
    up |= 1 << (port - firstPort[router]);
  }
  return up;
}

/** A router's inputs share what they know of its links. */
function leastRecentOr(fallback: Predictor, { fabric, state }: PredictorSite): Predictor {
  const { wiring, events, routes } = fabric;
  const up = Int32Array.from({ length: wiring.routerPorts }, (_, input) => linksUp(wiring, input));
  const grantedAt = state.float64('grantedAt', wiring.routerPorts).fill(-1);
  if (up.some((links) => links !== 0)) {
    events.on('granted', (channel) => {
      grantedAt[routes.output[channel]] = events.cycle;
    });
  }
  return {
    guess(input): number {
      if (up[input] === 0) return fallback.guess(input);
      const first = wiring.firstPort[wiring.routerOf[input]];
      let oldest = lowestBit(up[input]);
      for (let rest = up[input]; rest !== 0; rest &= rest - 1) {
        if (grantedAt[first + lowestBit(rest)] < grantedAt[first + oldest]) oldest = lowestBit(rest);
      }
      return oldest;
    },
    learn: fallback.learn,
  };
}

export const leastRecent: PredictorDesign = {
  name: 'lru',
  summary: 'In a tree, the least recently used link up. Inputs from above, and those of a root, make no guess',
  build: (site) => leastRecentOr({ guess: () => Guess.None }, site),
  model: (model) => evenlyAmong(linksUp(model.wiring, model.input), model),
};

export const leastRecentOrLatest: PredictorDesign = {
  name: 'lru-lp',
  summary: 'lru, with lp at the inputs where that makes no guess',
  build: (site) => leastRecentOr(site.part(latestPort.name), site),
  model(model): readonly number[] {
    const up = linksUp(model.wiring, model.input);
    return up === 0 ? model.shares : evenlyAmong(up, model);
  },
};
