// The first step of planning a network: its topology, and the routing that will cross it.
import { InputError } from '../base/errors.ts';
import type { SettingsReader } from '../base/settings.ts';
import { counted } from '../base/text.ts';
import type { NetworkDesigns } from './designs.ts';
import type { Routing, RoutingDesign } from './routing/routing.ts';
import { readFixedSize, readSize } from './size.ts';
import { MOST_PORTS, mostPorts, type Topology, usualRouting } from './topology/topology.ts';

export interface Chip {
  /** The chip must have at least this many nodes. */
  readonly minNodes: number | undefined;
  /** Controllers of off-chip memory. Their terminals follow the nodes'. */
  readonly controllers: number;
}

export interface TopologyPlan {
  readonly name: string;
  readonly topology: Topology;
  /** Such as "8x8 mesh". */
  readonly place: string;
  readonly routingDesign: RoutingDesign;
  /** The routing, once the router has settled the number of VCs. */
  routingWith(vcs: number): Routing;
}

function requireRoutable(design: RoutingDesign, topology: Topology, place: string, designs: NetworkDesigns): void {
  const need = design.unmetNeed(topology);
  if (need === undefined) return;
  const fitting = designs.routing.entries.filter((other) => other.unmetNeed(topology) === undefined);
  const names = fitting.map(({ name }) => name).join(', ');
  throw new InputError(
    `${design.name} routing needs ${need}, and this is a ${place}. Routing that works here: ${names}.`,
  );
}

function requireFewPorts(topology: Topology, place: string): void {
  const ports = mostPorts(topology);
  if (ports <= MOST_PORTS) return;
  const remedy = 'use fewer dimensions, nodes for each router or memory controllers';
  throw new InputError(
    `a router of this ${place} would have ${ports} ports, and ${MOST_PORTS} is the most: ${remedy}.`,
  );
}

function describe({ shape, missingLinks }: Topology, name: string): string {
  const damage = missingLinks ? ` without ${counted(missingLinks, 'link')}` : '';
  return `${shape.length > 1 ? shape.join('x') : `${shape[0]}-node`} ${name}${damage}`;
}

export function planTopology(settings: SettingsReader, designs: NetworkDesigns, chip: Chip): TopologyPlan {
  const namedRouting = settings.has('routing.name') ? settings.choose('routing.name', designs.routing, '') : undefined;
  const topologyDesign = settings.choose('topology.name', designs.topologies, namedRouting?.topology ?? 'mesh');
  const topologyValues = settings.section<object>('topology', topologyDesign.settings);
  const fixedNodes = topologyDesign.nodesOf?.(topologyValues);
  const size =
    fixedNodes === undefined
      ? readSize(settings, topologyDesign, chip.minNodes)
      : readFixedSize(settings, fixedNodes, chip.minNodes);
  const topology = topologyDesign.build(size, chip.controllers, topologyValues, { settings, designs });
  const place = describe(topology, topologyDesign.name);
  requireFewPorts(topology, place);

  const routingDesign = settings.choose('routing.name', designs.routing, usualRouting(topologyDesign, topology));
  const routingValues = settings.section<object>('routing', routingDesign.settings);
  requireRoutable(routingDesign, topology, place, designs);

  const built: Routing[] = [];
  const routingWith = (vcs: number): Routing => {
    built[vcs] ??= routingDesign.build(topology, vcs, routingValues, designs.routing);
    return built[vcs];
  };
  return { name: topologyDesign.name, topology, place, routingDesign, routingWith };
}
