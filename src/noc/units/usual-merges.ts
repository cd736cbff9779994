// What is merged when nothing is known of the traffic: each router's first terminal shares a unit with one link, where
// that is safe for all pairs.
import { indices } from '../../base/numbers.ts';
import { groupBy } from '../../base/text.ts';
import { Id } from '../kernel/flit.ts';
import { Wiring } from '../kernel/wiring.ts';
import { xy } from '../routing/dimension-order.ts';
import type { Routing, RoutingDesign } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import { UnitGraph } from './unit-graph.ts';
import type { Merge } from './unit-map.ts';

/** About a second's worth of each. */
const MOST_POSITIONS = 300_000;
const MOST_STEPS = 5_000_000;

/** The input of a grid's router that comes from the lower x. */
const FROM_BELOW = 1;

function searched(wiring: Wiring, routing: Routing): Merge[] {
  const graph = UnitGraph.of(wiring, routing, undefined, MOST_POSITIONS);
  const attached = groupBy(wiring.topology.terminals, ({ router }) => router);
  return wiring.topology.routers.flatMap(({ ports }, router) => {
    const senderAt = (port: number): number => wiring.sender[wiring.firstPort[router] + port];
    const fed = indices(ports).filter((port) => senderAt(port) !== Id.None);
    const local = attached.get(router)?.[0].port;
    if (graph === undefined || graph.steps > MOST_STEPS || local === undefined) return [];
    const links = fed.filter((port) => !wiring.isTerminal(senderAt(port)));
    const merge = graph.joinSafely({ router, ports: [local, ...links] }, 2);
    return merge.ports.length > 1 ? [merge] : [];
  });
}

export function usualMerges(topology: Topology, vcs: number, design: RoutingDesign, routing: Routing): Merge[] {
  const { grid, routers } = topology;
  if (design === xy && grid?.wraps === false) {
    // A packet that has gone down x, or along any other dimension, never goes up x. So no wait leads back to these.
    return routers.map((_, router) => ({ router, ports: [2 * grid.shape.length, FROM_BELOW] }));
  }
  // A program can change the routes of a routing that has registers.
  return routing.live === undefined ? searched(new Wiring(topology, vcs), routing) : [];
}
