// Dimension-order routing, alone and as a leg of longer routes. On a torus it follows BookSim: a packet picks its
// direction and its class of VCs when it enters a dimension, and keeps them to the end of that dimension.
import type { Topology } from '../topology/topology.ts';
import { GridMap, hasLongRings, needsGrid, portToward } from './grid-map.ts';
import { type Choices, type Routing, type RoutingDesign, vcClass } from './routing.ts';

/** The VCs that `legs` legs need if none is to deadlock. */
export function vcsForLegs(topology: Topology, legs: number): number {
  return hasLongRings(topology) ? 2 * legs : legs;
}

/** The low bits of a route state are coins, one for each dimension of a torus, which settle half-way ties. */
export function coinBits(map: GridMap): number {
  return map.wraps ? map.dimensions : 0;
}

/** A stretch of a route that corrects one dimension after another, on a share of the VCs that is its own. */
export class Leg {
  /** The VCs for packets that enter a dimension below their goal's coordinate, and for those that enter above it. */
  private readonly belowVcs: number;
  private readonly aboveVcs: number;

  /** This is leg number `index` of `legs`. */
  constructor(
    private readonly map: GridMap,
    vcs: number,
    legs: number,
    index: number,
    private readonly order: 'x first' | 'x last' = 'x first',
  ) {
    const halves = map.wraps && vcs >= 2 * legs ? 2 : 1;
    this.belowVcs = vcClass(vcs, halves * legs, halves * index);
    this.aboveVcs = vcClass(vcs, halves * legs, halves * index + halves - 1);
  }

  /** Adds the next hop toward the router `goal`. `input` is `Id.None` where the leg begins in mid-route. */
  addHop(router: number, input: number, vc: number, goal: number, state: number, choices: Choices): void {
    const { map } = this;
    const dimension = this.nextDimension(router, goal);
    const offset = map.offset(router, goal, dimension);
    const turnsBack = map.isHalfway(offset, dimension) && (state >> dimension) & 1;
    const isAbove =
      input >> 1 === dimension
        ? (this.aboveVcs >> vc) & 1
        : map.coordinate(router, dimension) > map.coordinate(goal, dimension);
    choices.add(portToward(dimension, turnsBack ? -offset : offset), isAbove ? this.aboveVcs : this.belowVcs, state);
  }

  private nextDimension(router: number, goal: number): number {
    const { map } = this;
    const step = this.order === 'x first' ? 1 : -1;
    let dimension = step > 0 ? 0 : map.dimensions - 1;
    while (map.coordinate(router, dimension) === map.coordinate(goal, dimension)) dimension += step;
    return dimension;
  }
}

export const xy: RoutingDesign = {
  name: 'xy',
  summary: 'Dimension order: all the way along x, then y, and so on',
  settings: {},
  unmetNeed: needsGrid,
  safeVcs: (topology): number => vcsForLegs(topology, 1),
  build(topology, vcs): Routing {
    const map = new GridMap(topology, vcs);
    const leg = new Leg(map, vcs, 1, 0);
    return {
      startStates: 1 << coinBits(map),
      route(router, input, vc, destination, state, choices): void {
        const goal = map.home[destination];
        if (router === goal) map.addExit(destination, state, choices);
        else leg.addHop(router, input, vc, goal, state, choices);
      },
    };
  },
};
