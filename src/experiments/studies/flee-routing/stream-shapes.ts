// Stream applications of 16 tasks, as task graphs. They only look like those of the flee paper, whose graphs are lost.
import type { Flow } from '../../../noc/traffic/task-graph.ts';

/** From each of `sources` to each of `destinations`. */
function between(sources: readonly number[], destinations: readonly number[], volume: number): Flow[] {
  return sources.flatMap((source) => destinations.map((destination) => ({ source, destination, volume })));
}

function chain(tasks: readonly number[], volume: number): Flow[] {
  return tasks.slice(1).flatMap((task, stage) => between([tasks[stage]], [task], volume));
}

/** Like a JPEG codec: a decoder and an encoder of eight stages each. */
export const twoChains: Flow[] = [
  ...chain([0, 1, 2, 3, 4, 5, 6, 7], 1000),
  ...chain([8, 9, 10, 11, 12, 13, 14, 15], 1000),
];

/** Like a Viterbi decoder: a fork into four workers, which widen the data for their queues, and two joins. */
export const forkJoin: Flow[] = [
  ...chain([0, 1], 1000),
  ...between([1], [2, 3, 4, 5], 250),
  ...[2, 3, 4, 5].flatMap((worker) => chain([worker, worker + 4], 1000)),
  ...between([6, 7, 8, 9], [10, 11], 250),
  ...chain([10, 12, 14], 500),
  ...chain([11, 13, 14], 500),
  ...chain([14, 15], 500),
];

/** Like an IPsec accelerator: four streams look up two databases, and share two ciphers and two hashes. */
export const sharedServices: Flow[] = [
  ...between([0, 1, 2, 3], [4, 5], 50),
  ...between([4, 5], [6, 7], 50),
  ...between([0, 1], [6], 500),
  ...between([2, 3], [7], 500),
  ...between([6, 7], [8, 9], 500),
  ...between([8], [10, 11], 500),
  ...between([9], [12, 13], 500),
  ...chain([14, 15, 5], 50),
];
