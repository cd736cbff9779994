// Shortest routes through a stack whose tiers differ. A packet crosses a tier by that tier's own routing, and may leave
// it at any pillar for a lower tier. A route's length is the routers that it passes, pillars included.
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import { linksInto } from './paths/path-routing.ts';
import { Choices, type Routing } from './routing.ts';
import type { StackMap } from './stack-map.ts';

/** The best way to one pillar, for a packet that enters one tier. Both are by the pillar at which it enters. */
export interface TierWays {
  /** Infinite where there is no way. */
  readonly routers: Float64Array;
  /** The pillar at which it leaves the tier. */
  readonly exit: Int32Array;
}

/** By source and destination: the routers on the routing's first choices. */
function routersBetween(topology: Topology, routing: Routing): number[][] {
  const { links, terminals } = topology;
  const linkFrom = linksInto({
    ...topology,
    links: links.map((link) => ({ ...link, to: link.from, toPort: link.fromPort })),
  });
  const choices = new Choices();
  return terminals.map((first, source) =>
    terminals.map((_, destination) => {
      let { router, port } = first;
      let state = routing.start?.(source, destination) ?? 0;
      for (let passed = 1; ; passed++) {
        choices.count = 0;
        routing.route(router, port, 0, destination, state, choices);
        const link = linkFrom[router][choices.port[0]];
        if (link === Id.None) return passed;
        [router, port, state] = [links[link].to, links[link].toPort, choices.state[0]];
      }
    }),
  );
}

/** Returns a function from a pillar to the ways that lead there, by tier. `routings` are by network. */
export function tierSearch({ stack }: StackMap, routings: readonly Routing[]): (goal: number) => readonly TierWays[] {
  const lengths = stack.networks.map(({ topology }, network) => routersBetween(topology, routings[network]));
  const known: TierWays[][] = [];

  function search(goal: number): TierWays[] {
    const ways = Array.from({ length: stack.tiers }, () => ({
      routers: new Float64Array(stack.pillars).fill(Number.POSITIVE_INFINITY),
      exit: new Int32Array(stack.pillars),
    }));
    stack.networks.forEach(({ tier, pillars }, network) => {
      const lower = ways.slice(0, tier);
      const onward = pillars.map((pillar) =>
        pillar === goal ? 0 : Math.min(...lower.map(({ routers }) => routers[pillar])),
      );
      const { routers, exit } = ways[tier];
      for (const [from, entry] of pillars.entries()) {
        for (const [to, pillar] of pillars.entries()) {
          const total = lengths[network][from][to] + 1 + onward[to];
          if (to === from || total > routers[entry] || (total === routers[entry] && pillar !== goal)) continue;
          routers[entry] = total;
          exit[entry] = pillar;
        }
      }
    });
    return ways;
  }

  return (goal) => {
    known[goal] ??= search(goal);
    return known[goal];
  };
}
