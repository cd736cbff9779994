// A mesh of any number of dimensions. Off-chip memory is placed as in either machine of Sato's thesis, "Design of a
// Manycore Processor on a Novel RTL Modeling Method", chapter 5.
import { indices, product } from '../../base/numbers.ts';
import { choice } from '../../base/setting-types.ts';
import {
  coordinatesOf,
  GridLayout,
  type GridValues,
  indexAt,
  linkCycles,
  plainGrid,
  requireSides,
  spread,
} from './grid.ts';
import { missingLinks, withoutLinks } from './missing-links.ts';
import type { Topology, TopologyDesign } from './topology.ts';

interface MeshValues extends GridValues {
  memory: 'edge' | 'mesh';
  missingLinks: number[][];
}

/**
 * M-Core's layout: one more row and column of routers, at -1, with a memory node in their corner. The rest are path
 * nodes, which have only a router, unless further controllers take their place along the row.
 */
function withMemoryNodes(size: readonly number[], controllers: number, cycles: number): Topology {
  const origin = size.map((_, dimension) => (dimension < 2 ? -1 : 0));
  const shape = size.map((length, dimension) => length - origin[dimension]);
  const layout = new GridLayout({ shape, wraps: false }, cycles, 1, origin);
  for (let node = 0; node < product(size); node++) {
    const coordinates = coordinatesOf(node, size).map((coordinate, dimension) => coordinate - origin[dimension]);
    layout.attach(indexAt(coordinates, shape));
  }
  const row = indices(shape[0]);
  for (const router of spread(row, controllers, 0)) layout.attach(router);
  return layout.finish(size);
}

export const mesh: TopologyDesign<MeshValues> = {
  name: 'mesh',
  summary: 'A grid of any number of dimensions, with one node at each router',
  routing: 'xy',
  settings: {
    linkCycles,
    memory: choice(
      'edge',
      ['edge', 'mesh'],
      'Whether memory controllers hang off edge routers, or are nodes in an extra row and column of routers (M-Core).',
    ),
    missingLinks,
  },
  build(size, controllers, values): Topology {
    requireSides(size);
    const whole =
      values.memory === 'mesh'
        ? withMemoryNodes(size, controllers, values.linkCycles)
        : plainGrid({ shape: size, wraps: false }, controllers, values.linkCycles);
    return withoutLinks(whole, values.missingLinks);
  },
};
