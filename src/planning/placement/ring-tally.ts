// The cycle test of Matsutani, Koibuchi and Amano, "A Virtual-Channel Free Mapping for On-Chip Torus Networks". A flow
// marks each node that it passes straight through. A ring whose nodes are all marked could deadlock, so its wrap-around
// link is switched off; the flows that used the link then go the other way, and may close that ring too.
import type { TorusRings } from '../../noc/routing/torus-rings.ts';
import type { Tally } from './layout.ts';

/** How many flows mark each node of a ring, by its coordinate. */
class Marks {
  private readonly counts: Int32Array;
  private unmarked: number;

  constructor(length: number) {
    this.counts = new Int32Array(length);
    this.unmarked = length;
  }

  get isClosed(): boolean {
    return this.unmarked === 0;
  }

  /** Adds or removes the marks of a leg of `hops`, which is signed. */
  pass(from: number, hops: number, change: number): void {
    const { counts } = this;
    const first = hops > 0 ? from + 1 : from + hops + 1 + counts.length;
    for (let step = Math.abs(hops) - 2; step >= 0; step--) {
      const at = (first + step) % counts.length;
      if (counts[at] === 0) this.unmarked--;
      counts[at] += change;
      if (counts[at] === 0) this.unmarked++;
    }
  }

  unmarkedCoordinates(): number[] {
    return [...this.counts.keys()].filter((at) => this.counts[at] === 0);
  }
}

/** Volume times hops, on a torus that has just those wrap-around links off which must be. */
export class RingTally implements Tally {
  private costIfAllOn: number = 0;
  /** All by ring: what switching it off adds, its marks, and its marks if the opposite ring is off. */
  private readonly costOfOff: Float64Array;
  private readonly marks: readonly Marks[];
  private readonly marksIfAlone: readonly Marks[];
  private readonly noneOff: Uint8Array;

  /** `surcharge` is added for each ring that is off, to settle ties. */
  constructor(
    private readonly rings: TorusRings,
    surcharge: number = 0,
  ) {
    this.costOfOff = new Float64Array(rings.all.length).fill(surcharge);
    this.marks = rings.all.map(({ nodes }) => new Marks(nodes.length));
    this.marksIfAlone = rings.all.map(({ nodes }) => new Marks(nodes.length));
    this.noneOff = new Uint8Array(rings.all.length);
  }

  get cost(): number {
    let cost = this.costIfAllOn;
    for (let ring = 0; ring < this.marks.length; ring++) if (this.isOff(ring)) cost += this.costOfOff[ring];
    return cost;
  }

  isOff(ring: number): boolean {
    return this.marks[ring].isClosed || (this.marks[ring ^ 1].isClosed && this.marksIfAlone[ring].isClosed);
  }

  /** The nodes of a ring that no flow passes straight through. */
  unmarkedNodes(ring: number): number[] {
    const marks = this.isOff(ring ^ 1) ? this.marksIfAlone[ring] : this.marks[ring];
    return marks.unmarkedCoordinates().map((at) => this.rings.all[ring].nodes[at]);
  }

  add(from: number, to: number, volume: number): void {
    const { rings } = this;
    const { width } = rings;
    const row = Math.floor(from / width);
    this.addLeg(rings.rowRing(row), from % width, to % width, volume);
    this.addLeg(rings.columnRing(to % width), row, Math.floor(to / width), volume);
  }

  private addLeg(upward: number, from: number, to: number, volume: number): void {
    if (from === to) return;
    const hops = this.rings.leg(upward, from, to, this.noneOff);
    const ring = hops > 0 ? upward : upward + 1;
    const change = Math.sign(volume);
    this.costIfAllOn += volume * Math.abs(hops);
    this.marks[ring].pass(from, hops, change);
    this.marksIfAlone[ring].pass(from, hops, change);
    if (hops === to - from) return;
    this.costOfOff[ring] += volume * (Math.abs(to - from) - Math.abs(hops));
    this.marksIfAlone[ring ^ 1].pass(from, to - from, change);
  }
}
