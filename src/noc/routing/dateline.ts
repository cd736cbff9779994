// Dimension order on a torus by the dateline rule (Dally and Towles, "Principles and Practices of Interconnection
// Networks"). Few packets cross a dateline, so the upper VCs are mostly idle; `xy` spreads packets over both classes.
import { vcsForLegs } from './dimension-order.ts';
import { GridMap, portToward } from './grid-map.ts';
import { type Routing, type RoutingDesign, vcClass } from './routing.ts';

export const dateline: RoutingDesign = {
  name: 'dateline',
  summary: 'Dimension order on the lower VCs, and on the upper ones from a wrap-around link to the next turn',
  settings: {},
  topology: 'torus',
  unmetNeed: ({ grid }): string | undefined => (grid?.wraps ? undefined : 'a torus or ring'),
  safeVcs: (topology): number => vcsForLegs(topology, 1),
  build(topology, vcs): Routing {
    const map = new GridMap(topology, vcs);
    const [lower, upper] = [vcClass(vcs, 2, 0), vcClass(vcs, 2, 1)];
    return {
      startStates: 1,
      route(router, input, vc, destination, state, choices): void {
        const goal = map.home[destination];
        if (router === goal) {
          map.addExit(destination, state, choices);
          return;
        }
        let dimension = 0;
        while (map.offset(router, goal, dimension) === 0) dimension++;
        const offset = map.offset(router, goal, dimension);
        const wrapsNow = map.coordinate(router, dimension) === (offset > 0 ? map.shape[dimension] - 1 : 0);
        const hasWrapped = input >> 1 === dimension && (upper >> vc) & 1;
        choices.add(portToward(dimension, offset), wrapsNow || hasWrapped ? upper : lower, state);
      },
    };
  },
};
