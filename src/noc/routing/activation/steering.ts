// Which of its choices a waiting head asks for, in each cycle anew. Gating wakes the channel that a head asks for, so
// this also decides how much of the tree is awake. A sleeping channel has no room, and so is never open.
import { lowestBit } from '../../kernel/bits.ts';
import { Chance } from '../../kernel/chance.ts';
import type { DeclaredCounters } from '../../kernel/counters.ts';
import { Flit, Id } from '../../kernel/flit.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import { type Brothers, bypassFrom } from '../../topology/brothers.ts';
import type { Choices } from '../routing.ts';

export const STEERING_COUNTERS: DeclaredCounters = {
  sidewaysMoves: 'Times that a packet took the bypass to a brother',
  speculativeWakeups: 'Times that a full buffer called on the same input of a brother, which was not on',
};

export interface SteeringValues {
  wakeup: 'conservative' | 'aggressive';
  bypassWhen: 'blocked' | 'asleep';
  bypassLooksAhead: boolean;
  bypassShared: boolean;
}

/** A head's own outputs come first among its choices, from the lowest up. The ways round follow, as escapes. */
class Steering {
  private readonly chance: Chance;
  /** By router: the packets that are leaving it by a brother's output. */
  private readonly borrowers: Int32Array;

  constructor(
    private readonly fabric: Fabric,
    private readonly brothers: Brothers,
    private readonly values: SteeringValues,
  ) {
    const state = fabric.state.scope('steering');
    this.chance = new Chance(fabric.seed, state);
    this.borrowers = state.int32('borrowers', brothers.next.length);
    if (brothers.bypass !== 'none') this.countMoves();
  }

  readonly pick = (channel: number, packet: number, choices: Choices): number => {
    const { wiring, packets } = this.fabric;
    const router = wiring.routerOf[channel >> wiring.vcShift];
    let own = 1;
    while (own < choices.count && choices.escape[own] === 0) own++;
    // One draw for the whole wait, or a head would wake one output after another.
    const first = this.values.wakeup === 'aggressive' ? this.chance.below(own, channel, packets.injectedAt[packet]) : 0;
    const open = this.firstOpen(router, packet, choices, own, first);
    if (open !== Id.None) return open;
    const asleep = this.firstAsleep(router, choices, own, first);
    const mayLeave = own < choices.count && (asleep !== Id.None || this.values.bypassWhen === 'blocked');
    const round = mayLeave ? this.wayRound(router, packet, choices, own, first) : Id.None;
    if (round !== Id.None) return round;
    return asleep === Id.None ? first : asleep;
  };

  private wayRound(router: number, packet: number, choices: Choices, own: number, first: number): number {
    const { brothers } = this;
    if (brothers.bypass === 'bufferless') {
      if (this.borrowers[router] > 0 && !this.values.bypassShared) return Id.None;
      const open = this.firstOpen(brothers.next[router], packet, choices, own, first);
      return open === Id.None ? Id.None : own + open;
    }
    const buffer = this.receiverOf(router, choices, own);
    if (this.fabric.admission.openVcs(buffer, choices.vcs[own], packet) === 0) return Id.None;
    if (!this.values.bypassLooksAhead) return own;
    let moves = choices.state[own];
    for (let brother = brothers.next[router]; brother !== Id.None; brother = bypassFrom(brothers, brother, moves++)) {
      if (this.firstOpen(brother, packet, choices, own, 0) !== Id.None) return own;
    }
    return Id.None;
  }

  /**
   * Of the `own` outputs, as `router` or a brother of it has them, counting round from `first`. One that no other packet
   * is using comes before one that only has a free VC.
   */
  private firstOpen(router: number, packet: number, choices: Choices, own: number, first: number): number {
    const { wiring, admission } = this.fabric;
    let shared: number = Id.None;
    for (let step = 0; step < own; step++) {
      const choice = (first + step) % own;
      const receiver = this.receiverOf(router, choices, choice);
      if (admission.openVcs(receiver, choices.vcs[choice], packet) === 0) continue;
      if (admission.freeVcs[receiver] === wiring.allVcs) return choice;
      if (shared === Id.None) shared = choice;
    }
    return shared;
  }

  /** One that is waking counts too. */
  private firstAsleep(router: number, choices: Choices, own: number, first: number): number {
    const { wiring, power } = this.fabric;
    for (let step = 0; step < own; step++) {
      const choice = (first + step) % own;
      const receiver = this.receiverOf(router, choices, choice);
      if (power.domains?.isOn((receiver << wiring.vcShift) | lowestBit(choices.vcs[choice])) === false) return choice;
    }
    return Id.None;
  }

  private receiverOf(router: number, choices: Choices, choice: number): number {
    const { wiring } = this.fabric;
    return wiring.receiver[wiring.firstPort[router] + choices.port[choice]];
  }

  private countMoves(): void {
    const { wiring, events, counters, routes, buffers } = this.fabric;
    const { routerOf, vcShift } = wiring;
    const moves = counters.get('sidewaysMoves');
    events.on('granted', (channel, target) => {
      const router = routerOf[channel >> vcShift];
      const borrows = routerOf[routes.output[channel]] !== router;
      const entersBrother =
        !wiring.isTerminal(target >> vcShift) && routerOf[target >> vcShift] === this.brothers.next[router];
      if (borrows) this.borrowers[router]++;
      if (borrows || entersBrother) moves.value++;
    });
    events.on('left', (channel, flit) => {
      // A packet that is being dropped has no target, and never had the output that it last asked for.
      if ((flit & Flit.Tail) === 0 || buffers.target[channel] < 0) return;
      const router = routerOf[channel >> vcShift];
      if (routerOf[routes.output[channel]] !== router) this.borrowers[router]--;
    });
  }
}

function wakeBrothers({ wiring, events, counters, buffers, admission, power }: Fabric, { next }: Brothers): void {
  const wakeups = counters.get('speculativeWakeups');
  events.on('arrived', (channel) => {
    const router = wiring.routerOf[channel >> wiring.vcShift];
    if (next[router] === Id.None || buffers.count[channel] + 1 < admission.rules.bufferFlits) return;
    const same = channel + ((wiring.firstPort[next[router]] - wiring.firstPort[router]) << wiring.vcShift);
    if (power.domains?.isOn(same) === false) wakeups.value++;
    power.domains?.wake(same);
  });
}

export function steer(fabric: Fabric, brothers: Brothers, values: SteeringValues): void {
  fabric.routes.picker = new Steering(fabric, brothers, values).pick;
  if (values.wakeup === 'aggressive') wakeBrothers(fabric, brothers);
}
