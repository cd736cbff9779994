// Runs jobs on worker threads. V8 inlines at most four classes at a call site, so a thread that had served many
// designs would be slow at all of them: each serves one, and is then replaced.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { builtEntry } from '../../toolchain/package-files.ts';
import { type Job, RECORD_SCHEMA, type RunRecord } from './job.ts';

/** A thread is also replaced once it has worked this long, which returns its chips' memory to the host. */
const LIFETIME_SECONDS = 3;

export interface PoolOptions {
  readonly threads: number;
  /** For each job. */
  readonly timeoutSeconds: number;
  /** Gives up the jobs that are under way, and starts no more. */
  readonly signal?: AbortSignal;
  onStart?(job: Job): void;
  onRecord(job: Job, record: RunRecord): void;
}

function mishap({ key }: Job, error: unknown): RunRecord {
  const message = `the run stopped on the host: ${(error as Error).message}`;
  return { kind: 'none', status: 'error', message, schema: RECORD_SCHEMA, key, host: { seconds: 0 } };
}

/** Serves jobs from the head of the queue on one thread, for as long as they suit it. */
async function serve(queue: Job[], options: PoolOptions, signal: AbortSignal): Promise<void> {
  const worker = new Worker(builtEntry('sweep-worker'), { workerData: { timeoutSeconds: options.timeoutSeconds } });
  const { design } = queue[0];
  try {
    for (let seconds = 0; seconds < LIFETIME_SECONDS && queue[0]?.design === design; ) {
      const job = queue.shift() as Job;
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

export async function runJobs(jobs: readonly Job[], options: PoolOptions): Promise<void> {
  const queue = [...jobs];
  const failure = new AbortController();
  const lane = async (): Promise<void> => {
    const signal = AbortSignal.any([failure.signal, ...(options.signal === undefined ? [] : [options.signal])]);
    while (queue.length > 0 && !signal.aborted) await serve(queue, options, signal);
  };
  try {
    await Promise.all(Array.from({ length: options.threads }, lane));
  } finally {
    failure.abort();
  }
}
