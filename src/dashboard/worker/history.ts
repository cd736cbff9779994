import { Doing } from '../../debug/doing.ts';
import type { HistoryView, Query } from '../protocol.ts';
import { sum } from '../screen/numbers.ts';
import type { Reading } from './subject.ts';

/** On a larger chip, neighbouring ranks share a lane. */
const MOST_LANES = 128;
/** This many of the newest samples are all kept, and about as many older ones, evenly spaced. */
const KEPT_SAMPLES = 384;

const NEARLY_ALL = 0.75;
const MUCH = 0.35;

/** A sample is a row of counts since cycle 0. */
const enum Count {
  Cycle,
  Instructions,
  Flits,
  Packets,
  PacketCycles,
  /** From here on, cycles by lane and `Doing`. */
  Lanes,
}

/** The place of the greatest value, or of the last among equals. */
export function greatestOf(values: ArrayLike<number>): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] >= values[best]) best = index;
  return best;
}

/** Computing hides anything else only if it took nearly all the time. `cycles` is by `Doing`, and is spoilt. */
function markOf(cycles: Float64Array): number {
  const computing = cycles[Doing.Computing] / sum(cycles);
  if (computing >= NEARLY_ALL) return 2 * Doing.Computing + 1;
  cycles[Doing.Computing] = 0;
  return 2 * greatestOf(cycles) + (computing < MUCH ? 1 : 0);
}

/** A run's past in bounded memory. Between two samples, everything is taken to have gone at an even rate. */
export class History {
  private readonly ranksInLane: number;
  private readonly lanes: number;
  private samples: Float64Array[];

  constructor(ranks: number) {
    this.ranksInLane = Math.max(1, Math.ceil(ranks / MOST_LANES));
    this.lanes = Math.ceil(ranks / this.ranksInLane);
    this.samples = [this.emptySample()];
  }

  add({ cycle, instructions, totals, doing, spent }: Reading): void {
    if (cycle === this.lastCycle) return;
    const sample = this.emptySample();
    sample.set([cycle, instructions, totals.flits, totals.packets, totals.packetCycles]);
    for (let rank = 0; rank < doing.length; rank++) {
      const lane = Count.Lanes + Math.floor(rank / this.ranksInLane) * Doing.Count;
      for (let kind = 0; kind < Doing.Count; kind++) sample[lane + kind] += spent[rank * Doing.Count + kind];
    }
    if (this.samples.push(sample) > 3 * KEPT_SAMPLES) this.thin();
  }

  view({ span, columns, lanes }: NonNullable<Query['history']>): HistoryView {
    const to = Math.min(Math.max(span.end, span.cycles), this.lastCycle);
    const from = Math.max(0, to - span.cycles);
    const edges = Array.from({ length: columns + 1 }, (_, edge) =>
      this.countsAt(from + ((to - from) * edge) / columns),
    );
    const gain = (column: number, count: number): number => edges[column + 1][count] - edges[column][count];
    const ratios = (count: Count, per: Count): Float64Array =>
      Float64Array.from({ length: columns }, (_, column) => gain(column, count) / gain(column, per) || 0);
    const shown = Math.min(lanes, this.lanes);
    const firstLane = (row: number): number => Math.floor((row * this.lanes) / shown);
    const sums = new Float64Array(Doing.Count);
    const markAt = (row: number, column: number): number => {
      sums.fill(0);
      const [before, after, end] = [edges[column], edges[column + 1], firstLane(row + 1) * Doing.Count];
      for (let at = firstLane(row) * Doing.Count; at < end; at++) {
        sums[at % Doing.Count] += after[Count.Lanes + at] - before[Count.Lanes + at];
      }
      return markOf(sums);
    };
    const rows = Array.from({ length: to === from ? 0 : shown }, (_, row) => row);
    return {
      from,
      to,
      lanes: rows.map((row) => firstLane(row) * this.ranksInLane),
      marks: rows.map((row) => Uint8Array.from({ length: columns }, (_, column) => markAt(row, column))),
      instructions: ratios(Count.Instructions, Count.Cycle),
      flits: ratios(Count.Flits, Count.Cycle),
      latency: ratios(Count.PacketCycles, Count.Packets),
    };
  }

  private get lastCycle(): number {
    return this.samples[this.samples.length - 1][Count.Cycle];
  }

  private emptySample(): Float64Array {
    return new Float64Array(Count.Lanes + this.lanes * Doing.Count);
  }

  private countsAt(cycle: number): Float64Array {
    const index = this.samples.findLastIndex((sample) => sample[Count.Cycle] <= cycle);
    const [before, after] = [this.samples[index], this.samples[index + 1]];
    if (after === undefined) return before;
    const share = (cycle - before[Count.Cycle]) / (after[Count.Cycle] - before[Count.Cycle]);
    const counts = this.emptySample();
    for (let at = 0; at < counts.length; at++) counts[at] = before[at] + share * (after[at] - before[at]);
    return counts;
  }

  private thin(): void {
    const spacing = this.lastCycle / KEPT_SAMPLES;
    const slotOf = (index: number): number => Math.floor(this.samples[index][Count.Cycle] / spacing);
    const firstNew = this.samples.length - KEPT_SAMPLES;
    this.samples = this.samples.filter(
      (_, index) => index === 0 || index >= firstNew || slotOf(index) > slotOf(index - 1),
    );
  }
}
