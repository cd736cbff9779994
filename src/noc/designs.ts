import { Catalog } from '../base/design.ts';
import { ibr3, ibr4, ibr5 } from './router/ibr.ts';
import { ideal } from './router/ideal.ts';
import type { RouterDesign } from './router/router.ts';
import { xy } from './routing/dimension-order.ts';
import type { RoutingDesign } from './routing/routing.ts';
import { cmesh } from './topology/cmesh.ts';
import { mesh } from './topology/mesh.ts';
import type { TopologyDesign } from './topology/topology.ts';
import { ring, torus } from './topology/torus.ts';

export interface NetworkDesigns {
  readonly routers: Catalog<RouterDesign>;
  readonly topologies: Catalog<TopologyDesign>;
  readonly routing: Catalog<RoutingDesign>;
}

export const builtInNetworkDesigns: NetworkDesigns = {
  routers: new Catalog<RouterDesign>('router', [ideal, ibr5, ibr4, ibr3]),
  topologies: new Catalog<TopologyDesign>('topology', [mesh, torus, ring, cmesh]),
  routing: new Catalog<RoutingDesign>('routing', [xy]),
};
