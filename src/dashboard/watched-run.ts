import { Worker } from 'node:worker_threads';
import { InputError } from '../base/errors.ts';
import { builtEntry } from '../toolchain/package-files.ts';
import { MOST_OUTPUT_LINES } from './limits.ts';
import type {
  Control,
  Frame,
  Job,
  Order,
  Outcome,
  OutputLine,
  Pace,
  Query,
  Report,
  Scene,
  WorkerStart,
} from './protocol.ts';
import { clamp } from './screen/numbers.ts';

/** Between frames. Those that are slow to make come less often, so that they take only a small share of the run's time. */
const GAP_MILLISECONDS = { slowed: 80, least: 200, most: 600 };
const FRAMES_SHARE = 0.015;

export interface RunListener {
  changed(): void;
  /** The run cannot go on. An `InputError` says that its settings or files are at fault. */
  failed(run: WatchedRun, error: Error): void;
}

/** The screen's end of a run in a worker. It asks for one frame at a time, so a slow terminal builds no backlog. */
export class WatchedRun {
  scene: Scene | undefined;
  frame: Frame | undefined;
  output: readonly OutputLine[] = [];
  /** This follows the keys at once, and the worker once that has caught up. */
  paused: boolean;
  /** The cycle that it has been told to go to, until it is there. */
  private goal: number | undefined;
  private readonly worker: Worker;
  private readonly outcome: Promise<Outcome | undefined>;
  private readonly bell: Int32Array = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private query: Query = {};
  private isLooking: boolean = false;
  /** Whether an order or a new query has gone out since the frame that is awaited was asked for. */
  private isStale: boolean = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly job: Job,
    pace: Pace,
    private readonly listener: RunListener,
  ) {
    this.paused = pace.pauseAt === 0;
    this.worker = new Worker(builtEntry('dashboard-worker'), {
      workerData: { job, pace, bell: this.bell } satisfies WorkerStart,
    });
    this.worker.on('error', (error) => listener.failed(this, error));
    this.outcome = new Promise((resolve) => {
      this.worker.on('exit', () => resolve(undefined));
      this.worker.on('message', (report: Report) => {
        if (report.type === 'outcome') resolve(report.outcome);
        else if (report.type === 'refusal') listener.failed(this, new InputError(report.message));
        else if (report.type === 'scene') this.scene = report.scene;
        else if (report.type === 'frame') this.receive(report.frame);
        else if (!this.isLooking) this.look();
      });
    });
    this.look();
  }

  get isRunning(): boolean {
    return !this.paused && this.frame?.verdict === undefined;
  }

  /** From which a key goes back or on, so that keys in quick succession add up. */
  get position(): number {
    return this.goal ?? this.frame?.cycle ?? 0;
  }

  control(control: Control): void {
    if (control.type !== 'speed') {
      this.paused = control.type === 'go-to' ? control.isStep : control.type !== 'resume';
      this.goal = control.type === 'go-to' ? control.cycle : undefined;
    }
    this.ring();
    this.send(control);
    this.look();
  }

  ask(query: Query): void {
    // Infinity has no JSON, but it is the only thing that becomes null.
    if (JSON.stringify(query) === JSON.stringify(this.query)) return;
    this.query = query;
    this.ring();
    this.look();
  }

  /** Ends the run where it is. There is no outcome if the run has failed. */
  async finish(): Promise<Outcome | undefined> {
    this.ring();
    this.send({ type: 'stop' });
    const outcome = await this.outcome;
    this.discard();
    return outcome;
  }

  discard(): void {
    clearTimeout(this.timer);
    this.worker.removeAllListeners('message');
    void this.worker.terminate();
  }

  private send(order: Order): void {
    this.worker.postMessage(order);
  }

  /** Has the worker cut its slice short, since the user is waiting. */
  private ring(): void {
    Atomics.store(this.bell, 0, 1);
  }

  private look(): void {
    clearTimeout(this.timer);
    this.isStale = this.isLooking;
    if (!this.isLooking) this.send({ type: 'look', query: this.query });
    this.isLooking = true;
  }

  private receive(frame: Frame): void {
    this.frame = frame;
    if (frame.nodeOfRank !== undefined) this.scene &&= { ...this.scene, nodeOfRank: frame.nodeOfRank };
    this.isLooking = false;
    if (frame.output?.replaces) this.output = [];
    if (frame.output?.lines.length) this.output = this.output.concat(frame.output.lines).slice(-MOST_OUTPUT_LINES);
    if (this.isStale) {
      this.ring();
      this.look();
    } else {
      this.paused = frame.paused;
      if (frame.paused) this.goal = undefined;
      const { slowed, least, most } = GAP_MILLISECONDS;
      const gap = frame.hasTimeToSpare ? slowed : clamp(frame.milliseconds / FRAMES_SHARE, least, most);
      if (!frame.paused) this.timer = setTimeout(() => this.look(), gap);
    }
    this.listener.changed();
  }
}
