// Runs jobs on worker threads. V8 inlines at most four classes at a call site, so a thread that had served many
// designs would be slow at all of them: each serves one, and is then replaced.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { groupBy } from '../../base/text.ts';
import { builtEntry } from '../../toolchain/package-files.ts';
import { type Job, RECORD_SCHEMA, type RunRecord } from './job.ts';

/** A thread is also replaced once it has worked this long, which returns its chips' memory to the host. */
const LIFETIME_SECONDS = 20;

export interface PoolOptions {
  readonly threads: number;
  /** For each job. */
  readonly timeoutSeconds: number;
  /** Gives up the jobs that are under way, and starts no more. */
  readonly signal?: AbortSignal;
  onStart?(job: Job): void;
  onRecord(job: Job, record: RunRecord): void;
}

/** The jobs of one design that have not been started, and the threads that serve them. */
interface Queue {
  readonly jobs: Job[];
  threads: number;
}

function mishap({ key }: Job, error: unknown): RunRecord {
  const message = `the run stopped on the host: ${(error as Error).message}`;
  return { kind: 'none', status: 'error', message, schema: RECORD_SCHEMA, key, host: { seconds: 0 } };
}

/** Serves jobs on one new thread, until there are no more or it is due to be replaced. */
async function serve(jobs: Job[], options: PoolOptions, signal: AbortSignal): Promise<void> {
  // The flags of a user's script, such as --input-type, are not for this thread.
  const worker = new Worker(builtEntry('sweep-worker'), {
    execArgv: [],
    workerData: { timeoutSeconds: options.timeoutSeconds },
  });
  try {
    for (let seconds = 0; seconds < LIFETIME_SECONDS && jobs.length > 0; ) {
      const job = jobs.shift() as Job;
      options.onStart?.(job);
      worker.postMessage(job);
      const record = await once(worker, 'message', { signal }).then(
        ([answer]) => answer as RunRecord,
        (error) => mishap(job, error),
      );
      if (signal.aborted) return;
      options.onRecord(job, record);
      if (record.status === 'error') return;
      seconds += record.host.seconds;
    }
  } finally {
    await worker.terminate();
  }
}

/** Every thread must warm its design's code up, so threads share a design only when no other is left. */
function leastServed(queues: readonly Queue[]): Queue | undefined {
  return queues.filter(({ jobs }) => jobs.length > 0).sort((a, b) => a.threads - b.threads)[0];
}

/** The jobs of one design are started in their order. */
export async function runJobs(jobs: readonly Job[], options: PoolOptions): Promise<void> {
  const queues = [...groupBy(jobs, ({ design }) => design).values()].map((own) => ({ jobs: own, threads: 0 }));
  const failure = new AbortController();
  const lane = async (): Promise<void> => {
    const signal = AbortSignal.any([failure.signal, ...(options.signal === undefined ? [] : [options.signal])]);
    for (let queue = leastServed(queues); queue !== undefined && !signal.aborted; queue = leastServed(queues)) {
      queue.threads++;
      await serve(queue.jobs, options, signal);
      queue.threads--;
    }
  };
  try {
    await Promise.all(Array.from({ length: options.threads }, lane));
  } finally {
    failure.abort();
  }
}
