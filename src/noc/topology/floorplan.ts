// Where a topology's parts lie on the chip, in node pitches, and so how long its wires are. A layout changes lengths
// and energy, never the graph or its timing.
import { sumOf } from '../../base/numbers.ts';
import { coordinatesOf } from './grid.ts';
import type { Grid, Topology } from './topology.ts';

export type Spot = readonly [x: number, y: number, tier: number];

export interface Wire {
  /** Within the plane. Vertical links are so short that they count as none. */
  readonly pitches: number;
  /** The tiers that it pierces. */
  readonly vias: number;
}

export interface Floorplan {
  readonly routers: readonly Spot[];
  readonly terminals: readonly Spot[];
  /** In the order of the topology's links. */
  readonly links: readonly Wire[];
  /** Between each terminal and its router. */
  readonly terminalLinks: readonly Wire[];
}

const TIER_DIMENSION = 2;

export function spotAt([x = 0, y = 0, tier = 0]: readonly number[]): Spot {
  return [x, y, tier];
}

/** The place of a ring's member when the ring is folded flat, so that no link is longer than two places. */
export function interleaved(coordinate: number, length: number): number {
  return 2 * coordinate < length ? 2 * coordinate : 2 * (length - 1 - coordinate) + 1;
}

/** The third dimension is the tier. Further ones repeat all that comes before, along x and y in turn. */
function gridSpot(router: number, { shape, wraps }: Grid, nodeShape: readonly number[]): Spot {
  const spot = [0, 0, 0];
  const extent = [1, 1, 1];
  coordinatesOf(router, shape).forEach((coordinate, dimension) => {
    const axis = dimension <= TIER_DIMENSION ? dimension : (dimension - 1) % 2;
    const cluster = Math.ceil(nodeShape[dimension] / shape[dimension]);
    const place = wraps && axis !== TIER_DIMENSION ? interleaved(coordinate, shape[dimension]) : coordinate;
    spot[axis] += (place * cluster + (cluster - 1) / 2) * extent[axis];
    extent[axis] *= shape[dimension] * cluster;
  });
  return spotAt(spot);
}

function wireBetween(from: Spot, to: Spot, length?: number): Wire {
  const manhattan = Math.abs(from[0] - to[0]) + Math.abs(from[1] - to[1]);
  return { pitches: length ?? manhattan, vias: Math.abs(from[2] - to[2]) };
}

export function floorplanOf(topology: Topology): Floorplan {
  const { grid, shape } = topology;
  const routers = topology.routers.map(({ position }, router) =>
    grid === undefined ? spotAt(position) : gridSpot(router, grid, shape),
  );
  const terminals = topology.terminals.map(({ router, offset = [0, 0, 0] }) =>
    spotAt(routers[router].map((coordinate, axis) => coordinate + (offset[axis] ?? 0))),
  );
  return {
    routers,
    terminals,
    links: topology.links.map(({ from, to, length }) => wireBetween(routers[from], routers[to], length)),
    terminalLinks: topology.terminals.map(({ router }, terminal) => wireBetween(routers[router], terminals[terminal])),
  };
}

/** The length of all links, with the two directions of each counted once. */
export function wirePitches({ links, terminalLinks }: Floorplan): number {
  const total = (wires: readonly Wire[]): number => sumOf(wires, ({ pitches }) => pitches);
  return total(links) / 2 + total(terminalLinks);
}
