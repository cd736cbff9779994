// Gets the results of a list of jobs: from earlier runs, from this computer's threads, or from a cluster.
import { printable } from '../../base/errors.ts';
import { counted, grouped } from '../../base/text.ts';
import { type Measures, measuresOf } from '../../experiments/compare/measures.ts';
import type { Job } from '../../experiments/sweep/job.ts';
import { shardOf } from '../../experiments/sweep/plan.ts';
import { runJobs } from '../../experiments/sweep/pool.ts';
import { Progress } from '../../experiments/sweep/progress.ts';
import { SlurmArray, type SlurmRequest } from '../../experiments/sweep/slurm.ts';
import { RunStore } from '../../experiments/sweep/store.ts';
import { printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import { type Execution, executionOf, type SweepOptions } from './options.ts';

const PROGRESS_MILLISECONDS = 500;

/** Why there is nothing to report yet. */
export interface Unfinished {
  readonly status: 'shard' | 'pending' | 'interrupted';
  readonly message: string;
}

function now(): number {
  return performance.now() / 1000;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export class Session {
  /** By the job's key. */
  readonly results: Map<string, Measures> = new Map();
  private readonly execution: Execution;
  private readonly terminal: HostTerminal = new HostTerminal({ echo: false, tagged: false });
  private readonly startedAt: number = now();
  private opened: RunStore | undefined;
  private ran: number = 0;

  /** Checks the options, and touches nothing yet. */
  constructor(
    private readonly options: SweepOptions,
    private readonly timeoutSeconds: number = Number.POSITIVE_INFINITY,
  ) {
    this.execution = executionOf(options);
  }

  get store(): RunStore {
    this.opened ??= RunStore.of(this.options.out, this.timeoutSeconds);
    return this.opened;
  }

  get host(): { seconds: number; ran: number; reused: number } {
    return { seconds: now() - this.startedAt, ran: this.ran, reused: this.results.size - this.ran };
  }

  /** Fills `results`, or says why it cannot yet. */
  async complete(jobs: readonly Job[]): Promise<Unfinished | undefined> {
    const { shard, slurm } = this.execution;
    for (const folder of this.options.merge ?? [])
      this.store.merge(
        folder,
        jobs.map(({ key }) => key),
      );
    if (slurm !== undefined) return this.throughSlurm(jobs, slurm);
    const own = shard === undefined ? jobs : shardOf(jobs, shard.index, shard.count);
    await this.runHere(this.options.fresh ? own : this.missing(own));
    if (this.results.size < own.length) {
      const message = `interrupted with ${this.doneOf(own)} saved. The same command goes on from there${this.options.fresh ? ', without --fresh' : ''}.`;
      return { status: 'interrupted', message };
    }
    if (shard === undefined) return undefined;
    const message = `shard ${shard.index}/${shard.count} is done, with ${counted(own.length, 'run')} of ${grouped(jobs.length)}. Once all are, the same command without --shard merges them.`;
    return { status: 'shard', message };
  }

  /** Tells the user where things stand, and returns the exit status. */
  leave({ status, message }: Unfinished): number {
    if (this.options.json) printJson({ schema: 1, status, message, host: this.host });
    this.terminal.say(`manymips: ${printable(message)}`);
    return status === 'interrupted' ? ExitStatus.Interrupted : ExitStatus.Ok;
  }

  /** The last line, on stderr. */
  close(report: string | undefined): void {
    if (this.options.quiet) return;
    const { seconds, ran, reused } = this.host;
    const earlier = reused === 0 ? '' : ` and reused ${grouped(reused)} from before`;
    const where =
      report === undefined ? 'Add --out FOLDER for a report with plots.' : `The report is ${printable(report)}`;
    this.terminal.say(`\nMade ${counted(ran, 'run')}${earlier}, in ${seconds.toFixed(1)} s. ${where}`);
  }

  private doneOf(jobs: readonly Job[]): string {
    return `${grouped(this.results.size)} of ${counted(jobs.length, 'run')}`;
  }

  /** Loads what the store has of these jobs, and returns the others. */
  private missing(jobs: readonly Job[]): Job[] {
    for (const { key } of jobs) {
      const record = this.results.has(key) ? undefined : this.store.read(key);
      if (record !== undefined) this.results.set(key, measuresOf(record));
    }
    return jobs.filter(({ key }) => !this.results.has(key));
  }

  private async runHere(jobs: readonly Job[]): Promise<void> {
    const { store, results, timeoutSeconds } = this;
    const { threads } = this.execution;
    const progress = new Progress(jobs, threads);
    const total = results.size + jobs.length;
    const ticker = setInterval(() => this.options.quiet || this.showProgress(progress, total), PROGRESS_MILLISECONDS);
    const stop = new AbortController();
    const interrupt = (): void => stop.abort();
    process.once('SIGINT', interrupt);
    try {
      await runJobs(jobs, {
        threads,
        timeoutSeconds,
        signal: stop.signal,
        onStart: (job): void => progress.start(job, now()),
        onRecord: (job, record): void => {
          if (record.status !== 'error') store.save(record);
          results.set(job.key, measuresOf(record));
          progress.finish(job, now());
          this.ran++;
        },
      });
    } finally {
      clearInterval(ticker);
      process.off('SIGINT', interrupt);
      this.terminal.say();
    }
  }

  private showProgress(progress: Progress, total: number): void {
    const left = progress.secondsLeft(now());
    const estimate = left === undefined ? '' : `, about ${duration(Math.max(1, left))} left`;
    this.terminal.progress(
      `${grouped(this.results.size)} of ${counted(total, 'run')} done in ${duration(now() - this.startedAt)}${estimate}`,
    );
  }

  private async throughSlurm(jobs: readonly Job[], request: SlurmRequest): Promise<Unfinished | undefined> {
    if (this.missing(jobs).length === 0) return undefined;
    const array = new SlurmArray(request, jobs);
    const pending = (what: string): Unfinished | undefined =>
      this.missing(jobs).length === 0
        ? undefined
        : {
            status: 'pending',
            message: `${what}. ${this.doneOf(jobs)} are done; the same command later merges them, or submits what is missing.`,
          };
    const live = await array.liveId();
    // Tasks may have ended since the store was read.
    if (live !== undefined || this.missing(jobs).length === 0)
      return pending(`Slurm job ${live} is still in the queue`);
    const { id, shards, script } = await array.submit(this.missing(jobs), this.store);
    return pending(`submitted ${script} as Slurm job ${id}, with ${counted(shards, 'task')}`);
  }
}
