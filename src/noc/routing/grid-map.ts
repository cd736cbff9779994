import { bitRange } from '../kernel/bits.ts';
import { coordinatesOf } from '../topology/grid.ts';
import type { Topology } from '../topology/topology.ts';
import type { Choices } from './routing.ts';

export function needsGrid(topology: Topology): string | undefined {
  if (topology.missingLinks) return 'all the links of its mesh';
  return topology.grid === undefined ? 'a mesh, torus or ring' : undefined;
}

/** Whether packets can wait for one another all the way round a ring. None goes two hops along a ring of three. */
export function hasLongRings({ grid }: Topology): boolean {
  return grid?.wraps === true && grid.shape.some((length) => length > 3);
}

/** The port that leads along `dimension` in the direction of `offset`. */
export function portToward(dimension: number, offset: number): number {
  return 2 * dimension + (offset > 0 ? 0 : 1);
}

/** Where things are in a grid, for the routings that steer by coordinates. */
export class GridMap {
  readonly shape: readonly number[];
  readonly dimensions: number;
  readonly wraps: boolean;
  readonly allVcs: number;
  /** The router of each terminal. */
  readonly home: Int32Array;
  private readonly homePort: Int32Array;
  private readonly coordinates: Int32Array;

  constructor({ grid, routers, terminals }: Topology, vcs: number) {
    if (grid === undefined) throw new Error('the topology is not a grid');
    this.shape = grid.shape;
    this.dimensions = grid.shape.length;
    this.wraps = grid.wraps;
    this.allVcs = bitRange(0, vcs);
    this.home = new Int32Array(terminals.map(({ router }) => router));
    this.homePort = new Int32Array(terminals.map(({ port }) => port));
    this.coordinates = new Int32Array(routers.length * this.dimensions);
    for (let router = 0; router < routers.length; router++) {
      this.coordinates.set(coordinatesOf(router, grid.shape), router * this.dimensions);
    }
  }

  coordinate(router: number, dimension: number): number {
    return this.coordinates[router * this.dimensions + dimension];
  }

  /** The hops from one router to another along a dimension, the shorter way, and upwards if both are as short. */
  offset(from: number, to: number, dimension: number): number {
    const direct = this.coordinate(to, dimension) - this.coordinate(from, dimension);
    if (!this.wraps) return direct;
    const length = this.shape[dimension];
    const upwards = direct < 0 ? direct + length : direct;
    return 2 * upwards > length ? upwards - length : upwards;
  }

  /** Whether an offset is half-way round a ring, so that the other way is as short. */
  isHalfway(offset: number, dimension: number): boolean {
    return this.wraps && 2 * offset === this.shape[dimension];
  }

  /** The set of a router's ports that lie on a shortest path to another. */
  portsCloser(from: number, to: number): number {
    let ports = 0;
    for (let dimension = 0; dimension < this.dimensions; dimension++) {
      const offset = this.offset(from, to, dimension);
      if (offset !== 0) ports |= 1 << portToward(dimension, offset);
      if (this.isHalfway(offset, dimension)) ports |= 1 << portToward(dimension, -offset);
    }
    return ports;
  }

  /** Adds the way out to a terminal, from its own router. */
  addExit(terminal: number, state: number, choices: Choices): void {
    choices.add(this.homePort[terminal], this.allVcs, state);
  }
}
