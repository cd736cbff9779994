import type { Named } from '../../../base/design.ts';
import type { Random } from '../../../base/random.ts';
import type { SettingsOf } from '../../../base/setting-types.ts';

/** The nodes that a pattern is laid over. */
export interface NodeGrid {
  readonly nodes: number;
  /** Nodes along each dimension. The first varies fastest in a node's number. */
  readonly shape: readonly number[];
}

/** Picks the destination of a packet. It keeps no state, and takes all its chances from `random`. */
export type Destinations = (source: number, random: Random) => number;

/**
 * A synthetic traffic pattern. It may name the source itself: where a node must not send to itself, the caller draws
 * again, and a node that has no other destination stays silent.
 */
export interface PatternDesign<Values = unknown> extends Named {
  /** Other names that are in use for it, such as BookSim's. */
  readonly aliases?: readonly string[];
  /** Read from `pattern.*`. */
  readonly settings: SettingsOf<Values>;
  /** Throws an `InputError` if the pattern does not fit the grid. */
  create(grid: NodeGrid, settings: Values): Destinations;
}

/** Destinations that are fixed for each source, worked out once. */
export function fixedDestinations({ nodes }: NodeGrid, destinationOf: (source: number) => number): Destinations {
  const table = Int32Array.from({ length: nodes }, (_, source) => destinationOf(source));
  return (source) => table[source];
}
