// Traffic in the proportions of a task graph: a node sends as often as its task's share of the volume says, and picks
// each destination by the volume that goes there.
import { groupBy } from '../../base/text.ts';
import type { SyntheticTraffic } from './synthetic.ts';

/** How much one end sends to another, in any unit. */
export interface Flow {
  readonly source: number;
  readonly destination: number;
  readonly volume: number;
  /** Where the volume is flits that were counted: the packets that they made up. */
  readonly packets?: number;
}

export type Senders = Pick<SyntheticTraffic, 'destinations' | 'senders'> & {
  /** A node's rate, as a multiple of the mean over the senders. */
  weightOf(node: number): number;
};

/** The index of the first of the rising `sums` that is above `value`. */
function firstAbove(sums: readonly number[], value: number): number {
  let [low, high] = [0, sums.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sums[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** `flows` join nodes, and have volumes above 0. A share of the packets goes to any other of `taskNodes` instead. */
export function taskSenders(flows: readonly Flow[], taskNodes: readonly number[], randomShare: number): Senders {
  const bySource = groupBy(flows, ({ source }) => source);
  const outgoing: { destinations: number[]; sums: number[]; total: number }[] = [];
  for (const [source, own] of bySource) {
    let total = 0;
    const sums = own.map(({ volume }) => {
      total += volume;
      return total;
    });
    outgoing[source] = { destinations: own.map(({ destination }) => destination), sums, total };
  }
  const mean = flows.reduce((sum, { volume }) => sum + volume, 0) / bySource.size;
  return {
    senders: [...bySource.keys()].sort((a, b) => a - b),
    weightOf: (node) => outgoing[node].total / mean,
    destinations(source, random): number {
      if (randomShare > 0 && random.fraction() < randomShare) {
        const other = taskNodes[random.below(taskNodes.length - 1)];
        return other === source ? taskNodes[taskNodes.length - 1] : other;
      }
      const { destinations, sums, total } = outgoing[source];
      return destinations[firstAbove(sums, random.fraction() * total)];
    },
  };
}
