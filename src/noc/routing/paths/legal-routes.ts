// Path search under forbidden turns. What is legal depends on how a router was entered, so the search is over
// positions: a link that has just been crossed, with the phase that the route is then in.
import { InputError } from '../../../base/errors.ts';
import { indices } from '../../../base/numbers.ts';
import { Id } from '../../kernel/flit.ts';
import type { Topology } from '../../topology/topology.ts';
import { linksLeaving } from '../../topology/topology.ts';

export const UNREACHABLE = 0xffff;
/** Positions times routers, which bounds the host's memory for the tables of distances. */
const MOST_ENTRIES = 2 ** 28;

/** Which routes are free of deadlock together. Links are numbered as in the topology. */
export interface RouteRule {
  /** What a route must remember, such as the VC that it has reached. It sets out in phase 0. */
  readonly phases: number;
  /** The number of VCs that the rule needs. */
  readonly vcClasses: number;
  /** The phase after crossing `next`, or `Id.None` if that is forbidden. `previous` is `Id.None` at the source. */
  after(phase: number, previous: number, next: number): number;
  /** The class of VCs on a link whose crossing ends in `phase`. */
  vcClassOf(phase: number): number;
}

/** The positions that a packet passes, one for each link. */
export type Route = readonly number[];

export class LegalRoutes {
  /** By position: those that may follow it, in the order of the routers that they lead to. */
  readonly successors: readonly (readonly number[])[];
  readonly predecessors: readonly (readonly number[])[];
  /** By router: the positions at it. */
  readonly positionsAt: readonly (readonly number[])[];
  /** Positions from this one on stand for a packet that sets out from each router. */
  private readonly firstStart: number;
  private readonly distances: (Uint16Array | undefined)[] = [];

  constructor(
    readonly topology: Topology,
    readonly rule: RouteRule,
  ) {
    const { routers, links } = topology;
    this.firstStart = links.length * rule.phases;
    const positions = indices(this.firstStart + routers.length);
    if (positions.length * routers.length > MOST_ENTRIES) {
      throw new InputError(`the route tables of ${routers.length} routers would be too large. Use a smaller size.`);
    }
    const leaving = linksLeaving(topology);
    for (const list of leaving) list.sort((a, b) => links[a].to - links[b].to);
    const predecessors = positions.map((): number[] => []);
    const positionsAt = routers.map((): number[] => []);
    this.successors = positions.map((position) => {
      positionsAt[this.routerOf(position)].push(position);
      const steps = leaving[this.routerOf(position)].map((link) => this.step(position, link));
      const legal = steps.filter((next) => next !== Id.None);
      for (const next of legal) predecessors[next].push(position);
      return legal;
    });
    this.predecessors = predecessors;
    this.positionsAt = positionsAt;
  }

  startAt(router: number): number {
    return this.firstStart + router;
  }

  positionAfter(link: number, phase: number): number {
    return link * this.rule.phases + phase;
  }

  /** `Id.None` for a start. */
  linkOf(position: number): number {
    return position < this.firstStart ? Math.floor(position / this.rule.phases) : Id.None;
  }

  phaseOf(position: number): number {
    return position < this.firstStart ? position % this.rule.phases : 0;
  }

  routerOf(position: number): number {
    return position < this.firstStart ? this.topology.links[this.linkOf(position)].to : position - this.firstStart;
  }

  /** The position after crossing `link`, or `Id.None` if the rule forbids it. */
  step(position: number, link: number): number {
    const phase = this.rule.after(this.phaseOf(position), this.linkOf(position), link);
    return phase === Id.None ? Id.None : this.positionAfter(link, phase);
  }

  /** By position: the links on a shortest legal way to the router `goal`, or `UNREACHABLE`. */
  distancesTo(goal: number): Uint16Array {
    this.distances[goal] ??= this.searchBackFrom(goal);
    return this.distances[goal];
  }

  /** The links on a shortest legal route between two routers, or `UNREACHABLE`. */
  hops(from: number, to: number): number {
    return this.distancesTo(to)[this.startAt(from)];
  }

  /** The positions that follow `position` on shortest legal ways to the router `goal`. */
  closer(position: number, goal: number): number[] {
    const distances = this.distancesTo(goal);
    return this.successors[position].filter((next) => distances[next] === distances[position] - 1);
  }

  /** One shortest legal route. Where there are `count` ways on, `pick` names one. */
  walk(from: number, to: number, pick: (count: number) => number = () => 0): Route {
    if (this.hops(from, to) === UNREACHABLE) throw new Error(`no legal route leads from router ${from} to ${to}`);
    const route: number[] = [];
    for (let position = this.startAt(from); route.length < this.hops(from, to); route.push(position)) {
      const ways = this.closer(position, to);
      position = ways[pick(ways.length)];
    }
    return route;
  }

  /** The shortest legal routes in the order of their routers' numbers, as far as the first `most`. */
  shortest(from: number, to: number, most: number = Number.POSITIVE_INFINITY): Route[] {
    let routes: Route[] = this.hops(from, to) === UNREACHABLE ? [] : [[]];
    for (let hop = 0; routes.length > 0 && hop < this.hops(from, to); hop++) {
      routes = routes
        .flatMap((route) => this.closer(route.at(-1) ?? this.startAt(from), to).map((next) => [...route, next]))
        .slice(0, most);
    }
    return routes;
  }

  private searchBackFrom(goal: number): Uint16Array {
    const distances = new Uint16Array(this.successors.length).fill(UNREACHABLE);
    const queue = [...this.positionsAt[goal]];
    for (const position of queue) distances[position] = 0;
    for (const position of queue) {
      for (const before of this.predecessors[position]) {
        if (distances[before] !== UNREACHABLE) continue;
        distances[before] = distances[position] + 1;
        queue.push(before);
      }
    }
    return distances;
  }
}
