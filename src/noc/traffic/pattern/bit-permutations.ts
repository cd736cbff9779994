// Patterns that rearrange the bits of a node's number (Dally and Towles, Principles and Practices of Interconnection
// Networks, section 3.2).
import { InputError } from '../../../base/errors.ts';
import { type Destinations, fixedDestinations, type NodeGrid, type PatternDesign } from './pattern.ts';

/** The width of a node's number, which must be a multiple of `multiple` bits. */
function bitsOf({ nodes }: NodeGrid, name: string, alternative: string, multiple: number = 1): number {
  const bits = Math.log2(nodes);
  if (bits % multiple === 0) return bits;
  const need = multiple === 1 ? 'a power of two' : 'an even power of two (4, 16, 64, ...)';
  const remedy = `Use a size such as 8x8 or 16x16, or the pattern ${alternative}`;
  throw new InputError(`the pattern ${name} needs ${need} of nodes, and this chip has ${nodes}. ${remedy}.`);
}

export const transpose: PatternDesign = {
  name: 'transpose',
  summary: "Swaps the upper and lower halves of the node number's bits: (x, y) to (y, x)",
  settings: {},
  create(grid): Destinations {
    const side = 2 ** (bitsOf(grid, this.name, 'swap-xy', 2) / 2);
    return fixedDestinations(grid, (source) => (source % side) * side + Math.floor(source / side));
  },
};

export const bitComplement: PatternDesign = {
  name: 'bit-complement',
  aliases: ['bitcomp', 'complement'],
  summary: 'Inverts every bit of the node number, so that all packets cross the middle',
  settings: {},
  create(grid): Destinations {
    const allOnes = 2 ** bitsOf(grid, this.name, 'mirror') - 1;
    return fixedDestinations(grid, (source) => source ^ allOnes);
  },
};

export const bitReverse: PatternDesign = {
  name: 'bit-reverse',
  aliases: ['bitrev', 'bit-reversal'],
  summary: 'Reverses the bits of the node number, as an FFT does',
  settings: {},
  create(grid): Destinations {
    const bits = bitsOf(grid, this.name, 'random-permutation');
    return fixedDestinations(grid, (source) => {
      let reversed = 0;
      for (let bit = 0; bit < bits; bit++) reversed = (reversed << 1) | ((source >> bit) & 1);
      return reversed;
    });
  },
};

export const shuffle: PatternDesign = {
  name: 'shuffle',
  summary: 'Rotates the bits of the node number left by one',
  settings: {},
  create(grid): Destinations {
    const bits = bitsOf(grid, this.name, 'random-permutation');
    return fixedDestinations(grid, (source) => ((2 * source) % grid.nodes) + ((2 * source) >> bits));
  },
};
