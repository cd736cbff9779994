// Turns legal routes into a routing: tables that allow every shortest one, or one fixed route for each pair.
import { isOneOf, onlyIf } from '../../../base/conditions.ts';
import { InputError } from '../../../base/errors.ts';
import { product } from '../../../base/numbers.ts';
import { Random } from '../../../base/random.ts';
import { choice, integer, type SettingsOf } from '../../../base/setting-types.ts';
import { StateRegistry } from '../../../base/state.ts';
import { bitRange } from '../../kernel/bits.ts';
import { Id } from '../../kernel/flit.ts';
import type { Topology } from '../../topology/topology.ts';
import { type Routing, type Selection, vcClass } from '../routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from '../selection.ts';
import { balance } from './balance.ts';
import type { LegalRoutes, Route } from './legal-routes.ts';

/** A fixed routing's state holds the links crossed so far in this many bits, and the source above them. */
const HOP_BITS = 16;
const MOST_BALANCED_NODES = 512;
/** Balancing starts from about this many routes in all, and from a sample where a pair has more than its share. */
const CANDIDATES = 2 ** 18;

export interface Hop {
  readonly link: number;
  /** The set of VCs that may be taken on it. */
  readonly vcs: number;
}

export interface PathValues extends SelectionValues {
  paths: 'adaptive' | 'first' | 'random' | 'balanced';
  seed: number;
}

export function pathSettings(paths: PathValues['paths']): SettingsOf<PathValues> {
  return {
    paths: choice(
      paths,
      ['adaptive', 'first', 'random', 'balanced'],
      "Whether a packet may take any shortest legal route, or only its pair's: the first, a random one, or one that evens out the links.",
    ),
    seed: onlyIf(
      isOneOf('routing.paths', 'random', 'balanced'),
      integer(1, { min: 0, max: 2 ** 32 - 1 }, 'Seed of the routes that are drawn before the run.'),
    ),
    selection: onlyIf(isOneOf('routing.paths', 'adaptive'), selectionSettings.selection),
  };
}

/** By router and then by port: the link that ends there, or `Id.None`. */
export function linksInto({ routers, links }: Topology): number[][] {
  const into = routers.map(({ ports }) => new Array<number>(ports).fill(Id.None));
  for (const [link, { to, toPort }] of links.entries()) into[to][toPort] = link;
  return into;
}

/** The way of `route`, on the VCs that its rule gives each link. */
export function hopsOf(legal: LegalRoutes, vcs: number, route: Route): Hop[] {
  const { rule } = legal;
  return route.map((position) => ({
    link: legal.linkOf(position),
    vcs: vcClass(vcs, rule.vcClasses, rule.vcClassOf(legal.phaseOf(position))),
  }));
}

/** Source routing. `hopsBetween` is asked once for each pair of terminals that is used, and must be pure. */
export function fixedRouting(
  { links, terminals }: Topology,
  vcs: number,
  hopsBetween: (source: number, destination: number) => readonly Hop[],
): Routing {
  const allVcs = bitRange(0, vcs);
  const known = terminals.map(() => new Map<number, readonly Hop[]>());
  return {
    startStates: 1,
    start: (source): number => source << HOP_BITS,
    route(_router, _input, _vc, destination, state, choices): void {
      const source = state >> HOP_BITS;
      let hops = known[source].get(destination);
      if (hops === undefined) {
        hops = hopsBetween(source, destination);
        known[source].set(destination, hops);
      }
      const crossed = state - (source << HOP_BITS);
      if (crossed === hops.length) choices.add(terminals[destination].port, allVcs, state);
      else choices.add(links[hops[crossed].link].fromPort, hops[crossed].vcs, state + 1);
    },
  };
}

/** Tables by destination, input and phase, which is the route state. */
function adaptiveRouting(legal: LegalRoutes, vcs: number, selection: Selection): Routing {
  const { links, terminals } = legal.topology;
  const allVcs = bitRange(0, vcs);
  const into = linksInto(legal.topology);
  const hopTo = hopsOf(legal, vcs, [...legal.successors.keys()]);
  return {
    startStates: 1,
    selection,
    route(router, input, _vc, destination, state, choices): void {
      const exit = terminals[destination];
      if (router === exit.router) {
        choices.add(exit.port, allVcs, state);
        return;
      }
      const link = into[router][input];
      const position = link === Id.None ? legal.startAt(router) : legal.positionAfter(link, state);
      const distances = legal.distancesTo(exit.router);
      for (const next of legal.successors[position]) {
        if (distances[next] !== distances[position] - 1) continue;
        choices.add(links[hopTo[next].link].fromPort, hopTo[next].vcs, legal.phaseOf(next));
      }
    },
  };
}

/** `count` shortest routes between two terminals, drawn so that no other pair's draws matter. */
function drawRoutes(legal: LegalRoutes, source: number, destination: number, seed: number, count: number): Route[] {
  const { terminals } = legal.topology;
  const random = new Random(seed, new StateRegistry(`${source}>${destination}`));
  const pick = (ways: number): number => random.below(ways);
  return Array.from({ length: count }, () => legal.walk(terminals[source].router, terminals[destination].router, pick));
}

/** By `source * nodes + destination`. Memory controllers carry little, so only the nodes' routes are balanced. */
function balancedRoutes(legal: LegalRoutes, nodes: number, seed: number): Route[] {
  const { terminals } = legal.topology;
  const share = Math.max(2, Math.floor(CANDIDATES / nodes ** 2));
  const candidates = Array.from({ length: nodes ** 2 }, (_, pair) => {
    const [source, destination] = [Math.floor(pair / nodes), pair % nodes];
    const all = legal.shortest(terminals[source].router, terminals[destination].router, share + 1);
    return all.length <= share ? all : drawRoutes(legal, source, destination, seed, share);
  });
  const asLinks = candidates.map((routes) => routes.map((route) => route.map((position) => legal.linkOf(position))));
  return balance(legal.topology.links.length, asLinks).map((kept, pair) => candidates[pair][kept]);
}

/** The route of each pair of terminals, for any choice of `paths` but adaptive. */
function routePicker(
  legal: LegalRoutes,
  { paths, seed }: Pick<PathValues, 'paths' | 'seed'>,
): (source: number, destination: number) => Route {
  const { terminals, shape } = legal.topology;
  const first = (source: number, destination: number): Route =>
    legal.walk(terminals[source].router, terminals[destination].router);
  if (paths === 'random') return (source, destination) => drawRoutes(legal, source, destination, seed, 1)[0];
  if (paths !== 'balanced') return first;
  const nodes = product(shape);
  if (nodes > MOST_BALANCED_NODES) {
    throw new InputError(`routes are balanced for at most ${MOST_BALANCED_NODES} nodes. Use routing.paths=random.`);
  }
  let balanced: Route[] | undefined;
  return (source, destination) => {
    if (source >= nodes || destination >= nodes) return first(source, destination);
    balanced ??= balancedRoutes(legal, nodes, seed);
    return balanced[source * nodes + destination];
  };
}

/** Every pair of terminals must have a legal route. */
export function routeLegally(legal: LegalRoutes, vcs: number, values: PathValues): Routing {
  if (values.paths === 'adaptive') return adaptiveRouting(legal, vcs, SELECTIONS[values.selection]);
  const routeOf = routePicker(legal, values);
  return fixedRouting(legal.topology, vcs, (source, destination) => hopsOf(legal, vcs, routeOf(source, destination)));
}
