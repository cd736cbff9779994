// IEEE 754 arithmetic on bit patterns, with every rounding mode and exception. It is slow, and serves only where the
// host's arithmetic cannot. NaNs are MIPS's legacy ones: the top fraction bit marks a signalling NaN, and, as in
// qemu, every operation that gives a NaN gives the default one.

/** As the FCSR numbers them. */
export const enum Rounding {
  Nearest,
  TowardZero,
  Up,
  Down,
}

/** As the FCSR orders them. */
export const enum Exception {
  Inexact = 1,
  Underflow = 2,
  Overflow = 4,
  DivisionByZero = 8,
  Invalid = 16,
}

export interface Environment {
  readonly rounding: Rounding;
  readonly flushToZero: boolean;
  /** The exceptions so far. */
  raised: number;
}

export interface Format {
  readonly exponentBits: number;
  readonly fractionBits: number;
}

export const BINARY32: Format = { exponentBits: 8, fractionBits: 23 };
export const BINARY64: Format = { exponentBits: 11, fractionBits: 52 };

/** A finite value is `significand` times 2 to the `exponent`. */
interface Unpacked {
  readonly kind: 'finite' | 'zero' | 'infinite' | 'quiet' | 'signalling';
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export type Ordering = 'less' | 'equal' | 'greater' | 'unordered';

const INVALID_INTEGER = 0x7fffffffn;
/** Extra bits of a quotient or root, more than any format's precision, so that one sticky bit can stand for the rest. */
const GUARD_BITS = 128;

const bitLength = (value: bigint): number => value.toString(2).length;
const isNotANumber = ({ kind }: Unpacked): boolean => kind === 'quiet' || kind === 'signalling';
const signed = ({ negative, significand }: Unpacked): bigint => (negative ? -significand : significand);

function integerRoot(value: bigint): bigint {
  let root = 1n << BigInt((bitLength(value) >> 1) + 1);
  for (let next = (root + value / root) >> 1n; next < root; next = (root + value / root) >> 1n) root = next;
  return root;
}

/** Drops the low `bits` of a magnitude, and rounds. */
function roundOff(magnitude: bigint, bits: number, negative: boolean, rounding: Rounding): [bigint, inexact: boolean] {
  if (bits <= 0) return [magnitude << BigInt(-bits), false];
  const kept = magnitude >> BigInt(bits);
  const lost = magnitude - (kept << BigInt(bits));
  if (lost === 0n) return [kept, false];
  const half = 1n << BigInt(bits - 1);
  const nearerAbove = lost > half || (lost === half && (kept & 1n) === 1n);
  const away = rounding === Rounding.Nearest ? nearerAbove : rounding === (negative ? Rounding.Down : Rounding.Up);
  return [away ? kept + 1n : kept, true];
}

/** The operations of one format. */
export class SoftFloat {
  private readonly signBit: bigint;
  private readonly hiddenBit: bigint;
  private readonly infinity: bigint;
  /** The weight of a subnormal number's last bit, as a power of two. */
  private readonly leastExponent: number;

  constructor(
    private readonly format: Format,
    private readonly environment: Environment,
  ) {
    this.signBit = 1n << BigInt(format.exponentBits + format.fractionBits);
    this.hiddenBit = 1n << BigInt(format.fractionBits);
    this.infinity = this.signBit - this.hiddenBit;
    this.leastExponent = 2 - 2 ** (format.exponentBits - 1) - format.fractionBits;
  }

  constant(integer: number): bigint {
    return integer === 0 ? 0n : this.round(integer < 0, BigInt(Math.abs(integer)), 0);
  }

  negate(bits: bigint): bigint {
    return bits ^ this.signBit;
  }

  add(left: bigint, right: bigint): bigint {
    const [a, b] = [this.unpack(left), this.unpack(right)];
    if (isNotANumber(a) || isNotANumber(b)) return this.nanFrom(a, b);
    if (a.kind === 'infinite') return b.kind === 'infinite' && a.negative !== b.negative ? this.invalid() : left;
    if (b.kind === 'infinite') return right;
    const exponent = Math.min(a.exponent, b.exponent);
    const sum = (signed(a) << BigInt(a.exponent - exponent)) + (signed(b) << BigInt(b.exponent - exponent));
    if (sum !== 0n) return this.round(sum < 0n, sum < 0n ? -sum : sum, exponent);
    return this.withSign(a.negative === b.negative ? a.negative : this.environment.rounding === Rounding.Down, 0n);
  }

  sub(left: bigint, right: bigint): bigint {
    return this.add(left, this.negate(right));
  }

  mul(left: bigint, right: bigint): bigint {
    const [a, b] = [this.unpack(left), this.unpack(right)];
    if (isNotANumber(a) || isNotANumber(b)) return this.nanFrom(a, b);
    const negative = a.negative !== b.negative;
    const hasZero = a.kind === 'zero' || b.kind === 'zero';
    if (a.kind === 'infinite' || b.kind === 'infinite') {
      return hasZero ? this.invalid() : this.withSign(negative, this.infinity);
    }
    if (hasZero) return this.withSign(negative, 0n);
    return this.round(negative, a.significand * b.significand, a.exponent + b.exponent);
  }

  div(left: bigint, right: bigint): bigint {
    const [a, b] = [this.unpack(left), this.unpack(right)];
    if (isNotANumber(a) || isNotANumber(b)) return this.nanFrom(a, b);
    const negative = a.negative !== b.negative;
    if (a.kind === b.kind && a.kind !== 'finite') return this.invalid();
    if (a.kind === 'finite' && b.kind === 'zero') this.environment.raised |= Exception.DivisionByZero;
    if (a.kind === 'infinite' || b.kind === 'zero') return this.withSign(negative, this.infinity);
    if (a.kind === 'zero' || b.kind === 'infinite') return this.withSign(negative, 0n);
    const dividend = a.significand << BigInt(GUARD_BITS);
    const sticky = dividend % b.significand === 0n ? 0n : 1n;
    return this.round(negative, (dividend / b.significand) | sticky, a.exponent - b.exponent - GUARD_BITS);
  }

  sqrt(bits: bigint): bigint {
    const a = this.unpack(bits);
    if (isNotANumber(a)) return this.nanFrom(a);
    if (a.negative && a.kind !== 'zero') return this.invalid();
    if (a.kind !== 'finite') return bits;
    const shift = GUARD_BITS + (a.exponent & 1);
    const square = a.significand << BigInt(shift);
    const root = integerRoot(square);
    return this.round(false, root * root === square ? root : root | 1n, (a.exponent - shift) / 2);
  }

  /** Any NaN is an invalid operand if `signals`; otherwise only a signalling one is. */
  compare(left: bigint, right: bigint, signals: boolean): Ordering {
    const [a, b] = [this.unpack(left), this.unpack(right)];
    if (isNotANumber(a) || isNotANumber(b)) {
      if (signals || a.kind === 'signalling' || b.kind === 'signalling') this.invalid();
      return 'unordered';
    }
    // Apart from the sign, bit patterns are in the order of their values.
    const [x, y] = [left, right].map((bits) => (bits >= this.signBit ? this.signBit - bits : bits));
    if (x === y) return 'equal';
    return x < y ? 'less' : 'greater';
  }

  /** A value of this format as one of `other`'s. */
  convert(bits: bigint, other: SoftFloat): bigint {
    const a = this.unpack(bits);
    if (isNotANumber(a)) return other.nanFrom(a);
    if (a.kind === 'finite') return other.round(a.negative, a.significand, a.exponent);
    return other.withSign(a.negative, a.kind === 'zero' ? 0n : other.infinity);
  }

  /** The bits of a 32-bit integer. */
  toInt(bits: bigint, rounding: Rounding): bigint {
    const a = this.unpack(bits);
    const [magnitude, inexact] = roundOff(a.significand, -a.exponent, a.negative, rounding);
    const value = a.negative ? -magnitude : magnitude;
    if (isNotANumber(a) || a.kind === 'infinite' || value !== BigInt.asIntN(32, value)) {
      this.invalid();
      return INVALID_INTEGER;
    }
    if (inexact) this.environment.raised |= Exception.Inexact;
    return BigInt.asUintN(32, value);
  }

  private unpack(bits: bigint): Unpacked {
    const negative = bits >= this.signBit;
    const magnitude = bits & (this.signBit - 1n);
    const fraction = bits & (this.hiddenBit - 1n);
    const biased = Number(magnitude >> BigInt(this.format.fractionBits));
    let kind: Unpacked['kind'] = magnitude === 0n ? 'zero' : 'finite';
    if (magnitude === this.infinity) kind = 'infinite';
    if (magnitude > this.infinity) kind = fraction >= this.hiddenBit >> 1n ? 'signalling' : 'quiet';
    const significand = biased === 0 ? fraction : fraction | this.hiddenBit;
    return { kind, negative, significand, exponent: this.leastExponent + Math.max(0, biased - 1) };
  }

  /** The value of this format for a non-zero `magnitude` times 2 to the `exponent`. */
  private round(negative: boolean, magnitude: bigint, exponent: number): bigint {
    const { environment, leastExponent } = this;
    const precision = this.format.fractionBits + 1;
    const lastBit = exponent + bitLength(magnitude) - precision;
    if (lastBit < leastExponent && environment.flushToZero) return this.withSign(negative, 0n);
    const keptLastBit = Math.max(lastBit, leastExponent);
    const [significand, inexact] = roundOff(magnitude, keptLastBit - exponent, negative, environment.rounding);
    // The hidden bit, and any carry out of the rounding, add themselves to the exponent field.
    const bits = BigInt(keptLastBit - leastExponent) * this.hiddenBit + significand;
    if (bits >= this.infinity) return this.overflow(negative);
    if (inexact) {
      // MIPS calls a result tiny if it is so after rounding with an unbounded exponent.
      const [unbounded] = roundOff(magnitude, lastBit - exponent, negative, environment.rounding);
      const tiny = lastBit + bitLength(unbounded) - precision < leastExponent;
      environment.raised |= tiny ? Exception.Inexact | Exception.Underflow : Exception.Inexact;
    }
    return this.withSign(negative, bits);
  }

  private overflow(negative: boolean): bigint {
    const { rounding } = this.environment;
    this.environment.raised |= Exception.Overflow | Exception.Inexact;
    const toInfinity = rounding === Rounding.Nearest || rounding === (negative ? Rounding.Down : Rounding.Up);
    return this.withSign(negative, toInfinity ? this.infinity : this.infinity - 1n);
  }

  private withSign(negative: boolean, magnitude: bigint): bigint {
    return negative ? magnitude | this.signBit : magnitude;
  }

  private get defaultNan(): bigint {
    return this.infinity | ((this.hiddenBit >> 1n) - 1n);
  }

  private nanFrom(...operands: Unpacked[]): bigint {
    return operands.some(({ kind }) => kind === 'signalling') ? this.invalid() : this.defaultNan;
  }

  private invalid(): bigint {
    this.environment.raised |= Exception.Invalid;
    return this.defaultNan;
  }
}
