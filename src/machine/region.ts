import type { NetworkTotals } from '../noc/network.ts';
import { Mark } from '../runtime/host/mpi-state.ts';

export interface Moment {
  readonly cycle: number;
  readonly totals: NetworkTotals;
}

/** The region of interest: from the first rank that enters it to the last that leaves it. */
export class RegionOfInterest {
  private readonly moments: Map<Mark, Moment> = new Map();

  mark(mark: Mark, moment: Moment): void {
    const firstCounts = mark === Mark.RegionBegin || mark === Mark.Init;
    const lastCounts = mark === Mark.RegionEnd || mark === Mark.Finalize;
    if (lastCounts || (firstCounts && !this.moments.has(mark))) this.moments.set(mark, moment);
  }

  /** What MPI_Pcontrol leaves open, MPI_Init and MPI_Finalize decide, and failing those the ends of the run. */
  bounds(start: Moment, now: Moment): [Moment, Moment] {
    const { moments } = this;
    const begin = moments.get(Mark.RegionBegin) ?? moments.get(Mark.Init) ?? start;
    const ends = [moments.get(Mark.RegionEnd), moments.get(Mark.Finalize)];
    return [begin, ends.find((end) => end !== undefined && end.cycle >= begin.cycle) ?? now];
  }
}
