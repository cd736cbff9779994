// Patterns that move a node's coordinates, and so fit a chip of any size.
import { InputError } from '../../../base/errors.ts';
import { type Destinations, fixedDestinations, type NodeGrid, type PatternDesign } from './pattern.ts';

/** Applies `move` to the coordinate in every dimension, each of which has `side` nodes. */
export function moveEachCoordinate(
  { shape }: NodeGrid,
  node: number,
  move: (coordinate: number, side: number) => number,
): number {
  let moved = 0;
  let stride = 1;
  for (const side of shape) {
    moved += stride * move(Math.floor(node / stride) % side, side);
    stride *= side;
  }
  return moved;
}

function movingEachCoordinate(grid: NodeGrid, move: (coordinate: number, side: number) => number): Destinations {
  return fixedDestinations(grid, (source) => moveEachCoordinate(grid, source, move));
}

export const tornado: PatternDesign = {
  name: 'tornado',
  summary: 'Just under half way round in every dimension, the worst case of a ring',
  settings: {},
  create: (grid) => movingEachCoordinate(grid, (coordinate, side) => (coordinate + Math.ceil(side / 2) - 1) % side),
};

export const neighbour: PatternDesign = {
  name: 'neighbour',
  aliases: ['neighbor'],
  summary: 'One step up in every dimension, wrapping at the edge',
  settings: {},
  create: (grid) => movingEachCoordinate(grid, (coordinate, side) => (coordinate + 1) % side),
};

export const mirror: PatternDesign = {
  name: 'mirror',
  summary: 'The node opposite through the centre: bit-complement for any size',
  settings: {},
  create: (grid) => movingEachCoordinate(grid, (coordinate, side) => side - 1 - coordinate),
};

export const swapXy: PatternDesign = {
  name: 'swap-xy',
  summary: '(x, y) to (y, x): transpose for any square',
  settings: {},
  create(grid): Destinations {
    const [side, height] = grid.shape;
    if (side !== height || side * side !== grid.nodes) {
      const size = grid.shape.join('x');
      throw new InputError(`the pattern swap-xy needs a square chip, and this one is ${size}. Use a size such as 6x6.`);
    }
    return fixedDestinations(grid, (source) => (source % side) * side + Math.floor(source / side));
  },
};
