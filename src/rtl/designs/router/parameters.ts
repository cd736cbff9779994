// What the parts of the router have in common: its parameters, its ports and the wires of a link.

import { times } from '../../graph/order.ts';
import { indexBits, mux, pack, type Value } from '../../index.ts';

export interface RouterParameters {
  readonly vcs: number;
  /** The depth of each VC. */
  readonly bufferFlits: number;
  /** A flit's payload. */
  readonly dataBits: number;
  /** Of each coordinate. */
  readonly placeBits: number;
  /** Whether a packet keeps the number of its first VC, or takes any that is free. */
  readonly keepsVc: boolean;
  /** Whether a VC is free when the credit for a tail comes back, or as soon as the tail is sent to it. */
  readonly waitForTailCredit: boolean;
  /** Whether a head is routed on its way into the buffer, which saves the stage RC. */
  readonly routesAhead: boolean;
  /** Whether a head asks for the switch while it is still asking for a VC. */
  readonly speculative: boolean;
  /** Whether a register follows the crossbar, which gives the link a cycle of its own. */
  readonly linkStage: boolean;
}

/** The router of chapter 3 of Sato's thesis: RC, VA, SA and ST, with 4 VCs of 4 flits. */
export const THESIS_ROUTER: RouterParameters = {
  vcs: 4,
  bufferFlits: 4,
  dataBits: 32,
  placeBits: 4,
  keepsVc: true,
  waitForTailCredit: true,
  routesAhead: false,
  speculative: false,
  linkStage: false,
};

/** East is +x and north +y. Opposite ports differ in their lowest bit. */
export const enum Way {
  East,
  West,
  North,
  South,
  Local,
}

export const PORTS = 5;

export type FlitShape = { head: number; tail: number; data: number };
export type LinkShape = { valid: number; vc: number; flit: FlitShape };
/** `tail` says that the flit which has left the buffer was one. */
export type CreditShape = { valid: number; vc: number; tail: number };
export type PlaceShape = { x: number; y: number };
/** A router, and the port by which to leave it. A head has this in the lowest bits of its data. */
export type GoalShape = PlaceShape & { exit: number };

export interface Shapes {
  readonly flit: FlitShape;
  readonly link: LinkShape;
  readonly credit: CreditShape;
  readonly place: PlaceShape;
  readonly goal: GoalShape;
}

export function shapesOf({ vcs, dataBits, placeBits }: RouterParameters): Shapes {
  const flit = { head: 1, tail: 1, data: dataBits };
  const place = { x: placeBits, y: placeBits };
  const vc = indexBits(vcs);
  return {
    flit,
    link: { valid: 1, vc, flit },
    credit: { valid: 1, vc, tail: 1 },
    place,
    goal: { ...place, exit: indexBits(PORTS) },
  };
}

// A set of VCs or of ports is a vector with a bit for each.

export function union(sets: readonly Value[]): Value {
  return sets.reduce((all, set) => all.or(set));
}

/** `set` if `condition` is 1, and otherwise the empty set. */
export function onlyIf(condition: Value, set: Value): Value {
  return set.and(condition.repeat(set.width));
}

/** Sets that are empty anyway unless `isBusy`. Saying so lets the simulator skip the logic on both sides of them. */
export function gated(isBusy: Value, sets: readonly Value[]): Value[] {
  return sets.map((set) => mux(isBusy, set, 0));
}

/** The number of the only member of a set. */
export function indexOf(set: Value): Value {
  const withBit = (bit: number): bigint =>
    times(set.width, BigInt).reduce((mask, member) => mask | (((member >> BigInt(bit)) & 1n) << member), 0n);
  return pack(times(indexBits(set.width), (bit) => set.and(withBit(bit)).any()));
}

/** Given what each of some things has, the set of those that have each member. */
export function transposed(sets: readonly Value[]): Value[] {
  return times(sets[0].width, (member) => pack(sets.map((set) => set.bit(member))));
}
