import { EventEmitter } from 'node:events';
import { InputError } from '../base/errors.ts';
import { layerSettings } from '../machine/presets.ts';
import type { Control, Job, Outcome, Pace, Query } from './protocol.ts';
import { WatchedRun } from './watched-run.ts';

const NEVER = Number.POSITIVE_INFINITY;

/** The run that the user asked for and perhaps a rival on another router. Both obey the same controls. */
export class Session extends EventEmitter<{ change: []; notice: [text: string] }> {
  first: WatchedRun;
  rival: WatchedRun | undefined;
  speed: number;
  /** Why the session cannot go on. */
  failure: Error | undefined;
  private showsRival: boolean = false;

  constructor(
    job: Job,
    private readonly pace: Pace,
  ) {
    super();
    this.speed = pace.speed;
    this.first = this.start(job, pace.pauseAt);
  }

  get runs(): WatchedRun[] {
    return this.rival === undefined ? [this.first] : [this.first, this.rival];
  }

  get shown(): WatchedRun {
    return (this.showsRival && this.rival) || this.first;
  }

  ask(query: Query): void {
    for (const run of this.runs)
      run.ask(run === this.shown ? query : { wholeRun: query.wholeRun, energy: query.energy });
  }

  togglePause(): void {
    this.control({ type: this.runs.some((run) => run.isRunning) ? 'pause' : 'resume' });
  }

  step(cycles: number): void {
    if (this.runs.some((run) => run.isRunning)) this.control({ type: 'pause' });
    this.control({ type: 'step', cycles });
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.control({ type: 'speed', speed });
  }

  goTo(cycle: number): void {
    this.control({ type: 'go-to', cycle, isStep: false });
  }

  stepBack(cycles: number): void {
    this.control({ type: 'go-to', cycle: Math.max(0, this.shown.position - cycles), isStep: true });
  }

  restart(): void {
    const pauseAt = this.shown.paused && this.shown.frame?.verdict === undefined ? 0 : NEVER;
    this.first = this.replace(this.first, pauseAt);
    this.rival &&= this.replace(this.rival, pauseAt);
  }

  /** If the first run is paused, the rival goes to the same cycle. */
  compareWith(router: string): void {
    const { job, frame, paused } = this.first;
    const settings = layerSettings([job.settings, { 'router.name': router }]);
    const pauseAt = paused && frame?.verdict === undefined ? (frame?.cycle ?? 0) : NEVER;
    this.rival?.discard();
    this.rival = this.start({ ...job, settings, packetLog: undefined }, pauseAt);
  }

  swap(): void {
    this.showsRival = !this.showsRival && this.rival !== undefined;
  }

  /** Ends both runs, and returns how the first went. */
  async close(): Promise<Outcome> {
    this.rival?.discard();
    const outcome = await this.first.finish();
    if (outcome === undefined || this.failure !== undefined) throw this.failure;
    return outcome;
  }

  private control(control: Control): void {
    for (const run of this.runs) run.control(control);
  }

  private replace(run: WatchedRun, pauseAt: number): WatchedRun {
    run.discard();
    const next = this.start(run.job, pauseAt);
    // The old picture stays until the new run has one, so that the screen does not flash.
    next.scene = run.scene;
    next.frame = run.frame && {
      ...run.frame,
      verdict: undefined,
      past: { ...run.frame.past, furthest: run.frame.cycle },
    };
    return next;
  }

  private start(job: Job, pauseAt: number): WatchedRun {
    const listener = {
      changed: (): void => void this.emit('change'),
      failed: (run: WatchedRun, error: Error): void => this.fail(run, error),
    };
    return new WatchedRun(job, { ...this.pace, speed: this.speed, pauseAt }, listener);
  }

  private fail(run: WatchedRun, error: Error): void {
    if (run === this.rival && error instanceof InputError) {
      this.rival = undefined;
      this.showsRival = false;
      this.emit('notice', error.message);
    } else if (this.runs.includes(run)) {
      this.failure = error;
    }
    this.emit('change');
  }
}
