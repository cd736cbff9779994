import { indices } from '../../base/numbers.ts';
import { groupBy } from '../../base/text.ts';
import type { Topology } from '../topology/topology.ts';

/** One banked memory, which the VCs of some links of a router share. */
export interface Pool {
  readonly router: number;
  /** The router's own numbers for them. */
  readonly ports: readonly number[];
  readonly blocks: number;
  readonly blockFlits: number;
}

export interface PoolRules {
  /** Links that share a pool. */
  readonly links: number;
  /** What each of them adds to it. */
  readonly linkFlits: number;
  /** The most blocks that a pool is cut into. What is left over is not built. */
  readonly blocks: number;
}

/** By router, the ports that are built for links. At the rim of a grid some lead nowhere, or to a memory controller. */
export function linkPortsOf({ routers, terminals, grid }: Topology): number[][] {
  const attached = groupBy(terminals, ({ router }) => router);
  return routers.map(({ ports }, router) => {
    const all = indices(grid === undefined ? ports : 2 * grid.shape.length);
    return grid === undefined ? all.filter((port) => !attached.get(router)?.some((end) => end.port === port)) : all;
  });
}

/** Links share a pool in the order of their ports, so in a grid the two of one dimension come together. */
export function poolsOf(topology: Topology, rules: PoolRules): Pool[] {
  return linkPortsOf(topology).flatMap((all, router) =>
    [...groupBy(all, (port) => Math.floor(all.indexOf(port) / rules.links)).values()].map((ports) => {
      const flits = ports.length * rules.linkFlits;
      const blocks = Math.min(rules.blocks, flits);
      return { router, ports, blocks, blockFlits: blocks === 0 ? 0 : Math.floor(flits / blocks) };
    }),
  );
}
