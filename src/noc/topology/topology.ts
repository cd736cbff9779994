import type { Named } from '../../base/design.ts';
import { greatest } from '../../base/numbers.ts';
import type { SettingsOf } from '../../base/setting-types.ts';
import type { SettingsReader } from '../../base/settings.ts';
import type { NetworkDesigns } from '../designs.ts';
import type { Brothers } from './brothers.ts';
import type { Stack } from './xnots.ts';

/** The most ports that a router can have: a set of them is one integer. */
export const MOST_PORTS = 32;

/**
 * A router that is also the network interface of its terminals. A terminal has several ports by way of one of these:
 * an `interface` only picks among them, a `forwarder` also passes packets from one to another, and a `pillar` is a
 * whole router that several nodes share.
 */
export type RouterRole = 'interface' | 'forwarder' | 'pillar';

export interface RouterPlace {
  /** Ports are numbered from 0. Each can send and receive, and need not be connected. */
  readonly ports: number;
  /** Its coordinates in a grid. Elsewhere, its x and y on the chip in node pitches, and its tier. */
  readonly position: readonly number[];
  /** Without this, it is named by its position. */
  readonly name?: string;
  readonly role?: RouterRole;
}

/** One direction of a connection between two routers. */
export interface Link {
  readonly from: number;
  readonly fromPort: number;
  readonly to: number;
  readonly toPort: number;
  /** 0 if the link is crossed within the router's last stage. */
  readonly cycles: number;
  /** In node pitches, if that is not the distance between its ends in the floorplan. */
  readonly length?: number;
  /** Whether the buffer at its end is never gated. */
  readonly alwaysOn?: boolean;
}

/** Where a terminal sends and receives. */
export interface Attachment {
  readonly router: number;
  readonly port: number;
  /** From the router to the terminal in the floorplan, if they lie apart. */
  readonly offset?: readonly number[];
}

/**
 * Says that router `x + shape[0] * (y + ...)` is at (x, y, ...), that its port `2d` leads up dimension d to the
 * neighbour's port `2d + 1`, and that its port `2d + 1` leads down.
 */
export interface Grid {
  readonly shape: readonly number[];
  readonly wraps: boolean;
}

/** A network's graph, as plain data. */
export interface Topology {
  /** Nodes along each dimension. Node `x + shape[0] * (y + ...)` is at (x, y, ...). */
  readonly shape: readonly number[];
  /** The ports of a typical router, over which a router's storage is shared out by default. */
  readonly radix: number;
  readonly routers: readonly RouterPlace[];
  readonly links: readonly Link[];
  /** The nodes, and then the controllers of off-chip memory. */
  readonly terminals: readonly Attachment[];
  readonly grid?: Grid;
  readonly stack?: Stack;
  /** In a tree, by router: 0 for an interface, 1 for the routers next to the nodes, and so on up. */
  readonly ranks?: readonly number[];
  readonly brothers?: Brothers;
  /** The designs that are used unless others are named, where its settings call for special ones. */
  readonly usual?: { readonly routing?: string; readonly router?: string };
  /** How many links of the design are missing, if any are. Only a routing for any graph is then sure to work. */
  readonly missingLinks?: number;
}

export interface TopologyDesign<Values = object> extends Named {
  readonly settings: SettingsOf<Values>;
  /** The routing that is used unless another is named. */
  readonly routing: string;
  /** The size for a number of nodes, if that is not the smallest near-square. */
  sizeFor?(nodes: number): number[];
  /** The number of nodes, if the settings fix it. `size` can then only arrange them. */
  nodesOf?(values: Values): number;
  /** Throws an `InputError` for a size that the topology cannot have. */
  build(size: readonly number[], controllers: number, values: Values, context: PlanningContext): Topology;
}

/** For a topology that is made of others, and so reads their settings too. */
export interface PlanningContext {
  readonly settings: SettingsReader;
  readonly designs: NetworkDesigns;
}

/** The routing that is used unless another is named. */
export function usualRouting(design: TopologyDesign, topology: Topology): string {
  return topology.missingLinks ? 'up-down' : (topology.usual?.routing ?? design.routing);
}

export function routerName(router: RouterPlace): string {
  return router.name ?? `(${router.position.join(',')})`;
}

/** By router: those that its links lead to. */
export function neighboursOf({ routers, links }: Pick<Topology, 'routers' | 'links'>): number[][] {
  const neighbours = routers.map((): number[] => []);
  for (const { from, to } of links) neighbours[from].push(to);
  return neighbours;
}

/** By router: the links that leave it, by their places in the list. */
export function linksLeaving({ routers, links }: Topology): number[][] {
  const leaving = routers.map((): number[] => []);
  for (const [link, { from }] of links.entries()) leaving[from].push(link);
  return leaving;
}

/** By router: the fewest links that lead to it from `start`, or -1 if none do. */
export function distancesFrom(neighbours: readonly (readonly number[])[], start: number): Int32Array {
  const distances = new Int32Array(neighbours.length).fill(-1);
  distances[start] = 0;
  const queue = [start];
  for (const router of queue) {
    for (const next of neighbours[router]) {
      if (distances[next] >= 0) continue;
      distances[next] = distances[router] + 1;
      queue.push(next);
    }
  }
  return distances;
}

/** The ports of the router that has the most. */
export function mostPorts({ routers }: Topology): number {
  return greatest(routers.map(({ ports }) => ports));
}
