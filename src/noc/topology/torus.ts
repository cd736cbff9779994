import { product } from '../../base/numbers.ts';
import { type GridValues, linkCycles, plainGrid, requireSides } from './grid.ts';
import type { Topology, TopologyDesign } from './topology.ts';

function wrapped(shape: readonly number[], controllers: number, values: GridValues): Topology {
  return plainGrid({ shape, wraps: true }, controllers, values.linkCycles);
}

export const torus: TopologyDesign<GridValues> = {
  name: 'torus',
  summary: 'A mesh of any number of dimensions whose rows close into rings',
  routing: 'xy',
  settings: { linkCycles },
  build(size, controllers, values): Topology {
    requireSides(size);
    return wrapped(size, controllers, values);
  },
};

export const ring: TopologyDesign<GridValues> = {
  name: 'ring',
  summary: 'All nodes on one ring that runs both ways',
  routing: 'xy',
  settings: { linkCycles },
  sizeFor: (nodes): number[] => [nodes],
  build: (size, controllers, values): Topology => wrapped([product(size)], controllers, values),
};
