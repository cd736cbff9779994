// Each operation of the graph on vectors of any width, in terms of words. A vector's least significant word comes
// first, and the bits past its width are always 0.
import { times } from '../graph/order.ts';
import type { Operation, Value } from '../graph/value.ts';
import { maskOf, WORD_BITS, type Word, type Words } from './words.ts';

export type Vector = readonly Word[];

/** The width of each word of a vector. */
export function wordWidths(width: number): number[] {
  return times(Math.ceil(width / WORD_BITS), (index) => Math.min(WORD_BITS, width - WORD_BITS * index));
}

export function wordOf(bits: bigint, index: number): number {
  return Number(BigInt.asIntN(WORD_BITS, bits >> BigInt(WORD_BITS * index)));
}

export class Vectors {
  private readonly zero: Word;

  constructor(private readonly words: Words) {
    this.zero = words.constant(0);
  }

  /** Computes a value that is neither a signal nor a read, given its operands. */
  compute({ operation, width, operands, detail }: Value, vectors: readonly Vector[]): Vector {
    const { words } = this;
    const [a, b, c] = vectors;
    switch (operation as Exclude<Operation, 'signal' | 'read'>) {
      case 'constant':
        return wordWidths(width).map((_, index) => words.constant(wordOf(detail, index)));
      case 'not':
        return wordWidths(width).map((bits, index) => words.apply('xor', a[index], maskOf(bits)));
      case 'and':
      case 'or':
      case 'xor':
        return a.map((word, index) => words.apply(operation as 'and', word, b[index]));
      case 'add':
      case 'sub':
        return this.slice(this.sum(operation as 'add', a, b), 0, width);
      case 'mul':
        return this.slice(this.product(a, b), 0, width);
      case 'shl':
        return this.shift('shl', a, b, width);
      case 'shr':
        return this.shift('shr', a, b, width);
      case 'sar':
        return this.shiftSigned(a, b, width);
      case 'eq':
        return [
          this.fold(
            'and',
            a.map((word, index) => words.apply('eq', word, b[index])),
          ),
        ];
      case 'lt':
        return [this.below(a, b)];
      case 'ltSigned':
        return [this.below(this.biased(a, operands[0].width), this.biased(b, operands[0].width))];
      case 'any':
        return [words.apply('ne', this.fold('or', a), 0)];
      case 'parity':
        return [this.parity(a)];
      case 'mux':
        return this.select(a[0], b, c);
      case 'slice':
        return this.slice(a, Number(detail), width);
      case 'concat':
        return this.join(vectors.map((vector, index): Part => [vector, operands[index].width]).reverse());
      case 'repeat':
        return this.repeat(a, operands[0].width, width);
    }
  }

  /** `width` bits from bit `low`, which may lie below or past the vector. */
  slice(vector: Vector, low: number, width: number): Vector {
    return wordWidths(width).map((bits, index) => {
      const start = low + WORD_BITS * index;
      const first = Math.floor(start / WORD_BITS);
      const pieces = [first, first + 1].map((source) =>
        this.words.field(vector[source] ?? this.zero, WORD_BITS * source - start, maskOf(bits)),
      );
      return this.fold('or', pieces);
    });
  }

  /** Each bit of `lanes`, as many times over as fills `width`. */
  spread(lanes: Vector, count: number, width: number): Vector {
    return this.join(
      times(count, (lane) => [this.repeat(this.slice(lanes, lane, 1), 1, width / count), width / count]),
    );
  }

  private fold(operation: 'and' | 'or' | 'xor', vector: Vector): Word {
    return vector.reduce((all, word) => this.words.apply(operation, all, word));
  }

  private select(condition: Word, ifTrue: Vector, ifFalse: Vector): Vector {
    return ifTrue.map((word, index) => this.words.select(condition, word, ifFalse[index]));
  }

  /** The least significant part comes first. */
  private join(parts: readonly Part[]): Vector {
    const joined: Word[] = [];
    let low = 0;
    for (const [vector, width] of parts) {
      const [first, offset] = [Math.floor(low / WORD_BITS), low % WORD_BITS];
      for (const [index, word] of this.slice(vector, -offset, offset + width).entries()) {
        joined[first + index] = this.words.apply('or', joined[first + index] ?? this.zero, word);
      }
      low += width;
    }
    return joined;
  }

  private repeat(vector: Vector, each: number, width: number): Vector {
    const { words } = this;
    if (each === 1)
      return wordWidths(width).map((bits) => words.field(words.apply('sub', this.zero, vector[0]), 0, maskOf(bits)));
    return this.join(times(width / each, () => [vector, each]));
  }

  private sum(operation: 'add' | 'sub', a: Vector, b: Vector): Vector {
    const { words } = this;
    const carried = (before: Word, operand: Word, after: Word): Word =>
      words.apply('lt', operation === 'add' ? after : before, operand);
    let carry = this.zero;
    return a.map((word, index) => {
      const partial = words.apply(operation, word, b[index]);
      const whole = words.apply(operation, partial, carry);
      carry = words.apply('or', carried(word, b[index], partial), carried(partial, carry, whole));
      return whole;
    });
  }

  private product(a: Vector, b: Vector): Vector {
    const row = (operation: 'mul' | 'mulHigh', word: Word, place: number): Vector =>
      a.map((_, index) => (index < place ? this.zero : this.words.apply(operation, word, b[index - place])));
    return a
      .flatMap((word, index) => [row('mul', word, index), row('mulHigh', word, index + 1)])
      .reduce((total, next) => this.sum('add', total, next));
  }

  private below(a: Vector, b: Vector): Word {
    const { words } = this;
    return a.reduce((lower, word, index) => {
      const tied = words.apply('and', words.apply('eq', word, b[index]), lower);
      return words.apply('or', words.apply('lt', word, b[index]), tied);
    }, this.zero);
  }

  /** With the top bit inverted, signed numbers are in the order of unsigned ones. */
  private biased(vector: Vector, width: number): Vector {
    return vector.with(-1, this.words.apply('xor', vector[vector.length - 1], 1 << ((width - 1) % WORD_BITS)));
  }

  private parity(vector: Vector): Word {
    const { words } = this;
    const halve = (word: Word, half: number): Word => words.apply('xor', word, words.field(word, -half, -1));
    return words.field([16, 8, 4, 2, 1].reduce(halve, this.fold('xor', vector)), 0, 1);
  }

  private shift(operation: 'shl' | 'shr', vector: Vector, amount: Vector, width: number): Vector {
    const { words } = this;
    const by = (from: Vector, bits: number): Vector => this.slice(from, operation === 'shl' ? -bits : bits, width);
    const stages = Math.ceil(Math.log2(Math.max(WORD_BITS, width)));
    const isTooFar = words.apply('ne', this.fold('or', this.slice(amount, stages, WORD_BITS * amount.length)), 0);
    let shifted = vector;
    if (vector.length === 1) {
      shifted = this.slice([words.apply(operation, vector[0], this.slice(amount, 0, stages)[0])], 0, width);
    } else if (amount[0].operation === 'constant') {
      shifted = by(vector, amount[0].bits & maskOf(stages));
    } else {
      for (let stage = 0; stage < stages; stage++) {
        shifted = this.select(this.slice(amount, stage, 1)[0], by(shifted, 2 ** stage), shifted);
      }
    }
    return shifted.map((word) => words.select(isTooFar, this.zero, word));
  }

  /** A negative number is inverted before and after a plain shift. */
  private shiftSigned(vector: Vector, amount: Vector, width: number): Vector {
    const sign = this.repeat(this.slice(vector, width - 1, 1), 1, width);
    const flipped = (from: Vector): Vector => from.map((word, index) => this.words.apply('xor', word, sign[index]));
    return flipped(this.shift('shr', flipped(vector), amount, width));
  }
}

type Part = readonly [vector: Vector, width: number];
