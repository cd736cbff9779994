// Routing one hop ahead, for look-ahead wake-up. Each router picks a head's output at the next router, and claims the
// input that this leads to. Picks are made as a cycle ends, when all that they look at has settled.
import { lowestBit } from '../kernel/bits.ts';
import { Chance } from '../kernel/chance.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Flit, Id, packetOf } from '../kernel/flit.ts';
import { Target } from '../kernel/input-buffers.ts';
import { WorkList } from '../kernel/work-list.ts';
import type { Column } from '../packets.ts';
import type { Choices } from '../routing/routing.ts';
import type { GatedFabric } from './gating.ts';

export const PICK_COUNTERS: DeclaredCounters = {
  picks: 'Hops whose output was picked, and the input beyond it claimed, one router earlier',
  changedPicks: 'Those on which the head went another way',
};

export interface PickRules {
  wireCycles: number;
  selection: 'stateless' | 'stateful';
  commitment: 'flexible' | 'inflexible';
}

/** A packet's column: the ports that were picked for its head to enter next and after that, and their claims. */
const enum Ahead {
  NextPort,
  NextClaim,
  LaterPort,
  LaterClaim,
  /** The port from which `LaterPort` was worked out. */
  SeenFrom,
  Fields,
}

export class NextRoutes {
  private readonly ahead: Column<Int32Array>;
  /** The channels whose heads were routed in this cycle, and when each is at the front. */
  private readonly routed: WorkList;
  private readonly routedFor: Float64Array;
  /** The channels that a head was sent to in this cycle, and its packet. */
  private readonly entered: WorkList;
  private readonly enteredBy: Int32Array;
  /** By channel: 1 if its head is held to a pick, but the routing would allow it more. */
  private readonly mayChange: Uint8Array;
  private readonly shortlist: number[] = [];
  private readonly chance: Chance;
  private readonly picks: Counter;
  private readonly changedPicks: Counter;

  constructor(
    private readonly fabric: GatedFabric,
    private readonly rules: PickRules,
  ) {
    const { wiring, state, events, counters } = fabric;
    this.ahead = fabric.packets.addColumn('lookAhead', Int32Array, Ahead.Fields);
    this.routed = new WorkList(state.scope('routed'), wiring.routerChannels, fabric.reorder);
    this.routedFor = new Float64Array(wiring.routerChannels);
    this.entered = new WorkList(state.scope('entered'), wiring.channels, fabric.reorder);
    this.enteredBy = new Int32Array(wiring.channels);
    this.mayChange = state.uint8('mayChange', wiring.routerChannels);
    this.chance = new Chance(fabric.seed, state);
    this.picks = counters.get('picks');
    this.changedPicks = counters.get('changedPicks');
    fabric.demand.onDeparture(this.depart);
    events.on('routed', this.holdToPick);
    events.on('sent', (channel, flit) => {
      if ((flit & Flit.Head) === 0) return;
      this.entered.add(channel);
      this.enteredBy[channel] = packetOf(flit);
      this.countPick(channel, packetOf(flit));
    });
    events.on('cycleEnds', this.lookAhead);
  }

  /** The terminal warns the first two routers, one cycle before the head could be in the first. */
  private readonly depart = (_terminal: number, packet: number, channel: number): void => {
    const { domains, demand, governs, events, routes } = this.fabric;
    const row = packet * Ahead.Fields;
    this.ahead.values.fill(Id.None, row, row + Ahead.Fields);
    if (governs(channel)) {
      domains.claim(demand.domainOf[channel], events.cycle + 1);
      this.ahead.values[row + Ahead.NextClaim] = demand.domainOf[channel];
    }
    this.pick(packet, channel, routes.routeState.values[packet], events.cycle + 1);
  };

  private countPick(channel: number, packet: number): void {
    const picked = this.ahead.values[packet * Ahead.Fields + Ahead.NextPort];
    if (picked === Id.None) return;
    this.picks.value++;
    if (picked !== channel >> this.fabric.wiring.vcShift) this.changedPicks.value++;
  }

  private readonly holdToPick = (channel: number, cycle: number): void => {
    const { routes, buffers } = this.fabric;
    const packet = buffers.frontPacket(channel);
    const picked = this.ahead.values[packet * Ahead.Fields + Ahead.NextPort];
    this.routed.add(channel);
    this.routedFor[channel] = cycle;
    this.mayChange[channel] = 0;
    if (routes.undecided[channel] === 0 || picked === Id.None) return;
    const choices = routes.choicesOf(channel, packet);
    for (let choice = 0; choice < choices.count && routes.undecided[channel] === 1; choice++) {
      if (this.receiverOf(channel, choices, choice) !== picked) continue;
      this.take(channel, choices, choice);
      routes.undecided[channel] = 0;
      this.mayChange[channel] = 1;
    }
  };

  private readonly lookAhead = (cycle: number): void => {
    const { routed, entered } = this;
    const { buffers, routes } = this.fabric;
    const signalCycles = 1 + this.rules.wireCycles;
    for (let i = 0, count = entered.begin(); i < count; i++) {
      this.moveOn(this.enteredBy[entered.items[i]], entered.items[i], cycle + signalCycles);
      entered.drop(entered.items[i]);
    }
    for (let i = 0, count = routed.begin(); i < count; i++) {
      const channel = routed.items[i];
      routed.drop(channel);
      const isStillHere = buffers.count[channel] > 0 && (buffers.frontFlit(channel) & Flit.Head) !== 0;
      if (isStillHere && routes.undecided[channel] === 0) this.pickFor(channel, this.routedFor[channel] + signalCycles);
    }
    for (let i = 0; i < buffers.heads.count; i++) {
      const channel = buffers.heads.items[i];
      if (this.mayChange[channel] === 1 && buffers.target[channel] === Target.Wanted) this.review(channel, cycle);
    }
  };

  /** A head has been sent to `channel`. It may have left too fast for a pick, or by an output that nobody foresaw. */
  private moveOn(packet: number, channel: number, at: number): void {
    const { wiring, demand, routes } = this.fabric;
    const { values } = this.ahead;
    const row = packet * Ahead.Fields;
    if (values[row + Ahead.SeenFrom] !== channel >> wiring.vcShift) {
      this.pick(packet, channel, routes.routeState.values[packet], at);
    }
    demand.giveUp(values, row + Ahead.NextClaim);
    values[row + Ahead.NextPort] = values[row + Ahead.LaterPort];
    values[row + Ahead.NextClaim] = values[row + Ahead.LaterClaim];
    values[row + Ahead.LaterClaim] = Id.None;
    values[row + Ahead.SeenFrom] = Id.None;
  }

  /** A head whose way has no free VC takes one that has: by the same output if it can, and by another if it may. */
  private review(channel: number, cycle: number): void {
    const { buffers, routes, admission, demand } = this.fabric;
    const receiver = buffers.receiverOf(channel);
    if ((admission.freeVcs[receiver] & routes.vcs[channel]) !== 0) return;
    const packet = buffers.frontPacket(channel);
    const choices = routes.choicesOf(channel, packet);
    let best: number = Id.None;
    for (let choice = choices.count - 1; choice >= 0; choice--) {
      const other = this.receiverOf(channel, choices, choice);
      if ((admission.freeVcs[other] & choices.vcs[choice]) === 0) continue;
      if (other === receiver || this.rules.commitment === 'flexible') best = choice;
      if (other === receiver) break;
    }
    if (best === Id.None) return;
    this.take(channel, choices, best);
    demand.giveUp(this.ahead.values, packet * Ahead.Fields + Ahead.NextClaim);
    this.pickFor(channel, cycle + 2 + this.rules.wireCycles);
  }

  /** The pick is of an output, so the head may take any VC there that the routing allows, unless its class has one. */
  private take(channel: number, choices: Choices, taken: number): void {
    const { routes } = this.fabric;
    routes.take(channel, taken);
    for (let choice = 0; choice < choices.count && routes.queueMap === undefined; choice++) {
      const isSameWay = choices.port[choice] === choices.port[taken] && choices.state[choice] === choices.state[taken];
      if (isSameWay) routes.vcs[channel] |= choices.vcs[choice];
    }
  }

  private pickFor(channel: number, at: number): void {
    const { buffers, routes, demand } = this.fabric;
    this.pick(buffers.frontPacket(channel), demand.nextOf(channel), routes.nextState[channel], at);
  }

  /** Picks the output that a packet will take from `channel`, and wakes what lies beyond from the cycle `at`. */
  private pick(packet: number, channel: number, state: number, at: number): void {
    const { wiring, routes, demand, domains, governs } = this.fabric;
    const { values } = this.ahead;
    const row = packet * Ahead.Fields;
    demand.giveUp(values, row + Ahead.LaterClaim);
    values[row + Ahead.LaterPort] = Id.None;
    values[row + Ahead.SeenFrom] = channel >> wiring.vcShift;
    if (channel >= wiring.routerChannels) return;
    const choices = routes.choicesOf(channel, packet, state);
    const choice = choices.count === 1 ? 0 : this.select(channel, choices);
    const port = this.receiverOf(channel, choices, choice);
    const beyond = (port << wiring.vcShift) | lowestBit(choices.vcs[choice]);
    if (!governs(beyond)) return;
    domains.claim(demand.domainOf[beyond], at);
    values[row + Ahead.LaterPort] = port;
    values[row + Ahead.LaterClaim] = demand.domainOf[beyond];
  }

  /** Each output has the same chance: of those with a free VC if that is watched and there are any, else of all. */
  private select(channel: number, choices: Choices): number {
    const { admission, events } = this.fabric;
    const { shortlist } = this;
    let listed = 0;
    for (let mustBeFree = this.rules.selection === 'stateful'; listed === 0; mustBeFree = false) {
      for (let choice = 0, outputs = 0; choice < choices.count; choice++) {
        const isFree = (admission.freeVcs[this.receiverOf(channel, choices, choice)] & choices.vcs[choice]) !== 0;
        if ((outputs >> choices.port[choice]) & 1 || (mustBeFree && !isFree)) continue;
        outputs |= 1 << choices.port[choice];
        shortlist[listed++] = choice;
      }
    }
    return shortlist[this.chance.below(listed, channel, events.cycle)];
  }

  private receiverOf(channel: number, choices: Choices, choice: number): number {
    const { wiring, routes } = this.fabric;
    return wiring.receiver[routes.firstPortOf(channel) + choices.port[choice]];
  }
}
