// Where things lie on the screen. All of it follows from the topology's data, so a new topology needs no code here.
import { product } from '../../base/numbers.ts';
import { coordinatesOf } from '../../noc/topology/grid.ts';
import type { Link, RouterPlace, Topology } from '../../noc/topology/topology.ts';
import { type Cell, distance, type Floor, floorOf, type Position, positionOf } from './floor.ts';
import { treeRows } from './tree-rows.ts';

/** A link's two ends. One between tiers starts and ends at its source, and one round a torus is a stub at the far edge. */
export interface Wire {
  readonly from: Cell;
  readonly to: Cell;
  /** Whether a straight line would pass through another router, and so seem to join it. */
  readonly bows?: boolean;
}

const keyOf = ({ x, y }: Cell): string => `${x},${y}`;

/** Pillars reach through all tiers, so they get a plane of their own. */
function routerPosition({ position, role }: RouterPlace): Position {
  return role === 'pillar' ? [position[0], position[1], 'pillars'] : positionOf(position);
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestDivisor(b, a % b);
}

export class FloorPlan {
  readonly nodes: Floor;
  readonly routers: Floor;
  /** By link. */
  readonly wires: readonly Wire[];
  /** By node: the wire from its router, in a tree whose nodes are not among its routers. */
  readonly twigs: readonly Wire[];
  readonly hasStubs: boolean;
  /** Whether every router has a cell of its own, with wires only to its neighbours. */
  readonly isLattice: boolean;
  /** Whether, beyond that, every node has a router of its own in the same place. */
  readonly isTiled: boolean;
  private readonly occupied: ReadonlySet<string>;

  constructor(readonly topology: Topology) {
    const { shape, routers, links, terminals, grid, ranks } = topology;
    const homes = terminals.slice(0, product(shape)).map(({ router }) => router);
    const tree = ranks && treeRows(topology, ranks);
    this.routers = tree?.routers ?? floorOf(routers.map(routerPosition));
    const { cells } = this.routers;
    // Where nothing else says where the nodes lie, their routers do.
    const followsRouters = !grid && !tree && new Set(homes.map((home) => keyOf(cells[home]))).size === homes.length;
    this.nodes = floorOf(
      homes.map((home, node) => positionOf(followsRouters ? routers[home].position : coordinatesOf(node, shape))),
    );
    this.occupied = new Set(cells.map(keyOf));
    this.hasStubs = grid?.wraps === true;
    this.wires = links.map((link) => this.wireOf(link));
    this.twigs = tree?.leaves.map((to, node) => ({ from: cells[homes[node]], to })) ?? [];
    this.isLattice =
      !tree && this.occupied.size === cells.length && this.wires.every(({ from, to }) => distance(from, to) <= 1);
    this.isTiled =
      this.isLattice &&
      routers.length === homes.length &&
      this.nodes.cells.every((cell, node) => distance(cell, cells[homes[node]]) === 0);
  }

  private wireOf({ from, fromPort, to }: Link): Wire {
    const { cells, tiers, form } = this.routers;
    if (tiers[from] !== tiers[to]) return { from: cells[from], to: cells[from] };
    const leadsUp = fromPort % 2 === 0;
    if (!this.hasStubs || leadsUp === to > from)
      return {
        from: cells[from],
        to: cells[to],
        bows: form !== 'rows' && this.hasRouterBetween(cells[from], cells[to]),
      };
    const edge = cells[Math.max(from, to)];
    const beyond = fromPort < 2 && form !== 'folded' ? { x: edge.x + 1, y: edge.y } : { x: edge.x, y: edge.y + 1 };
    return leadsUp ? { from: edge, to: beyond } : { from: beyond, to: edge };
  }

  private hasRouterBetween(from: Cell, to: Cell): boolean {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const steps = greatestDivisor(dx, dy);
    for (let step = 1; step < steps; step++)
      if (this.occupied.has(keyOf({ x: from.x + (dx / steps) * step, y: from.y + (dy / steps) * step }))) return true;
    return false;
  }
}
