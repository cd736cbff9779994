// Switch allocation, flit by flit: each input of the crossbar and each output takes one flit a cycle.
import { bitsFor } from '../kernel/bits.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { type StageWait, Target } from '../kernel/input-buffers.ts';
import { Wheel } from '../kernel/wheel.ts';
import type { Allocator, AllocatorMaker } from './allocator.ts';
import type { VcPolicy } from './vc-policy.ts';

export const SWITCH_COUNTERS: DeclaredCounters = {
  switchGrants: 'Requests for the switch that were granted',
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

export interface SwitchStage {
  readonly allocator: Allocator;
  /** Every flit with a VC and room beyond it asks, and so does every bidding head that has a VC open to it. */
  request(): void;
  /** Grants this cycle's requests, sends the winners on, and returns how many there were. */
  grant(cycle: number): number;
}

interface Crossbar {
  readonly allocator: Allocator;
  request(): void;
  allocate(): number;
  /** Sends on the front flit of a channel that has won, if it has somewhere to go. */
  cross(channel: number, cycle: number): void;
}

function crossbarOf(fabric: Fabric, vcPolicy: VcPolicy, rules: SwitchRules): Crossbar {
  const { wiring, state, counters, buffers, routes, admission } = fabric;
  const { senders, count, target } = buffers;
  const { vcShift, vcBits } = wiring;
  const lanes = rules.inputSpeedup;
  const inputShift = bitsFor(lanes);
  const allocator = rules.allocator(
    { fabric, inputsPerPort: lanes, outputsPerPort: 1 },
    state.scope('switchAllocator'),
  );
  /** The VC that goes first at each input of the crossbar. */
  const firstVc = state.uint8('firstVc', wiring.routerPorts << inputShift);
  const leastTarget = buffers.rules.headsBid ? Target.Wanted : 0;
  const biddingPriority = rules.ordinaryFirst ? 1 : 0;
  const traversalWait = rules.traversalWait?.(fabric);
  const granted = counters.get('switchGrants');
  const conflicts = counters.get('switchConflicts');
  const wasted = counters.get('wastedGrants');
  const inputOf = (channel: number): number => ((channel >> vcShift) << inputShift) | ((channel & vcBits) % lanes);

  return {
    allocator,
    request(): void {
      let requests = 0;
      for (let i = 0, listed = senders.begin(); i < listed; i++) {
        const channel = senders.items[i];
        const next = target[channel];
        if (count[channel] === 0 || next < leastTarget) {
          senders.drop(channel);
          continue;
        }
        senders.keep(channel);
        const isBid = next === Target.Wanted;
        if (isBid ? buffers.openVcsFor(channel) === 0 : admission.room[next] <= 0) continue;
        const input = inputOf(channel);
        const turn = (isBid ? Turn.Bidding : 0) | (((channel & vcBits) - firstVc[input]) & Turn.VcMask);
        allocator.request(input, routes.output[channel], isBid ? biddingPriority : 0, turn, channel);
        requests++;
      }
      // Each request counts as lost until it is granted.
      conflicts.value += requests;
    },
    allocate(): number {
      const grants = allocator.allocate();
      for (let grant = 0; grant < grants; grant++) {
        const channel = allocator.grantedChannel[grant];
        firstVc[inputOf(channel)] = ((channel & vcBits) + lanes) % wiring.vcs;
      }
      granted.value += grants;
      conflicts.value -= grants;
      return grants;
    },
    cross(channel, cycle): void {
      if (target[channel] === Target.Wanted) vcPolicy.wonSwitch?.(channel);
      if (target[channel] < 0 || admission.room[target[channel]] <= 0) wasted.value++;
      else buffers.forward(channel, traversalWait?.cyclesFor(channel, cycle) ?? 0);
    },
  };
}

function withinOneCycle({ allocator, request, allocate, cross }: Crossbar): SwitchStage {
  return {
    allocator,
    request,
    grant(cycle): number {
      const grants = allocate();
      for (let grant = 0; grant < grants; grant++) cross(allocator.grantedChannel[grant], cycle);
      return grants;
    },
  };
}

/** Win or lose, a VC waits for the verdict before it asks again. */
function overSeveralCycles(
  { allocator, request, allocate, cross }: Crossbar,
  fabric: Fabric,
  cycles: number,
): SwitchStage {
  const { senders } = fabric.buffers;
  // Pairs of a channel and the output that it won. Every channel that was looked at also has a pair with `Id.None`.
  const verdicts = new Wheel(fabric.state.scope('switchVerdicts'), cycles, fabric.wiring.ports);
  return {
    allocator,
    request(): void {
      request();
      verdicts.turn();
      for (let i = 0, count = senders.begin(); i < count; i++) verdicts.add(cycles - 1, senders.items[i], Id.None);
    },
    grant(cycle): number {
      const grants = allocate();
      for (let grant = 0; grant < grants; grant++) {
        verdicts.add(cycles - 1, allocator.grantedChannel[grant], allocator.grantedOutput[grant]);
      }
      const { events, start, end } = verdicts;
      for (let at = start; at < end; at += 2) {
        if (events[at + 1] === Id.None) senders.keep(events[at]);
        // An adaptive head may have turned to another output while it waited.
        else if (events[at + 1] === fabric.routes.output[events[at]]) cross(events[at], cycle);
      }
      return grants;
    },
  };
}

export function switchStageOf(fabric: Fabric, vcPolicy: VcPolicy, rules: SwitchRules): SwitchStage {
  const crossbar = crossbarOf(fabric, vcPolicy, rules);
  return rules.cycles === 1 ? withinOneCycle(crossbar) : overSeveralCycles(crossbar, fabric, rules.cycles);
}
