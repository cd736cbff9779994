// One of the circuit-switched networks. A circuit owns every link of its path, so its flits never wait, and their time
// of arrival is known as they set out. They set out only if the receiver has room for them.
import type { Counter } from '../kernel/counters.ts';
import { Flit, Id, packetOf } from '../kernel/flit.ts';
import type { FlightVisitor } from '../kernel/link-inspector.ts';
import { INJECTION_CYCLES } from '../kernel/links.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { WorkList } from '../kernel/work-list.ts';
import { circuitCycles } from './delays.ts';
import type { LaneClock } from './lane-clock.ts';
import type { Whole } from './wormhole-lane.ts';

const HELD = Number.POSITIVE_INFINITY;

export interface CircuitSetup {
  readonly clock: LaneClock;
  /** The units in a row that a flit bypasses. */
  readonly skipped: number;
  readonly errorCycles: number;
  /** What a receiver sets aside for the flits that are on their way, or wait for its terminal. */
  readonly landingFlits: number;
  /** The terminals' VC that is this network's. */
  readonly vc: number;
}

export class CircuitLane {
  /** By receiving port: the tick from which its link is free, and the link before it in the circuit that had it last. */
  readonly freeAt: Float64Array;
  readonly previous: Int32Array;
  /** By source: the last link that its circuit has, the routers and ticks that it takes, and its last flit's tick. */
  readonly lastPort: Int32Array;
  private readonly routers: Int32Array;
  private readonly ticks: Int32Array;
  private readonly launchedAt: Float64Array;
  /** By destination: a ring of flits with their cycles of arrival, and the free slots of the terminal's VC. */
  private readonly flits: Int32Array;
  private readonly dueAt: Float64Array;
  private readonly front: Int32Array;
  private readonly count: Int32Array;
  private readonly room: Int32Array;
  private readonly expecting: WorkList;
  private readonly wiring: Wiring;
  private readonly carriedFlits: Counter;
  private readonly latches: Counter;

  constructor(
    private readonly whole: Whole,
    name: string,
    readonly setup: CircuitSetup,
  ) {
    const { wiring, counters, reorder, terminals } = whole.site;
    const state = whole.site.state.scope(name);
    const ends = wiring.topology.terminals.length;
    this.wiring = wiring;
    this.freeAt = state.float64('freeAt', wiring.ports);
    this.previous = state.int32('previous', wiring.ports);
    this.lastPort = state.int32('lastPort', ends).fill(Id.None);
    this.routers = state.int32('routers', ends);
    this.ticks = state.int32('ticks', ends);
    this.launchedAt = state.float64('launchedAt', ends).fill(-1);
    this.flits = state.int32('flits', ends * setup.landingFlits);
    this.dueAt = state.float64('dueAt', ends * setup.landingFlits);
    this.front = state.int32('front', ends);
    this.count = state.int32('count', ends);
    this.room = state.int32('room', ends).fill(terminals.bufferFlits ?? 1);
    this.expecting = new WorkList(state.scope('expecting'), ends, reorder);
    this.carriedFlits = counters.get('circuitFlits');
    this.latches = counters.get('circuitLatches');
  }

  /** Adds the link that ends at a port to a source's circuit, or returns false if it is taken. */
  reserve(source: number, port: number, cycle: number): boolean {
    if (this.freeAt[port] > this.setup.clock.firstTickFrom(cycle)) return false;
    const isFirst = this.lastPort[source] === Id.None;
    this.freeAt[port] = HELD;
    this.previous[port] = this.lastPort[source];
    this.lastPort[source] = port;
    this.routers[source] = isFirst ? 0 : this.routers[source] + 1;
    this.ticks[source] = isFirst ? 0 : this.ticks[source] + this.extraTicks(port);
    return true;
  }

  /** Frees a source's links, each once a flit that set out now would have passed it. */
  release(source: number, cycle: number): void {
    const now = Math.max(this.setup.clock.firstTickFrom(cycle), this.launchedAt[source]);
    let [routers, extra] = [this.routers[source], this.ticks[source]];
    for (let port = this.lastPort[source]; port !== Id.None; port = this.previous[port]) {
      this.freeAt[port] = now + 1 + (routers === 0 ? 0 : this.ticksThrough(routers, extra));
      routers--;
      extra -= this.extraTicks(port);
    }
    this.lastPort[source] = Id.None;
  }

  /** Takes a flit from a terminal whose circuit is open, or returns false. */
  inject(source: number, flit: number, cycle: number): boolean {
    const { clock, landingFlits, skipped } = this.setup;
    const { packets } = this.whole.site;
    const packet = packetOf(flit);
    const destination = packets.destination[packet];
    const tick = clock.firstTickFrom(cycle);
    if (tick <= this.launchedAt[source] || this.count[destination] === landingFlits) return false;
    const slot = this.slotOf(destination, this.count[destination]++);
    this.launchedAt[source] = tick;
    this.flits[slot] = flit;
    this.dueAt[slot] = clock.cycleOf(tick + this.ticksThrough(this.routers[source], this.ticks[source]));
    this.expecting.add(destination);
    this.carriedFlits.value++;
    this.latches.value += Math.ceil(circuitCycles(this.routers[source], skipped));
    if (flit & Flit.Head) this.charge(source, packet);
    return true;
  }

  /** Hands each terminal the next flit that has arrived. */
  step(cycle: number): void {
    const { expecting, count, room } = this;
    const { endpoints, site } = this.whole;
    for (let i = 0, listed = expecting.begin(); i < listed; i++) {
      const terminal = expecting.items[i];
      const slot = this.slotOf(terminal, 0);
      if (this.dueAt[slot] <= cycle && room[terminal] > 0) {
        if (site.terminals.bufferFlits !== undefined) room[terminal]--;
        this.front[terminal] = (this.front[terminal] + 1) % this.setup.landingFlits;
        count[terminal]--;
        endpoints.deliver(terminal, this.flits[slot], this.setup.vc, cycle);
      }
      if (count[terminal] === 0) expecting.drop(terminal);
      else expecting.keep(terminal);
    }
  }

  consume(terminal: number): void {
    this.room[terminal]++;
  }

  /** A flit's place follows from the ticks that it has still to go. */
  visitFlights(visit: FlightVisitor, cycle: number): void {
    const { wiring, previous } = this;
    const { clock, skipped } = this.setup;
    for (const terminal of this.expecting.items.subarray(0, this.expecting.count)) {
      for (let ahead = 0; ahead < this.count[terminal]; ahead++) {
        const slot = this.slotOf(terminal, ahead);
        const ticks = clock.firstTickFrom(this.dueAt[slot]) - clock.firstTickFrom(cycle + 1);
        let links = Math.max(0, ticks + 0.5) / circuitCycles(1, skipped);
        let port = wiring.terminalPort(terminal);
        for (; links > 1 && previous[port] !== Id.None; links--) port = previous[port];
        visit(port, this.flits[slot], Math.max(0, 1 - links));
      }
    }
  }

  private slotOf(terminal: number, ahead: number): number {
    const { landingFlits } = this.setup;
    return terminal * landingFlits + ((this.front[terminal] + ahead) % landingFlits);
  }

  private extraTicks(port: number): number {
    return Math.max(0, this.wiring.linkCycles[port] - 1) + this.setup.errorCycles;
  }

  private ticksThrough(routers: number, extra: number): number {
    return INJECTION_CYCLES + Math.ceil(circuitCycles(routers, this.setup.skipped)) + extra;
  }

  /** A packet's flits count towards each link as its head sets out. */
  private charge(source: number, packet: number): void {
    const { packets } = this.whole.site;
    packets.hops[packet] = this.routers[source];
    for (let port = this.lastPort[source]; port !== Id.None; port = this.previous[port]) {
      this.whole.carried[port] += packets.flits[packet];
    }
  }
}
