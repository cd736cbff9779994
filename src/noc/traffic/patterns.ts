import { Catalog } from '../../base/design.ts';
import { bitComplement, bitReverse, shuffle, transpose } from './pattern/bit-permutations.ts';
import { mirror, neighbour, swapXy, tornado } from './pattern/grid-permutations.ts';
import type { PatternDesign } from './pattern/pattern.ts';
import { asymmetric, diagonal, hotSpot, randomPermutation, uniform } from './pattern/random-patterns.ts';

function folded(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

/** Papers and tools spell the patterns in many ways, so this catalog knows aliases and ignores hyphens. */
export class PatternCatalog extends Catalog<PatternDesign> {
  constructor(entries: readonly PatternDesign[]) {
    super('pattern', entries);
  }

  override find(name: string): PatternDesign | undefined {
    return this.entries.find((entry) => [entry.name, ...(entry.aliases ?? [])].map(folded).includes(folded(name)));
  }
}

export const patterns: PatternCatalog = new PatternCatalog([
  uniform,
  transpose,
  bitComplement,
  bitReverse,
  shuffle,
  tornado,
  neighbour,
  randomPermutation,
  hotSpot,
  mirror,
  swapXy,
  diagonal,
  asymmetric,
]);
