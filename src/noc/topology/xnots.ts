// Matsutani, Koibuchi and Amano, "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips". Each tier has a
// planar network of its own, and one crossbar, the pillar router, joins all the nodes and tiers at one (x, y).
import { InputError } from '../../base/errors.ts';
import { product } from '../../base/numbers.ts';
import { integer } from '../../base/setting-types.ts';
import { floorplanOf } from './floorplan.ts';
import { coordinatesOf, requireSides } from './grid.ts';
import { type PlanarNetwork, readTiers } from './tier-networks.ts';
import { type Link, MOST_PORTS, type RouterPlace, routerName, type Topology, type TopologyDesign } from './topology.ts';
import { linksBetween, powerOfTwoSize, withControllers } from './tree-layout.ts';

const USUAL_TIERS = 4;
const MOST_TIERS = MOST_PORTS / 2;

export interface StackedNetwork extends PlanarNetwork {
  readonly tier: number;
  /** Its routers keep their order and their ports' numbers, from this router on. */
  readonly firstRouter: number;
}

/** Router p is pillar p. Its port z leads to the node on tier z, and its port `tiers + z` to that tier's network. */
export interface Stack {
  readonly pillars: number;
  readonly tiers: number;
  /** By rising tier. */
  readonly networks: readonly StackedNetwork[];
  /** Whether every tier is the same, so that each holds a shortest route for every pair. */
  readonly isUniform: boolean;
}

function sizeFor(nodes: number): number[] {
  return [...powerOfTwoSize(Math.max(4, nodes / USUAL_TIERS)), USUAL_TIERS];
}

/** The routers and links of a tier's network, with those that join it to the pillars. */
function placed(
  { topology, pillars, tier, firstRouter, isPositioned }: StackedNetwork,
  plane: readonly number[],
  tiers: number,
  pillarCycles: number,
): { routers: RouterPlace[]; links: Link[] } {
  const floorplan = floorplanOf(topology);
  const spots = floorplan.routers.map(([x, y]) => [x, y]);
  // A network with a plane of its own keeps its lengths. The routers of any other go beside their pillars.
  const isPlanar = topology.shape.length > 1;
  if (!isPlanar && !isPositioned) {
    for (const [terminal, { router }] of topology.terminals.entries())
      spots[router] = coordinatesOf(pillars[terminal], plane);
  }
  const routers = topology.routers.map((router, index) => ({
    ports: router.ports,
    position: [...spots[index], tier],
    name: `tier${tier}:${routerName(router)}`,
  }));
  const within = topology.links.map((link, index) => ({
    ...link,
    from: firstRouter + link.from,
    to: firstRouter + link.to,
    length: isPlanar ? floorplan.links[index].pitches : undefined,
  }));
  const vertical = topology.terminals.flatMap(({ router, port }, terminal) =>
    linksBetween(
      { router: pillars[terminal], port: tiers + tier },
      { router: firstRouter + router, port },
      pillarCycles,
      isPlanar ? floorplan.terminalLinks[terminal].pitches : undefined,
    ),
  );
  return { routers, links: [...within, ...vertical] };
}

function stackOf(byTier: readonly PlanarNetwork[][], pillars: number): Stack {
  const joined = byTier[0][0].pillars;
  if (joined.length < pillars) {
    const apart = Array.from({ length: pillars }).findIndex((_, pillar) => !joined.includes(pillar));
    throw new InputError(
      `tier 0 must connect all pillars, and it does not join ${joined[0]} to ${apart}. Add to its links.`,
    );
  }
  const networks: StackedNetwork[] = [];
  let firstRouter = pillars;
  for (const [tier, planar] of byTier.entries()) {
    for (const network of planar) {
      networks.push({ ...network, tier, firstRouter });
      firstRouter += network.topology.routers.length;
    }
  }
  return { pillars, tiers: byTier.length, networks, isUniform: byTier.every((planar) => planar === byTier[0]) };
}

export const xnots: TopologyDesign<{ pillarCycles: number }> = {
  name: 'xnots',
  summary: 'A stack with any planar network on each tier, and one crossbar for all the nodes and tiers of a pillar',
  routing: 'tiers',
  settings: {
    pillarCycles: integer(1, { min: 0, max: 64, unit: 'cycles' }, 'Delay of the links between a pillar and its tiers.'),
  },
  sizeFor,
  build(size, controllers, { pillarCycles }, context): Topology {
    requireSides(size);
    const [width, height, tiers = 1] = size;
    if (size.length > 3 || tiers > MOST_TIERS) {
      throw new InputError(
        `size ${size.join('x')} is no stack: give width, height and up to ${MOST_TIERS} tiers, as in 4x4x4.`,
      );
    }
    const plane = [width, height];
    const stack = stackOf(readTiers(context, plane, tiers), product(plane));
    const parts = stack.networks.map((network) => placed(network, plane, tiers, pillarCycles));
    // A pillar's logic is spread over its tiers, so it counts as lying on the middle one.
    const middle = (tiers - 1) >> 1;
    const pillars = Array.from({ length: stack.pillars }, (_, pillar): RouterPlace => {
      const [x, y] = coordinatesOf(pillar, plane);
      return { ports: 2 * tiers, position: [x, y, middle], name: `pillar(${x},${y})`, role: 'pillar' };
    });
    const terminals = Array.from({ length: product(size) }, (_, node) => {
      const tier = Math.floor(node / stack.pillars);
      return { router: node % stack.pillars, port: tier, offset: [0, 0, tier - middle] };
    });
    const routers = [...pillars, ...parts.flatMap((part) => part.routers)];
    const links = parts.flatMap((part) => part.links);
    const { radix } = stack.networks[0].topology;
    return withControllers({ shape: size, radix, routers, links, terminals, stack }, controllers);
  },
};
