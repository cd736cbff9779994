// The routings of Matsutani, Koibuchi and Amano, "The Study of Fat H-tree Topology for Network-on-chips".
import { isOneOf, onlyIf } from '../../base/conditions.ts';
import { InputError } from '../../base/errors.ts';
import { indices, product } from '../../base/numbers.ts';
import { choice, integer } from '../../base/setting-types.ts';
import { bitRange } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import { InterfacePort } from '../topology/fat-h-tree.ts';
import type { Topology } from '../topology/topology.ts';
import { LegalRoutes, type RouteRule, UNREACHABLE } from './paths/legal-routes.ts';
import { type PathValues, pathSettings, routeLegally } from './paths/path-routing.ts';
import type { Routing, RoutingDesign } from './routing.ts';
import { neverUpAfterDown } from './up-down.ts';

function needsFatHTree({ routers, ranks }: Topology): string | undefined {
  return ranks !== undefined && routers[0].role === 'forwarder' ? undefined : 'a fat-h-tree';
}

/** Up and then down. An interface has the lowest rank, so it never forwards. */
function upThenDown(topology: Topology, vcs: number, values: PathValues): Routing {
  const { links, ranks = [] } = topology;
  const rule = neverUpAfterDown(links.map(({ from, to }) => ranks[to] > ranks[from]));
  return routeLegally(new LegalRoutes(topology, rule), vcs, values);
}

export const tree: RoutingDesign<PathValues> = {
  name: 'tree',
  summary: 'Up any links of a tree until the destination is below, and then down',
  topology: 'fat-tree',
  settings: pathSettings('adaptive'),
  unmetNeed: ({ brothers }) => (brothers?.bypass === 'none' ? undefined : 'an h-tree, or a fat-tree with no bypass'),
  safeVcs: (): number => 1,
  build: upThenDown,
};

export const str: RoutingDesign<PathValues> = {
  ...tree,
  name: 'str',
  summary: 'Single-tree routing in a fat-h-tree: the source picks the tree with the shorter route',
  topology: 'fat-h-tree',
  unmetNeed: needsFatHTree,
};

interface ForwardingValues extends PathValues {
  tooFewVcs: 'relay' | 'avoid' | 'refuse';
  relayCycles: number;
}

interface Reach {
  /** No route climbs above this. */
  readonly topRank: number;
  /** The links of the longest route on a chip with this many nodes along a side. */
  longestRoute(side: number): number;
}

/**
 * A route's phase counts its moves from the red tree to the black, and each takes it to the next class of VCs. Within
 * a class a packet can then only go from black to red, and neither tree has a circle.
 */
function forwardingRule({ links, ranks = [] }: Topology, topRank: number, phases: number, vcs: number): RouteRule {
  const vcClasses = Math.min(phases, vcs);
  return {
    phases,
    vcClasses,
    after(phase, previous, next): number {
      const { from, fromPort, to } = links[next];
      if (ranks[to] > topRank) return Id.None;
      if (previous === Id.None || ranks[from] > 0 || fromPort !== InterfacePort.Black) return phase;
      return links[previous].toPort === InterfacePort.Red && phase + 1 < phases ? phase + 1 : Id.None;
    },
    vcClassOf: (phase) => phase % vcClasses,
  };
}

/** The interface at which a packet would need one VC more than there is takes it whole, and starts it again on VC 0. */
function withRelays(routing: Routing, nodes: number, vcs: number, relayCycles: number): Routing {
  return {
    ...routing,
    relayCycles,
    route(router, input, vc, destination, state, choices): void {
      routing.route(router, input, vc, destination, state, choices);
      if (router >= nodes || input !== InterfacePort.Red || vc < vcs - 1) return;
      if (choices.port[0] !== InterfacePort.Black) return;
      choices.count = 0;
      choices.add(InterfacePort.Node, bitRange(0, vcs), state);
    },
  };
}

function reachesAll(legal: LegalRoutes, nodes: number): boolean {
  const all = indices(nodes);
  return all.every((to) => all.every((from) => legal.hops(from, to) !== UNREACHABLE));
}

function forwarding(name: string, summary: string, reach: Reach): RoutingDesign<ForwardingValues> {
  /** A move from red to black takes four links: two in each tree. */
  const safeVcs = ({ shape }: Topology): number => Math.floor(reach.longestRoute(shape[0]) / 4) + 1;
  return {
    name,
    summary,
    topology: 'fat-h-tree',
    settings: {
      ...pathSettings('adaptive'),
      tooFewVcs: choice(
        'relay',
        ['relay', 'avoid', 'refuse'],
        'For routes that need more VCs than there are: an interface takes the packet and sends it again, they are not used, or the network is refused.',
      ),
      relayCycles: onlyIf(
        isOneOf('routing.tooFewVcs', 'relay'),
        integer(0, { min: 0, max: 1000, unit: 'cycles' }, 'What a relaying interface waits, beyond that.'),
      ),
    },
    unmetNeed: needsFatHTree,
    safeVcs,
    build(topology, vcs, values): Routing {
      const [needed, nodes] = [safeVcs(topology), product(topology.shape)];
      const remedy = vcs >= needed ? 'refuse' : values.tooFewVcs;
      const rule = forwardingRule(topology, reach.topRank, remedy === 'avoid' ? vcs : needed, vcs);
      const legal = new LegalRoutes(topology, rule);
      if (remedy === 'avoid' && !reachesAll(legal, nodes)) {
        throw new InputError(`${name} cannot reach every node with ${vcs} VCs. Use routing.tooFewVcs=relay.`);
      }
      const routing = routeLegally(legal, vcs, values);
      if (remedy === 'refuse') return routing;
      return {
        ...(remedy === 'relay' ? withRelays(routing, nodes, vcs, values.relayCycles) : routing),
        provedSafe: true,
      };
    },
  };
}

export const dtr: RoutingDesign<ForwardingValues> = forwarding(
  'dtr',
  'Dual-tree routing in a fat-h-tree: any shortest route, which may change trees at any interface',
  { topRank: Number.POSITIVE_INFINITY, longestRoute: (side) => 2 * Math.log2(side) },
);

export const tor: RoutingDesign<ForwardingValues> = forwarding(
  'tor',
  'Torus routing in a fat-h-tree: shortest routes by interfaces and the lowest routers alone',
  { topRank: 1, longestRoute: (side) => side },
);
