// Where things lie on the screen. All of it follows from the topology's positions, so a new topology needs no code here.
import { coordinatesOf } from '../../noc/topology/grid.ts';
import { type Link, product, type Topology } from '../../noc/topology/topology.ts';
import { greatest } from '../screen/numbers.ts';

/** A longer line is folded. */
const LONGEST_LINE = 8;
/** How much more a step sideways counts than one ahead, when the cursor looks for a neighbour. */
const SIDEWAYS_COST = 4;

export interface Cell {
  readonly x: number;
  readonly y: number;
}

/** Each value's place among the distinct ones, which keeps their order and closes the gaps. */
function places(values: readonly number[]): number[] {
  const placeOf = new Map([...new Set(values)].sort((a, b) => a - b).map((value, place) => [value, place]));
  return values.map((value) => placeOf.get(value) as number);
}

function folded(xs: readonly number[]): Cell[] {
  const width = Math.ceil(Math.sqrt(greatest(xs) + 1));
  return xs.map((along) => {
    const y = Math.floor(along / width);
    return { x: y % 2 === 0 ? along % width : width - 1 - (along % width), y };
  });
}

export function distance(one: Cell, other: Cell): number {
  return Math.abs(one.x - other.x) + Math.abs(one.y - other.y);
}

/** Positions of any number of dimensions on a grid of cells. Those beyond two are tiers, which lie side by side. */
export class Floor {
  readonly cells: readonly Cell[];
  readonly tiers: readonly number[];
  readonly columns: number;
  readonly rows: number;
  readonly isFolded: boolean;

  constructor(positions: readonly (readonly number[])[]) {
    const [xs, ys] = [0, 1].map((dimension) => places(positions.map((position) => position[dimension] ?? 0)));
    const tierKeys = positions.map((position) => position.slice(2).join());
    const tierNumbers = new Map([...new Set(tierKeys)].map((key, tier) => [key, tier]));
    this.tiers = tierKeys.map((key) => tierNumbers.get(key) as number);
    this.isFolded = greatest(ys) === 0 && greatest(xs) >= LONGEST_LINE;
    const flat = this.isFolded ? folded(xs) : xs.map((x, index) => ({ x, y: ys[index] }));
    const pitchX = greatest(flat.map(({ x }) => x)) + 2;
    const pitchY = greatest(flat.map(({ y }) => y)) + 2;
    const across = Math.ceil(Math.sqrt(tierNumbers.size));
    this.cells = flat.map(({ x, y }, index) => ({
      x: x + (this.tiers[index] % across) * pitchX,
      y: y + Math.floor(this.tiers[index] / across) * pitchY,
    }));
    this.columns = greatest(this.cells.map(({ x }) => x)) + 1;
    this.rows = greatest(this.cells.map(({ y }) => y)) + 1;
  }

  /** The nearest thing in a direction, or the same if there is none. */
  neighbour(from: number, dx: number, dy: number): number {
    const origin = this.cells[from];
    let [best, least] = [from, Number.POSITIVE_INFINITY];
    for (const [index, { x, y }] of this.cells.entries()) {
      const ahead = (x - origin.x) * dx + (y - origin.y) * dy;
      const cost = ahead + SIDEWAYS_COST * Math.abs((x - origin.x) * dy + (y - origin.y) * dx);
      if (ahead > 0 && cost < least) [best, least] = [index, cost];
    }
    return best;
  }
}

/** A link's two ends. One between tiers starts and ends at its source, and one round a torus is a stub at the far edge. */
export interface Wire {
  readonly from: Cell;
  readonly to: Cell;
}

export class FloorPlan {
  readonly nodes: Floor;
  readonly routers: Floor;
  /** By link. */
  readonly wires: readonly Wire[];
  readonly hasStubs: boolean;
  /** Whether every node has a router of its own in the same place, with wires only to its neighbours. */
  readonly isTiled: boolean;

  constructor({ shape, routers, links, terminals, grid }: Topology) {
    this.nodes = new Floor(Array.from({ length: product(shape) }, (_, node) => coordinatesOf(node, shape)));
    this.routers = new Floor(routers.map(({ position }) => position));
    this.hasStubs = grid?.wraps === true;
    this.wires = links.map((link) => this.wireOf(link));
    this.isTiled =
      routers.length === this.nodes.cells.length &&
      this.nodes.cells.every((cell, node) => distance(cell, this.routers.cells[terminals[node].router]) === 0) &&
      this.wires.every(({ from, to }) => distance(from, to) <= 1);
  }

  private wireOf({ from, fromPort, to }: Link): Wire {
    const { cells, tiers, isFolded } = this.routers;
    if (tiers[from] !== tiers[to]) return { from: cells[from], to: cells[from] };
    const leadsUp = fromPort % 2 === 0;
    if (!this.hasStubs || leadsUp === to > from) return { from: cells[from], to: cells[to] };
    const edge = cells[Math.max(from, to)];
    const beyond = fromPort < 2 && !isFolded ? { x: edge.x + 1, y: edge.y } : { x: edge.x, y: edge.y + 1 };
    return leadsUp ? { from: edge, to: beyond } : { from: beyond, to: edge };
  }
}
