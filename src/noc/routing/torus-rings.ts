// The reconfigurable torus of Matsutani, Koibuchi and Amano, "A Virtual-Channel Free Mapping for On-Chip Torus Networks".
// A ring is one row or column in one direction, and has one wrap-around link, which routes may be told to avoid.

/** Which way a leg goes when both ways round are as long. */
export type Ties = 'no-wrap' | 'plus';

/** The directions, in the order of a grid router's ports. */
const DIRECTIONS = ['x+', 'x-', 'y+', 'y-'];

export interface Ring {
  /** The direction, and the row or column: "x+2". */
  readonly name: string;
  /** The port by which it leaves each router. */
  readonly port: number;
  /** Its nodes, by rising number. */
  readonly nodes: readonly number[];
}

/** Ring `2n` runs up a row or column and ring `2n + 1` down the same one. The rows come first. */
export class TorusRings {
  readonly all: readonly Ring[];
  readonly width: number;
  readonly height: number;

  constructor(
    shape: readonly number[],
    readonly ties: Ties,
  ) {
    const [width, height] = shape;
    [this.width, this.height] = shape;
    const line = (length: number, first: number, stride: number): number[] =>
      Array.from({ length }, (_, step) => first + step * stride);
    const bothWays = (port: number, index: number, nodes: number[]): Ring[] =>
      [port, port + 1].map((way) => ({ name: `${DIRECTIONS[way]}${index}`, port: way, nodes }));
    this.all = [
      ...line(height, 0, 1).flatMap((y) => bothWays(0, y, line(width, y * width, 1))),
      ...line(width, 0, 1).flatMap((x) => bothWays(2, x, line(height, x, width))),
    ];
  }

  rowRing(y: number): number {
    return 2 * y;
  }

  columnRing(x: number): number {
    return 2 * (this.height + x);
  }

  /** The signed hops from one coordinate to another on the line whose upward ring is `ring`. `isOff` is by ring. */
  leg(ring: number, from: number, to: number, isOff: Uint8Array): number {
    const direct = to - from;
    const round = direct - Math.sign(direct) * this.all[ring].nodes.length;
    const margin = Math.abs(direct) - Math.abs(round);
    const prefersRound = margin > 0 || (margin === 0 && round > 0 && this.ties === 'plus');
    return prefersRound && !isOff[round > 0 ? ring : ring + 1] ? round : direct;
  }

  /** Whether some traffic could pass straight through all its nodes, which takes two hops across its wrap-around link. */
  canClose(ring: number): boolean {
    const { nodes, port } = this.all[ring];
    return nodes.length > 4 || (nodes.length === 4 && this.ties === 'plus' && port % 2 === 0);
  }
}
