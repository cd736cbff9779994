// Valiant and Brebner, "Universal Schemes for Parallel Communication".
import { Id } from '../kernel/flit.ts';
import { coinBits, Leg, vcsForLegs } from './dimension-order.ts';
import { GridMap, needsGrid } from './grid-map.ts';
import type { Routing, RoutingDesign } from './routing.ts';

export const valiant: RoutingDesign = {
  name: 'valiant',
  summary: 'Dimension order to a random router and from there to the destination: any pattern becomes uniform',
  settings: {},
  unmetNeed: needsGrid,
  safeVcs: (topology): number => vcsForLegs(topology, 2),
  build(topology, vcs): Routing {
    const map = new GridMap(topology, vcs);
    const [outward, homeward] = [new Leg(map, vcs, 2, 0), new Leg(map, vcs, 2, 1)];
    // Above its coins, a route state holds the router to go by, or `passed` once the packet has been there.
    const viaShift = coinBits(map);
    const passed = topology.routers.length;
    return {
      startStates: passed << viaShift,
      route(router, input, vc, destination, state, choices): void {
        const via = state >> viaShift;
        const goal = map.home[destination];
        const homewardState = state + ((passed - via) << viaShift);
        if (via !== passed && via !== router) outward.addHop(router, input, vc, via, state, choices);
        else if (router === goal) map.addExit(destination, homewardState, choices);
        else homeward.addHop(router, via === router ? Id.None : input, vc, goal, homewardState, choices);
      },
    };
  },
};
