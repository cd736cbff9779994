import { printable } from '../../base/errors.ts';
import { flattenSettings } from '../../base/settings.ts';
import { counted } from '../../base/text.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import { TraceFile } from '../../formats/trace-file.ts';
import { TrafficPlan } from '../../machine/traffic/plan.ts';
import { TRAFFIC_SCHEMA, type TrafficPoint, type TrafficResult } from '../../machine/traffic/result.ts';
import type { PacketObserver, TrafficRun } from '../../machine/traffic/traffic-run.ts';
import type { NetworkInspector } from '../../noc/inspection.ts';
import type { NetworkTotals } from '../../noc/network.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import type { Details, Scene, TrafficJob, TrafficOutcome, Verdict } from '../protocol.ts';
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

/** The runs of a sweep one after another, on one clock and with counts that go on from run to run. */
export class TrafficSubject implements Subject {
  readonly scene: Scene;
  readonly matrix: TrafficMatrix;
  network: NetworkInspector;
  verdict: Verdict | undefined;
  private readonly plan: TrafficPlan;
  private readonly log: PacketLog | undefined;
  private readonly points: TrafficPoint[] = [];
  private run: TrafficRun;
  /** Of the runs before the present one. */
  private earlier: { cycles: number; totals: NetworkTotals; linkFlits: Float64Array };

  constructor(job: TrafficJob) {
    const designs = knownDesigns();
    this.plan = new TrafficPlan(job.settings, designs, (path, terminals) => new TraceFile(path, terminals));
    const { network, terminals } = this.plan.setup;
    const { topology, description, storageBits } = network;
    const settings = flattenSettings(this.plan.config);
    const title = printable(`${settings['trace.file'] ?? settings['pattern.name'] ?? 'task graph'} traffic`);
    this.scene = { title, description, router: String(settings['router.name']), topology, storageBits, nodeOfRank: [] };
    this.matrix = new TrafficMatrix(terminals, [...Array(terminals).keys()]);
    this.log = job.packetLog === undefined ? undefined : new PacketLog(job.packetLog);
    this.run = this.plan.nextRun([], this.onPacket) as TrafficRun;
    this.network = this.run.network.inspect();
    this.earlier = { cycles: 0, totals: this.run.network.totals(), linkFlits: this.network.linkFlits() };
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

  details(): Details {
    return { traffic: { offered: this.run.offer.load, points: this.points } };
  }

  conclude(seconds: number): TrafficOutcome {
    if (this.log !== undefined) this.run.deliverRest();
    this.log?.close();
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

  private readonly onPacket: PacketObserver = (packets, packet, arrival): void => {
    this.matrix.record(packets, packet);
    this.log?.record(packets, packet, arrival);
  };

  private startNextRun(): void {
    this.points.push(this.run.result());
    const next = this.plan.nextRun(this.points, this.onPacket);
    if (next === undefined) {
      const { status, message } = this.plan.result(this.points);
      this.verdict = { status, message, rank: undefined };
      return;
    }
    this.earlier = { cycles: this.cycle, totals: this.read().totals, linkFlits: this.linkFlits() };
    this.run = next;
    this.network = next.network.inspect();
  }
}
