import type { StateRegistry } from '../../base/state.ts';

/** The share of the offered load that must stay behind in the source queues. */
const LEAST_SHORTFALL = 0.01;
/** A queue that grows steadily doubles from the middle of a run to its end. One that has settled stays level. */
const LEAST_GROWTH = 1.5;

/** A wait at the source that is under `networkLatency` never counts, since a few long packets can cause it. */
export function isLongWait(wait: number, elapsedCycles: number, networkLatency: number | null): boolean {
  return networkLatency !== null && wait > Math.max(LEAST_SHORTFALL * elapsedCycles, networkLatency);
}

/**
 * Tells saturation from mere congestion. The lag is the mean age of the oldest packet that waits at a source. Past
 * saturation it grows in proportion to time, at the share of the offered load that the network does not accept.
 */
export class Backlog {
  /** The lag is sampled at each power of two. */
  nextSampleAt: number = 1;
  latestLag: number = 0;
  /** The sample from the second quarter of the run so far. */
  earlierLag: number = 0;

  constructor(
    private readonly lag: () => number,
    state: StateRegistry,
  ) {
    state.track<Backlog>(this, 'nextSampleAt', 'latestLag', 'earlierLag');
  }

  sample(): void {
    this.earlierLag = this.latestLag;
    this.latestLag = this.lag();
    this.nextSampleAt *= 2;
  }

  isGrowing(cycle: number, networkLatency: number | null): boolean {
    const lag = this.lag();
    return isLongWait(lag, cycle, networkLatency) && lag > LEAST_GROWTH * this.earlierLag;
  }
}
