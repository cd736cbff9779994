// The fat tree (p, q, c) of Matsutani, Koibuchi and Amano, "The Study of Fat H-tree Topology for Network-on-chips": a
// router has p links up and q down, and a node has c ports. Brothers are the routers of a rank over the same nodes.
import * as z from 'zod';
import { InputError } from '../../base/errors.ts';
import { product, sumOf } from '../../base/numbers.ts';
import { custom, integer, numberFromText, type Setting } from '../../base/setting-types.ts';
import { type BypassValues, bypassSettings, withBrothers } from './brothers.ts';
import { type Spot, spotAt } from './floorplan.ts';
import { type GridValues, linkCycles } from './grid.ts';
import type { Topology, TopologyDesign } from './topology.ts';
import { centreOf, powerOfTwoSize, requirePowerOfTwoSides, TreeLayout } from './tree-layout.ts';

const MOST_ROUTERS = 2 ** 15;

export interface TreeValues extends GridValues {
  tiers: number;
}

interface FatTreeValues extends TreeValues, BypassValues {
  upLinks: number;
  downLinks: number;
  nodePorts: number;
}

export function oneOf(fallback: number, values: readonly number[], help: string): Setting<number> {
  return custom(z.literal(values), fallback, { help, accepts: `one of ${values.join(', ')}` }, numberFromText);
}

/** The axis that each bit of a leaf's number halves, lowest first: x and y in turn, while both have any left. */
function axesOfBits([width, height]: readonly number[]): number[] {
  const axes: number[] = [];
  for (let side = 1; side < Math.max(width, height); side *= 2) {
    if (side < width) axes.push(0);
    if (side < height) axes.push(1);
  }
  return axes;
}

function coordinatesOfLeaf(leaf: number, axes: readonly number[]): number[] {
  const coordinates = [0, 0];
  for (let bit = axes.length - 1; bit >= 0; bit--) {
    coordinates[axes[bit]] = 2 * coordinates[axes[bit]] + ((leaf >> bit) & 1);
  }
  return coordinates;
}

/** The nodes in the order of the tree's leaves. For a stack the chip is cut up, and the pieces are piled. */
function leavesOf(size: readonly number[], tiers: number): { node: number; spot: Spot }[] {
  const nodes = product(size);
  if (tiers > nodes) throw new InputError(`topology.tiers cannot be ${tiers} with ${nodes} nodes: make it fewer.`);
  const axes = axesOfBits(size);
  const perTier = nodes / tiers;
  return Array.from({ length: nodes }, (_, leaf) => {
    const [x, y] = coordinatesOfLeaf(leaf, axes);
    const spot = spotAt([...coordinatesOfLeaf(leaf % perTier, axes), Math.floor(leaf / perTier)]);
    return { node: x + size[0] * y, spot };
  });
}

interface Rank {
  /** The leaves under each of its routers. */
  readonly leaves: number;
  readonly brothers: number;
  readonly downPorts: number;
}

/** From rank 1 up. The top rank has fewer links down if the nodes are no power of q. */
function ranksOf(nodes: number, { upLinks, downLinks, nodePorts }: FatTreeValues): Rank[] {
  const ranks: Rank[] = [];
  for (let below = 1, brothers = nodePorts; below < nodes; below *= downLinks, brothers *= upLinks) {
    const leaves = Math.min(nodes, below * downLinks);
    ranks.push({ leaves, brothers, downPorts: leaves / below });
  }
  const routers = sumOf(ranks, ({ leaves, brothers }) => (nodes / leaves) * brothers);
  if (routers <= MOST_ROUTERS) return ranks;
  const remedy = 'lower topology.upLinks, topology.nodePorts or the size';
  throw new InputError(`this tree would have ${routers} routers, and ${MOST_ROUTERS} is the most: ${remedy}.`);
}

/** A router's ports lead down first, and then up. */
function buildFatTree(size: readonly number[], controllers: number, values: FatTreeValues): Topology {
  requirePowerOfTwoSides(size, powerOfTwoSize);
  const { upLinks, downLinks, nodePorts, tiers } = values;
  const leaves = leavesOf(size, tiers);
  const ranks = ranksOf(leaves.length, values);
  const layout = new TreeLayout(values.linkCycles);
  if (nodePorts > 1) for (const { node, spot } of leaves) layout.addInterface(node, spot, nodePorts, 'interface');

  /** By rank from 1, block and brother. Brothers over several tiers are shared out among them. */
  const routers = ranks.map(({ leaves: span, brothers, downPorts }, index) =>
    Array.from({ length: leaves.length / span }, (_, block) => {
      const spots = leaves.slice(block * span, (block + 1) * span).map(({ spot }) => spot);
      const [lowest, highest] = [spots[0][2], spots[span - 1][2]];
      return Array.from({ length: brothers }, (_, brother) =>
        layout.addRouter(index + 1, {
          ports: downPorts + (span < leaves.length ? upLinks : 0),
          position: centreOf(spots, lowest + (brother % (highest - lowest + 1))),
          name: `rank${index + 1}[${block}${brothers > 1 ? `.${brother}` : ''}]`,
        }),
      );
    }),
  );

  leaves.forEach(({ node, spot }, leaf) => {
    routers[0][Math.floor(leaf / downLinks)].forEach((router, brother) => {
      const parent = { router, port: leaf % downLinks };
      if (nodePorts === 1) layout.attach(node, spot, parent);
      else layout.join({ router: leaf, port: brother }, parent);
    });
  });
  routers.slice(0, -1).forEach((blocks, index) => {
    blocks.forEach((brothers, block) => {
      routers[index + 1][Math.floor(block / downLinks)].forEach((router, brother) => {
        const child = { router: brothers[Math.floor(brother / upLinks)], port: downLinks + (brother % upLinks) };
        layout.join(child, { router, port: block % downLinks });
      });
    });
  });
  return withBrothers(layout.finish(size, downLinks + upLinks, controllers), routers.flat(), values, values.linkCycles);
}

const tiers: Setting<number> = oneOf(1, [1, 2, 4, 8, 16], 'Tiers that the chip is cut into. Only wire lengths change.');

export const fatTree: TopologyDesign<FatTreeValues> = {
  name: 'fat-tree',
  summary:
    'A tree (p, q, c) whose routers have p links up and q down, and whose nodes have c ports; (2, 4, 1) by default',
  routing: 'tree',
  settings: {
    upLinks: integer(2, { min: 1, max: 16 }, 'p: the links from a router to the rank above.'),
    downLinks: oneOf(4, [2, 4, 8, 16], 'q: the links from a router to the rank below.'),
    nodePorts: integer(1, { min: 1, max: 8 }, "c: the ports of a node's interface, each into a tree of its own."),
    ...bypassSettings,
    tiers,
    linkCycles,
  },
  sizeFor: powerOfTwoSize,
  build: buildFatTree,
};

export const hTree: TopologyDesign<TreeValues> = {
  name: 'h-tree',
  summary: 'A plain tree of routers with four children each: the fat tree (1, 4, 1)',
  routing: 'tree',
  settings: { tiers, linkCycles },
  sizeFor: powerOfTwoSize,
  build: (size, controllers, values): Topology =>
    buildFatTree(size, controllers, {
      ...values,
      upLinks: 1,
      downLinks: 4,
      nodePorts: 1,
      bypass: 'none',
      bypassShape: 'ring',
    }),
};
