import { sum } from '../../base/numbers.ts';
import type { Job } from './job.ts';

interface Mean {
  seconds: number;
  count: number;
}

/** How far a list of jobs has got, and how long the rest should take. */
export class Progress {
  done: number = 0;
  private readonly waiting: Set<Job>;
  private readonly startedAt: Map<Job, number> = new Map();
  private readonly byLikeness: Map<string, Mean> = new Map();
  private readonly overall: Mean = { seconds: 0, count: 0 };

  constructor(
    jobs: readonly Job[],
    private readonly threads: number,
  ) {
    this.waiting = new Set(jobs);
  }

  start(job: Job, now: number): void {
    this.startedAt.set(job, now);
  }

  finish(job: Job, now: number): void {
    const alike = this.byLikeness.get(job.likeness) ?? { seconds: 0, count: 0 };
    for (const mean of [alike, this.overall]) {
      mean.seconds += now - (this.startedAt.get(job) ?? now);
      mean.count++;
    }
    this.byLikeness.set(job.likeness, alike);
    this.waiting.delete(job);
    this.done++;
  }

  /** Unknown until a job has finished. Each job is taken to need what its like have needed. Times are in seconds. */
  secondsLeft(now: number): number | undefined {
    if (this.done === 0) return undefined;
    const needs = [...this.waiting].map((job) => {
      const { seconds, count } = this.byLikeness.get(job.likeness) ?? this.overall;
      return Math.max(0, seconds / count - (now - (this.startedAt.get(job) ?? now)));
    });
    return sum(needs) / Math.max(1, Math.min(this.threads, needs.length));
  }
}
