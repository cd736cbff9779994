// Runs a subject at the pace that the user has set, and takes the screen's orders between its slices.
import { FLIT_SPEED } from '../limits.ts';
import type { Control, Order, Pace, Query, Report } from '../protocol.ts';
import { Course } from './course.ts';
import { Observer } from './observer.ts';
import type { Subject } from './subject.ts';

/** A slowed run moves at most this often. */
const TICK_MILLISECONDS = 20;
/** A slowed run that falls behind makes up for at most this long. */
const MOST_ARREARS_MILLISECONDS = 250;
/** For this long, a replay gives no frame: the way from a snapshot to the goal would only flash by. */
const UNSEEN_MILLISECONDS = 300;

export class Driver {
  private readonly observer: Observer;
  private readonly course: Course;
  private speed: number;
  private pauseAt: number;
  /** The host's time that the cycles of a slowed run have used up. */
  private paidUntil: number = performance.now();
  private busyMilliseconds: number = 0;
  private lastFrame: { cycle: number; at: number; speed: number } = { cycle: 0, at: performance.now(), speed: 0 };
  private unanswered: Query | undefined;
  private unseenUntil: number = 0;
  private isStepping: boolean = false;
  private isConcluded: boolean = false;
  private cancelNext: (() => void) | undefined;

  constructor(
    private readonly subject: Subject,
    pace: Pace,
    private readonly bell: Int32Array,
    private readonly report: (report: Report) => void,
  ) {
    report({ type: 'scene', scene: subject.scene });
    this.observer = new Observer(subject);
    this.course = new Course(subject, this.observer, pace.rewindBytes);
    this.speed = pace.speed;
    this.pauseAt = pace.pauseAt;
    if (Number.isFinite(pace.pauseAt)) this.course.setOutFor(pace.pauseAt, true);
    this.schedule();
  }

  obey(order: Order): void {
    Atomics.store(this.bell, 0, 0);
    if (order.type === 'look') this.unanswered = order.query;
    else if (order.type === 'stop') this.stop();
    else this.control(order);
    this.answer();
  }

  private get isRunning(): boolean {
    return this.subject.verdict === undefined && this.subject.cycle < this.pauseAt;
  }

  private get isSlowed(): boolean {
    return Number.isFinite(this.speed) && !Number.isFinite(this.pauseAt);
  }

  private control(control: Control): void {
    const { cycle } = this.subject;
    if (control.type === 'speed') this.speed = control.speed;
    else if (control.type === 'go-to') this.setOutFor(control.cycle, control.isStep);
    else if (control.type === 'step')
      this.pauseAt = (Number.isFinite(this.pauseAt) ? this.pauseAt : cycle) + control.cycles;
    else this.pauseAt = control.type === 'pause' ? cycle : Number.POSITIVE_INFINITY;
    this.paidUntil = performance.now();
    this.isStepping = control.type === 'step' || (control.type === 'go-to' && control.isStep);
    if (control.type === 'step' && this.isRunning) this.slice();
    this.schedule();
  }

  private setOutFor(cycle: number, isStep: boolean): void {
    this.pauseAt = cycle;
    this.course.setOutFor(cycle, !isStep);
    this.lastFrame = { ...this.lastFrame, cycle: this.subject.cycle, at: performance.now() };
    if (this.course.isReplaying) this.unseenUntil = performance.now() + UNSEEN_MILLISECONDS;
  }

  private schedule(): void {
    this.cancelNext?.();
    if (!this.isRunning) return;
    const next = (): void => {
      this.slice();
      if (!this.isRunning && this.unanswered === undefined) this.report({ type: 'rest' });
      this.answer();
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
    const { subject, course, bell } = this;
    const [from, startedAt, isReplay] = [subject.cycle, performance.now(), course.isReplaying];
    this.paidUntil = Math.max(this.paidUntil, startedAt - MOST_ARREARS_MILLISECONDS - 1000 / this.speed);
    const due = this.isSlowed ? Math.floor(((startedAt - this.paidUntil) * this.speed) / 1000) : this.pauseAt - from;
    if (due === 0) return;
    course.slice(from + due, Number.isFinite(this.pauseAt), () => Atomics.load(bell, 0) !== 0);
    Atomics.store(bell, 0, 0);
    this.paidUntil += (1000 * (subject.cycle - from)) / this.speed;
    if (!isReplay) this.busyMilliseconds += performance.now() - startedAt;
    if (subject.verdict !== undefined) this.conclude();
  }

  private answer(): void {
    const { unanswered: query, lastFrame } = this;
    const at = performance.now();
    if (query === undefined || (this.isRunning && at < this.unseenUntil)) return;
    this.unanswered = undefined;
    const { cycle, verdict } = this.subject;
    const lately = (1000 * (cycle - lastFrame.cycle)) / (at - lastFrame.at) || 0;
    const weight = Math.min(1, (at - lastFrame.at) / 1000);
    const speed = lastFrame.speed === 0 ? lately : lastFrame.speed + weight * (lately - lastFrame.speed);
    this.lastFrame = { cycle, at, speed };
    const showsFlits = verdict === undefined && (this.isStepping || this.speed <= FLIT_SPEED);
    const frame = {
      ...this.observer.frame(query, showsFlits),
      past: this.course.past,
      speed,
      paused: !this.isRunning,
      hasTimeToSpare: this.isSlowed && at - this.paidUntil < MOST_ARREARS_MILLISECONDS + 1000 / this.speed,
    };
    this.report({ type: 'frame', frame: { ...frame, milliseconds: performance.now() - at } });
  }

  /** The user who leaves gets the run as far as it has ever gone, which is what its packet log holds. */
  private stop(): void {
    this.cancelNext?.();
    if (!this.isConcluded) this.course.returnToFurthest();
    this.conclude();
  }

  private conclude(): void {
    if (this.isConcluded) return;
    this.isConcluded = true;
    const wasStopped = this.subject.verdict === undefined;
    this.report({ type: 'outcome', outcome: { ...this.subject.conclude(this.busyMilliseconds / 1000), wasStopped } });
  }
}
