// The concentrated mesh of Balfour and Dally, "Design Tradeoffs for Tiled CMP On-Chip Networks", without its express links.
import { product } from '../../base/numbers.ts';
import { integer } from '../../base/setting-types.ts';
import { coordinatesOf, GridLayout, type GridValues, indexAt, linkCycles, requireSides } from './grid.ts';
import type { Topology, TopologyDesign } from './topology.ts';

interface ConcentratedValues extends GridValues {
  clusterWidth: number;
  clusterHeight: number;
}

const CLUSTER_SIDE = { min: 1, max: 4, unit: 'nodes' };

export const cmesh: TopologyDesign<ConcentratedValues> = {
  name: 'cmesh',
  summary: 'A concentrated mesh: each router serves a cluster of nodes, 2x2 by default',
  routing: 'xy',
  settings: {
    linkCycles,
    clusterWidth: integer(2, CLUSTER_SIDE, 'Width of the cluster that shares a router.'),
    clusterHeight: integer(2, CLUSTER_SIDE, 'Height of the cluster that shares a router.'),
  },
  build(size, controllers, values): Topology {
    requireSides(size);
    const cluster = size.map((_, dimension) => [values.clusterWidth, values.clusterHeight][dimension] ?? 1);
    const shape = size.map((length, dimension) => Math.ceil(length / cluster[dimension]));
    const layout = new GridLayout({ shape, wraps: false }, values.linkCycles, product(cluster));
    for (let node = 0; node < product(size); node++) {
      const coordinates = coordinatesOf(node, size);
      const router = coordinates.map((coordinate, dimension) => Math.floor(coordinate / cluster[dimension]));
      const within = coordinates.map((coordinate, dimension) => coordinate % cluster[dimension]);
      const fromCentre = within.map((coordinate, dimension) => coordinate - (cluster[dimension] - 1) / 2);
      layout.attach(indexAt(router, shape), indexAt(within, cluster), fromCentre);
    }
    layout.attachControllersToRim(controllers);
    return layout.finish(size);
  },
};
