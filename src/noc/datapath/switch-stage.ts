// Switch allocation, flit by flit: each input of the crossbar and each output takes one flit a cycle.
import { bitsFor } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { type StageWait, Target } from '../kernel/input-buffers.ts';
import { Wheel } from '../kernel/wheel.ts';
import { type Allocator, type AllocatorMaker, Requests } from './allocator.ts';
import type { VcPolicy } from './vc-policy.ts';

export const SWITCH_COUNTERS: DeclaredCounters = {
  switchRequests: 'Times that a flit asked for the switch',
  switchConflicts: 'Requests for the switch that lost to another',
  wastedGrants: 'Grants of the switch to a speculating head that then had no VC or no credit',
};

export interface SwitchRules {
  readonly allocator: AllocatorMaker;
  readonly cycles: number;
  /** Inputs of the crossbar for each port. VC v uses number v modulo this. */
  readonly inputSpeedup: number;
  /** Whether the allocator ranks flits that hold a VC above heads that bid without one. */
  readonly ordinaryFirst: boolean;
  /** The recipe's `longestHold` must cover this. */
  readonly traversalWait?: (fabric: Fabric) => StageWait;
}

/** Among the VCs of one input that want one output, those that hold a VC go first, and then it goes round. */
const enum Turn {
  VcMask = 31,
  Bidding = 32,
}

export class SwitchStage {
  readonly requests: Requests = new Requests();
  private readonly allocator: Allocator;
  private readonly inputShift: number;
  /** By VC: which of its port's crossbar inputs it uses, and the VC that goes first after it has won. */
  private readonly laneOf: Int32Array;
  private readonly successorOf: Int32Array;
  /** The VC that goes first at each input of the crossbar. */
  private readonly firstVc: Int32Array;
  private readonly biddingPriority: number;
  private readonly traversalWait: StageWait | undefined;
  private readonly asked: Counter;
  private readonly conflicts: Counter;
  private readonly wasted: Counter;

  constructor(
    protected readonly fabric: Fabric,
    private readonly vcPolicy: VcPolicy,
    rules: SwitchRules,
  ) {
    const { wiring, state, counters } = fabric;
    const lanes = Math.min(rules.inputSpeedup, wiring.vcs);
    this.inputShift = bitsFor(lanes);
    this.laneOf = Int32Array.from({ length: wiring.vcs }, (_, vc) => vc % lanes);
    this.successorOf = Int32Array.from({ length: wiring.vcs }, (_, vc) => (vc + lanes) % wiring.vcs);
    this.firstVc = state.int32('firstVc', wiring.routerPorts << this.inputShift);
    const shape = { wiring, inputShift: this.inputShift, outputShift: 0 };
    this.allocator = rules.allocator(shape, state.scope('switchAllocator'));
    this.biddingPriority = rules.ordinaryFirst ? 1 : 0;
    this.traversalWait = rules.traversalWait?.(fabric);
    this.asked = counters.get('switchRequests');
    this.conflicts = counters.get('switchConflicts');
    this.wasted = counters.get('wastedGrants');
  }

  /** Every flit with a VC and room beyond it asks, and so does every bidding head that has a VC open to it. */
  request(): void {
    const { buffers, routes, admission } = this.fabric;
    const { senders, count, target } = buffers;
    const leastTarget = buffers.rules.headsBid ? Target.Wanted : 0;
    const listed = senders.begin();
    this.requests.reset(listed);
    for (let i = 0; i < listed; i++) {
      const channel = senders.items[i];
      const next = target[channel];
      if (count[channel] === 0 || next < leastTarget) {
        senders.drop(channel);
        continue;
      }
      senders.keep(channel);
      if (next !== Target.Wanted) {
        if (admission.room[next] > 0) this.ask(channel, 0, 0);
      } else if (admission.openVcs(buffers.receiverOf(channel), routes.vcs[channel]) !== 0) {
        this.ask(channel, this.biddingPriority, Turn.Bidding);
      }
    }
  }

  /** Grants this cycle's requests, sends the winners on, and returns how many there were. */
  grant(cycle: number): number {
    const grants = this.allocate();
    const { granted, channel } = this.requests;
    for (let at = 0; at < grants; at++) this.cross(channel[granted[at]], cycle);
    return grants;
  }

  protected allocate(): number {
    const { requests, firstVc, successorOf } = this;
    const { vcBits } = this.fabric.wiring;
    const grants = this.allocator.allocate(requests);
    const { granted, input, channel } = requests;
    for (let at = 0; at < grants; at++) firstVc[input[granted[at]]] = successorOf[channel[granted[at]] & vcBits];
    this.asked.value += requests.count;
    this.conflicts.value += requests.count - grants;
    return grants;
  }

  protected cross(channel: number, cycle: number): void {
    const { buffers, admission } = this.fabric;
    if (buffers.target[channel] === Target.Wanted) this.vcPolicy.wonSwitch(channel);
    const target = buffers.target[channel];
    if (target < 0 || admission.room[target] <= 0) this.wasted.value++;
    else buffers.forward(channel, this.traversalWait?.cyclesFor(channel, cycle) ?? 0);
  }

  private ask(channel: number, priority: number, lateness: number): void {
    const { wiring, routes } = this.fabric;
    const vc = channel & wiring.vcBits;
    const input = ((channel >> wiring.vcShift) << this.inputShift) | this.laneOf[vc];
    const turn = lateness | ((vc - this.firstVc[input]) & Turn.VcMask);
    this.requests.add(input, routes.output[channel], priority, turn, channel);
  }
}

/** Allocation that takes several cycles. Win or lose, a VC waits for the verdict before it asks again. */
export class SlowSwitchStage extends SwitchStage {
  /** Pairs of a channel and the output that it won. Every channel that was looked at also has a pair with `Id.None`. */
  private readonly verdicts: Wheel;
  private readonly delay: number;

  constructor(fabric: Fabric, vcPolicy: VcPolicy, rules: SwitchRules) {
    super(fabric, vcPolicy, rules);
    this.delay = rules.cycles - 1;
    this.verdicts = new Wheel(fabric.state.scope('switchVerdicts'), rules.cycles);
  }

  override request(): void {
    const { senders } = this.fabric.buffers;
    super.request();
    this.verdicts.turn();
    for (let i = 0, count = senders.begin(); i < count; i++) this.verdicts.add(this.delay, senders.items[i], Id.None);
  }

  override grant(cycle: number): number {
    const { buffers, routes } = this.fabric;
    const grants = this.allocate();
    const { granted, channel, output } = this.requests;
    for (let at = 0; at < grants; at++) this.verdicts.add(this.delay, channel[granted[at]], output[granted[at]]);
    const { events, start, end } = this.verdicts;
    for (let at = start; at < end; at += 2) {
      if (events[at + 1] === Id.None) buffers.senders.keep(events[at]);
      // An adaptive head may have turned to another output while it waited.
      else if (events[at + 1] === routes.output[events[at]]) this.cross(events[at], cycle);
    }
    return grants;
  }
}
