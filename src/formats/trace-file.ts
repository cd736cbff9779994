import { InputError, quote } from '../base/errors.ts';
import { MAX_PACKET_FLITS } from '../machine/traffic/workloads.ts';
import type { Trace, TracePacket } from '../noc/traffic/trace.ts';
import { RowFile, RowSorter } from './row-sorter.ts';
import { forEachTraceRow, rowError, type TraceRow } from './trace-rows.ts';

/** How many of each source's packets are in memory at a time. */
const WINDOW_ROWS = 64;

/** In the order of sorting. */
const enum Column {
  Source,
  Cycle,
  Line,
  Destination,
  Flits,
  Priority,
  Class,
  Count,
}

interface SourceRows {
  readonly firstRow: number;
  count: number;
  readonly window: Float64Array;
  /** The index, among this source's packets, of the window's first row. */
  windowStart: number;
}

function objection({ source, destination, flits }: TraceRow, terminals: number): string | undefined {
  if (flits < 1 || flits > MAX_PACKET_FLITS)
    return `a packet cannot have ${flits} flits. Give it 1 to ${MAX_PACKET_FLITS}`;
  if (Math.max(source, destination) < terminals) return undefined;
  const end = source >= terminals ? `source ${source}` : `destination ${destination}`;
  const remedy = "Give the chip's --size, and --set trace.controllers=N if the trace names off-chip controllers";
  return `the ${end} is outside this network, whose nodes are 0 to ${terminals - 1}. ${remedy}`;
}

/**
 * A trace of any length and in any order. It is checked whole and sorted by source into a temporary file, from which
 * each source reads at its own pace. So a replay needs little memory, however far some sources fall behind.
 */
export class TraceFile implements Trace {
  flits: number = 0;
  lastCycle: number = 0;
  hasPriorities: boolean = false;
  private readonly sorted: RowFile;
  private readonly sources: (SourceRows | undefined)[];

  constructor(path: string, terminals: number) {
    const sorter = new RowSorter(Column.Count);
    forEachTraceRow(path, (row) => {
      const reason = objection(row, terminals);
      if (reason !== undefined) throw rowError(path, row.line, reason);
      sorter.add(row.source, row.cycle, row.line, row.destination, row.flits, row.priority, row.messageClass);
      this.hasPriorities ||= row.priority > 0;
      this.flits += row.flits;
      this.lastCycle = Math.max(this.lastCycle, row.cycle);
    });
    if (this.flits === 0) {
      throw new InputError(`the trace ${quote(path)} has no packets. Write rows of cycle,source,destination,flits.`);
    }
    this.sorted = new RowFile(Column.Count);
    this.sources = Array.from({ length: terminals });
    sorter.drain((numbers, at) => this.append(numbers, at));
  }

  packetOf(source: number, index: number): TracePacket | undefined {
    const rows = this.sources[source];
    if (rows === undefined || index >= rows.count) return undefined;
    const { window } = rows;
    if (index < rows.windowStart || index >= rows.windowStart + WINDOW_ROWS) {
      this.sorted.read(window, rows.firstRow + index);
      rows.windowStart = index;
    }
    const at = (index - rows.windowStart) * Column.Count;
    return {
      cycle: window[at + Column.Cycle],
      destination: window[at + Column.Destination],
      flits: window[at + Column.Flits],
      priority: window[at + Column.Priority],
      messageClass: window[at + Column.Class],
    };
  }

  /** Gives back the temporary file. */
  close(): void {
    this.sorted.close();
  }

  private append(numbers: Float64Array, at: number): void {
    const source = numbers[at + Column.Source];
    this.sources[source] ??= {
      firstRow: this.sorted.rows,
      count: 0,
      window: new Float64Array(WINDOW_ROWS * Column.Count),
      windowStart: -WINDOW_ROWS,
    };
    this.sources[source].count++;
    this.sorted.append(numbers, at);
  }
}
