// The nodes of the expression graph. A value is a vector of bits with a fixed width, and has no sign of its own.
import { quote } from '../../base/errors.ts';
import { counted, listed } from '../../base/text.ts';
import { RtlError } from '../errors.ts';
import { postOrder } from './order.ts';

/** The widest vector that every Verilog tool must accept. */
const MOST_BITS = 2 ** 16;

/** A number takes the width of the value beside it, and must fit in it. */
export type Operand = Value | number | bigint;

/** The operands of `concat` come most significant first. `shl`, `shr` and `sar` take an amount of any width. */
export type Operation =
  | ('constant' | 'signal' | 'read')
  | ('not' | 'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul' | 'shl' | 'shr' | 'sar')
  | ('eq' | 'lt' | 'ltSigned' | 'any' | 'parity')
  | ('mux' | 'slice' | 'concat' | 'repeat');

export class Value {
  constructor(
    readonly operation: Operation,
    readonly width: number,
    readonly operands: readonly Value[] = [],
    /** The bits of a constant, or the lowest bit that a slice takes. */
    readonly detail: bigint = 0n,
  ) {}

  not(): Value {
    return this.operation === 'not' ? this.operands[0] : new Value('not', this.width, [this]);
  }

  and(other: Operand): Value {
    return this.combine('and', other);
  }

  or(other: Operand): Value {
    return this.combine('or', other);
  }

  xor(other: Operand): Value {
    return this.combine('xor', other);
  }

  /** Sums, differences and products wrap round at the operands' width. Extend them first to keep every bit. */
  add(other: Operand): Value {
    return this.combine('add', other);
  }

  sub(other: Operand): Value {
    return this.combine('sub', other);
  }

  mul(other: Operand): Value {
    return this.combine('mul', other);
  }

  neg(): Value {
    return constant(0, this.width).sub(this);
  }

  shl(amount: Value | number): Value {
    return this.shift('shl', amount);
  }

  shr(amount: Value | number): Value {
    return this.shift('shr', amount);
  }

  /** Shifts right, and fills with the top bit. */
  sar(amount: Value | number): Value {
    return this.shift('sar', amount);
  }

  eq(other: Operand): Value {
    return new Value('eq', 1, [this, this.match('eq', other)]);
  }

  ne(other: Operand): Value {
    return this.eq(other).not();
  }

  lt(other: Operand): Value {
    return below(this, this.match('lt', other));
  }

  gt(other: Operand): Value {
    return below(this.match('gt', other), this);
  }

  le(other: Operand): Value {
    return this.gt(other).not();
  }

  ge(other: Operand): Value {
    return this.lt(other).not();
  }

  ltSigned(other: Operand): Value {
    return new Value('ltSigned', 1, [this, this.match('ltSigned', other)]);
  }

  gtSigned(other: Operand): Value {
    return this.match('gtSigned', other).ltSigned(this);
  }

  /** Whether any bit is 1. */
  any(): Value {
    return this.width === 1 ? this : new Value('any', 1, [this]);
  }

  all(): Value {
    return this.eq(-1);
  }

  /** Whether an odd number of bits are 1. */
  parity(): Value {
    return new Value('parity', 1, [this]);
  }

  /** Bits `high` down to `low`, both included. */
  slice(high: number, low: number): Value {
    if (!Number.isInteger(high) || !Number.isInteger(low) || low < 0 || high < low || high >= this.width) {
      const asked = high === low ? `bit ${high}` : `bits ${high} down to ${low}`;
      throw new RtlError(`${this.describe()} has bits ${this.width - 1} down to 0, and so no ${asked}.`);
    }
    const width = high - low + 1;
    if (width === this.width) return this;
    if (this.operation === 'constant') return constant(BigInt.asUintN(width, this.detail >> BigInt(low)), width);
    if (this.operation === 'slice') return new Value('slice', width, this.operands, this.detail + BigInt(low));
    return new Value('slice', width, [this], BigInt(low));
  }

  /** An index that is a value gives 0 past the last bit. */
  bit(index: Value | number): Value {
    return index instanceof Value ? this.shr(index).bit(0) : this.slice(index, index);
  }

  /** Every bit, the least significant first. */
  bits(): Value[] {
    return Array.from({ length: this.width }, (_, index) => this.bit(index));
  }

  repeat(count: number): Value {
    if (count === 1) return this;
    checkedWidth(count, () => `copies of ${this.describe()}`);
    const width = checkedWidth(this.width * count, () => `bits in copies of ${this.describe()}`);
    return new Value('repeat', width, [this]);
  }

  zeroExtend(width: number): Value {
    return this.extend(width, (bits) => constant(0, bits));
  }

  signExtend(width: number): Value {
    return this.extend(width, (bits) => this.bit(this.width - 1).repeat(bits));
  }

  /** How a message names it. */
  describe(): string {
    if (this.operation === 'constant') return `the constant ${this.detail}`;
    const named = postOrder<Value>([this], ({ operands }) => operands).filter(
      ({ operation }) => operation === 'signal',
    );
    const names = named.slice(0, 4).map((signal) => signal.describe());
    return `an expression of ${listed(named.length > 4 ? [...names, 'more'] : names) || 'constants'}`;
  }

  /** Stops `a + b` and `a < b`, which would otherwise compute nonsense on the host. */
  valueOf(): never {
    throw new RtlError(`${this.describe()} is hardware, and has no number yet. Use its methods, as in a.add(b).`);
  }

  private match(method: string, other: Operand): Value {
    return sized(other, this.width, () => `${this.describe()}, in ${method}(),`);
  }

  private combine(operation: Operation, other: Operand): Value {
    return new Value(operation, this.width, [this, this.match(operation, other)]);
  }

  private shift(operation: Operation, amount: Value | number): Value {
    if (amount instanceof Value) return new Value(operation, this.width, [this, amount]);
    if (!Number.isInteger(amount) || amount < 0) {
      throw new RtlError(`${this.describe()} cannot be shifted by ${quote(amount)}. Give a whole number from 0.`);
    }
    return amount === 0 ? this : this.shift(operation, constant(Math.min(amount, this.width), 32));
  }

  private extend(width: number, padding: (bits: number) => Value): Value {
    if (checkedWidth(width, () => `bits in an extension of ${this.describe()}`) < this.width) {
      throw new RtlError(`${this.describe()} has ${this.width} bits, and cannot be extended to ${width}. Use slice().`);
    }
    return width === this.width ? this : new Value('concat', width, [padding(width - this.width), this]);
  }
}

/** A comparison that cannot hold is made a constant, since Verilog's linters object to it. */
function below(left: Value, right: Value): Value {
  const is = (value: Value, bits: bigint): boolean => value.operation === 'constant' && value.detail === bits;
  return is(right, 0n) || is(left, BigInt.asUintN(left.width, -1n))
    ? constant(0, 1)
    : new Value('lt', 1, [left, right]);
}

/** `what` follows the number in a message, as in "bits in counter.count". */
export function checkedWidth(width: number, what: () => string): number {
  if (Number.isInteger(width) && width >= 1 && width <= MOST_BITS) return width;
  throw new RtlError(`there cannot be ${quote(width)} ${what()}. Give a whole number from 1 to ${MOST_BITS}.`);
}

/** The bits of a host number, in two's complement if it is negative. `place` names where it is to go. */
export function bitsOf(number: number | bigint | boolean, width: number, place: () => string): bigint {
  if (!['bigint', 'boolean'].includes(typeof number) && !Number.isSafeInteger(number)) {
    throw new RtlError(`${place()} cannot take ${quote(number)}. Give a whole number, as a bigint past 53 bits.`);
  }
  const value = BigInt(number);
  const bits = BigInt.asUintN(width, value);
  if (bits === value || BigInt.asIntN(width, value) === value) return bits;
  throw new RtlError(`${place()} has ${counted(width, 'bit')}, and ${value} does not fit in that.`);
}

/** An operand as a value of `width` bits, which is the width of what `place` names. */
export function sized(operand: Operand, width: number, place: () => string): Value {
  if (!(operand instanceof Value)) return new Value('constant', width, [], bitsOf(operand, width, place));
  if (operand.width === width) return operand;
  const widths = `${place()} has ${counted(width, 'bit')}, but ${operand.describe()} has ${operand.width}`;
  throw new RtlError(`width mismatch: ${widths}. Use slice(), zeroExtend() or signExtend().`);
}

export function constant(number: number | bigint, width: number): Value {
  return sized(
    number,
    checkedWidth(width, () => `bits in the constant ${number}`),
    () => 'the constant',
  );
}

/** The one bit that decides a `mux` or a `when`. */
export function conditionOf(condition: Value, user: string): Value {
  if (condition instanceof Value && condition.width === 1) return condition;
  const given =
    condition instanceof Value ? `${condition.describe()} has ${condition.width}` : `it is ${quote(condition)}`;
  throw new RtlError(
    `width mismatch: the condition of ${user} must be a value of 1 bit, but ${given}. Use any() or eq().`,
  );
}
