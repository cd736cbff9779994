import { printable } from '../../base/errors.ts';
import { flattenSettings } from '../../base/settings.ts';
import { type Snapshot, StateRegistry } from '../../base/state.ts';
import { counted } from '../../base/text.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { TRAFFIC_SCHEMA, type TrafficPoint, type TrafficResult } from '../../machine/traffic/result.ts';
import type { TrafficRun } from '../../machine/traffic/traffic-run.ts';
import type { NetworkInspector } from '../../noc/inspection.ts';
import type { NetworkTotals } from '../../noc/network.ts';
import type { Details, Scene, TrafficJob, TrafficOutcome, Verdict } from '../protocol.ts';
import { Deliveries } from './deliveries.ts';
import { TrafficMatrix } from './matrix.ts';
import type { Reading, Subject } from './subject.ts';

/** Between two questions whether to stop. */
const CYCLES_AT_A_TIME = 32;
const NO_CORES = {
  instructions: 0,
  buckets: { compute: 0, mpi: 0, waiting: 0, memoryStall: 0, io: 0, done: 0 },
  doing: new Uint8Array(0),
  spent: new Float64Array(0),
};

function sumOf(totals: NetworkTotals, more: NetworkTotals): NetworkTotals {
  const sums = Object.entries(totals).map(([key, count]) => [key, count + more[key as keyof NetworkTotals]]);
  return {
    ...Object.fromEntries(sums),
    longestPacketCycles: Math.max(totals.longestPacketCycles, more.longestPacketCycles),
  };
}

/** Of the runs before the present one. */
interface Earlier {
  readonly points: readonly TrafficPoint[];
  readonly cycles: number;
  readonly totals: NetworkTotals;
  readonly linkFlits: Float64Array;
  readonly asleepCycles: Float64Array | undefined;
}

interface Saved {
  readonly earlier: Earlier;
  readonly run: Snapshot;
  readonly points: readonly TrafficPoint[];
  readonly verdict: Verdict | undefined;
}

/** The runs of a sweep one after another, on one clock and with counts that go on from run to run. */
export class TrafficSubject implements Subject {
  readonly scene: Scene;
  readonly state: StateRegistry = new StateRegistry();
  readonly matrix: TrafficMatrix;
  network: NetworkInspector;
  verdict: Verdict | undefined;
  private readonly plan: TrafficPlan;
  private readonly deliveries: Deliveries;
  private points: readonly TrafficPoint[] = [];
  private run: TrafficRun;
  private earlier: Earlier;

  constructor(job: TrafficJob) {
    this.plan = planTraffic(job.settings);
    const { network, terminals } = this.plan.setup;
    const { topology, description, storageBits } = network;
    const settings = flattenSettings(this.plan.config);
    const title = printable(`${settings['trace.file'] ?? settings['pattern.name'] ?? 'task graph'} traffic`);
    this.scene = { title, description, router: String(settings['router.name']), topology, storageBits, nodeOfRank: [] };
    this.matrix = new TrafficMatrix(terminals, [...Array(terminals).keys()]);
    this.deliveries = new Deliveries(this.matrix, job.packetLog);
    this.run = this.plan.nextRun([], this.deliveries.record) as TrafficRun;
    this.network = this.run.network.inspect();
    const [totals, linkFlits] = [this.run.network.totals(), this.network.linkFlits()];
    this.earlier = { points: [], cycles: 0, totals, linkFlits, asleepCycles: undefined };
    this.deliveries.register(this.state.scope('deliveries'));
    this.state.keep<Saved>('sweep', {
      save: () => ({ earlier: this.earlier, run: this.run.state.save(), points: this.points, verdict: this.verdict }),
      restore: (saved) => this.restore(saved),
    });
  }

  get cycle(): number {
    return this.earlier.cycles + this.run.cycle;
  }

  runUntil(cycle: number, shouldStop: () => boolean): void {
    while (this.verdict === undefined && this.cycle < cycle) {
      const { run } = this;
      // An empty network jumps to its next packet, however far off that is.
      const stride = run.network.busy ? CYCLES_AT_A_TIME : CYCLES_AT_A_TIME ** 2;
      run.runUntil(Math.min(cycle - this.earlier.cycles, run.cycle + stride));
      if (run.finished) this.startNextRun();
      if (shouldStop()) return;
    }
  }

  read(): Reading {
    const { cycle } = this;
    return { ...NO_CORES, cycle, networkCycle: cycle, totals: sumOf(this.earlier.totals, this.run.network.totals()) };
  }

  linkFlits(): Float64Array {
    return this.network.linkFlits().map((flits, link) => flits + this.earlier.linkFlits[link]);
  }

  asleepCycles(): Float64Array | undefined {
    const { asleepCycles: before } = this.earlier;
    return this.network.power?.asleepCycles(this.run.cycle).map((cycles, router) => cycles + (before?.[router] ?? 0));
  }

  details(): Details {
    return { traffic: { offered: this.run.offer.load, points: this.points } };
  }

  conclude(seconds: number): TrafficOutcome {
    this.closeLog();
    if (this.verdict !== undefined) return { kind: 'traffic', result: this.plan.result(this.points), seconds };
    const message = `stopped after ${counted(this.cycle, 'cycle')}: it was interrupted.`;
    const { config, notes } = this.plan;
    const points = this.points.toSorted((one, other) => one.offered - other.offered);
    const result: TrafficResult = {
      schema: TRAFFIC_SCHEMA,
      status: 'limit',
      message,
      config,
      notes: [...notes],
      points,
      saturation: null,
    };
    return { kind: 'traffic', result, seconds };
  }

  /** The log also gets the packets that are still on their way, which the screen does not. */
  private closeLog(): void {
    const { log } = this.deliveries;
    if (log === undefined) return;
    const ending = this.state.save();
    this.run.deliverRest();
    this.state.restore(ending);
    log.close();
  }

  private restore({ earlier, run, points, verdict }: Saved): void {
    if (earlier.points.length !== this.earlier.points.length)
      this.turnTo(this.plan.nextRun(earlier.points, this.deliveries.record) as TrafficRun);
    this.run.state.restore(run);
    this.earlier = earlier;
    this.points = points;
    this.verdict = verdict;
  }

  private startNextRun(): void {
    const points = [...this.points, this.run.result()];
    this.points = points;
    const next = this.plan.nextRun(points, this.deliveries.record);
    if (next === undefined) {
      const { status, message } = this.plan.result(points);
      this.verdict = { status, message, rank: undefined };
      return;
    }
    const { cycle: cycles, totals } = this.read();
    this.earlier = { points, cycles, totals, linkFlits: this.linkFlits(), asleepCycles: this.asleepCycles() };
    this.turnTo(next);
  }

  private turnTo(run: TrafficRun): void {
    this.run = run;
    this.network = run.network.inspect();
  }
}
