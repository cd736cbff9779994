// The simulator's own graph, in which every value has been cut into words of 32 bits. Equal words are made once,
// constants are folded, and each word knows which of its bits can be 1, so most masks and slices cost nothing.
import * as wasm from '../../base/wasm/expressions.ts';

export const WORD_BITS = 32;

/** Where a word of state is kept, or the same word of every row of a memory. */
export interface Slot {
  /** From the start of the instance's state, or of the whole storage if `isShared`. */
  readonly offset: number;
  readonly isShared?: boolean;
  /** How many of its bits are used. Up to 8 take one byte. */
  readonly width: number;
  /** From one row of a memory to the next. */
  readonly stride?: number;
}

/** Shifts take their amount modulo 32. */
export const BINARY = {
  and: wasm.and,
  or: wasm.or,
  xor: wasm.xor,
  add: wasm.add,
  sub: wasm.sub,
  mul: wasm.mul,
  mulHigh: (a: wasm.Int, b: wasm.Int): wasm.I32 =>
    wasm.wide.high(wasm.wide.mul(wasm.wide.unsigned(wasm.int(a)), wasm.wide.unsigned(wasm.int(b)))),
  shl: wasm.shiftLeft,
  shr: wasm.shiftRight,
  eq: wasm.equal,
  ne: wasm.unequal,
  lt: wasm.lessUnsigned,
} as const;

type Binary = keyof typeof BINARY;

export interface Word {
  readonly id: number;
  /** `select` takes a condition, which holds unless it is 0, and two words. A `load` from a memory takes a row. */
  readonly operation: Binary | 'constant' | 'load' | 'select';
  readonly operands: readonly Word[];
  /** The bits that can be 1. For a constant they are its value. */
  readonly bits: number;
  readonly slot?: Slot;
}

export function maskOf(width: number): number {
  return width >= WORD_BITS ? -1 : (1 << width) - 1;
}

function constantOf(word: Word): number | undefined {
  return word.operation === 'constant' ? word.bits : undefined;
}

/** Left for a positive amount, and right for a negative one. */
function shifted(bits: number, amount: number): number {
  if (Math.abs(amount) >= WORD_BITS) return 0;
  return amount >= 0 ? bits << amount : (bits >>> -amount) | 0;
}

/** The amount in the manner of `shifted`, if the word is a shift by a constant. */
function fixedShiftOf({ operation, operands }: Word): number | undefined {
  const amount = operation === 'shl' || operation === 'shr' ? constantOf(operands[1]) : undefined;
  return amount !== undefined && operation === 'shr' ? -amount : amount;
}

/** Whether `word` is masked, and `other` has none of the bits that the mask clears. */
function isNeedlessMask({ operation, operands }: Word, other: Word): boolean {
  return operation === 'and' && operands[1].operation === 'constant' && (other.bits & ~operands[1].bits) === 0;
}

function possibleBits(operation: Binary, a: Word, b: Word): number {
  const upTo = (most: number): number => (most >= 2 ** WORD_BITS ? -1 : maskOf(WORD_BITS - Math.clz32(most)));
  const amount = constantOf(b);
  if (operation === 'and') return a.bits & b.bits;
  if (operation === 'or' || operation === 'xor') return a.bits | b.bits;
  if (operation === 'add') return upTo((a.bits >>> 0) + (b.bits >>> 0));
  if (operation === 'shl') return amount === undefined ? -1 : a.bits << amount;
  if (operation === 'shr') return amount === undefined ? upTo(a.bits >>> 0) : shifted(a.bits, -amount);
  return operation === 'eq' || operation === 'ne' || operation === 'lt' ? 1 : -1;
}

export class Words {
  private readonly known: Map<string, Word> = new Map();
  private readonly slotIds: Map<Slot, number> = new Map();

  constant(value: number): Word {
    return this.made('constant', [], value | 0, value | 0);
  }

  load(slot: Slot, row?: Word): Word {
    if (!this.slotIds.has(slot)) this.slotIds.set(slot, this.slotIds.size);
    return this.made('load', row === undefined ? [] : [row], maskOf(slot.width), this.slotIds.get(slot), slot);
  }

  select(condition: Word, ifTrue: Word, ifFalse: Word): Word {
    if (condition.operation === 'constant') return condition.bits === 0 ? ifFalse : ifTrue;
    if (ifTrue === ifFalse) return ifTrue;
    const inverse = this.inverseOf(condition);
    if (inverse !== undefined) return this.select(inverse, ifFalse, ifTrue);
    return this.made('select', [condition, ifTrue, ifFalse], ifTrue.bits | ifFalse.bits);
  }

  /** The condition whose negation this one is, if it is one. */
  inverseOf({ operation, operands, bits }: Word): Word | undefined {
    return operation === 'xor' && bits === 1 && constantOf(operands[1]) === 1 ? operands[0] : undefined;
  }

  apply(operation: Binary, left: Word, right: Word | number): Word {
    const other = typeof right === 'number' ? this.constant(right) : right;
    const commutes = ['and', 'or', 'xor', 'add', 'mul', 'mulHigh', 'eq', 'ne'].includes(operation);
    const [a, b] = commutes && left.operation === 'constant' ? [other, left] : [left, other];
    return this.simplified(operation, a, b) ?? this.made(operation, [a, b], possibleBits(operation, a, b));
  }

  /** `(word << amount) & mask`, where a negative amount shifts right. It looks through what packed the word. */
  field(whole: Word, wholeAmount: number, wholeMask: number): Word {
    let [word, amount, mask] = [whole, wholeAmount, wholeMask];
    for (;;) {
      mask &= shifted(word.bits, amount);
      if (mask === 0 || word.operation === 'constant') return this.constant(mask);
      const [a, b] = word.operands;
      const inner = fixedShiftOf(word);
      if (inner !== undefined) amount += inner;
      if (inner !== undefined || (word.operation === 'and' && b.operation === 'constant')) word = a;
      else if (word.operation === 'or' && (shifted(b.bits, amount) & mask) === 0) word = a;
      else if (word.operation === 'or' && (shifted(a.bits, amount) & mask) === 0) word = b;
      else break;
    }
    const by = this.constant(Math.abs(amount));
    const moved = amount === 0 ? word : this.made(amount > 0 ? 'shl' : 'shr', [word, by], shifted(word.bits, amount));
    return moved.bits === mask ? moved : this.made('and', [moved, this.constant(mask)], mask);
  }

  private simplified(operation: Binary, a: Word, b: Word): Word | undefined {
    const right = constantOf(b);
    if (right === undefined) {
      if (operation !== 'and') return undefined;
      if (isNeedlessMask(a, b)) return this.apply('and', a.operands[0], b);
      return isNeedlessMask(b, a) ? this.apply('and', a, b.operands[0]) : undefined;
    }
    const folded = a.operation === 'constant' ? BINARY[operation](a.bits, right).constant : undefined;
    if (folded !== undefined) return this.constant(folded);
    if (operation === 'and') return this.field(a, 0, right);
    if (operation === 'shl' || operation === 'shr') return this.field(a, operation === 'shl' ? right : -right, -1);
    if (operation === 'ne' && right === 0 && a.bits === 1) return a;
    if (operation === 'eq' && a.bits === 1 && right >>> 1 === 0) return this.apply('xor', a, right ^ 1);
    if (right !== 0 || operation === 'eq' || operation === 'ne') return undefined;
    return operation === 'mul' || operation === 'mulHigh' || operation === 'lt' ? b : a;
  }

  private made(operation: Word['operation'], operands: Word[], bits: number, key?: number, slot?: Slot): Word {
    if (bits === 0 && operation !== 'constant') return this.constant(0);
    const name = `${operation} ${key} ${operands.map(({ id }) => id)}`;
    let word = this.known.get(name);
    if (word === undefined) {
      word = { id: this.known.size, operation, operands, bits, slot };
      this.known.set(name, word);
    }
    return word;
  }
}
