import type { StateRegistry } from '../base/state.ts';
import type { Core } from '../cpu-mips/core.ts';
import { Bucket } from '../cpu-mips/core-state.ts';
import type { NetworkTotals } from '../noc/network.ts';
import { Mark } from '../runtime/host/mpi-state.ts';

export interface Moment {
  readonly cycle: number;
  readonly totals: NetworkTotals;
}

/** Hears that the region now begins, or now ends, in the present cycle. Either can happen again. */
export type RegionObserver = (edge: 'begin' | 'end') => void;

const MARKS = Mark.Finalize + 1;
const BUCKETS = Bucket.Io + 1;
const NOT_PASSED = -1;

/** The region of interest: from the first rank that enters it to the last that leaves it. */
export class RegionOfInterest {
  private readonly moments: Map<Mark, Moment> = new Map();
  /** By rank, mark and bucket: the cycles that the rank had spent when it passed the mark. */
  private readonly spent: Float64Array;

  constructor(
    ranks: number,
    state: StateRegistry,
    private readonly observer?: RegionObserver,
  ) {
    this.spent = state.float64('spent', ranks * MARKS * BUCKETS).fill(NOT_PASSED);
    state.keepMap('moments', this.moments);
  }

  /** What MPI_Pcontrol leaves open, MPI_Init decides. Without either, the region begins with the run. */
  get beginMark(): Mark | undefined {
    return [Mark.RegionBegin, Mark.Init].find((mark) => this.moments.has(mark));
  }

  /** Likewise MPI_Finalize. Without either, the region has not ended. */
  get endMark(): Mark | undefined {
    const begin = this.momentOf(this.beginMark)?.cycle ?? 0;
    return [Mark.RegionEnd, Mark.Finalize].find((mark) => (this.moments.get(mark)?.cycle ?? NOT_PASSED) >= begin);
  }

  mark(mark: Mark, core: Core, moment: Moment): void {
    const firstCounts = mark === Mark.RegionBegin || mark === Mark.Init;
    const lastCounts = mark === Mark.RegionEnd || mark === Mark.Finalize;
    if (lastCounts || (firstCounts && this.spentAt(core.rank, mark) === undefined)) {
      const row = this.rowOf(core.rank, mark);
      for (let bucket = 0; bucket < BUCKETS; bucket++) row[bucket] = core.spent(bucket);
    }
    if (!lastCounts && (!firstCounts || this.moments.has(mark))) return;
    this.moments.set(mark, moment);
    if (mark === this.beginMark) this.observer?.('begin');
    else if (mark === this.endMark) this.observer?.('end');
  }

  bounds(start: Moment, now: Moment): [Moment, Moment] {
    return [this.momentOf(this.beginMark) ?? start, this.momentOf(this.endMark) ?? now];
  }

  /** A rank's cycles by `Bucket` when it passed a mark, if it has. */
  spentAt(rank: number, mark: Mark): ArrayLike<number> | undefined {
    const row = this.rowOf(rank, mark);
    return row[0] === NOT_PASSED ? undefined : row;
  }

  private momentOf(mark: Mark | undefined): Moment | undefined {
    return mark === undefined ? undefined : this.moments.get(mark);
  }

  private rowOf(rank: number, mark: Mark): Float64Array {
    const start = (rank * MARKS + mark) * BUCKETS;
    return this.spent.subarray(start, start + BUCKETS);
  }
}
