// When circuits are set up and released, which the paper leaves open. A source has at most one beside its static ones.
// It sends a request over the first wormhole network, which reserves each link that it crosses. The destination
// answers; if a link was taken, the source tries again after a while, and in the end gives up.
import { Chance } from '../kernel/chance.ts';
import type { Counter } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Site } from '../kernel/site.ts';
import { WorkList } from '../kernel/work-list.ts';
import type { CircuitLane } from './circuit-lane.ts';
import { Message, type MessageListener, type WormholeLane } from './wormhole-lane.ts';

export interface CircuitRules {
  /** A source asks for a circuit when it has so many flits in a row for one destination. */
  readonly circuitFlits: number;
  /** The pause that ends such a row, and after which an open circuit is released. */
  readonly holdCycles: number;
  readonly retries: number;
  readonly backoffCycles: number;
  /** Whether a packet that waits for a circuit gives up after the retries, and goes by wormhole. */
  readonly fallback: boolean;
}

export interface StaticCircuit {
  readonly source: number;
  readonly destination: number;
  readonly lane: number;
  /** The receiving ports along its path. */
  readonly ports: readonly number[];
}

/** What `laneFor` gives instead of a circuit-switched network. */
export const enum Verdict {
  Wormhole = -1,
  Wait = -2,
}

const enum Phase {
  Closed,
  Asking,
  /** The request has met a link that is taken. */
  Failing,
  BackingOff,
  Idle,
  InUse,
}

/** The longest back-off is this many doublings of the first. */
const MOST_DOUBLINGS = 6;

export class CircuitControl implements MessageListener {
  /** Set once the networks are built, since they need this as their listener. */
  private lanes: readonly CircuitLane[] = [];
  private messenger!: WormholeLane;
  /** By source and network. */
  private readonly staticDestination: Map<number, number> = new Map();
  /** All other tables are by source. Its circuit: where it leads, on which network, and when it next acts. */
  private readonly phase: Uint8Array;
  private readonly destination: Int32Array;
  private readonly lane: Uint8Array;
  private readonly actsAt: Float64Array;
  /** Failures of this circuit, and requests ever. */
  private readonly failures: Int32Array;
  private readonly requests: Int32Array;
  private readonly isAwaited: Uint8Array;
  /** Its latest row of packets for one destination. */
  private readonly rowDestination: Int32Array;
  private readonly rowFlits: Int32Array;
  private readonly rowEndedAt: Float64Array;
  /** The sources whose circuits are not closed. */
  private readonly active: WorkList;
  private readonly chance: Chance;
  private readonly opened: Counter;
  private readonly refused: Counter;
  private readonly fallbacks: Counter;

  constructor(
    private readonly site: Site,
    private readonly rules: CircuitRules,
    private readonly now: { readonly cycle: number },
  ) {
    const state = site.state.scope('circuits');
    const sources = site.wiring.topology.terminals.length;
    this.phase = state.uint8('phase', sources);
    this.destination = state.int32('destination', sources);
    this.lane = state.uint8('lane', sources);
    this.actsAt = state.float64('actsAt', sources);
    this.failures = state.int32('failures', sources);
    this.requests = state.int32('requests', sources);
    this.isAwaited = state.uint8('isAwaited', sources);
    this.rowDestination = state.int32('rowDestination', sources).fill(Id.None);
    this.rowFlits = state.int32('rowFlits', sources);
    this.rowEndedAt = state.float64('rowEndedAt', sources);
    this.active = new WorkList(state.scope('active'), sources, site.reorder);
    this.chance = new Chance(site.seed, state);
    this.opened = site.counters.get('circuitsOpened');
    this.refused = site.counters.get('circuitsRefused');
    this.fallbacks = site.counters.get('circuitFallbacks');
  }

  get busy(): boolean {
    return this.active.count > 0;
  }

  connect(lanes: readonly CircuitLane[], messenger: WormholeLane, statics: readonly StaticCircuit[]): void {
    this.lanes = lanes;
    this.messenger = messenger;
    for (const { source, destination, lane, ports } of statics) {
      this.staticDestination.set(source * lanes.length + lane, destination);
      for (const port of ports) lanes[lane].reserve(source, port, 0);
    }
  }

  /** The network for the packet at the front of a source's queue, or a `Verdict`. After `Wait`, ask again. */
  laneFor(source: number, packet: number): number {
    const { phase, rules } = this;
    const destination = this.site.packets.destination[packet];
    const flits = this.site.packets.flits[packet];
    const fixed = this.staticLane(source, destination);
    if (fixed !== Id.None) return fixed;
    if (destination === source || this.freeLane(source) === Id.None) return Verdict.Wormhole;
    if (!this.isAwaited[source]) this.extendRow(source, destination, flits);
    this.isAwaited[source] = 0;
    if (phase[source] === Phase.Idle && this.destination[source] === destination) {
      phase[source] = Phase.InUse;
      return this.lane[source];
    }
    if (this.rowFlits[source] < rules.circuitFlits) return Verdict.Wormhole;
    if (phase[source] === Phase.Idle) this.actsAt[source] = this.now.cycle;
    else if (phase[source] === Phase.Closed) this.open(source, destination);
    if (flits < rules.circuitFlits) return Verdict.Wormhole;
    this.isAwaited[source] = 1;
    return Verdict.Wait;
  }

  /** A packet's tail has left its source, on whichever network. */
  packetSent(source: number): void {
    this.rowEndedAt[source] = this.now.cycle;
    if (this.phase[source] !== Phase.InUse) return;
    this.phase[source] = Phase.Idle;
    this.actsAt[source] = this.now.cycle + this.rules.holdCycles;
  }

  /** Runs after the terminals have sent, and before any request moves. */
  step(cycle: number): void {
    const { active, phase, actsAt } = this;
    for (let i = 0, count = active.begin(); i < count; i++) {
      const source = active.items[i];
      if (phase[source] === Phase.BackingOff && actsAt[source] <= cycle) this.ask(source);
      if (phase[source] === Phase.Idle && actsAt[source] <= cycle) {
        this.lanes[this.lane[source]].release(source, cycle);
        phase[source] = Phase.Closed;
      }
      if (phase[source] === Phase.Closed) active.drop(source);
      else active.keep(source);
    }
  }

  requestSent(source: number, port: number): void {
    const lane = this.lanes[this.lane[source]];
    if (this.phase[source] === Phase.Failing || lane.reserve(source, port, this.now.cycle)) return;
    lane.release(source, this.now.cycle);
    this.phase[source] = Phase.Failing;
  }

  messageArrived(message: Message, from: number, at: number): void {
    const { cycle } = this.now;
    if (message === Message.Request) {
      this.messenger.post(this.phase[from] === Phase.Failing ? Message.Refuse : Message.Accept, at, from, cycle);
    } else if (message === Message.Accept) {
      this.opened.value++;
      this.phase[at] = Phase.Idle;
      this.actsAt[at] = cycle + 1 + this.rules.holdCycles;
    } else {
      this.refused.value++;
      this.backOff(at);
    }
  }

  private staticLane(source: number, destination: number): number {
    const { lanes, staticDestination } = this;
    for (let lane = 0; lane < lanes.length && staticDestination.size > 0; lane++) {
      if (staticDestination.get(source * lanes.length + lane) === destination) return lane;
    }
    return Id.None;
  }

  /** Requests try in turn the networks on which their source has no static circuit. */
  private freeLane(source: number): number {
    const { length } = this.lanes;
    for (let turn = 0; turn < length; turn++) {
      const lane = (source + this.requests[source] + turn) % length;
      if (!this.staticDestination.has(source * length + lane)) return lane;
    }
    return Id.None;
  }

  private extendRow(source: number, destination: number, flits: number): void {
    const pause = this.now.cycle - this.rowEndedAt[source] - 1;
    const goesOn = this.rowDestination[source] === destination && pause <= this.rules.holdCycles;
    this.rowDestination[source] = destination;
    this.rowFlits[source] = Math.min(this.rules.circuitFlits, flits + (goesOn ? this.rowFlits[source] : 0));
  }

  private open(source: number, destination: number): void {
    this.destination[source] = destination;
    this.failures[source] = 0;
    this.active.add(source);
    this.ask(source);
  }

  private ask(source: number): void {
    this.lane[source] = this.freeLane(source);
    this.requests[source]++;
    this.phase[source] = Phase.Asking;
    this.messenger.post(Message.Request, source, this.destination[source], this.now.cycle);
  }

  private backOff(source: number): void {
    const { retries, backoffCycles, fallback } = this.rules;
    const isForRow = this.rowDestination[source] === this.destination[source];
    const isAwaited = isForRow && this.isAwaited[source] === 1;
    const failures = this.failures[source]++;
    if (isForRow && (failures < retries || (isAwaited && !fallback))) {
      const longest = backoffCycles << Math.min(failures, MOST_DOUBLINGS);
      this.phase[source] = Phase.BackingOff;
      this.actsAt[source] = this.now.cycle + 1 + this.chance.below(longest, source, this.requests[source]);
      return;
    }
    this.phase[source] = Phase.Closed;
    if (isForRow) this.rowFlits[source] = 0;
    if (isAwaited) this.fallbacks.value++;
  }
}
