import { product } from '../../base/numbers.ts';
import { Id } from '../kernel/flit.ts';
import { coordinatesOf } from './grid.ts';
import type { Topology } from './topology.ts';

/** A flow network in which edge `e ^ 1` undoes edge `e`. */
class Flows {
  private readonly edgesAt: number[][];
  private readonly head: number[] = [];
  private readonly room: number[] = [];

  constructor(vertices: number) {
    this.edgesAt = Array.from({ length: vertices }, () => []);
  }

  add(from: number, to: number, capacity: number): void {
    this.edgesAt[from].push(this.head.length);
    this.edgesAt[to].push(this.head.length + 1);
    this.head.push(to, from);
    this.room.push(capacity, 0);
  }

  /** Sends one more unit along a shortest path with room, if there is one. */
  augment(source: number, sink: number): boolean {
    const cameBy = new Map([[source, Id.None as number]]);
    for (const [vertex] of cameBy) {
      for (const edge of this.edgesAt[vertex]) {
        if (this.room[edge] > 0 && !cameBy.has(this.head[edge])) cameBy.set(this.head[edge], edge);
      }
    }
    for (let edge = cameBy.get(sink) ?? Id.None; edge !== Id.None; edge = cameBy.get(this.head[edge ^ 1]) ?? Id.None) {
      this.room[edge]--;
      this.room[edge ^ 1]++;
    }
    return cameBy.has(sink);
  }
}

/**
 * The fewest one-way channels, both directions counted, whose loss parts the lower half of the nodes along `dimension`
 * from the upper. A router falls on whichever side is cheaper, unless it serves one node alone.
 */
export function bisectionChannels({ shape, routers, links, terminals }: Topology, dimension: number): number {
  const [source, sink] = [routers.length, routers.length + 1];
  const flows = new Flows(routers.length + 2);
  for (const { from, to } of links) flows.add(from, to, 1);
  const homes = terminals.slice(0, product(shape)).map(({ router }) => router);
  homes.forEach((router, node) => {
    const isShared = homes.indexOf(router) !== homes.lastIndexOf(router);
    const capacity = isShared ? 1 : Number.POSITIVE_INFINITY;
    if (2 * coordinatesOf(node, shape)[dimension] < shape[dimension]) flows.add(source, router, capacity);
    else flows.add(router, sink, capacity);
  });
  let paths = 0;
  while (flows.augment(source, sink)) paths++;
  return 2 * paths;
}
