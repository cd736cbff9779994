// The input-buffered router, as a recipe of parts. With the parts that `ibr5` picks, it follows the cycle rules of
// BookSim 2's input-queued router: both allocators decide on the state at the start of a cycle.
import type { Datapath, Fabric } from '../kernel/flit-network.ts';
import type { Allocator } from './allocator.ts';
import { type SwitchRules, switchStageOf } from './switch-stage.ts';
import type { VcPolicyMaker } from './vc-policy.ts';

/** A way past the pipeline for flits that have just arrived. */
export interface Shortcut {
  /** Offers a flit as it arrives. One that is taken is kept out of its buffer until `step`. */
  takes(channel: number, flit: number, cycle: number): boolean;
  /** Forwards each flit that was taken, or passes it to `buffers.accept`. Runs between VC and switch allocation. */
  step(cycle: number): void;
  /** The switch's allocator has made this many `grants`. */
  granted(allocator: Allocator, grants: number, cycle: number): void;
}

export interface InputBufferedParts {
  readonly vcPolicy: VcPolicyMaker;
  readonly switch: SwitchRules;
  readonly shortcut?: (fabric: Fabric) => Shortcut;
}

export function inputBufferedDatapath(fabric: Fabric, parts: InputBufferedParts): Datapath {
  const { buffers } = fabric;
  const vcPolicy = parts.vcPolicy(fabric);
  const switchStage = switchStageOf(fabric, vcPolicy, parts.switch);
  const shortcut = parts.shortcut?.(fabric);
  return {
    accept(channel, flit, cycle): void {
      if (!shortcut?.takes(channel, flit, cycle)) buffers.accept(channel, flit);
    },
    step(cycle): void {
      buffers.reviewHeads(cycle);
      switchStage.request();
      vcPolicy.beforeSwitch();
      shortcut?.step(cycle);
      const grants = switchStage.grant(cycle);
      shortcut?.granted(switchStage.allocator, grants, cycle);
      vcPolicy.afterSwitch?.();
    },
  };
}
