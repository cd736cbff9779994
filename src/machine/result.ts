// What a run of a program reports. These fields are public, and keep their meanings in every release.
import type { SettingsTree } from '../base/settings.ts';
import type { Core } from '../cpu-mips/core.ts';
import { Bucket, State } from '../cpu-mips/core-state.ts';
import { alignUp } from '../memory/address-map.ts';
import { PS_PER_SECOND } from '../noc/clock.ts';
import type { NetworkEnergy } from '../noc/energy.ts';
import { emptyTotals, type NetworkTotals } from '../noc/network.ts';
import type { PriorityFigures } from '../noc/priority-latencies.ts';
import { STACK_GAP_BYTES } from '../runtime/host/heap.ts';
import { Activity, type Chip } from './chip.ts';
import { type MobilityFigures, mobilityFigures } from './migration.ts';
import type { Moment } from './region.ts';

/** Latencies are means in network cycles, and null if no packet arrived. */
export interface NetworkFigures {
  readonly packets: number;
  readonly flits: number;
  readonly flitHops: number;
  /** From a packet's first flit being made to the delivery of its last. */
  readonly packetLatency: number | null;
  /** The same from when the first flit left its NIC. */
  readonly networkLatency: number | null;
  /** The first of those by the network's clock, at whatever rates that ran. */
  readonly packetLatencySeconds: number | null;
  /** Routers visited. */
  readonly hops: number | null;
}

export interface BusiestLink {
  readonly name: string;
  readonly flits: number;
  /** The share of the network's cycles in which it carried a flit. */
  readonly utilisation: number;
}

/** These sum to the run's cycles. */
export interface CycleBuckets {
  readonly compute: number;
  readonly mpi: number;
  readonly waiting: number;
  readonly memoryStall: number;
  readonly io: number;
  readonly done: number;
}

export interface CoreFigures {
  readonly rank: number;
  readonly node: number;
  /** Null if the rank has not exited. */
  readonly exitCode: number | null;
  readonly instructions: number;
  readonly cycles: CycleBuckets;
  /** Peaks in bytes. MPI's buffers are part of the heap. */
  readonly memory: {
    readonly code: number;
    readonly data: number;
    readonly heap: number;
    readonly stack: number;
    readonly mpiBuffers: number;
  };
  /** The peaks of the two queues that the model lets grow. */
  readonly nic: { readonly peakEvents: number; readonly peakReplies: number };
}

export interface RunFigures {
  readonly config: SettingsTree;
  readonly output: string;
  readonly errorOutput: string;
  readonly cycles: number;
  /** The same time by the core clock. */
  readonly seconds: number;
  readonly instructions: number;
  readonly network: NetworkFigures & {
    readonly longestPacketLatency: number;
    /** The most urgent first. Null if no packet had a priority. */
    readonly byPriority: readonly PriorityFigures[] | null;
    readonly busiestLink: BusiestLink | null;
    readonly storageBits: number;
    readonly counters: Record<string, number>;
    /** What else the network's parts report. */
    readonly details: Record<string, unknown>;
    readonly energy: NetworkEnergy;
  };
  readonly region: {
    readonly start: number;
    readonly cycles: number;
    /**
     * Means over the ranks that passed both ends of the region, or null if none did. They sum to the region's cycles:
     * `done` is the time before a rank entered it and after it left.
     */
    readonly buckets: CycleBuckets | null;
    readonly network: NetworkFigures & { readonly energy: NetworkEnergy };
  };
  /** Null if no rank was asked to move. */
  readonly mobility: MobilityFigures | null;
  /** The least `memory.bytes` that holds every rank's peaks at once. */
  readonly leastMemoryBytes: number;
  readonly cores: readonly CoreFigures[];
}

const START: Moment = { cycle: 0, totals: emptyTotals() };

export function networkFigures(from: Moment, to: Moment): NetworkFigures {
  const gain = (key: keyof NetworkTotals): number => to.totals[key] - from.totals[key];
  const packets = gain('packets');
  const mean = (key: keyof NetworkTotals): number | null => (packets === 0 ? null : gain(key) / packets);
  return {
    packets,
    flits: gain('flits'),
    flitHops: gain('flitHops'),
    packetLatency: mean('packetCycles'),
    networkLatency: mean('networkCycles'),
    packetLatencySeconds: packets === 0 ? null : gain('packetPicoseconds') / packets / PS_PER_SECOND,
    hops: mean('hops'),
  };
}

function busiestLink({ interconnect, cycle }: Chip): BusiestLink | null {
  const busiest = interconnect.network
    .linkLoads()
    .reduce((most, link) => (link.flits > most.flits ? link : most), { name: '', flits: 0 });
  if (busiest.flits === 0) return null;
  return {
    name: busiest.name,
    flits: busiest.flits,
    utilisation: busiest.flits / interconnect.networkCyclesBefore(cycle),
  };
}

export function cycleBuckets(core: Core, cycles: number): CycleBuckets {
  const sleepToCome = Math.max(0, core.cycle - cycles);
  return {
    compute: core.spent(Bucket.Compute),
    mpi: core.spent(Bucket.Mpi),
    waiting: core.spent(Bucket.Waiting),
    memoryStall: core.spent(Bucket.MemoryStall),
    io: core.spent(Bucket.Io) - sleepToCome,
    done: Math.max(0, cycles - core.cycle),
  };
}

/** A rank's cycles by `Bucket` between its own two marks, if it passed both. */
function spentInRegion({ region }: Chip, { rank, cycles }: CoreFigures): number[] | undefined {
  const { beginMark, endMark } = region;
  const soFar = [cycles.compute, cycles.mpi, cycles.waiting, cycles.memoryStall, cycles.io];
  const from = beginMark === undefined ? soFar.map(() => 0) : region.spentAt(rank, beginMark);
  const to = endMark === undefined ? soFar : region.spentAt(rank, endMark);
  const spent = from && to && soFar.map((_, bucket) => to[bucket] - from[bucket]);
  return spent?.every((gain) => gain >= 0) ? spent : undefined;
}

function regionBuckets(chip: Chip, cores: readonly CoreFigures[], cycles: number): CycleBuckets | null {
  const ranks = cores.map((core) => spentInRegion(chip, core)).filter((spent) => spent !== undefined);
  if (ranks.length === 0) return null;
  const total = (bucket: Bucket): number => ranks.reduce((sum, spent) => sum + spent[bucket], 0);
  const inside = ranks.flat().reduce((sum, spent) => sum + spent, 0);
  return {
    compute: total(Bucket.Compute) / ranks.length,
    mpi: total(Bucket.Mpi) / ranks.length,
    waiting: total(Bucket.Waiting) / ranks.length,
    memoryStall: total(Bucket.MemoryStall) / ranks.length,
    io: total(Bucket.Io) / ranks.length,
    done: cycles - inside / ranks.length,
  };
}

export function coreFigures(chip: Chip, core: Core): CoreFigures {
  const { rank } = core;
  const { map, text, heapStart } = chip.image;
  const nic = chip.interconnect.nics.byRank[rank];
  const code = text.end - text.start;
  return {
    rank,
    node: chip.plan.nodeOfRank[rank],
    exitCode: chip.activity[rank] === Activity.Exited ? chip.exitCodes[rank] : null,
    instructions: core.instructions,
    cycles: cycleBuckets(core, chip.cycle),
    memory: {
      code,
      data: heapStart - map.memory.start - code,
      heap: chip.host.heaps[rank].peak - heapStart,
      stack: map.memory.end - core.read(State.StackLow),
      mpiBuffers: chip.lastCall(rank)?.peakBufferBytes ?? 0,
    },
    nic: { peakEvents: nic.events.peak, peakReplies: nic.replies.peak },
  };
}

export function figuresOf(chip: Chip): RunFigures {
  const now = chip.moment;
  const networkCycles = chip.interconnect.networkCyclesBefore(chip.cycle);
  const [begin, end] = chip.region.bounds(START, now);
  const cores = chip.cores.map((core) => coreFigures(chip, core));
  const peaks = cores.map(({ memory }) => memory.code + memory.data + memory.heap + memory.stack + STACK_GAP_BYTES);
  return {
    config: chip.plan.config,
    output: chip.host.console.text('stdout'),
    errorOutput: chip.host.console.text('stderr'),
    cycles: chip.cycle,
    seconds: chip.cycle / (1e6 * chip.plan.clock.coreMHz),
    instructions: cores.reduce((sum, { instructions }) => sum + instructions, 0),
    network: {
      ...networkFigures(START, now),
      longestPacketLatency: now.totals.longestPacketCycles,
      byPriority: chip.interconnect.byPriority.figures(),
      busiestLink: busiestLink(chip),
      storageBits: chip.plan.network.storageBits,
      counters: chip.interconnect.network.counters(),
      details: chip.interconnect.network.details(networkCycles),
      energy: chip.interconnect.network.energy.report(networkCycles),
    },
    region: {
      start: begin.cycle,
      cycles: end.cycle - begin.cycle,
      buckets: regionBuckets(chip, cores, end.cycle - begin.cycle),
      network: {
        ...networkFigures(begin, end),
        energy: chip.regionEnergy.report(chip.region.endMark !== undefined, networkCycles),
      },
    },
    mobility: mobilityFigures(chip),
    leastMemoryBytes: alignUp(Math.max(chip.image.leastBytes, ...peaks), 1024),
    cores,
  };
}
