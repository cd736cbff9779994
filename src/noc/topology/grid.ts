// Lays out the topologies whose routers form a grid.
import { InputError } from '../../base/errors.ts';
import { product } from '../../base/numbers.ts';
import { integer, type Setting } from '../../base/setting-types.ts';
import type { Attachment, Grid, Link, Topology } from './topology.ts';

export interface GridValues {
  linkCycles: number;
}

export const linkCycles: Setting<number> = integer(
  1,
  { min: 0, max: 64, unit: 'cycles' },
  "Delay of each link between routers, for flits and credits alike. At 0 it is crossed in the router's last stage.",
);

export function coordinatesOf(index: number, shape: readonly number[]): number[] {
  let rest = index;
  return shape.map((length) => {
    const coordinate = rest % length;
    rest = (rest - coordinate) / length;
    return coordinate;
  });
}

export function indexAt(coordinates: readonly number[], shape: readonly number[]): number {
  return coordinates.reduceRight((index, coordinate, dimension) => index * shape[dimension] + coordinate, 0);
}

/** A lone number could mean a square or a line, so it is refused where both exist. */
export function requireSides(size: readonly number[]): void {
  if (size.length > 1) return;
  const side = Math.ceil(Math.sqrt(size[0]));
  throw new InputError(`size ${size[0]} is ambiguous: give every side, as in ${side}x${side} or ${size[0]}x1.`);
}

/** `count` of `places`, as far apart as they can be. Places repeat if there are too few. */
export function spread<Place>(places: readonly Place[], count: number, offset: number): Place[] {
  return Array.from({ length: count }, (_, index) => places[Math.floor(((index + offset) * places.length) / count)]);
}

/** The routers and links of a grid, to which terminals are then attached in order. */
export class GridLayout {
  private readonly routers: { ports: number; position: number[] }[];
  private readonly links: Link[] = [];
  private readonly terminals: Attachment[] = [];
  private readonly taken: Set<number> = new Set();
  private readonly linkPorts: number;

  /** Every router has `localPorts` after those of its links. `origin` is the position of router 0. */
  constructor(
    private readonly grid: Grid,
    cycles: number,
    private readonly localPorts: number = 1,
    origin: readonly number[] = [],
  ) {
    const { shape, wraps } = grid;
    this.linkPorts = 2 * shape.length;
    this.routers = Array.from({ length: product(shape) }, (_, router) => {
      const coordinates = coordinatesOf(router, shape);
      let stride = 1;
      shape.forEach((length, dimension) => {
        const isLast = coordinates[dimension] === length - 1;
        const neighbour = isLast ? router - stride * (length - 1) : router + stride;
        if (!isLast || (wraps && length > 1)) this.join(router, neighbour, dimension, cycles);
        stride *= length;
      });
      const position = coordinates.map((coordinate, dimension) => coordinate + (origin[dimension] ?? 0));
      return { ports: this.linkPorts + localPorts, position };
    });
  }

  /** Attaches the next terminal to one of a router's local ports. */
  attach(router: number, localPort: number = 0, offset?: readonly number[]): void {
    this.attachAt({ router, port: this.linkPorts + localPort, offset });
  }

  attachNodeToEachRouter(): void {
    for (let router = 0; router < this.routers.length; router++) this.attach(router);
  }

  /** Spreads controllers round the rim, on ports that face off the chip, or on ports of their own in a torus. */
  attachControllersToRim(count: number): void {
    for (const place of spread(this.rim(), count, 0.5)) this.attachAt(place);
  }

  finish(shape: readonly number[]): Topology {
    const { routers, links, terminals, grid } = this;
    return { shape, radix: this.linkPorts + this.localPorts, routers, links, terminals, grid };
  }

  /** Adds a port if the one that is asked for is in use. A port that carries nothing changes no timing. */
  private attachAt({ router, port, offset }: Attachment): void {
    const key = port * this.routers.length + router;
    const isLink = this.grid.wraps && port < this.linkPorts;
    this.terminals.push({ router, port: isLink || this.taken.has(key) ? this.routers[router].ports++ : port, offset });
    this.taken.add(key);
  }

  /** The outward ports of the first layer, in order round its rim. A line's rim is the whole line. */
  private rim(): Attachment[] {
    const [width, height] = this.grid.shape;
    const side = (length: number, port: number, routerAt: (step: number) => number): Attachment[] =>
      Array.from({ length }, (_, step) => ({ router: routerAt(step), port }));
    if (height === undefined) return side(width, this.linkPorts, (x) => x);
    return [
      ...side(width, 3, (x) => x),
      ...side(height, 0, (y) => y * width + width - 1),
      ...side(width, 2, (step) => height * width - 1 - step),
      ...side(height, 1, (step) => (height - 1 - step) * width),
    ];
  }

  private join(lower: number, upper: number, dimension: number, cycles: number): void {
    const [up, down] = [2 * dimension, 2 * dimension + 1];
    this.links.push({ from: lower, fromPort: up, to: upper, toPort: down, cycles });
    this.links.push({ from: upper, fromPort: down, to: lower, toPort: up, cycles });
  }
}

/** A grid with a node at each router, and the controllers round its rim. */
export function plainGrid(grid: Grid, controllers: number, cycles: number): Topology {
  const layout = new GridLayout(grid, cycles);
  layout.attachNodeToEachRouter();
  layout.attachControllersToRim(controllers);
  return layout.finish(grid.shape);
}
