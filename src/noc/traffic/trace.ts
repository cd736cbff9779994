import type { StateRegistry } from '../../base/state.ts';
import type { PacketTable } from '../packets.ts';
import { NEVER, type Workload } from './workload.ts';

export interface TracePacket {
  readonly cycle: number;
  readonly destination: number;
  readonly flits: number;
  readonly priority: number;
  readonly messageClass: number;
}

/** Recorded packets, wherever they are kept. */
export interface Trace {
  readonly flits: number;
  readonly lastCycle: number;
  /** Whether any packet has a priority above 0. */
  readonly hasPriorities?: boolean;
  /** Packet number `index` of those from `source`, in order of creation. Reading on from the last call is quick. */
  packetOf(source: number, index: number): TracePacket | undefined;
}

/** The same packets, with each rank on its node. Ends that are no rank take the other terminals in order. */
export function placedTrace(trace: Trace, nodeOfRank: readonly number[], terminals: number): Trace {
  if (nodeOfRank.every((node, rank) => node === rank)) return trace;
  const terminalOf = [...new Set([...nodeOfRank, ...Array(terminals).keys()])];
  const endAt: number[] = [];
  for (const [end, terminal] of terminalOf.entries()) endAt[terminal] = end;
  return {
    flits: trace.flits,
    lastCycle: trace.lastCycle,
    hasPriorities: trace.hasPriorities,
    packetOf(source, index): TracePacket | undefined {
      const packet = trace.packetOf(endAt[source], index);
      return packet && { ...packet, destination: terminalOf[packet.destination] };
    },
  };
}

/** The cycle in which a replay creates a packet that was recorded in `cycle`. */
export function scaledCycle(cycle: number, timeScale: number): number {
  // The margin keeps a product such as 100 x 0.29 from falling just short of the whole number that is meant.
  return Math.floor(cycle * timeScale + 1e-9);
}

/** Open-loop replay: each packet is created at its recorded time, whatever has become of the earlier ones. */
export class TraceWorkload implements Workload {
  /** For each terminal, how many of its packets have been taken. */
  private readonly taken: Float64Array;

  constructor(
    private readonly trace: Trace,
    private readonly timeScale: number,
    private readonly packets: PacketTable,
    terminals: number,
    state: StateRegistry,
  ) {
    this.taken = state.float64('taken', terminals);
  }

  nextAt(terminal: number): number {
    const next = this.trace.packetOf(terminal, this.taken[terminal]);
    return next === undefined ? NEVER : scaledCycle(next.cycle, this.timeScale);
  }

  take(terminal: number): number {
    const { packets } = this;
    const row = this.trace.packetOf(terminal, this.taken[terminal]++) as TracePacket;
    const packet = packets.create(terminal, row.destination, row.flits, scaledCycle(row.cycle, this.timeScale));
    packets.priority[packet] = row.priority;
    packets.messageClass[packet] = row.messageClass;
    return packet;
  }
}
