// A tree as a row for each rank. On the chip its routers lie on top of one another, and its links over each other.
import { greatest, product, sum } from '../../base/numbers.ts';
import { neighboursOf, type Topology } from '../../noc/topology/topology.ts';
import type { Cell, Floor } from './floor.ts';

export interface TreeRows {
  readonly routers: Floor;
  /** By node: where it hangs from its router. None if nodes have interfaces, which are routers themselves. */
  readonly leaves: readonly Cell[];
}

/** By router: which of the trees that share the interfaces it is part of, or -1 for an interface. */
function treesOf(neighbours: readonly number[][], ranks: readonly number[]): number[] {
  const trees = ranks.map(() => -1);
  let count = 0;
  for (const [start, rank] of ranks.entries()) {
    if (rank === 0 || trees[start] >= 0) continue;
    const members = new Set([start]);
    for (const router of members) {
      trees[router] = count;
      for (const next of neighbours[router]) if (ranks[next] > 0) members.add(next);
    }
    count++;
  }
  return trees;
}

/** The routers that nodes are attached to, in an order in which the first tree's links do not cross. */
function lowestInOrder(children: readonly number[][], root: number): Set<number> {
  const lowest = new Set<number>();
  const visit = (router: number): void => {
    if (children[router].length === 0) lowest.add(router);
    for (const child of children[router]) visit(child);
  };
  visit(root);
  return lowest;
}

/** Of two trees over the same nodes, the second grows downwards. */
export function treeRows(topology: Topology, ranks: readonly number[]): TreeRows {
  const neighbours = neighboursOf(topology);
  const children = neighbours.map((all, router) => all.filter((other) => ranks[other] < ranks[router]));
  const trees = treesOf(neighbours, ranks);
  const top = greatest(ranks);
  const isMirrored = greatest(trees) === 1;
  const rowOf = (router: number): number => top + (isMirrored && trees[router] === 1 ? 1 : -1) * ranks[router];
  const nodes = product(topology.shape);
  const spreadAt = (place: number, count: number): number => ((place + 0.5) * nodes) / count - 0.5;

  const xs = ranks.map(() => 0);
  for (const [place, router] of [...lowestInOrder(children, ranks.indexOf(top))].entries()) xs[router] = place;
  for (let rank = 0; rank <= top; rank++) {
    const members = [...ranks.keys()].filter((router) => ranks[router] === rank);
    for (const router of members)
      if (children[router].length > 0)
        xs[router] = sum(children[router].map((child) => xs[child])) / children[router].length;
    for (const row of new Set(members.map(rowOf))) {
      const inRow = members.filter((router) => rowOf(router) === row).sort((one, other) => xs[one] - xs[other]);
      for (const [place, router] of inRow.entries()) xs[router] = spreadAt(place, inRow.length);
    }
  }

  const hanging = ranks.includes(0) ? [] : [...Array(nodes).keys()];
  const xOfRouter = (node: number): number => xs[topology.terminals[node].router];
  const leaves: Cell[] = [];
  for (const [x, node] of hanging.toSorted((one, other) => xOfRouter(one) - xOfRouter(other)).entries())
    leaves[node] = { x, y: top };
  const cells = xs.map((x, router) => ({ x, y: rowOf(router) }));
  const rows = (isMirrored ? 2 * top : top) + 1;
  return { routers: { cells, columns: nodes, rows, tiers: ranks.map(() => 0), captions: [], form: 'rows' }, leaves };
}
