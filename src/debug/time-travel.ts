// A run is deterministic, so any cycle can be reached by restoring a snapshot from before it and running on from there.
import { Holdings, type Snapshot, type StateRegistry } from '../base/state.ts';

const DEFAULT_BUDGET_BYTES = 256 * 2 ** 20;
const MOST_SNAPSHOTS = 200;

/** The least host time between two snapshots: in milliseconds, and as a multiple of what taking one costs. */
interface Spacing {
  readonly milliseconds: number;
  readonly costs: number;
}
const WHILE_RUNNING: Spacing = { milliseconds: 50, costs: 30 };
/** Whoever goes back is likely to go back a little further. */
const WHILE_REPLAYING: Spacing = { milliseconds: 2, costs: 3 };
const SLICE_MILLISECONDS = 25;
const FIRST_STRIDE = 256;

/** A `Simulation` is one. Whatever else is registered in its state travels with it. */
export interface Rewindable {
  readonly cycle: number;
  readonly finished: boolean;
  readonly state: StateRegistry;
  runUntil(cycle: number, shouldStop: () => boolean): void;
}

/**
 * Holds snapshots of a run within a budget of memory, densest around its present cycle. The first, of the cycle in
 * which this was made, stays whatever its size. When snapshots are taken depends on the host, and never shows in a run.
 */
export class TimeTravel {
  /** In order of cycle. */
  private readonly held: { readonly cycle: number; readonly snapshot: Snapshot }[] = [];
  private readonly holdings: Holdings = new Holdings();
  private reached: number = 0;
  private stride: number = FIRST_STRIDE;
  /** In the host's milliseconds: what the last snapshot took, and when it was taken or one was restored. */
  private cost: number = 0;
  private lastAt: number = 0;

  constructor(
    private readonly run: Rewindable,
    private readonly budgetBytes: number = DEFAULT_BUDGET_BYTES,
  ) {
    this.snapshot();
    // The first also pays for touching all memory.
    this.cost /= 4;
  }

  /** The earliest cycle that can be reached. */
  get first(): number {
    return this.held[0].cycle;
  }

  /** The latest cycle that the run has been at. */
  get furthest(): number {
    return Math.max(this.reached, this.run.cycle);
  }

  /** Whether the present cycle has been simulated before, so that observers hear of its events a second time. */
  get isReplaying(): boolean {
    return this.run.cycle < this.reached;
  }

  get heldBytes(): number {
    return this.holdings.bytes;
  }

  get heldCycles(): number[] {
    return this.held.map(({ cycle }) => cycle);
  }

  /** Takes a snapshot if one is due. Whoever runs the run itself calls this every few milliseconds. */
  note(): void {
    this.snapshotAfter(WHILE_RUNNING);
  }

  /**
   * Goes to `cycle`, backwards or forwards, or to the run's end if that is sooner. If `shouldStop` says so it stops at
   * an earlier cycle, and another call goes on from there.
   */
  seek(cycle: number, shouldStop: () => boolean = (): boolean => false): void {
    const { run } = this;
    const goal = Math.max(cycle, this.first);
    const nearest = this.held[this.placeOf(goal)];
    if (goal < run.cycle || nearest.cycle > run.cycle) this.restore(goal);
    this.advance(goal, shouldStop);
  }

  /** Simulates every cycle up to `goal`, even if there is a snapshot on the way. */
  advance(goal: number, shouldStop: () => boolean): void {
    const { run } = this;
    while (run.cycle < goal && !run.finished) {
      const [from, startedAt, isReplay] = [run.cycle, performance.now(), goal <= this.reached];
      const cycles = Math.min(this.stride, isReplay ? Math.ceil((goal - from) * 0.75) : goal - from);
      run.runUntil(from + cycles, shouldStop);
      const fitting = Math.ceil(((run.cycle - from) * SLICE_MILLISECONDS) / (performance.now() - startedAt + 0.01));
      if (cycles === this.stride) this.stride = Math.max(1, Math.min(fitting, 4 * cycles));
      this.snapshotAfter(isReplay ? WHILE_REPLAYING : WHILE_RUNNING);
      if (shouldStop()) return;
    }
  }

  /** Restores the latest snapshot that is not after `cycle`, or the first. */
  restore(cycle: number): void {
    this.reached = this.furthest;
    this.run.state.restore(this.held[this.placeOf(cycle)].snapshot);
    this.lastAt = performance.now();
  }

  /** Takes a snapshot now, unless one of this cycle is held. */
  snapshot(): void {
    const { cycle, state } = this.run;
    const startedAt = performance.now();
    if (!this.held.some((each) => each.cycle === cycle)) {
      const snapshot = state.save();
      this.held.splice(this.held.length === 0 ? 0 : this.placeOf(cycle) + 1, 0, { cycle, snapshot });
      this.holdings.change(snapshot, 1);
      while (this.held.length > 1 && (this.heldBytes > this.budgetBytes || this.held.length > MOST_SNAPSHOTS))
        this.drop(this.leastUseful());
      this.cost = performance.now() - startedAt;
    }
    this.lastAt = performance.now();
  }

  /** The run has been changed in `cycle`, so that what it did from then on no longer holds. */
  forgetFrom(cycle: number): void {
    while (this.held.length > 1 && this.held[this.held.length - 1].cycle >= cycle) this.drop(this.held.length - 1);
    this.reached = Math.min(this.reached, cycle);
  }

  private snapshotAfter({ milliseconds, costs }: Spacing): void {
    if (performance.now() - this.lastAt >= Math.max(milliseconds, costs * this.cost)) this.snapshot();
  }

  private placeOf(cycle: number): number {
    return Math.max(
      0,
      this.held.findLastIndex((each) => each.cycle <= cycle),
    );
  }

  /** The snapshot that leaves the smallest gap, for its distance from the present and for the length of the run. */
  private leastUseful(): number {
    const { held, run, furthest } = this;
    const losses = held.map(({ cycle }, place) => {
      if (place === 0) return Number.POSITIVE_INFINITY;
      const gap = (held[place + 1]?.cycle ?? furthest) - held[place - 1].cycle;
      return gap / (1 + Math.min(Math.abs(cycle - run.cycle), (furthest - this.first) / 8));
    });
    return losses.indexOf(Math.min(...losses));
  }

  private drop(place: number): void {
    this.holdings.change(this.held.splice(place, 1)[0].snapshot, -1);
  }
}
