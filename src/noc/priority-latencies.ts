// Latency by priority, for any network. Jitter is what is left of the spread once each packet's own zero-load latency
// is taken off, so sums are kept for each kind of packet, and a lone packet of each kind is timed at the end.
import { greatest, sumOf } from '../base/numbers.ts';
import { grown, type StateRegistry } from '../base/state.ts';
import { groupBy } from '../base/text.ts';
import { loneLatencies, type PacketKind } from './lone-packets.ts';
import type { PacketTable } from './packets.ts';
import type { NetworkPlan } from './plan.ts';

/** In network cycles. These fields are public. */
export interface PriorityFigures {
  readonly priority: number;
  readonly packets: number;
  /** Means: from creation, from leaving the source, and for the same packets alone in the network. */
  readonly packetLatency: number;
  readonly networkLatency: number;
  readonly zeroLoadLatency: number;
  readonly longestPacketLatency: number;
  /** The standard deviation of a packet's latency less its zero-load latency. */
  readonly jitter: number;
}

/** A row holds the packets of one priority and one kind. */
const enum Field {
  Key,
  Flits,
  Hops,
  /** The least of their pairs of ends. */
  Ends,
  Packets,
  Cycles,
  SquaredCycles,
  NetworkCycles,
  Longest,
  Count,
}

/** Bounds, from which a key is made. */
const enum Span {
  Priorities = 256,
  Flits = 8192,
  Terminals = 32_768,
}

const FIRST_ROWS = 16;

const priorityOf = (row: Float64Array): number => row[Field.Key] % Span.Priorities;
const kindKeyOf = (row: Float64Array): number => Math.floor(row[Field.Key] / Span.Priorities);

function kindOf(row: Float64Array): PacketKind {
  const [source, destination] = [Math.floor(row[Field.Ends] / Span.Terminals), row[Field.Ends] % Span.Terminals];
  return { source, destination, flits: row[Field.Flits], hops: row[Field.Hops], count: row[Field.Packets] };
}

function figuresOf(rows: readonly Float64Array[], zeroLoadOf: (row: Float64Array) => number): PriorityFigures {
  const packets = sumOf(rows, (row) => row[Field.Packets]);
  const mean = (total: (row: Float64Array, zeroLoad: number) => number): number =>
    sumOf(rows, (row) => total(row, zeroLoadOf(row))) / packets;
  const packetLatency = mean((row) => row[Field.Cycles]);
  const zeroLoadLatency = mean((row, zeroLoad) => row[Field.Packets] * zeroLoad);
  const squaredDelay = mean(
    (row, zeroLoad) => row[Field.SquaredCycles] - 2 * zeroLoad * row[Field.Cycles] + row[Field.Packets] * zeroLoad ** 2,
  );
  return {
    priority: priorityOf(rows[0]),
    packets,
    packetLatency,
    networkLatency: mean((row) => row[Field.NetworkCycles]),
    zeroLoadLatency,
    longestPacketLatency: greatest(rows.map((row) => row[Field.Longest])),
    jitter: Math.sqrt(Math.max(0, squaredDelay - (packetLatency - zeroLoadLatency) ** 2)),
  };
}

export class PriorityLatencies {
  table: Float64Array = new Float64Array(FIRST_ROWS * Field.Count);
  rows: number = 0;
  /** Where each key's row starts in `indexed`. It is made afresh when the table has been replaced. */
  private readonly index: Map<number, number> = new Map();
  private indexed: Float64Array | undefined;
  /** If links differ in delay, the number of hops does not tell a packet's zero-load latency, but its ends do. */
  private readonly byEnds: boolean;

  constructor(
    private readonly plan: NetworkPlan,
    private readonly seed: number,
    state: StateRegistry,
  ) {
    const { links } = plan.topology;
    this.byEnds = links.some(({ cycles }) => cycles !== links[0].cycles);
    state.track<PriorityLatencies>(this, 'table', 'rows');
  }

  /** Counts a packet whose tail arrives in the cycle `arrival`. */
  add(packets: PacketTable, packet: number, arrival: number): void {
    const ends = packets.source[packet] * Span.Terminals + packets.destination[packet];
    const kindKey = (this.byEnds ? ends : packets.hops[packet]) * Span.Flits + packets.flits[packet];
    const at = this.rowFor(kindKey * Span.Priorities + packets.priority[packet]);
    const { table } = this;
    const cycles = arrival - packets.createdAt[packet];
    if (table[at + Field.Packets]++ === 0 || ends < table[at + Field.Ends]) {
      table[at + Field.Ends] = ends;
      table[at + Field.Flits] = packets.flits[packet];
      table[at + Field.Hops] = packets.hops[packet];
    }
    table[at + Field.Cycles] += cycles;
    table[at + Field.SquaredCycles] += cycles * cycles;
    table[at + Field.NetworkCycles] += arrival - packets.injectedAt[packet];
    if (cycles > table[at + Field.Longest]) table[at + Field.Longest] = cycles;
  }

  clear(): void {
    this.table = new Float64Array(FIRST_ROWS * Field.Count);
    this.rows = 0;
  }

  /** The most urgent first, or null if no packet had a priority above 0. */
  figures(): PriorityFigures[] | null {
    const rows = Array.from({ length: this.rows }, (_, row) => this.table.subarray(row * Field.Count));
    if (rows.every((row) => priorityOf(row) === 0)) return null;
    rows.sort((one, other) => one[Field.Key] - other[Field.Key]);
    const examples = [...groupBy(rows, kindKeyOf).values()].map(([row]) => row);
    const latencies = loneLatencies(this.plan, this.seed, examples.map(kindOf));
    const zeroLoads = new Map(examples.map((row, kind) => [kindKeyOf(row), latencies[kind]]));
    return [...groupBy(rows, priorityOf).values()]
      .map((own) => figuresOf(own, (row) => zeroLoads.get(kindKeyOf(row)) as number))
      .sort((one, other) => other.priority - one.priority);
  }

  private rowFor(key: number): number {
    const { index, table } = this;
    const end = this.rows * Field.Count;
    if (this.indexed !== table) {
      this.indexed = table;
      index.clear();
      for (let at = 0; at < end; at += Field.Count) index.set(table[at + Field.Key], at);
    }
    const at = index.get(key);
    if (at !== undefined) return at;
    if (end === table.length) this.table = grown(table, 2 * end);
    this.table[end + Field.Key] = key;
    this.rows++;
    index.set(key, end);
    return end;
  }
}
