// The Spidergon's own routing. Every route is a shortest one.
import { bitRange } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import { type Routing, type RoutingDesign, vcClass } from './routing.ts';

const enum Way {
  Forward,
  Across,
  Back,
}

/** By router and way: the port, or `Id.None` if there is no such link. */
function portsOf({ routers, links }: Topology): number[][] {
  const count = routers.length;
  const ports = routers.map((): number[] => [Id.None, Id.None, Id.None]);
  for (const { from, fromPort, to } of links) {
    const way = [1, count / 2, count - 1].indexOf((to - from + count) % count);
    if (way >= 0) ports[from][way] = fromPort;
  }
  return ports;
}

export const acrossFirst: RoutingDesign = {
  name: 'across-first',
  summary: 'On a spidergon: across if the destination is over a quarter of the way round, then along the ring',
  topology: 'spidergon',
  settings: {},
  unmetNeed: (topology) => (portsOf(topology).flat().includes(Id.None) ? 'a spidergon' : undefined),
  // On a smaller ring, no packet takes two hops along it.
  safeVcs: ({ routers }): number => (routers.length < 8 ? 1 : 2),
  build(topology, vcs): Routing {
    const { terminals, routers } = topology;
    const count = routers.length;
    const ports = portsOf(topology);
    const allVcs = bitRange(0, vcs);
    // A packet that has yet to pass between the last router and the first keeps to the lower VCs.
    const [beforeDateline, afterDateline] = [vcClass(vcs, 2, 0), vcClass(vcs, 2, 1)];
    return {
      startStates: 1,
      route(router, _input, _vc, destination, state, choices): void {
        const { router: goal, port: exit } = terminals[destination];
        const ahead = (goal - router + count) % count;
        if (ahead === 0) choices.add(exit, allVcs, state);
        else if (4 * ahead <= count)
          choices.add(ports[router][Way.Forward], goal < router ? beforeDateline : afterDateline, state);
        else if (4 * ahead >= 3 * count)
          choices.add(ports[router][Way.Back], goal > router ? beforeDateline : afterDateline, state);
        else choices.add(ports[router][Way.Across], allVcs, state);
      },
    };
  },
};
