// Which pairs of nodes load a link. The flows are counted in the run, and their paths are asked of the routing.
import { Random } from '../../base/random.ts';
import { StateRegistry } from '../../base/state.ts';
import { Wiring } from '../../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { type RouteWalker, routeWalker } from '../../noc/routing/route-walker.ts';

/** Where the routing offers a choice, a flow is shared among this many paths drawn at random. */
const SAMPLED_PATHS = 8;

export interface Flow {
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export interface LinkFlows {
  /** For each link that was asked about, heaviest first. */
  readonly flows: Flow[][];
  /** False if some flow had more than one path, so that its share of a link is an estimate. */
  readonly exact: boolean;
}

class PathFinder {
  readonly wiring: Wiring;
  /** Whether the last path was one of several. */
  hadChoice: boolean = false;
  private readonly walk: RouteWalker;
  private readonly random: Random = new Random(0, new StateRegistry());

  constructor(private readonly plan: NetworkPlan) {
    this.wiring = new Wiring(plan.topology, plan.routedVcs);
    this.walk = routeWalker(this.wiring, plan.routing, ({ count, port }) => {
      for (let other = 1; other < count; other++) this.hadChoice ||= port[other] !== port[0];
      return this.random.below(count);
    });
  }

  /** The ports at which a packet of this flow arrives. */
  path({ source, destination }: Flow): number[] {
    const { routing } = this.plan;
    this.hadChoice = routing.startStates > 1;
    return this.walk(
      source,
      destination,
      routing.start?.(source, destination) ?? this.random.below(routing.startStates),
    );
  }
}

/** `links` are places in the topology's list. */
export function flowsOnLinks(plan: NetworkPlan, flows: Iterable<Flow>, links: readonly number[]): LinkFlows {
  const finder = new PathFinder(plan);
  const ports = links.map((link) => {
    const { to, toPort } = plan.topology.links[link];
    return finder.wiring.firstPort[to] + toPort;
  });
  const found = links.map((): Flow[] => []);
  let exact = true;
  for (const flow of flows) {
    const paths = [finder.path(flow)];
    if (finder.hadChoice) {
      exact = false;
      while (paths.length < SAMPLED_PATHS) paths.push(finder.path(flow));
    }
    for (const [index, port] of ports.entries()) {
      const share = paths.filter((path) => path.includes(port)).length / paths.length;
      if (share > 0) found[index].push({ ...flow, flits: share * flow.flits });
    }
  }
  const heaviestFirst = (a: Flow, b: Flow): number =>
    b.flits - a.flits || a.source - b.source || a.destination - b.destination;
  return { flows: found.map((each) => each.sort(heaviestFirst)), exact };
}
