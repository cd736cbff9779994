// A second, narrow network that is never gated. Its packets, scouts here, have one flit and take one cycle a hop. Each
// input has a FIFO without a limit, and each output serves its inputs in turn.
import { lowestBit, nextBit } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Flit, Id, packetOf } from '../kernel/flit.ts';
import { PortWork } from '../kernel/port-work.ts';
import { type Column, PacketTable } from '../packets.ts';
import { MOST_PORTS } from '../topology/topology.ts';
import type { GatedFabric } from './gating.ts';

export const WAKEUP_NETWORK_COUNTERS: DeclaredCounters = {
  wakeupPacketHops: 'Routers that wake-up packets reached',
  wakeupPacketConflicts: 'Times that a wake-up packet lost an output to another',
  lateWakeupPackets: 'Routers that a wake-up packet reached when its data had already been sent there',
};

/** A row of `records` is a scout, or a claim that one has left for its data packet. */
const enum Row {
  /** In a FIFO, or among a packet's claims. */
  Behind,
  /** The routers on the way so far. */
  Hop,
  /** A claim's domain; or a scout's data packet, or `Id.None` once that has left the last router. */
  Subject,
  /** The channel that the data will be in, and its route state there. */
  Channel,
  RouteState,
  Fields,
}

/** A data packet's column. */
const enum Data {
  Scout,
  /** The routers that its head has been sent to. */
  Hop,
  FirstClaim,
  LastClaim,
  Fields,
}

export class WakeupNetwork {
  /** The scouts that each port has received. */
  readonly carried: Float64Array;
  /** A scout's `createdAt` is the cycle from which it can move on. */
  private readonly records: PacketTable;
  private readonly rows: Column<Int32Array>;
  private readonly data: Column<Int32Array>;
  /** By port: its FIFO, and the input that goes first at its output. */
  private readonly oldest: Int32Array;
  private readonly newest: Int32Array;
  private readonly firstInput: Uint8Array;
  private readonly occupied: PortWork;
  /** Within a cycle: the inputs that ask for each output of a router, and all ports whose scouts move or stay. */
  private readonly askers: Int32Array = new Int32Array(MOST_PORTS);
  private readonly winners: number[] = [];
  private readonly visited: number[] = [];
  private readonly hops: Counter;
  private readonly conflicts: Counter;
  private readonly late: Counter;

  constructor(private readonly fabric: GatedFabric) {
    const { wiring, state, events, counters } = fabric;
    this.carried = state.float64('carried', wiring.ports);
    this.records = new PacketTable(state.scope('records'));
    this.rows = this.records.addColumn('rows', Int32Array, Row.Fields);
    this.data = fabric.packets.addColumn('wakeupPacket', Int32Array, Data.Fields);
    this.oldest = state.int32('oldest', wiring.routerPorts).fill(Id.None);
    this.newest = state.int32('newest', wiring.routerPorts);
    this.firstInput = state.uint8('firstInput', wiring.routerPorts);
    this.occupied = new PortWork(state.scope('occupied'), fabric);
    this.hops = counters.get('wakeupPacketHops');
    this.conflicts = counters.get('wakeupPacketConflicts');
    this.late = counters.get('lateWakeupPackets');
    fabric.demand.onDeparture(this.launch);
    events.on('cycleBegins', this.step);
    events.on('sent', this.followData);
    events.keepBusyWhile(() => this.occupied.routers.count > 0);
  }

  private readonly launch = (_terminal: number, packet: number, channel: number): void => {
    const { events, routes } = this.fabric;
    const scout = this.records.create(0, 0, 1, 0);
    const row = scout * Row.Fields;
    this.rows.values[row + Row.Hop] = 0;
    this.rows.values[row + Row.Subject] = packet;
    this.rows.values[row + Row.Channel] = channel;
    this.rows.values[row + Row.RouteState] = routes.routeState.values[packet];
    this.data.values[packet * Data.Fields + Data.Scout] = scout;
    this.data.values[packet * Data.Fields + Data.Hop] = 0;
    this.data.values[packet * Data.Fields + Data.FirstClaim] = Id.None;
    this.enter(scout, events.cycle);
  };

  /** A scout is sent in `cycle` to the port of its channel. It wakes that as it comes, and is routed onward. */
  private enter(scout: number, cycle: number): void {
    const { wiring, routes, governs } = this.fabric;
    const row = scout * Row.Fields;
    const packet = this.rows.values[row + Row.Subject];
    const channel = this.rows.values[row + Row.Channel];
    const hop = ++this.rows.values[row + Row.Hop];
    const port = channel >> wiring.vcShift;
    const arrival = cycle + Math.max(1, wiring.linkCycles[port]);
    this.carried[port]++;
    this.hops.value++;
    if (hop <= this.data.values[packet * Data.Fields + Data.Hop]) this.late.value++;
    else if (governs(channel)) this.claim(packet, hop, channel, arrival);
    const { values } = this.rows;
    const choices = routes.choicesOf(channel, packet, values[row + Row.RouteState]);
    const receiver = wiring.receiver[routes.firstPortOf(channel) + choices.port[0]];
    if (wiring.isTerminal(receiver)) {
      this.data.values[packet * Data.Fields + Data.Scout] = Id.None;
      this.records.free(scout);
      return;
    }
    values[row + Row.Channel] = (receiver << wiring.vcShift) | lowestBit(choices.vcs[0]);
    values[row + Row.RouteState] = choices.state[0];
    values[row + Row.Behind] = Id.None;
    this.records.createdAt[scout] = arrival;
    if (this.oldest[port] === Id.None) this.oldest[port] = scout;
    else values[this.newest[port] * Row.Fields + Row.Behind] = scout;
    this.newest[port] = scout;
    this.occupied.add(port);
  }

  private claim(packet: number, hop: number, channel: number, at: number): void {
    const domain = this.fabric.demand.domainOf[channel];
    const claim = this.records.create(0, 0, 1, 0);
    const [rows, data] = [this.rows.values, this.data.values];
    const own = packet * Data.Fields;
    this.fabric.domains.claim(domain, at);
    rows[claim * Row.Fields + Row.Behind] = Id.None;
    rows[claim * Row.Fields + Row.Hop] = hop;
    rows[claim * Row.Fields + Row.Subject] = domain;
    if (data[own + Data.FirstClaim] === Id.None) data[own + Data.FirstClaim] = claim;
    else rows[data[own + Data.LastClaim] * Row.Fields + Row.Behind] = claim;
    data[own + Data.LastClaim] = claim;
  }

  /** A head that has been sent to a router holds its buffer itself. One that leaves the last needs no scout. */
  private readonly followData = (channel: number, flit: number): void => {
    if ((flit & Flit.Head) === 0) return;
    const [rows, data] = [this.rows.values, this.data.values];
    const own = packetOf(flit) * Data.Fields;
    const hasArrived = channel >= this.fabric.wiring.routerChannels;
    const hop = ++data[own + Data.Hop];
    for (let claim = data[own + Data.FirstClaim]; claim !== Id.None; claim = data[own + Data.FirstClaim]) {
      if (rows[claim * Row.Fields + Row.Hop] > hop && !hasArrived) break;
      this.fabric.domains.release(rows[claim * Row.Fields + Row.Subject]);
      data[own + Data.FirstClaim] = rows[claim * Row.Fields + Row.Behind];
      this.records.free(claim);
    }
    const scout = data[own + Data.Scout];
    if (hasArrived && scout !== Id.None) rows[scout * Row.Fields + Row.Subject] = Id.None;
  };

  /** All outputs choose before any scout moves. */
  private readonly step = (cycle: number): void => {
    const { occupied, winners, visited, oldest } = this;
    for (let i = 0, count = occupied.routers.begin(); i < count; i++) this.arbitrate(occupied.routers.items[i], cycle);
    for (let port = winners.pop(); port !== undefined; port = winners.pop()) {
      const scout = oldest[port];
      oldest[port] = this.rows.values[scout * Row.Fields + Row.Behind];
      if (this.rows.values[scout * Row.Fields + Row.Subject] === Id.None) this.records.free(scout);
      else this.enter(scout, cycle);
    }
    for (let port = visited.pop(); port !== undefined; port = visited.pop()) {
      if (oldest[port] !== Id.None) occupied.add(port);
    }
  };

  private arbitrate(router: number, cycle: number): void {
    const { wiring } = this.fabric;
    const { askers } = this;
    const firstPort = wiring.firstPort[router];
    let outputs = 0;
    for (let rest = this.occupied.take(router); rest !== 0; rest &= rest - 1) {
      const port = firstPort + lowestBit(rest);
      const scout = this.oldest[port];
      this.visited.push(port);
      if (this.records.createdAt[scout] > cycle) continue;
      const output = wiring.sender[this.rows.values[scout * Row.Fields + Row.Channel] >> wiring.vcShift] - firstPort;
      if (askers[output] !== 0) this.conflicts.value++;
      askers[output] |= rest & -rest;
      outputs |= 1 << output;
    }
    for (; outputs !== 0; outputs &= outputs - 1) {
      const output = lowestBit(outputs);
      const input = nextBit(askers[output], this.firstInput[firstPort + output]);
      askers[output] = 0;
      this.firstInput[firstPort + output] = (input + 1) % MOST_PORTS;
      this.winners.push(firstPort + input);
    }
  }
}
