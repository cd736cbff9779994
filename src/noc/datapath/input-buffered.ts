// The input-buffered router, as a recipe of parts. With the parts that `ibr5` picks, it follows the cycle rules of
// BookSim 2's input-queued router: both allocators decide on the state at the start of a cycle.
import type { Datapath, Fabric } from '../kernel/flit-network.ts';
import type { InputBuffers } from '../kernel/input-buffers.ts';
import type { Requests } from './allocator.ts';
import { SlowSwitchStage, type SwitchRules, SwitchStage } from './switch-stage.ts';
import type { VcPolicy, VcPolicyMaker } from './vc-policy.ts';

/** A way past the pipeline for flits that have just arrived. */
export interface Shortcut {
  /** Offers a flit as it arrives. One that is taken is kept out of its buffer until `step`. */
  takes(channel: number, flit: number, cycle: number): boolean;
  /** Forwards each flit that was taken, or passes it to `buffers.accept`. Runs between VC and switch allocation. */
  step(cycle: number): void;
  /** The first `grants` of `requests.granted` have won the switch in the ordinary way. */
  granted(requests: Requests, grants: number, cycle: number): void;
}

export interface InputBufferedParts {
  readonly vcPolicy: VcPolicyMaker;
  readonly switch: SwitchRules;
  readonly shortcut?: (fabric: Fabric) => Shortcut;
}

export class InputBufferedDatapath implements Datapath {
  private readonly buffers: InputBuffers;
  private readonly vcPolicy: VcPolicy;
  private readonly switchStage: SwitchStage;
  private readonly shortcut: Shortcut | undefined;

  constructor(fabric: Fabric, parts: InputBufferedParts) {
    const Stage = parts.switch.cycles === 1 ? SwitchStage : SlowSwitchStage;
    this.buffers = fabric.buffers;
    this.vcPolicy = parts.vcPolicy(fabric);
    this.switchStage = new Stage(fabric, this.vcPolicy, parts.switch);
    this.shortcut = parts.shortcut?.(fabric);
  }

  accept(channel: number, flit: number, cycle: number): void {
    if (!this.shortcut?.takes(channel, flit, cycle)) this.buffers.accept(channel, flit);
  }

  step(cycle: number): void {
    const { switchStage, vcPolicy, shortcut } = this;
    this.buffers.reviewHeads(cycle);
    switchStage.request();
    vcPolicy.beforeSwitch();
    shortcut?.step(cycle);
    const grants = switchStage.grant(cycle);
    shortcut?.granted(switchStage.requests, grants, cycle);
    vcPolicy.afterSwitch();
  }
}
