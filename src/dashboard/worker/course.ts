// Takes a subject forwards and back in slices. Every slice ends with all cores at one cycle, where the run is sampled.
import { TimeTravel } from '../../debug/time-travel.ts';
import type { Frame } from '../protocol.ts';
import { clamp } from '../screen/numbers.ts';
import type { Observer } from './observer.ts';
import type { Subject } from './subject.ts';

/** A sample costs time for every router and core. A slice lasts long enough for that to be a small share of it. */
const SLICE_MILLISECONDS = { least: 25, most: 200 };
const SAMPLES_SHARE = 0.007;
/** The weight of the newest sample in their mean cost. */
const NEWEST_WEIGHT = 0.2;
const SNAPSHOTS_SHARE = 0.015;
/** A slice that proves this much too long is cut short, which wastes what its cores have run ahead. */
const OVERRUN_MILLISECONDS = 120;
/** A slice is at most this share of the run so far, so that even a brief run has a history. */
const MOST_SHARE = 1 / 24;
const FIRST_STRIDE = 256;
/** On arriving at a cycle from afar, rates are over this share of the run before it, which is sampled this often. */
const LEAD_IN = { share: 1 / 16, least: 256, most: 16_384, samples: 16 };
/** After a step back they are over as few cycles as after some steps on. */
const STEP_LEAD_IN = 4;

export class Course {
  private readonly travel: TimeTravel;
  /** The cycles that a slice may take. */
  private stride: number = FIRST_STRIDE;
  private sampleMilliseconds: number = 0;
  private nextSnapshotAt: number = 0;
  private leadIn: { readonly from: number; readonly to: number } | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly observer: Observer,
    budgetBytes: number,
  ) {
    const sampled = {
      state: subject.state,
      get cycle(): number {
        return subject.cycle;
      },
      get finished(): boolean {
        return subject.verdict !== undefined;
      },
      runUntil: (cycle: number, shouldStop: () => boolean): void => this.runUntil(cycle, shouldStop),
    };
    const startedAt = performance.now();
    this.travel = new TimeTravel(sampled, budgetBytes);
    // The first snapshot also pays for touching all memory.
    this.nextSnapshotAt = performance.now() + (performance.now() - startedAt) / 2 / SNAPSHOTS_SHARE;
  }

  get past(): Frame['past'] {
    const { furthest, heldCycles, heldBytes } = this.travel;
    return { furthest, snapshots: heldCycles.length, bytes: heldBytes };
  }

  get isReplaying(): boolean {
    return this.travel.isReplaying;
  }

  /** Jumps to the snapshot from which a cycle is nearest, if that helps. Slices do the rest. */
  setOutFor(cycle: number, isFar: boolean): void {
    const { subject, travel } = this;
    const length = clamp(Math.floor(cycle * LEAD_IN.share), LEAD_IN.least, LEAD_IN.most);
    const from = Math.max(0, cycle - (isFar ? length : STEP_LEAD_IN));
    this.leadIn = { from, to: cycle };
    const nearest = travel.heldCycles.findLast((held) => held <= from) ?? 0;
    if (cycle >= subject.cycle && nearest <= subject.cycle) return;
    // The user will want to come back.
    if (!travel.isReplaying) travel.snapshot();
    travel.restore(from);
  }

  /** Goes towards a cycle for about the time of one slice. A goal is a cycle at which the run will stay. */
  slice(cycle: number, isGoal: boolean, isWanted: () => boolean): void {
    const { subject, travel } = this;
    const from = subject.cycle;
    const startedAt = performance.now();
    const milliseconds = clamp(
      this.sampleMilliseconds / SAMPLES_SHARE,
      SLICE_MILLISECONDS.least,
      SLICE_MILLISECONDS.most,
    );
    const shouldStop = (): boolean => isWanted() || performance.now() > startedAt + milliseconds + OVERRUN_MILLISECONDS;
    const leadIn = this.leadIn?.to === cycle ? this.leadIn : undefined;
    const isLeadingIn = leadIn !== undefined && from >= leadIn.from;
    if (from === leadIn?.from) this.observer.startWindow();
    const end = isLeadingIn
      ? Math.min(cycle, from + Math.ceil((cycle - leadIn.from) / LEAD_IN.samples))
      : (leadIn?.from ?? cycle);
    if (isGoal && !isLeadingIn && end <= travel.furthest) {
      travel.advance(end, shouldStop);
      return;
    }
    this.runUntil(Math.min(end, from + this.stride), shouldStop);
    const fitting = Math.ceil(((subject.cycle - from) * milliseconds) / (performance.now() - startedAt));
    this.stride = clamp(fitting, 1, Math.min(2 * this.stride, FIRST_STRIDE + Math.floor(subject.cycle * MOST_SHARE)));
    this.snapshotIfDue();
  }

  returnToFurthest(): void {
    this.travel.seek(this.travel.furthest);
  }

  private runUntil(cycle: number, shouldStop: () => boolean): void {
    this.subject.runUntil(cycle, shouldStop);
    const startedAt = performance.now();
    this.observer.sample();
    this.sampleMilliseconds += NEWEST_WEIGHT * (performance.now() - startedAt - this.sampleMilliseconds);
  }

  private snapshotIfDue(): void {
    const startedAt = performance.now();
    if (startedAt < this.nextSnapshotAt) return;
    this.travel.note();
    this.nextSnapshotAt = startedAt + (performance.now() - startedAt) / SNAPSHOTS_SHARE;
  }
}
