import { type InputBufferedParts, inputBufferedDatapath } from '../datapath/input-buffered.ts';
import { separable } from '../datapath/separable-allocator.ts';
import { allocatedVcs } from '../datapath/vc-policy.ts';
import { credits } from '../kernel/admission.ts';
import { FlitNetwork, type FlitRecipe } from '../kernel/flit-network.ts';
import type { RouterPlan } from './router.ts';

/** All that makes one input-buffered router differ from another. */
export interface InputBufferedRecipe extends Omit<FlitRecipe, 'datapath'>, InputBufferedParts {
  /** What the routing sees. */
  readonly vcs: number;
  /** Channels at each port, where a `queueMap` makes them more. */
  readonly queues?: number;
}

/** The classic five stages with credits and iSLIP, from which a design states its differences. */
export const FIVE_STAGES: Omit<InputBufferedRecipe, 'vcs' | 'bufferFlits'> = {
  admission: credits,
  waitForTailCredit: true,
  routeCycles: 1,
  headsBid: false,
  vcPolicy: allocatedVcs(separable('outputs'), 1),
  switch: { allocator: separable('outputs'), cycles: 1, inputSpeedup: 1, ordinaryFirst: true },
  flightCycles: 3,
  longestHold: 0,
  signalCycles: 2,
};

export function planInputBuffered(recipe: InputBufferedRecipe): RouterPlan<{ bufferFlits: number }> {
  const { vcs, bufferFlits } = recipe;
  return {
    resolved: { bufferFlits },
    vcs,
    queues: recipe.queues,
    buffersAt: recipe.buffersAt,
    bufferFlits,
    onePacketPerVc: recipe.waitForTailCredit,
    recipe,
    build: (site) => new FlitNetwork(site, { ...recipe, datapath: (fabric) => inputBufferedDatapath(fabric, recipe) }),
  };
}
