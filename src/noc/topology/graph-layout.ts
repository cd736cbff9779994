// Lays out the topologies that are given as a list of connections.
import { spread } from './grid.ts';
import type { Link, Topology } from './topology.ts';

/** Two links, one each way. */
export interface Connection {
  readonly a: number;
  readonly b: number;
  readonly cycles: number;
  readonly cyclesBack: number;
}

export interface Graph {
  readonly shape: readonly number[];
  /** By router. */
  readonly positions: readonly (readonly number[])[];
  readonly connections: readonly Connection[];
  readonly routerOfNode: readonly number[];
}

/** A router's ports go to its connections in order, then to its nodes. Controllers are spread among the nodes' routers. */
export function layOutGraph({ shape, positions, connections, routerOfNode }: Graph, controllers: number): Topology {
  const routers = positions.map((position, router) => ({ ports: 0, position, name: `router ${router}` }));
  const links = connections.flatMap(({ a, b, cycles, cyclesBack }): Link[] => {
    const [portOfA, portOfB] = [routers[a].ports++, routers[b].ports++];
    return [
      { from: a, fromPort: portOfA, to: b, toPort: portOfB, cycles },
      { from: b, fromPort: portOfB, to: a, toPort: portOfA, cycles: cyclesBack },
    ];
  });
  const homes = [...routerOfNode, ...spread(routerOfNode, controllers, 0.5)];
  const terminals = homes.map((router) => ({ router, port: routers[router].ports++ }));
  const radix = Math.round((links.length + routerOfNode.length) / routers.length);
  return { shape, radix, routers, links, terminals };
}
