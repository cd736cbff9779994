import type { CycleBuckets } from './result.ts';

/** What people are told that cycles were spent on. */
export const BUCKET_NAMES: Record<keyof CycleBuckets, string> = {
  compute: 'computing',
  mpi: 'MPI software',
  waiting: 'waiting',
  memoryStall: 'memory stalls',
  io: 'system calls',
  done: 'finished',
};
