// What the trees share: routers by rank over blocks of nodes, and the links between them.
import { InputError } from '../../base/errors.ts';
import { product, sumOf } from '../../base/numbers.ts';
import { type Spot, spotAt } from './floorplan.ts';
import { requireSides, spread } from './grid.ts';
import type { Attachment, Link, RouterPlace, Topology } from './topology.ts';

/** The smallest near-square chip whose sides are powers of two. */
export function powerOfTwoSize(nodes: number): number[] {
  const bits = Math.max(1, Math.ceil(Math.log2(nodes)));
  return [2 ** Math.ceil(bits / 2), 2 ** Math.floor(bits / 2)];
}

export function requirePowerOfTwoSides(size: readonly number[], nearest: (nodes: number) => number[]): void {
  requireSides(size);
  const nodes = product(size);
  if (size.length === 2 && nodes > 1 && Number.isInteger(Math.log2(nodes))) return;
  const remedy = `make it ${nearest(nodes).join('x')}${size.length > 2 ? ', and stack it with topology.tiers' : ''}`;
  throw new InputError(`a tree needs two sides that are powers of two, and size is ${size.join('x')}: ${remedy}.`);
}

/** The middle of some spots, on the tier of the first unless another is given. */
export function centreOf(spots: readonly Spot[], tier: number = spots[0][2]): Spot {
  const mean = (axis: number): number => sumOf(spots, (spot) => spot[axis]) / spots.length;
  return [mean(0), mean(1), tier];
}

/** The nodes round the edge of a chip, in order. */
function rimNodes([width, height]: readonly number[]): number[] {
  const side = (length: number, nodeAt: (step: number) => number): number[] =>
    Array.from({ length }, (_, step) => nodeAt(step));
  const round = [
    ...side(width, (x) => x),
    ...side(height, (y) => y * width + width - 1),
    ...side(width, (step) => height * width - 1 - step),
    ...side(height, (step) => (height - 1 - step) * width),
  ];
  return [...new Set(round)];
}

/** The two directions of a connection. */
export function linksBetween(one: Attachment, other: Attachment, cycles: number, length?: number): Link[] {
  return [
    { from: one.router, fromPort: one.port, to: other.router, toPort: other.port, cycles, length },
    { from: other.router, fromPort: other.port, to: one.router, toPort: one.port, cycles, length },
  ];
}

/** Adds controllers beside nodes that are spread round the rim, each on a new port of that node's router. */
export function withControllers(topology: Topology, controllers: number): Topology {
  const routers = [...topology.routers];
  const terminals = [...topology.terminals];
  for (const node of spread(rimNodes(topology.shape), controllers, 0.5)) {
    const { router } = terminals[node];
    terminals.push({ ...terminals[node], port: routers[router].ports });
    routers[router] = { ...routers[router], ports: routers[router].ports + 1 };
  }
  return { ...topology, routers, terminals };
}

export class TreeLayout {
  private readonly routers: RouterPlace[] = [];
  private readonly ranks: number[] = [];
  private readonly links: Link[] = [];
  private readonly terminals: Attachment[] = [];

  constructor(private readonly cycles: number) {}

  /** Returns its number. */
  addRouter(rank: number, router: RouterPlace): number {
    this.ranks.push(rank);
    return this.routers.push(router) - 1;
  }

  /** Gives a node an interface with `ports` into the network, and one after those for the node. */
  addInterface(node: number, spot: Spot, ports: number, role: RouterPlace['role']): void {
    const router = this.addRouter(0, { ports: ports + 1, position: spot, name: `node ${node}`, role });
    this.terminals[node] = { router, port: ports };
  }

  /** Attaches a node that has one port. */
  attach(node: number, spot: Spot, { router, port }: Attachment): void {
    const offset = spotAt(this.routers[router].position).map((coordinate, axis) => spot[axis] - coordinate);
    this.terminals[node] = { router, port, offset };
  }

  join(child: Attachment, parent: Attachment, length?: number): void {
    this.links.push(...linksBetween(child, parent, this.cycles, length));
  }

  finish(shape: readonly number[], radix: number, controllers: number): Topology {
    const { routers, ranks, links, terminals } = this;
    return withControllers({ shape, radix, routers, links, terminals, ranks }, controllers);
  }
}
