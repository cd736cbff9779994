// The video object plane decoder of Chen's thesis survives only as a figure that we lack. This is the graph of 16 tasks
// that circulates in benchmarks of mapping, in MB/s. Its tasks count from 1.
import type { Flow } from '../../../noc/traffic/task-graph.ts';

const EDGES =
  '1>2:70 2>3:362 3>4:362 4>5:362 4>16:49 16>5:27 5>6:357 6>7:353 7>8:300 8>9:313 8>10:500 9>10:313 10>9:94 ' +
  '11>12:16 12>6:16 12>9:16 12>13:16 13>14:157 14>15:16 15>11:16 15>13:16';

/** The task on each node of a 4x4 mesh, from a search for the least volume times hops. */
const TASK_AT = [2, 3, 6, 7, 1, 4, 5, 8, 13, 16, 12, 10, 14, 15, 11, 9];

export const VOPD: readonly Flow[] = EDGES.split(' ').map((edge) => {
  const [source, destination, volume] = edge.split(/[>:]/).map(Number);
  return { source: source - 1, destination: destination - 1, volume };
});

export const OPTIMISED_PLACEMENT: readonly number[] = TASK_AT.map((_, task) => TASK_AT.indexOf(task + 1));
