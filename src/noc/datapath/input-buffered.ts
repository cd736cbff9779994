// The input-buffered router, as a recipe of parts. With the parts that `ibr5` picks, it follows the cycle rules of
// BookSim 2's input-queued router: both allocators decide on the state at the start of a cycle.
import type { Datapath, Fabric } from '../kernel/flit-network.ts';
import type { InputBuffers } from '../kernel/input-buffers.ts';
import { SlowSwitchStage, type SwitchRules, SwitchStage } from './switch-stage.ts';
import type { VcPolicy, VcPolicyMaker } from './vc-policy.ts';

export interface InputBufferedParts {
  readonly vcPolicy: VcPolicyMaker;
  readonly switch: SwitchRules;
}

export class InputBufferedDatapath implements Datapath {
  private readonly buffers: InputBuffers;
  private readonly vcPolicy: VcPolicy;
  private readonly switchStage: SwitchStage;

  constructor(fabric: Fabric, parts: InputBufferedParts) {
    const Stage = parts.switch.cycles === 1 ? SwitchStage : SlowSwitchStage;
    this.buffers = fabric.buffers;
    this.vcPolicy = parts.vcPolicy(fabric);
    this.switchStage = new Stage(fabric, this.vcPolicy, parts.switch);
  }

  accept(channel: number, flit: number): void {
    this.buffers.accept(channel, flit);
  }

  step(cycle: number): void {
    this.buffers.reviewHeads(cycle);
    this.switchStage.request();
    this.vcPolicy.beforeSwitch();
    this.switchStage.grant();
    this.vcPolicy.afterSwitch();
  }
}
