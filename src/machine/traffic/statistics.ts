// Summaries of a stream of samples, in memory that does not depend on how many there are.
import type { StateRegistry } from '../../base/state.ts';

/** Values below twice this are counted exactly. Above, each doubling has this many bins. */
const BINS_PER_OCTAVE = 512;
const OCTAVES = 45;

/** Counts whole numbers, exactly up to 1,023 and to 0.2% above. */
export class Histogram {
  count: number = 0;
  min: number = 0;
  max: number = 0;
  private readonly bins: Float64Array;

  constructor(state: StateRegistry) {
    state.track<Histogram>(this, 'count', 'min', 'max');
    this.bins = state.float64('bins', OCTAVES * BINS_PER_OCTAVE);
  }

  add(value: number): void {
    if (this.count++ === 0 || value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    let bin = 0;
    let scaled = value;
    for (; scaled >= 2 * BINS_PER_OCTAVE; bin += BINS_PER_OCTAVE) scaled = Math.floor(scaled / 2);
    this.bins[bin + scaled]++;
  }

  /** The least value that `percent` in a hundred samples do not exceed. */
  percentile(percent: number): number {
    let bin = 0;
    for (let seen = this.bins[0]; 100 * seen < percent * this.count; seen += this.bins[bin]) bin++;
    const halvings = Math.max(0, Math.floor(bin / BINS_PER_OCTAVE) - 1);
    return Math.max(this.min, (bin - halvings * BINS_PER_OCTAVE) * 2 ** halvings);
  }

  clear(): void {
    this.count = 0;
    this.max = 0;
    this.bins.fill(0);
  }
}

const BATCHES = 32;
const FEWEST_BATCHES = 8;

const STUDENT_T_OF_FEW_DEGREES = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447];

/** The 97.5th percentile of Student's t. Fisher's expansion is right to three digits from 7 degrees up. */
export function studentT(degrees: number): number {
  return STUDENT_T_OF_FEW_DEGREES[degrees - 1] ?? 1.96 + 2.372 / degrees + 2.823 / degrees ** 2 + 2.556 / degrees ** 3;
}

/** Half the width of the 95% confidence interval of the ratio of two sums, from independent parts of each. */
function ratioInterval(parts: { sum: number; count: number }[]): number | null {
  if (parts.length < FEWEST_BATCHES) return null;
  const count = parts.reduce((total, part) => total + part.count, 0);
  const ratio = parts.reduce((total, part) => total + part.sum, 0) / count;
  const squares = parts.reduce((total, part) => total + (part.sum - ratio * part.count) ** 2, 0);
  return (studentT(parts.length - 1) * Math.sqrt((squares * parts.length) / (parts.length - 1))) / count;
}

/**
 * Confidence intervals by the method of batch means. Successive packets meet the same congestion and are far from
 * independent, but long stretches of time nearly are. The batches double in length whenever time outgrows them.
 */
export class Batches {
  batchCycles: number = 1;
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;

  constructor(state: StateRegistry) {
    state.track<Batches>(this, 'batchCycles');
    this.sums = state.float64('sums', BATCHES);
    this.counts = state.float64('counts', BATCHES);
  }

  /** `time` is in cycles since the last `clear`. */
  add(time: number, value: number): void {
    while (time >= BATCHES * this.batchCycles) this.mergePairs();
    const batch = Math.floor(time / this.batchCycles);
    this.sums[batch] += value;
    this.counts[batch]++;
  }

  /** Half the width of the 95% interval of the mean value, or null with too few samples. */
  meanInterval(): number | null {
    const parts = Array.from(this.sums, (sum, batch) => ({ sum, count: this.counts[batch] }));
    return ratioInterval(parts.filter(({ count }) => count > 0));
  }

  /** Likewise for the sum of values per cycle, after `cycles` have passed. */
  rateInterval(cycles: number): number | null {
    const whole = this.sums.subarray(0, Math.floor(cycles / this.batchCycles));
    return ratioInterval(Array.from(whole, (sum) => ({ sum, count: this.batchCycles })));
  }

  clear(): void {
    this.batchCycles = 1;
    this.sums.fill(0);
    this.counts.fill(0);
  }

  private mergePairs(): void {
    for (const column of [this.sums, this.counts]) {
      for (let batch = 0; batch < BATCHES / 2; batch++) column[batch] = column[2 * batch] + column[2 * batch + 1];
      column.fill(0, BATCHES / 2);
    }
    this.batchCycles *= 2;
  }
}
