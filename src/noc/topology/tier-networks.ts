// Reads what lies on each tier of a stack: the settings under `tier`, with `overrides` laid over them.
import { didYouMean, InputError, quote } from '../../base/errors.ts';
import { ItemError, list, wholeNumbers } from '../../base/lists.ts';
import { product } from '../../base/numbers.ts';
import type { Setting } from '../../base/setting-types.ts';
import { type GivenSettings, SettingsReader } from '../../base/settings.ts';
import type { NetworkDesigns } from '../designs.ts';
import { overridesOf, requireBelow } from '../overrides.ts';
import type { RoutingDesign } from '../routing/routing.ts';
import { layOutGraph } from './graph-layout.ts';
import { coordinatesOf } from './grid.ts';
import { distancesFrom, type PlanningContext, type Topology, type TopologyDesign, usualRouting } from './topology.ts';

/** A connected network on one tier, whose terminals are pillars. */
export interface PlanarNetwork {
  readonly topology: Topology;
  /** By terminal. */
  readonly pillars: readonly number[];
  readonly routing: PlanarRouting;
  /** Whether the user has said where its routers lie. */
  readonly isPositioned?: boolean;
}

interface PlanarRouting {
  readonly name: string;
  readonly values: object;
  /** As its design declares them for this network. */
  readonly safeVcs: number | undefined;
}

function readRouting(settings: SettingsReader, design: RoutingDesign, topology: Topology): PlanarRouting {
  const values = settings.section<object>('tier.routing', design.settings);
  return { name: design.name, values, safeVcs: design.safeVcs?.(topology) };
}

const onlyLinks: Setting<number[][]> = list(wholeNumbers(2, 2), {
  help: 'If any are given, the tier has only these links, routed up*/down*. Any tier but 0 may leave pillars out.',
  accepts: 'two pillars each, as in 0-1,1-5',
});

/** The pillars in the order of a ring that winds through the rows, and comes back along the first column. */
function circuitOf([width, height]: readonly number[]): number[] {
  const rows = Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => x + width * y));
  const winding = rows.flatMap((row, y) => (y % 2 === 0 ? row.slice(1) : row.slice(1).reverse()));
  return [
    0,
    ...winding,
    ...rows
      .slice(1)
      .map(([first]) => first)
      .reverse(),
  ];
}

/** A graph's node n is pillar n, and it may leave the last pillars out. Its errors name the tier's keys. */
function buildTier(
  design: TopologyDesign,
  values: object,
  designs: NetworkDesigns,
  plane: readonly number[],
): Topology {
  try {
    const nodes = design.nodesOf?.(values);
    if (nodes !== undefined && nodes > product(plane)) {
      const cause = `a tier's graph has ${nodes} nodes, and the stack has ${product(plane)} pillars`;
      throw new ItemError('topology.links', undefined, `${cause}. Use a larger size.`);
    }
    return design.build(nodes === undefined ? plane : [nodes], 0, values, {
      settings: new SettingsReader({}),
      designs,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = error.message.replace(' topology.file', ' tier.topology.file');
    throw error instanceof ItemError
      ? new ItemError(`tier.${error.key}`, error.index, message)
      : new InputError(message);
  }
}

function readWholeTier(settings: SettingsReader, designs: NetworkDesigns, plane: readonly number[]): PlanarNetwork {
  const design = settings.choose('tier.topology.name', designs.topologies, 'mesh');
  const values = settings.section<{ positions?: unknown[] }>('tier.topology', design.settings);
  const topology = settings.placing(() => buildTier(design, values, designs, plane));
  if (topology.stack !== undefined) throw new InputError('a tier cannot be a stack itself. Make it a planar topology.');
  const routing = settings.choose('tier.routing.name', designs.routing, usualRouting(design, topology));
  if (routing.name === 'activation') {
    throw new InputError('a tier cannot have a bypass or activation routing. Use a fat-tree with tree routing.');
  }
  const need = routing.unmetNeed(topology);
  if (need !== undefined) {
    const remedy = `Use tier.routing.name=${usualRouting(design, topology)}.`;
    throw new InputError(`${routing.name} routing needs ${need}, and the tier is a ${design.name}. ${remedy}`);
  }
  const isRing = topology.grid?.shape.length === 1;
  const pillars = isRing ? circuitOf(plane) : [...topology.terminals.keys()];
  const isPositioned = (values.positions?.length ?? 0) > 0;
  return { topology, pillars, isPositioned, routing: readRouting(settings, routing, topology) };
}

/** One network for each connected group of the pillars that `links` name. */
function partialTier(links: readonly number[][], designs: NetworkDesigns, plane: readonly number[]): PlanarNetwork[] {
  const neighbours = Array.from({ length: product(plane) }, (): number[] => []);
  for (const [a, b] of links) {
    if (a === b || Math.max(a, b) >= neighbours.length) {
      throw new InputError(`tier.links cannot hold ${a}-${b}: name two pillars from 0 to ${neighbours.length - 1}.`);
    }
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const networks: PlanarNetwork[] = [];
  const left = new Set(links.flat());
  for (const first of left) {
    const distances = distancesFrom(neighbours, first);
    const pillars = [...distances.keys()].filter((pillar) => distances[pillar] >= 0);
    for (const pillar of pillars) left.delete(pillar);
    const connections = links
      .filter(([a]) => distances[a] >= 0)
      .map(([a, b]) => ({ a: pillars.indexOf(a), b: pillars.indexOf(b), cycles: 1, cyclesBack: 1 }));
    const positions = pillars.map((pillar) => coordinatesOf(pillar, plane));
    const graph = { shape: [pillars.length], positions, connections, routerOfNode: [...pillars.keys()] };
    const topology = layOutGraph(graph, 0);
    const routing = readRouting(new SettingsReader({}), designs.routing.get('up-down'), topology);
    networks.push({ topology, pillars, routing });
  }
  return networks;
}

function readTier(settings: SettingsReader, designs: NetworkDesigns, plane: readonly number[]): PlanarNetwork[] {
  const links = settings.read('tier.links', onlyLinks);
  return links.length > 0 ? partialTier(links, designs, plane) : [readWholeTier(settings, designs, plane)];
}

/** A tier that names another design starts from that design's defaults, and from its own routing if it is a topology. */
function overridden(usual: GivenSettings, set: GivenSettings): GivenSettings {
  const replaces = (key: string): boolean => Object.keys(set).some((given) => given.toLowerCase() === key);
  const isInherited = (key: string): boolean =>
    !replaces('tier.topology.name') &&
    !replaces('tier.links') &&
    !(replaces('tier.routing.name') && key.startsWith('tier.routing.'));
  return { ...Object.fromEntries(Object.entries(usual).filter(([key]) => isInherited(key))), ...set };
}

function settingsByTier(settings: SettingsReader, tiers: number): GivenSettings[] {
  const byTier = Array.from({ length: tiers }, (): GivenSettings => ({}));
  for (const { where, set } of overridesOf(settings, 'tier')) {
    if (where.tier === undefined || Object.keys(where).length > 1) {
      throw new InputError('overrides gives tier.* settings to whole tiers: make its "where" name only a "tier".');
    }
    requireBelow('tier', where.tier, tiers);
    for (const tier of [where.tier].flat()) byTier[tier] = { ...byTier[tier], ...set };
  }
  return byTier;
}

/** By tier. Tiers that nothing overrides share one value. */
export function readTiers(
  { settings, designs }: PlanningContext,
  plane: readonly number[],
  tiers: number,
): PlanarNetwork[][] {
  const usual = readTier(settings, designs, plane);
  const usualSettings = settings.resolvedUnder('tier');
  return settingsByTier(settings, tiers).map((set, tier) => {
    if (Object.keys(set).length === 0) return usual;
    const own = new SettingsReader(overridden(usualSettings, set));
    const networks = readTier(own, designs, plane);
    const [stray] = own.unread();
    if (stray === undefined) return networks;
    const keys = Object.keys(own.resolvedUnder('tier'));
    throw new InputError(
      `overrides cannot set ${quote(stray)} on tier ${tier}.${didYouMean(stray, keys)} Choose from: ${keys.join(', ')}.`,
    );
  });
}
