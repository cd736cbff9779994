import type { Simulation } from '../../base/simulation.ts';
import { StateRegistry } from '../../base/state.ts';
import { HZ_PER_MHZ } from '../../noc/clock.ts';
import type { Network } from '../../noc/network.ts';
import { PacketTable } from '../../noc/packets.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { PriorityLatencies } from '../../noc/priority-latencies.ts';
import { type TrafficListener, TrafficSources } from '../../noc/traffic/sources.ts';
import type { Workload } from '../../noc/traffic/workload.ts';
import { Backlog } from './backlog.ts';
import { Measurement } from './measurement.ts';
import type { TrafficPoint, TrafficStatus } from './result.ts';
import { Phase, Saturation, type Schedule, type ScheduleMaker } from './schedule.ts';

const WATCHDOG_CYCLES = 2048;

const SATURATION_MESSAGES: Record<Saturation, string | null> = {
  [Saturation.None]: null,
  [Saturation.Backlog]: 'the queues at the sources grow without bound',
  [Saturation.Starvation]: 'some measured packets still had not arrived long after the window closed',
  [Saturation.LongWaits]: 'for a part of the trace, packets piled up at their sources',
  [Saturation.LatencyLimit]: "the mean latency passed measure.latencyLimit (BookSim's latency_thres)",
  [Saturation.Unsettled]: "the figures did not settle within measure.maxPeriods (BookSim's max_samples)",
};

/** What one run offers to the network, and how it is measured. */
export interface Offer {
  /** Flits per sender per cycle. */
  readonly load: number;
  readonly senders: number;
  readonly hasPriorities?: boolean;
  readonly schedule: ScheduleMaker;
  workload(packets: PacketTable, state: StateRegistry): Workload;
}

export interface RunSetup {
  readonly network: NetworkPlan;
  readonly terminals: number;
  readonly seed: number;
  readonly maxCycles: number;
}

/** Sees each packet as its tail arrives. */
export type PacketObserver = (packets: PacketTable, packet: number, arrival: number) => void;

const enum Ending {
  None,
  Finished,
  Deadlock,
  Limit,
}

/** The network alone under one load. */
export class TrafficRun implements Simulation<TrafficPoint> {
  readonly state: StateRegistry = new StateRegistry();
  readonly network: Network;
  phase: Phase = Phase.Run;
  ending: Ending = Ending.None;
  saturation: Saturation = Saturation.None;
  reviewAt: number = 0;
  watchdogAt: number = WATCHDOG_CYCLES;
  private readonly warnings: Map<number, string> = new Map();
  private readonly measurement: Measurement;
  private readonly sources: TrafficSources;
  private readonly backlog: Backlog;
  private readonly schedule: Schedule;

  constructor(
    private readonly setup: RunSetup,
    readonly offer: Offer,
    observer?: PacketObserver,
  ) {
    const { terminals, seed } = setup;
    const state = this.state.scope('traffic');
    state.track<TrafficRun>(this, 'phase', 'ending', 'saturation', 'reviewAt', 'watchdogAt');
    const packets = new PacketTable(this.state.scope('packets'));
    const workload = offer.workload(packets, state.scope('workload'));
    const byPriority = offer.hasPriorities
      ? new PriorityLatencies(setup.network, seed, state.scope('byPriority'))
      : undefined;
    this.measurement = new Measurement(packets, terminals, offer.senders, state.scope('measurement'), byPriority);
    const listener = observer === undefined ? this.measurement : observed(this.measurement, packets, observer);
    this.sources = new TrafficSources(workload, packets, listener, terminals, state.scope('sources'));
    state.keepMap('warnings', this.warnings);
    const warn = (text: string): unknown => this.warnings.set(this.warnings.size, text);
    this.network = setup.network.build({
      state: this.state.scope('network'),
      seed,
      terminals: this.sources,
      packets,
      warn,
    });
    this.backlog = new Backlog(() => this.sources.backlogCycles() / offer.senders, state.scope('backlog'));
    this.schedule = offer.schedule({ measurement: this.measurement, backlog: this.backlog }, state.scope('schedule'));
    this.review();
  }

  get cycle(): number {
    return this.sources.cycle;
  }

  get finished(): boolean {
    return this.ending !== Ending.None;
  }

  runUntil(cycle: number): void {
    const { backlog, sources } = this;
    while (!this.finished && sources.cycle < cycle) {
      this.advance(Math.min(cycle, this.reviewAt, backlog.nextSampleAt, this.setup.maxCycles));
      if (sources.cycle === backlog.nextSampleAt) backlog.sample();
      if (sources.cycle === this.reviewAt && !this.hasDrained()) this.review();
      this.checkForEnd();
    }
  }

  /**
   * Once the result has been taken, delivers the packets still in the network and starts no more. An observer has then
   * seen every packet that took part, so that a replay of them meets the same congestion.
   */
  deliverRest(): void {
    if (this.ending !== Ending.Finished) return;
    const { sources, network } = this;
    for (; this.measurement.flitsInFlight > 0 && !this.watchdogBarks(); sources.cycle++) network.step(sources.cycle);
  }

  result(): TrafficPoint {
    const figures = this.measurement.figures(this.cycle);
    const deadlocked = this.ending === Ending.Deadlock;
    const givenUp = this.phase === Phase.Abandon || deadlocked;
    const { accepted, packetLatency, networkLatency, hops, percentiles, confidence, ...rest } = figures;
    const hz = this.network.clock.mhz * HZ_PER_MHZ;
    return {
      offered: this.offer.load,
      accepted,
      packetLatency: givenUp ? null : packetLatency,
      networkLatency,
      hops,
      saturated: this.saturation !== Saturation.None && !deadlocked,
      ...this.verdict(),
      percentiles: givenUp ? null : percentiles,
      confidence: givenUp ? { ...confidence, packetLatency: null } : confidence,
      ...rest,
      byPriority: givenUp ? null : (this.measurement.byPriority?.figures() ?? null),
      cycles: this.cycle,
      seconds: this.network.clock.secondsAt(this.cycle),
      packetLatencySeconds: givenUp || packetLatency === null ? null : packetLatency / hz,
      acceptedPerSecond: accepted * hz,
      network: { ...this.network.totals(), energy: this.network.energy.report(this.cycle) },
      counters: this.network.counters(),
      details: this.network.details(this.cycle),
      warnings: [...this.warnings.values()],
    };
  }

  /** Simulates one cycle, or skips idle ones as far as `limit`. */
  private advance(limit: number): void {
    const { sources, network } = this;
    const injecting = this.phase !== Phase.Empty;
    if (injecting) sources.offerDue(network);
    if (network.busy) {
      network.step(sources.cycle);
      sources.cycle++;
    } else {
      sources.cycle = Math.min(limit, sources.nextDueAt);
    }
  }

  private review(): void {
    const { phase, until, saturation } = this.schedule(this.cycle);
    this.phase = phase;
    this.reviewAt = until;
    this.saturation = saturation ?? this.saturation;
  }

  private hasDrained(): boolean {
    if (this.phase === Phase.Run || this.measurement.markedInFlight > 0) return false;
    return this.phase === Phase.Empty || this.sources.caughtUpWith(this.measurement.closedAt);
  }

  private checkForEnd(): void {
    const finished = this.phase === Phase.Abandon || this.hasDrained();
    if (finished || this.cycle >= this.setup.maxCycles) {
      this.ending = finished ? Ending.Finished : Ending.Limit;
      if (this.network.findDeadlock() !== undefined) this.ending = Ending.Deadlock;
    } else if (this.watchdogBarks()) {
      this.ending = Ending.Deadlock;
    }
  }

  private watchdogBarks(): boolean {
    if (this.cycle < this.watchdogAt || !this.network.busy) return false;
    this.watchdogAt = this.cycle + WATCHDOG_CYCLES;
    return this.network.findDeadlock() !== undefined;
  }

  private verdict(): { status: TrafficStatus; message: string | null } {
    if (this.ending === Ending.Deadlock) {
      return {
        status: 'deadlock',
        message: `deadlock by cycle ${this.cycle}: ${this.network.findDeadlock()}`,
      };
    }
    if (this.ending === Ending.Limit)
      return { status: 'limit', message: `stopped at the limit of ${this.cycle} cycles` };
    return { status: 'ok', message: SATURATION_MESSAGES[this.saturation] };
  }
}

function observed(listener: TrafficListener, packets: PacketTable, observer: PacketObserver): TrafficListener {
  return {
    started: (packet) => listener.started(packet),
    flitArrived: (terminal, packet) => listener.flitArrived(terminal, packet),
    packetArrived(packet, cycle, roundTrip): void {
      listener.packetArrived(packet, cycle, roundTrip);
      observer(packets, packet, cycle);
    },
  };
}
