import type { StateRegistry } from '../../base/state.ts';
import type { Column, PacketTable } from '../../noc/packets.ts';
import type { PriorityLatencies } from '../../noc/priority-latencies.ts';
import type { TrafficListener } from '../../noc/traffic/sources.ts';
import { NEVER } from '../../noc/traffic/workload.ts';
import type { Figures } from './result.ts';
import { Batches, Histogram } from './statistics.ts';

const enum Sum {
  PacketCycles,
  NetworkCycles,
  Hops,
  RoundTripCycles,
  RoundTrips,
  Count,
}

/**
 * The statistics of one traffic run. Throughput counts every flit that arrives inside the window. Latencies are those
 * of the marked packets, whenever they arrive: the ones that were created before the window closed and came to the
 * front of their queue after it opened. Until the window opens, every packet counts, for rules that watch the warm-up.
 */
export class Measurement implements TrafficListener {
  openedAt: number = NEVER;
  closedAt: number = NEVER;
  clearedAt: number = 0;
  markedInFlight: number = 0;
  /** The flits of all started packets that have not arrived, and the sum of their cycles of creation. */
  flitsInFlight: number = 0;
  flitsCreatedAt: number = 0;
  private readonly marked: Column<Uint8Array>;
  private readonly sums: Float64Array;
  private readonly acceptedFlits: Float64Array;
  private readonly latencies: Histogram;
  private readonly latencyBatches: Batches;
  private readonly flitBatches: Batches;

  /** Loads are given for each of `senders` nodes. */
  constructor(
    private readonly packets: PacketTable,
    terminals: number,
    private readonly senders: number,
    state: StateRegistry,
    readonly byPriority?: PriorityLatencies,
  ) {
    state.track<Measurement>(this, 'openedAt', 'closedAt', 'clearedAt');
    state.track<Measurement>(this, 'markedInFlight', 'flitsInFlight', 'flitsCreatedAt');
    this.marked = packets.addColumn('marked', Uint8Array);
    this.sums = state.float64('sums', Sum.Count);
    this.acceptedFlits = state.float64('acceptedFlits', terminals);
    this.latencies = new Histogram(state.scope('latencies'));
    this.latencyBatches = new Batches(state.scope('latencyBatches'));
    this.flitBatches = new Batches(state.scope('flitBatches'));
  }

  get isOpen(): boolean {
    return this.openedAt !== NEVER && this.closedAt === NEVER;
  }

  clear(cycle: number): void {
    this.clearedAt = cycle;
    this.sums.fill(0);
    this.acceptedFlits.fill(0);
    for (const summary of [this.latencies, this.latencyBatches, this.flitBatches]) summary.clear();
    this.byPriority?.clear();
  }

  open(cycle: number): void {
    this.clear(cycle);
    this.openedAt = cycle;
  }

  close(cycle: number): void {
    this.closedAt = cycle;
  }

  started(packet: number): void {
    const createdAt = this.packets.createdAt[packet];
    const mark = this.openedAt !== NEVER && createdAt < this.closedAt ? 1 : 0;
    this.marked.values[packet] = mark;
    this.markedInFlight += mark;
    this.flitsInFlight += this.packets.flits[packet];
    this.flitsCreatedAt += this.packets.flits[packet] * createdAt;
  }

  flitArrived(terminal: number, packet: number): void {
    this.flitsInFlight--;
    this.flitsCreatedAt -= this.packets.createdAt[packet];
    if (this.closedAt === NEVER) this.acceptedFlits[terminal]++;
  }

  packetArrived(packet: number, cycle: number, roundTrip: number | undefined): void {
    const { packets, sums } = this;
    if (this.closedAt === NEVER) this.flitBatches.add(cycle - this.clearedAt, packets.flits[packet]);
    if (this.marked.values[packet] === 1) this.markedInFlight--;
    else if (this.openedAt !== NEVER) return;
    const createdAt = packets.createdAt[packet];
    sums[Sum.PacketCycles] += cycle - createdAt;
    sums[Sum.NetworkCycles] += cycle - packets.injectedAt[packet];
    sums[Sum.Hops] += packets.hops[packet];
    this.latencies.add(cycle - createdAt);
    this.latencyBatches.add(Math.max(0, createdAt - this.clearedAt), cycle - createdAt);
    this.byPriority?.add(packets, packet, cycle);
    if (roundTrip === undefined) return;
    sums[Sum.RoundTripCycles] += roundTrip;
    sums[Sum.RoundTrips]++;
  }

  /** BookSim's sign of instability: the mean over the latencies so far and the ages of all flits in flight. */
  latencyWithFlitsInFlight(cycle: number): number {
    const ages = this.flitsInFlight * cycle - this.flitsCreatedAt;
    return (this.sums[Sum.PacketCycles] + ages) / (this.latencies.count + this.flitsInFlight);
  }

  figures(cycle: number): Figures {
    const { latencies, sums, acceptedFlits } = this;
    const measuredCycles = Math.min(cycle, this.closedAt) - this.clearedAt;
    const perCycle = (flits: number): number => flits / Math.max(1, measuredCycles);
    const mean = (sum: Sum, count: number = latencies.count): number | null => (count === 0 ? null : sums[sum] / count);
    const [p50, p90, p95, p99] = [50, 90, 95, 99].map((percent) => latencies.percentile(percent));
    const flitsInterval = this.flitBatches.rateInterval(measuredCycles);
    return {
      accepted: perCycle(acceptedFlits.reduce((sum, flits) => sum + flits)) / this.senders,
      packetLatency: mean(Sum.PacketCycles),
      networkLatency: mean(Sum.NetworkCycles),
      hops: mean(Sum.Hops),
      roundTrip: mean(Sum.RoundTripCycles, sums[Sum.RoundTrips]),
      percentiles: latencies.count === 0 ? null : { min: latencies.min, p50, p90, p95, p99, max: latencies.max },
      confidence: {
        packetLatency: this.latencyBatches.meanInterval(),
        accepted: flitsInterval === null ? null : flitsInterval / this.senders,
      },
      acceptedByNode: {
        min: perCycle(acceptedFlits.reduce((least, flits) => Math.min(least, flits))),
        max: perCycle(acceptedFlits.reduce((most, flits) => Math.max(most, flits))),
      },
      packets: latencies.count,
      measuredCycles,
    };
  }
}
