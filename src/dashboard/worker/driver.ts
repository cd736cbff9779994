// Runs a subject in slices, at the pace that the user has set. Every slice ends with all cores at one cycle, which is
// where the run is sampled and orders are taken.
import { FLIT_SPEED } from '../limits.ts';
import type { Order, Pace, Query, Report } from '../protocol.ts';
import { clamp } from '../screen/numbers.ts';
import { Observer } from './observer.ts';
import type { Subject } from './subject.ts';

/** A sample costs time for every router and core. A slice lasts long enough for that to be a small share of it. */
const SLICE_MILLISECONDS = { least: 25, most: 200 };
const SAMPLES_SHARE = 0.007;
/** The weight of the newest sample in their mean cost. */
const NEWEST_WEIGHT = 0.2;
/** A slice that proves this much too long is cut short, which wastes what its cores have run ahead. */
const OVERRUN_MILLISECONDS = 120;
/** A slice is at most this share of the run so far, so that even a brief run has a history. */
const MOST_SHARE = 1 / 24;
const FIRST_STRIDE = 256;
/** A slowed run moves at most this often. */
const TICK_MILLISECONDS = 20;
/** A slowed run that falls behind makes up for at most this long. */
const MOST_ARREARS_MILLISECONDS = 250;

export class Driver {
  private readonly observer: Observer;
  private sampleMilliseconds: number = 0;
  private speed: number;
  private pauseAt: number;
  /** The cycles that a slice may take. */
  private stride: number = FIRST_STRIDE;
  /** The host's time that the cycles of a slowed run have used up. */
  private paidUntil: number = performance.now();
  private busyMilliseconds: number = 0;
  private lastFrame: { cycle: number; at: number; speed: number } = { cycle: 0, at: performance.now(), speed: 0 };
  private isStepping: boolean = false;
  private isConcluded: boolean = false;
  private cancelNext: (() => void) | undefined;

  constructor(
    private readonly subject: Subject,
    pace: Pace,
    private readonly bell: Int32Array,
    private readonly report: (report: Report) => void,
  ) {
    this.observer = new Observer(subject);
    this.speed = pace.speed;
    this.pauseAt = pace.pauseAt;
    report({ type: 'scene', scene: subject.scene });
    this.schedule();
  }

  obey(order: Order): void {
    const { cycle } = this.subject;
    if (order.type === 'look') {
      this.look(order.query);
      return;
    }
    if (order.type === 'stop') this.conclude();
    else if (order.type === 'speed') this.speed = order.speed;
    else if (order.type === 'go-to' && order.cycle < cycle) this.report({ type: 'overshot', cycle: order.cycle });
    else if (order.type === 'go-to') this.pauseAt = order.cycle;
    else if (order.type === 'step')
      this.pauseAt = (Number.isFinite(this.pauseAt) ? this.pauseAt : cycle) + order.cycles;
    else this.pauseAt = order.type === 'pause' ? cycle : Number.POSITIVE_INFINITY;
    this.paidUntil = performance.now();
    this.isStepping = order.type === 'step';
    if (this.isStepping && this.isRunning) this.slice();
    this.schedule();
  }

  private get isRunning(): boolean {
    return !this.isConcluded && this.subject.cycle < this.pauseAt;
  }

  private get isSlowed(): boolean {
    return Number.isFinite(this.speed) && !Number.isFinite(this.pauseAt);
  }

  private get sliceMilliseconds(): number {
    return clamp(this.sampleMilliseconds / SAMPLES_SHARE, SLICE_MILLISECONDS.least, SLICE_MILLISECONDS.most);
  }

  private schedule(): void {
    this.cancelNext?.();
    if (!this.isRunning) return;
    const next = (): void => {
      this.slice();
      this.schedule();
    };
    const wait = this.isSlowed
      ? this.paidUntil + Math.max(1000 / this.speed, TICK_MILLISECONDS) - performance.now()
      : 0;
    if (wait > 0) {
      const timeout = setTimeout(next, wait);
      this.cancelNext = (): void => clearTimeout(timeout);
    } else {
      const immediate = setImmediate(next);
      this.cancelNext = (): void => clearImmediate(immediate);
    }
  }

  private slice(): void {
    const { subject } = this;
    const from = subject.cycle;
    const startedAt = performance.now();
    this.paidUntil = Math.max(this.paidUntil, startedAt - MOST_ARREARS_MILLISECONDS - 1000 / this.speed);
    const due = this.isSlowed ? Math.floor(((startedAt - this.paidUntil) * this.speed) / 1000) : this.pauseAt - from;
    if (due === 0) return;
    const deadline = startedAt + this.sliceMilliseconds + OVERRUN_MILLISECONDS;
    const shouldStop = (): boolean => Atomics.load(this.bell, 0) !== 0 || performance.now() > deadline;
    subject.runUntil(from + Math.min(this.stride, due), shouldStop);
    Atomics.store(this.bell, 0, 0);
    const cycles = subject.cycle - from;
    const stoppedAt = performance.now();
    const fitting = Math.ceil((cycles * this.sliceMilliseconds) / (stoppedAt - startedAt));
    this.stride = Math.max(
      1,
      Math.min(fitting, 2 * this.stride, FIRST_STRIDE + Math.floor(subject.cycle * MOST_SHARE)),
    );
    this.paidUntil += (1000 * cycles) / this.speed;
    this.observer.sample();
    this.sampleMilliseconds += NEWEST_WEIGHT * (performance.now() - stoppedAt - this.sampleMilliseconds);
    this.busyMilliseconds += performance.now() - startedAt;
    if (subject.verdict !== undefined) this.conclude();
  }

  private look(query: Query): void {
    const { cycle, verdict } = this.subject;
    const { lastFrame } = this;
    const at = performance.now();
    const lately = (1000 * (cycle - lastFrame.cycle)) / (at - lastFrame.at);
    const weight = Math.min(1, (at - lastFrame.at) / 1000);
    const speed = lastFrame.speed === 0 ? lately : lastFrame.speed + weight * (lately - lastFrame.speed);
    this.lastFrame = { cycle, at, speed };
    const paused = !this.isRunning;
    const showsFlits = verdict === undefined && (this.isStepping || this.speed <= FLIT_SPEED);
    const frame = this.observer.frame(query, showsFlits);
    const hasTimeToSpare = this.isSlowed && at - this.paidUntil < MOST_ARREARS_MILLISECONDS + 1000 / this.speed;
    const milliseconds = performance.now() - at;
    this.report({ type: 'frame', frame: { ...frame, speed, paused, hasTimeToSpare, milliseconds } });
  }

  private conclude(): void {
    if (this.isConcluded) return;
    this.isConcluded = true;
    const wasStopped = this.subject.verdict === undefined;
    this.report({ type: 'outcome', outcome: { ...this.subject.conclude(this.busyMilliseconds / 1000), wasStopped } });
  }
}
