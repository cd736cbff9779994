// Where packets enter and leave a network. This is the same for every design of router.
import { type NetworkClock, PS_PER_SECOND } from '../clock.ts';
import { emptyTotals, type NetworkTotals, type Terminals } from '../network.ts';
import type { Column, PacketTable } from '../packets.ts';
import type { Routing } from '../routing/routing.ts';
import { Chance } from './chance.ts';
import { Flit, flitOf, Id, packetOf } from './flit.ts';
import { Relay } from './relay.ts';
import type { Site } from './site.ts';
import { WorkList } from './work-list.ts';

/** The network's side of the terminals' outgoing links. */
export interface Inlet {
  /** Takes the flit from the terminal in this cycle, or returns false. */
  inject(terminal: number, flit: number): boolean;
}

/** Whether a packet must not overtake another such packet with the same ends. */
export function staysInOrder(ordered: Routing['ordered'], packets: PacketTable, packet: number): boolean {
  return ordered !== undefined && (packets.ordered[packet] === 1 || packets.flits[packet] <= ordered.flits);
}

/** Queues the packets that terminals offer, cuts them into flits, hands over those that arrive, and keeps the totals. */
export class Endpoints {
  /** What the routing remembers about each packet. */
  readonly routeState: Column<Int32Array>;
  /** Only where the routing relays. */
  readonly relay: Relay | undefined;
  /** Packets that have been offered and not yet wholly delivered. */
  undelivered: number = 0;
  readonly totals: NetworkTotals = emptyTotals();
  private readonly packets: PacketTable;
  private readonly terminals: Terminals;
  private readonly clock: NetworkClock;
  private readonly startStates: number;
  private readonly start: Routing['start'];
  private readonly ordered: Routing['ordered'];
  private readonly chance: Chance;
  private readonly behind: Column<Int32Array>;
  private readonly deliveredFlits: Column<Int32Array>;
  /** 1 once a packet has been dropped, so that its terminal hears no more of it. */
  private readonly isResent: Column<Uint8Array>;
  private readonly oldest: Int32Array;
  private readonly newest: Int32Array;
  private readonly sentFlits: Int32Array;
  private readonly offered: Int32Array;
  private readonly sending: WorkList;
  /** Terminals whose queues were empty when they were offered a packet, since the last cycle. */
  private readonly woken: WorkList;

  constructor(site: Site) {
    const state = site.state.scope('endpoints');
    const count = site.wiring.topology.terminals.length;
    this.packets = site.packets;
    this.terminals = site.terminals;
    this.clock = site.clock;
    this.startStates = site.routing.startStates;
    this.relay = site.routing.relayCycles === undefined ? undefined : new Relay(site, site.routing.relayCycles);
    this.start = site.routing.start;
    this.ordered = site.routing.ordered;
    this.chance = new Chance(site.seed, state);
    this.routeState = site.packets.addColumn(`${state.path}.routeState`, Int32Array);
    this.behind = site.packets.addColumn(`${state.path}.behind`, Int32Array);
    this.deliveredFlits = site.packets.addColumn(`${state.path}.deliveredFlits`, Int32Array);
    this.isResent = site.packets.addColumn(`${state.path}.isResent`, Uint8Array);
    this.oldest = state.int32('oldest', count).fill(Id.None);
    this.newest = state.int32('newest', count);
    this.sentFlits = state.int32('sentFlits', count);
    this.offered = state.int32('offered', count);
    this.sending = new WorkList(state.scope('sending'), count, site.reorder);
    this.woken = new WorkList(state.scope('woken'), count, site.reorder);
    state.track<Endpoints>(this, 'undelivered');
    state.track(this.totals, ...(Object.keys(this.totals) as (keyof NetworkTotals)[]));
  }

  offer(packet: number): void {
    this.deliveredFlits.values[packet] = 0;
    this.isResent.values[packet] = 0;
    // A routing that changes only on an empty network must still find it so as it starts this packet.
    this.setOut(packet);
    this.undelivered++;
  }

  /** Queues once more a packet that has wholly left its source, and of which no flit has arrived or is left. */
  resend(packet: number): void {
    this.isResent.values[packet] = 1;
    this.setOut(packet);
  }

  private setOut(packet: number): void {
    const terminal = this.packets.source[packet];
    this.routeState.values[packet] =
      this.orderedState(packet) ??
      this.start?.(terminal, this.packets.destination[packet]) ??
      this.chance.below(this.startStates, terminal, this.offered[terminal]++);
    this.enqueue(terminal, packet);
  }

  /** The route state in which a packet that must stay in order sets out, or undefined for any other packet. */
  orderedState(packet: number): number | undefined {
    return staysInOrder(this.ordered, this.packets, packet) ? this.ordered?.state : undefined;
  }

  private readonly enqueue = (terminal: number, packet: number): void => {
    this.behind.values[packet] = Id.None;
    if (this.oldest[terminal] === Id.None) {
      this.oldest[terminal] = packet;
      this.woken.add(terminal);
    } else {
      this.behind.values[this.newest[terminal]] = packet;
    }
    this.newest[terminal] = packet;
  };

  /** The next flit to be sent of each packet in a terminal's queue. */
  nextFlitsAt(terminal: number): number[] {
    const flits: number[] = [];
    for (let packet = this.oldest[terminal]; packet !== Id.None; packet = this.behind.values[packet]) {
      flits.push(flitOf(packet, flits.length === 0 ? this.sentFlits[terminal] : 0, this.packets.flits[packet]));
    }
    return flits;
  }

  /** Lets each terminal send one flit. */
  readonly send = (inlet: Inlet, cycle: number): void => {
    const { sending, woken } = this;
    this.relay?.step(this.enqueue);
    for (let i = 0, count = woken.begin(); i < count; i++) {
      sending.add(woken.items[i]);
      woken.drop(woken.items[i]);
    }
    for (let i = 0, count = sending.begin(); i < count; i++) {
      const terminal = sending.items[i];
      this.sendFlit(inlet, terminal, cycle);
      if (this.oldest[terminal] === Id.None) sending.drop(terminal);
      else sending.keep(terminal);
    }
  };

  readonly deliver = (terminal: number, flit: number, vc: number, cycle: number): void => {
    const packet = packetOf(flit);
    const index = this.deliveredFlits.values[packet]++;
    if (flit & Flit.Tail) this.tally(packet, cycle);
    this.terminals.deliver(terminal, packet, index, vc);
  };

  private readonly sendFlit = (inlet: Inlet, terminal: number, cycle: number): void => {
    const { packets } = this;
    const packet = this.oldest[terminal];
    const index = this.sentFlits[terminal];
    const flit = flitOf(packet, index, packets.flits[packet]);
    if (index >= packets.readyFlits[packet] || !inlet.inject(terminal, flit)) return;
    if (flit & Flit.Head && this.isFirstSending(terminal, packet)) packets.injectedAt[packet] = cycle;
    this.sentFlits[terminal] = index + 1;
    if (flit & Flit.Tail) {
      this.sentFlits[terminal] = 0;
      this.oldest[terminal] = this.behind.values[packet];
      if (this.isFirstSending(terminal, packet)) this.terminals.sent(terminal, packet);
      else if (terminal !== packets.source[packet]) this.relay?.sent(terminal, packet);
    }
  };

  private isFirstSending(terminal: number, packet: number): boolean {
    return terminal === this.packets.source[packet] && this.isResent.values[packet] === 0;
  }

  private tally(packet: number, cycle: number): void {
    const { packets, totals } = this;
    const latency = cycle - packets.createdAt[packet];
    this.undelivered--;
    totals.packets++;
    totals.flits += packets.flits[packet];
    totals.flitHops += packets.flits[packet] * packets.hops[packet];
    totals.hops += packets.hops[packet];
    totals.packetCycles += latency;
    totals.packetPicoseconds += Math.round(PS_PER_SECOND * this.clock.secondsBetween(cycle - latency, cycle));
    totals.networkCycles += cycle - packets.injectedAt[packet];
    totals.longestPacketCycles = Math.max(totals.longestPacketCycles, latency);
  }
}
