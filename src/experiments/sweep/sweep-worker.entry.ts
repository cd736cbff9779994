// A thread of the pool. It answers each job with its record.
import { parentPort, workerData } from 'node:worker_threads';
import type { Job } from './job.ts';
import { runJob } from './run-job.ts';

parentPort?.on('message', (job: Job) => parentPort?.postMessage(runJob(job, workerData.timeoutSeconds)));
