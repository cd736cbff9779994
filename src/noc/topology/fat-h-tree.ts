// Matsutani, Koibuchi and Amano, "The Study of Fat H-tree Topology for Network-on-chips". Two H-trees, red and black,
// cover the same nodes, the black one shifted diagonally. Each node's interface can forward from one to the other.
import { InputError } from '../../base/errors.ts';
import { choice, integer } from '../../base/setting-types.ts';
import { oneOf, type TreeValues } from './fat-tree.ts';
import { interleaved, type Spot } from './floorplan.ts';
import { linkCycles } from './grid.ts';
import type { Attachment, Topology, TopologyDesign } from './topology.ts';
import { centreOf, requirePowerOfTwoSides, TreeLayout } from './tree-layout.ts';

/** The ports of an interface. Router n is the interface of node n. */
export const enum InterfacePort {
  Red,
  Black,
  Node,
}

/** A router's ports 0 to 3 lead down. */
const UP_PORT = 4;

interface FatHTreeValues extends TreeValues {
  shift: number;
  lengths: 'by-rank' | 'placed';
}

function squareSize(nodes: number): number[] {
  const side = 2 ** Math.max(1, Math.ceil(Math.log2(nodes) / 2));
  return [side, side];
}

/**
 * The lowest ranks form a torus, whose rings are laid out along an axis in one of two ways: interleaved, or folded
 * like paper onto another tier. One tier has both axes interleaved, two fold y, and four fold x as well.
 */
class Folding {
  private readonly isFolded: readonly boolean[];

  constructor(
    private readonly side: number,
    private readonly values: FatHTreeValues,
  ) {
    this.isFolded = [values.tiers >= 4, values.tiers >= 2];
  }

  spotOf(coordinates: readonly number[]): Spot {
    const { side, isFolded } = this;
    const [x, y] = coordinates.map((coordinate, axis) =>
      isFolded[axis] ? Math.min(coordinate, side - 1 - coordinate) : interleaved(coordinate, side),
    );
    const [right, upper] = coordinates.map((coordinate, axis) => (isFolded[axis] && 2 * coordinate >= side ? 1 : 0));
    return [x, y, (upper * this.values.tiers) / 2 + right];
  }

  /** The roots lie on the middle tiers. */
  rootTier(tree: InterfacePort): number {
    const { tiers } = this.values;
    return tiers === 1 ? 0 : tiers / 2 - 1 + tree;
  }

  /** The paper's length for the links below a router whose block is `span` nodes wide, summed over the two axes. */
  linkLength(tree: InterfacePort, span: number): number | undefined {
    if (this.values.lengths === 'placed') return undefined;
    const along = (isFolded: boolean): number => {
      if (span < this.side) return isFolded ? span / 4 : span / 2;
      if (!isFolded) return 0.5;
      return tree === InterfacePort.Red ? 0 : 1;
    };
    return along(this.isFolded[0]) + along(this.isFolded[1]);
  }
}

/** A router or an interface, seen from above: its port that leads up, and where its nodes lie. */
interface Subtree {
  readonly up: Attachment;
  readonly spots: readonly Spot[];
}

/** Builds one tree over `leaves`, which are by row and column. */
function growTree(layout: TreeLayout, folding: Folding, tree: InterfacePort, leaves: readonly Subtree[][]): void {
  let below = leaves;
  for (let rank = 1; below.length > 1; rank++) {
    const rows = below;
    const isRoot = rows.length === 2;
    const parentAt = (x: number, y: number): Subtree => {
      const children = [0, 1, 2, 3].map((digit) => rows[2 * y + (digit >> 1)][2 * x + (digit & 1)]);
      const spots = children.flatMap((child) => child.spots);
      const router = layout.addRouter(rank, {
        ports: isRoot ? UP_PORT : UP_PORT + 1,
        position: centreOf(spots, isRoot ? folding.rootTier(tree) : undefined),
        name: `${tree === InterfacePort.Red ? 'red' : 'black'}${rank}(${x},${y})`,
      });
      const length = folding.linkLength(tree, 2 ** rank);
      for (const [port, child] of children.entries()) layout.join(child.up, { router, port }, length);
      return { up: { router, port: UP_PORT }, spots };
    };
    below = square(rows.length / 2, parentAt);
  }
}

function square<Item>(side: number, itemAt: (x: number, y: number) => Item): Item[][] {
  return Array.from({ length: side }, (_, y) => Array.from({ length: side }, (_, x) => itemAt(x, y)));
}

export const fatHTree: TopologyDesign<FatHTreeValues> = {
  name: 'fat-h-tree',
  summary: 'Two H-trees over the same nodes, one of them shifted; interfaces forward between them, which makes a torus',
  routing: 'dtr',
  settings: {
    shift: integer(1, { min: 1, max: 127, unit: 'nodes' }, 'How far the black tree is shifted along both axes; odd.'),
    tiers: oneOf(1, [1, 2, 4], 'Tiers that the chip is folded into. Only wire lengths change.'),
    lengths: choice(
      'by-rank',
      ['by-rank', 'placed'],
      "Whether all links of a rank have one length, as in the paper's tables, or each the distance between its ends, which is less at a fold.",
    ),
    linkCycles,
  },
  sizeFor: squareSize,
  build(size, controllers, values): Topology {
    requirePowerOfTwoSides(size, squareSize);
    const [side, height] = size;
    if (side !== height) {
      throw new InputError(`a fat-h-tree is square: make size ${squareSize(side * height).join('x')}.`);
    }
    if (values.shift % 2 === 0) throw new InputError(`topology.shift cannot be ${values.shift}: make it odd.`);
    const folding = new Folding(side, values);
    const layout = new TreeLayout(values.linkCycles);
    const spots = square(side, (x, y) => folding.spotOf([x, y])).flat();
    for (const [node, spot] of spots.entries()) layout.addInterface(node, spot, InterfacePort.Node, 'forwarder');
    for (const tree of [InterfacePort.Red, InterfacePort.Black]) {
      const shift = tree === InterfacePort.Red ? 0 : values.shift;
      const leaves = square(side, (x, y): Subtree => {
        const node = ((x + shift) % side) + side * ((y + shift) % side);
        return { up: { router: node, port: tree }, spots: [spots[node]] };
      });
      growTree(layout, folding, tree, leaves);
    }
    return layout.finish(size, UP_PORT + 1, controllers);
  },
};
