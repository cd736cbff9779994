// Seo, Ali, Lim, Rafique and Thottethodi, "Near-Optimal Worst-Case Throughput Routing for Two-Dimensional Mesh Networks".
import { coinBits, Leg, vcsForLegs } from './dimension-order.ts';
import { GridMap, needsGrid } from './grid-map.ts';
import type { Routing, RoutingDesign } from './routing.ts';

export const o1turn: RoutingDesign = {
  name: 'o1turn',
  summary: 'Each packet goes x first or x last, at random, on VCs kept apart for each order',
  settings: {},
  unmetNeed: needsGrid,
  safeVcs: (topology): number => vcsForLegs(topology, 2),
  build(topology, vcs): Routing {
    const map = new GridMap(topology, vcs);
    const legs = [new Leg(map, vcs, 2, 0, 'x first'), new Leg(map, vcs, 2, 1, 'x last')];
    const orderShift = coinBits(map);
    return {
      startStates: legs.length << orderShift,
      route(router, input, vc, destination, state, choices): void {
        const goal = map.home[destination];
        if (router === goal) map.addExit(destination, state, choices);
        else legs[state >> orderShift].addHop(router, input, vc, goal, state, choices);
      },
    };
  },
};
