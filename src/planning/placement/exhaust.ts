// Branch and bound: tasks are placed one by one, and a branch is dropped once it cannot beat the best placement so far.
import { sum, sumOf } from '../../base/numbers.ts';
import { Id } from '../../noc/kernel/flit.ts';
import type { Budget } from '../budget.ts';
import type { Layout, Partner } from './layout.ts';

export interface Exhaustion {
  /** A placement must cost less than this to be of interest. */
  readonly below: number;
  /** The distance between the two nearest nodes. */
  readonly leastDistance: number;
  /** What a layout's step costs of the budget. */
  readonly stepCost: number;
}

function volumeWith(partners: readonly Partner[], isCounted: (task: number) => boolean): number {
  return sumOf(partners, ({ task, sent, received }) => (isCounted(task) ? sent + received : 0));
}

/** The tasks that talk. Each is the one with the most volume to those before it, so that costs show early. */
function orderOf(partners: Layout['partners']): number[] {
  const order: number[] = [];
  const rest = [...partners.keys()].filter((task) => partners[task].length > 0);
  const pull = (task: number): number =>
    volumeWith(partners[task], (other) => order.length === 0 || order.includes(other));
  while (rest.length > 0) order.push(...rest.sort((a, b) => pull(b) - pull(a)).splice(0, 1));
  return order;
}

/** Tasks that do not talk take the free nodes in order. */
function completed({ nodeOf, taskAt }: Layout): number[] {
  const free = [...taskAt.keys()].filter((node) => taskAt[node] === Id.None).reverse();
  return [...nodeOf].map((node) => (node === Id.None ? (free.pop() as number) : node));
}

/** `layout` is empty. The search is complete if it has ruled out every placement that is cheaper than the answer. */
export function exhaust(
  layout: Layout,
  { below, leastDistance, stepCost }: Exhaustion,
  budget: Budget,
): { placement: number[] | undefined; isComplete: boolean } {
  const { partners, taskAt, tally } = layout;
  const order = orderOf(partners);
  // By depth: the least that the flows of the tasks after it can add.
  const toCome = order.map((_, depth) => {
    const volumes = order.map((task, at) =>
      at > depth ? volumeWith(partners[task], (other) => order.indexOf(other) < at) : 0,
    );
    return leastDistance * sum(volumes);
  });
  let [limit, isComplete] = [below, true];
  let placement: number[] | undefined;

  const branchesOf = (depth: number): { node: number; bound: number }[] => {
    const branches = [];
    for (let node = 0; node < taskAt.length; node++) {
      if (taskAt[node] !== Id.None) continue;
      layout.put(order[depth], node);
      const bound = tally.cost + toCome[depth];
      layout.lift(order[depth]);
      if (bound < limit) branches.push({ node, bound });
    }
    budget.spend(stepCost * (taskAt.length - depth) * 2 * (1 + partners[order[depth]].length));
    return branches.sort((a, b) => a.bound - b.bound);
  };

  const descend = (depth: number): void => {
    isComplete &&= budget.stepsLeft > 0;
    if (!isComplete) return;
    for (const { node, bound } of branchesOf(depth)) {
      if (bound >= limit) return;
      layout.put(order[depth], node);
      if (depth + 1 < order.length) descend(depth + 1);
      else [limit, placement] = [bound, completed(layout)];
      layout.lift(order[depth]);
    }
  };
  descend(0);
  return { placement, isComplete };
}
