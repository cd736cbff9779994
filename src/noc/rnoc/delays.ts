// The delay model of Matsutani, Koibuchi, Nakamura and Amano, "Rearrangeable NoC: A Distributed Router Architecture for
// Exploiting Wire Delay". Delays are in FO4, the delay of an inverter that drives four. Along each link stand
//
//     crossbar -- L0 -- Post unit -- L1 -- Pre unit -- L2 -- next crossbar

/** From the paper's synthesis at 65 nm. Routing, at 11.3, hides behind the write. */
const WRITE = 21.2;
const ARBITRATE = 29.2;
const READ = 12;
const CROSSBAR = 18.5;

/** The paper does not print it. This value gives its one figure at 5 mm, and so the others are tests of it. */
export const FITTED_FO4_PER_MM2 = 4.08;

const BISECTIONS = 60;

export interface Link {
  readonly mm: number;
  /** A wire without repeaters takes this times the square of its length. */
  readonly fo4PerMm2: number;
}

/** The lengths L0, L1 and L2, in mm. */
export type Segments = readonly [number, number, number];

/** The period of a router that stands in one place, with two repeaters in its link. */
export function ordinaryPeriod({ mm, fo4PerMm2 }: Link): number {
  return Math.max(3 * fo4PerMm2 * (mm / 3) ** 2 + WRITE, READ + CROSSBAR);
}

function longestSegments(period: number, fo4PerMm2: number): Segments {
  const squareFor = (logic: number): number => (period - logic) / fo4PerMm2;
  const last = Math.min(squareFor(ARBITRATE), squareFor(READ + CROSSBAR)) / 2;
  return [Math.sqrt(squareFor(READ + CROSSBAR) - last), Math.sqrt(squareFor(WRITE)), Math.sqrt(last)];
}

/** The places of the units that give a wormhole network its shortest period. */
function placeUnits({ mm, fo4PerMm2 }: Link): Segments {
  let [low, high] = [READ + CROSSBAR, READ + CROSSBAR + fo4PerMm2 * mm ** 2];
  if (mm <= longestSegments(low, fo4PerMm2)[1]) return [0, mm, 0];
  for (let round = 0; round < BISECTIONS; round++) {
    const period = (low + high) / 2;
    const [first, middle, last] = longestSegments(period, fo4PerMm2);
    if (first + middle + last < mm) low = period;
    else high = period;
  }
  return longestSegments(high, fo4PerMm2);
}

/** What a link with its units in their best places allows. */
export class LinkDelays {
  readonly segments: Segments;
  /** The shortest period of a wormhole network, and the one above which it can bypass the Post unit. */
  readonly period: number;
  readonly bypassPeriod: number;
  /** A circuit's two pieces of each hop: between the units, and through the crossbar. */
  private readonly pieces: readonly [number, number];

  constructor(link: Link) {
    this.segments = placeUnits(link);
    const [first, middle, last] = this.segments.map((mm) => link.fo4PerMm2 * mm ** 2);
    const [route, allocate, traverse] = [middle + WRITE, ARBITRATE + 2 * last, READ + last + CROSSBAR + first];
    this.period = Math.max(route, allocate, traverse);
    this.bypassPeriod = Math.max(allocate, traverse + route);
    this.pieces = [middle, last + CROSSBAR + first];
  }

  /** From one latch of a circuit to the next, past so many units, wherever that begins. */
  spanDelay(skipped: number): number {
    const [one, other] = this.pieces;
    return Math.floor((skipped + 1) / 2) * (one + other) + (skipped % 2 === 0 ? Math.max(one, other) : 0);
  }

  /** The most units in a row that a circuit can bypass in a period, or -1 if it cannot even reach the next. */
  unitsSkipped(period: number): number {
    const wholeHops = Math.floor(period / this.spanDelay(1));
    return this.spanDelay(2 * wholeHops) <= period ? 2 * wholeHops : 2 * wholeHops - 1;
  }
}

/** The cycles, and so the latches, of a circuit through so many routers. A simulation rounds it up. */
export function circuitCycles(routers: number, skipped: number): number {
  return (2 * routers) / (skipped + 1);
}
