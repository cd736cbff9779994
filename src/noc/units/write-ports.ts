// A unit takes in one flit a cycle, so its senders compete for the cycle of arrival. A flit from a terminal, or over a
// short link, sets out later than its rivals. If it finds its cycle taken, it competes for the first that is still open
// to all, and sets out when that has come near enough.
import { MatrixArbiters, type Veto } from '../datapath/matrix-allocator.ts';
import { bitsFor } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import { Flit, Id, packetOf } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { INJECTION_CYCLES, longest } from '../kernel/links.ts';
import { MOST_PORTS } from '../topology/topology.ts';
import type { UnitAdmission } from './unit-admission.ts';

/** Taken off the room of a terminal's channels in a cycle in which it may not send. */
const SHUT = 2 ** 20;

export class WritePorts {
  /** By unit: the longest flight to it. */
  private readonly horizon: Uint8Array;
  /** By unit: of its terminals' ports, the one that may use a cycle that nobody has booked. */
  private readonly parked: Int32Array;
  /** By unit and the low bits of a cycle: that cycle, and the port that delivers in it. */
  private readonly bookedAt: Float64Array;
  private readonly bookedFor: Int32Array;
  private readonly slotShift: number;
  private readonly arbiters: MatrixArbiters;
  /** Pairs of a terminal's port that is shut in this cycle, and the flit that waits there. */
  private readonly shut: Int32Array;
  private shutEnd: number = 0;
  private readonly admission: UnitAdmission;
  private readonly unitOf: Int32Array;
  private readonly conflicts: Counter;

  constructor(private readonly fabric: Fabric) {
    const { wiring, links, events } = fabric;
    const state = fabric.state.scope('writePorts');
    const ports = wiring.routerPorts;
    this.admission = fabric.admission as UnitAdmission;
    this.unitOf = this.admission.units.unitOf;
    this.horizon = new Uint8Array(ports).fill(INJECTION_CYCLES + 1);
    this.parked = state.int32('parked', ports);
    for (let port = 0; port < ports; port++) {
      const unit = this.unitOf[port];
      this.horizon[unit] = Math.max(this.horizon[unit], links.flightCycles[port]);
      if (wiring.isTerminal(wiring.sender[port])) this.parked[unit] = port;
    }
    this.slotShift = bitsFor(longest(this.horizon) + 1);
    this.bookedAt = state.float64('bookedAt', ports << this.slotShift);
    this.bookedFor = state.int32('bookedFor', ports << this.slotShift);
    this.arbiters = new MatrixArbiters(state.scope('arbiters'), ports, bitsFor(MOST_PORTS));
    this.shut = new Int32Array(2 * wiring.topology.terminals.length);
    this.conflicts = fabric.counters.get('writeConflicts');
    events.on('injecting', this.screenTerminal);
    events.on('sent', this.bookFlight);
  }

  /** The last stage of switch allocation, at the receiving units. */
  readonly veto: Veto = (outputs, grants, refused) => {
    const { arbiters, unitOf, admission } = this;
    const { receiver } = this.fabric.wiring;
    this.hearTerminals();
    for (let grant = 0; grant < grants; grant++) {
      const port = receiver[outputs[grant]];
      if (!admission.units.isShared(port) || this.bookerFor(port) === port) continue;
      refused[grant] = 1;
      this.conflicts.value++;
      arbiters.offer(unitOf[port], port, 0, grant);
    }
    for (let place = 0; place < arbiters.count; place++) {
      const [port, grant] = [arbiters.client[place], arbiters.token[place]];
      arbiters.serve(place);
      if (grant === Id.None) this.parked[unitOf[port]] = port;
      if (grant === Id.None || this.bookerFor(port) !== Id.None) {
        this.book(port, this.horizon[unitOf[port]]);
        continue;
      }
      refused[grant] = 0;
      this.conflicts.value--;
    }
    arbiters.clear();
  };

  /** The port that has booked the cycle in which a flit would arrive that is sent to `port` now, or `Id.None`. */
  private bookerFor(port: number): number {
    const cycle = this.fabric.events.cycle + this.fabric.links.flightCycles[port];
    const slot = this.slotOf(port, cycle);
    return this.bookedAt[slot] === cycle ? this.bookedFor[slot] : Id.None;
  }

  private slotOf(port: number, cycle: number): number {
    return (this.unitOf[port] << this.slotShift) | (cycle & ((1 << this.slotShift) - 1));
  }

  private book(port: number, cyclesAhead: number): void {
    const cycle = this.fabric.events.cycle + cyclesAhead;
    const slot = this.slotOf(port, cycle);
    this.bookedAt[slot] = cycle;
    this.bookedFor[slot] = port;
  }

  private readonly bookFlight = (channel: number): void => {
    const port = channel >> this.fabric.wiring.vcShift;
    if (this.admission.units.isShared(port)) this.book(port, this.fabric.links.flightCycles[port]);
  };

  private readonly screenTerminal = (terminal: number, flit: number): void => {
    const { wiring } = this.fabric;
    const port = wiring.receiver[wiring.terminalPort(terminal)];
    if (!this.admission.units.isShared(port)) return;
    const owner = this.bookerFor(port);
    if ((owner === Id.None ? this.parked[this.unitOf[port]] : owner) === port) return;
    this.addRoom(port, -SHUT);
    this.shut[this.shutEnd++] = port;
    this.shut[this.shutEnd++] = flit;
  };

  /** Lets the terminals that were shut out compete, if nothing else holds them up. */
  private hearTerminals(): void {
    const { shut, admission } = this;
    for (let at = 0; at < this.shutEnd; at += 2) {
      const [port, flit] = [shut[at], shut[at + 1]];
      this.addRoom(port, SHUT);
      const couldSend =
        flit & Flit.Head
          ? admission.openVcs(port, admission.wantedVcs[port], packetOf(flit)) !== 0
          : admission.room[admission.lastClaimed[port]] > 0;
      if (!couldSend) continue;
      this.conflicts.value++;
      this.arbiters.offer(this.unitOf[port], port, 0, Id.None);
    }
    this.shutEnd = 0;
  }

  private addRoom(port: number, flits: number): void {
    const { vcs, vcShift } = this.fabric.wiring;
    for (let vc = 0; vc < vcs; vc++) this.admission.room[(port << vcShift) | vc] += flits;
  }
}
