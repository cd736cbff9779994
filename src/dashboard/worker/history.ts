import type { StateRegistry } from '../../base/state.ts';
import { Doing } from '../../debug/doing.ts';
import type { HistoryView, Query } from '../protocol.ts';
import type { Reading } from './subject.ts';

/** On a larger chip, neighbouring ranks share a lane. */
const MOST_LANES = 128;
/** This many of the newest samples are all kept, and about as many older ones, evenly spaced. */
const KEPT_SAMPLES = 384;

/** A view that follows the present gives this share to the future, if any is known. */
const AHEAD_SHARE = 1 / 4;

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

/** For some lanes of a sample. Computing hides anything else only if it took nearly all the time. */
function markOf(sample: Float64Array, firstLane: number, endLane: number): number {
  let all = 0;
  let computing = 0;
  let most = 0;
  let mostly = 0;
  for (let doing = 0; doing < Doing.Count; doing++) {
    let cycles = 0;
    for (let lane = firstLane; lane < endLane; lane++) cycles += sample[Count.Lanes + lane * Doing.Count + doing];
    all += cycles;
    if (doing === Doing.Computing) computing = cycles;
    else if (cycles >= most) {
      most = cycles;
      mostly = doing;
    }
  }
  if (computing >= NEARLY_ALL * all) return 2 * Doing.Computing + 1;
  return 2 * mostly + (computing < MUCH * all ? 1 : 0);
}

type Samples = readonly Float64Array[];

function lastCycleOf(samples: Samples): number {
  return samples[samples.length - 1][Count.Cycle];
}

/** Adds the counts at a cycle to some sums. Between two samples, everything is taken to have gone at an even rate. */
function addCountsAt(samples: Samples, cycle: number, weight: 1 | -1, sums: Float64Array): void {
  let [low, high] = [0, samples.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (samples[middle][Count.Cycle] <= cycle) low = middle;
    else high = middle - 1;
  }
  const before = samples[low];
  const after = samples[low + 1] ?? before;
  const share = before === after ? 0 : (cycle - before[Count.Cycle]) / (after[Count.Cycle] - before[Count.Cycle]);
  for (let at = 0; at < sums.length; at++) sums[at] += weight * (before[at] + share * (after[at] - before[at]));
}

/** A run's past in bounded memory and, after it has gone back, what is known of its future. */
export class History {
  private readonly ranksInLane: number;
  private readonly lanes: number;
  private samples: Float64Array[];
  /** The samples with which the run got furthest before it went back. */
  private furthest: Samples;

  constructor(ranks: number) {
    this.ranksInLane = Math.max(1, Math.ceil(ranks / MOST_LANES));
    this.lanes = Math.ceil(ranks / this.ranksInLane);
    this.samples = [this.emptySample()];
    this.furthest = [...this.samples];
  }

  register(state: StateRegistry): void {
    state.keep<Samples>('history', {
      save: () => [...this.samples],
      restore: (saved) => {
        if (this.lastCycle >= lastCycleOf(this.furthest)) this.furthest = this.samples;
        this.samples = [...saved];
      },
    });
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
    const known = [...this.samples, ...this.furthest.filter((sample) => sample[Count.Cycle] > this.lastCycle)];
    const end = Number.isFinite(span.end) ? span.end : this.lastCycle + Math.floor(span.cycles * AHEAD_SHARE);
    const to = Math.min(Math.max(end, span.cycles), lastCycleOf(known));
    const from = Math.max(0, to - span.cycles);
    const rows = to === from ? 0 : Math.min(lanes, this.lanes);
    const firstLanes = Array.from({ length: rows + 1 }, (_, row) => Math.floor((row * this.lanes) / rows));
    const view = {
      from,
      to,
      lanes: firstLanes.slice(0, rows).map((lane) => lane * this.ranksInLane),
      marks: new Uint8Array(rows * columns),
      instructions: new Float64Array(columns),
      flits: new Float64Array(columns),
      latency: new Float64Array(columns),
    };
    const gains = this.emptySample();
    const edge = (column: number): number => from + ((to - from) * column) / columns;
    for (let column = 0; column < columns; column++) {
      gains.fill(0);
      addCountsAt(known, edge(column), -1, gains);
      addCountsAt(known, edge(column + 1), 1, gains);
      view.instructions[column] = gains[Count.Instructions] / gains[Count.Cycle] || 0;
      view.flits[column] = gains[Count.Flits] / gains[Count.Cycle] || 0;
      view.latency[column] = gains[Count.PacketCycles] / gains[Count.Packets] || 0;
      for (let row = 0; row < rows; row++)
        view.marks[row * columns + column] = markOf(gains, firstLanes[row], firstLanes[row + 1]);
    }
    return view;
  }

  private get lastCycle(): number {
    return lastCycleOf(this.samples);
  }

  private emptySample(): Float64Array {
    return new Float64Array(Count.Lanes + this.lanes * Doing.Count);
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
