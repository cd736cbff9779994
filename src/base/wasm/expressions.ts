// WebAssembly expressions as values. Integer operations on constants give constants, which is how the translator
// learns a branch's target, or that a check can never fail, from the same description that the interpreter runs.
import { type Bytes, signedLeb, Type, unsignedLeb } from './encoding.ts';

export interface Expression<T extends Type = Type> {
  readonly type: T;
  readonly code: Bytes;
  /** The value, if it is known already. */
  readonly constant?: number;
}

export type I32 = Expression<Type.I32>;
export type I64 = Expression<Type.I64>;
export type F64 = Expression<Type.F64>;
export type Float = Expression<Type.F32 | Type.F64>;
/** A 32-bit operand. Conditions are 0 or 1. */
export type Int = I32 | number;

export function int(value: Int): I32 {
  return typeof value === 'number'
    ? { type: Type.I32, code: [0x41, signedLeb(value | 0)], constant: value | 0 }
    : value;
}

function apply<T extends Type>(type: T, opcode: Bytes, ...operands: Expression[]): Expression<T> {
  return { type, code: [operands.map((operand) => operand.code), opcode], constant: undefined };
}

type Operation = (left: Int, right: Int) => I32;

function operation(opcode: number, evaluate: (left: number, right: number) => number | boolean): Operation {
  return (left, right) => {
    const a = int(left);
    const b = int(right);
    if (a.constant !== undefined && b.constant !== undefined) return int(Number(evaluate(a.constant, b.constant)));
    return { type: Type.I32, code: [a.code, b.code, opcode], constant: undefined };
  };
}

/** For operations that a right operand of 0 turns into the identity. */
function zeroIsNeutral(general: Operation): Operation {
  return (left, right) =>
    (typeof right === 'number' ? right : right.constant) === 0 ? int(left) : general(left, right);
}

export const add: Operation = zeroIsNeutral(operation(0x6a, (a, b) => a + b));
export const sub: Operation = zeroIsNeutral(operation(0x6b, (a, b) => a - b));
export const mul: Operation = operation(0x6c, Math.imul);
export const div: Operation = operation(0x6d, (a, b) => a / b);
export const divUnsigned: Operation = operation(0x6e, (a, b) => (a >>> 0) / (b >>> 0));
export const and: Operation = operation(0x71, (a, b) => a & b);
export const or: Operation = zeroIsNeutral(operation(0x72, (a, b) => a | b));
export const xor: Operation = zeroIsNeutral(operation(0x73, (a, b) => a ^ b));
/** Shifts and rotations use the low five bits of the count, as MIPS does. */
export const shiftLeft: Operation = zeroIsNeutral(operation(0x74, (a, b) => a << b));
export const shiftRightSigned: Operation = zeroIsNeutral(operation(0x75, (a, b) => a >> b));
export const shiftRight: Operation = zeroIsNeutral(operation(0x76, (a, b) => a >>> b));
export const rotateRight: Operation = zeroIsNeutral(operation(0x78, (a, b) => (a >>> b) | (a << -b)));
export const equal: Operation = operation(0x46, (a, b) => a === b);
export const unequal: Operation = operation(0x47, (a, b) => a !== b);
export const less: Operation = operation(0x48, (a, b) => a < b);
export const lessUnsigned: Operation = operation(0x49, (a, b) => a >>> 0 < b >>> 0);
export const greater: Operation = operation(0x4a, (a, b) => a > b);
export const atMost: Operation = operation(0x4c, (a, b) => a <= b);
export const atLeast: Operation = operation(0x4e, (a, b) => a >= b);
export const atLeastUnsigned: Operation = operation(0x4f, (a, b) => a >>> 0 >= b >>> 0);

export const invert = (value: Int): I32 => xor(value, -1);
export const leadingZeros = (value: I32): I32 => apply(Type.I32, 0x67, value);
export const extendByte = (value: I32): I32 => apply(Type.I32, 0xc0, value);
export const extendHalf = (value: I32): I32 => apply(Type.I32, 0xc1, value);

/** Both conditions. If the first is known to fail, the second is dropped. */
export function both(first: I32, second: I32): I32 {
  return first.constant === 0 ? first : and(first, second);
}

/** Either condition. If the first is known, only what decides is kept. */
export function either(first: I32, second: I32): I32 {
  if (first.constant === undefined) return or(first, second);
  return first.constant === 0 ? second : first;
}

export function select<T extends Type>(condition: I32, ifTrue: Expression<T>, ifFalse: Expression<T>): Expression<T> {
  if (condition.constant !== undefined) return condition.constant === 0 ? ifFalse : ifTrue;
  return apply(ifTrue.type, 0x1b, ifTrue, ifFalse, condition);
}

/** The bits of `value` where `mask` is set, and those of `background` elsewhere. */
export function merge(mask: Int, value: Int, background: Int): I32 {
  return or(and(value, mask), and(background, invert(mask)));
}

const THIRTY_TWO: I64 = { type: Type.I64, code: [0x42, 32] };

/** 64-bit integers. */
export const wide = {
  signed: (value: I32): I64 => apply(Type.I64, 0xac, value),
  unsigned: (value: I32): I64 => apply(Type.I64, 0xad, value),
  add: (a: I64, b: I64): I64 => apply(Type.I64, 0x7c, a, b),
  sub: (a: I64, b: I64): I64 => apply(Type.I64, 0x7d, a, b),
  mul: (a: I64, b: I64): I64 => apply(Type.I64, 0x7e, a, b),
  low: (value: I64): I32 => apply(Type.I32, 0xa7, value),
  high: (value: I64): I32 => wide.low(apply(Type.I64, 0x88, value, THIRTY_TWO)),
  join: (high: I32, low: I32): I64 =>
    wide.add(apply(Type.I64, 0x86, wide.unsigned(high), THIRTY_TWO), wide.unsigned(low)),
  truncate: (value: F64): I64 => apply(Type.I64, [0xfc, 0x06], value),
};

/** The host's floating point in one precision. It rounds to nearest, and its NaNs are not MIPS's. */
export class HostFloat<T extends Type.F32 | Type.F64> {
  constructor(readonly type: T) {}

  constant(value: number): Expression<T> {
    const array = this.type === Type.F32 ? Float32Array.of(value) : Float64Array.of(value);
    return apply(this.type, [this.pick(0x43, 0x44), ...new Uint8Array(array.buffer)]);
  }

  equal = (a: Float, b: Float): I32 => apply(Type.I32, this.pick(0x5b, 0x61), a, b);
  less = (a: Float, b: Float): I32 => apply(Type.I32, this.pick(0x5d, 0x63), a, b);
  isNaN = (a: Float): I32 => apply(Type.I32, this.pick(0x5c, 0x62), a, a);
  abs = (a: Float): Expression<T> => apply(this.type, this.pick(0x8b, 0x99), a);
  negate = (a: Float): Expression<T> => apply(this.type, this.pick(0x8c, 0x9a), a);
  ceil = (a: Float): Expression<T> => apply(this.type, this.pick(0x8d, 0x9b), a);
  floor = (a: Float): Expression<T> => apply(this.type, this.pick(0x8e, 0x9c), a);
  nearest = (a: Float): Expression<T> => apply(this.type, this.pick(0x90, 0x9e), a);
  sqrt = (a: Float): Expression<T> => apply(this.type, this.pick(0x91, 0x9f), a);
  add = (a: Float, b: Float): Expression<T> => apply(this.type, this.pick(0x92, 0xa0), a, b);
  sub = (a: Float, b: Float): Expression<T> => apply(this.type, this.pick(0x93, 0xa1), a, b);
  mul = (a: Float, b: Float): Expression<T> => apply(this.type, this.pick(0x94, 0xa2), a, b);
  div = (a: Float, b: Float): Expression<T> => apply(this.type, this.pick(0x95, 0xa3), a, b);
  /** Rounds toward zero. The value must fit. */
  toInt = (a: Float): I32 => apply(Type.I32, this.pick(0xa8, 0xaa), a);
  fromInt = (a: I32): Expression<T> => apply(this.type, this.pick(0xb2, 0xb7), a);
  fromOtherPrecision = (a: Float): Expression<T> => apply(this.type, this.pick(0xb6, 0xbb), a);

  private pick(singleOpcode: number, doubleOpcode: number): number {
    return this.type === Type.F32 ? singleOpcode : doubleOpcode;
  }
}

export const f32: HostFloat<Type.F32> = new HostFloat(Type.F32);
export const f64: HostFloat<Type.F64> = new HostFloat(Type.F64);

/** A way to move a value between memory and an expression. */
export interface Cell<T extends Type = Type> {
  readonly type: T;
  readonly bytes: number;
  readonly loadOpcode: Bytes;
  readonly storeOpcode: Bytes;
}

function cell<T extends Type>(type: T, bytes: number, loadOpcode: Bytes, storeOpcode: Bytes): Cell<T> {
  return { type, bytes, loadOpcode, storeOpcode };
}

export const WORD: Cell<Type.I32> = cell(Type.I32, 4, 0x28, 0x36);
export const DOUBLEWORD: Cell<Type.I64> = cell(Type.I64, 8, 0x29, 0x37);
export const SINGLE: Cell<Type.F32> = cell(Type.F32, 4, 0x2a, 0x38);
export const DOUBLE: Cell<Type.F64> = cell(Type.F64, 8, 0x2b, 0x39);
export const SIGNED_BYTE: Cell<Type.I32> = cell(Type.I32, 1, 0x2c, 0x3a);
export const BYTE: Cell<Type.I32> = cell(Type.I32, 1, 0x2d, 0x3a);
export const SIGNED_HALF: Cell<Type.I32> = cell(Type.I32, 2, 0x2e, 0x3b);
export const HALF: Cell<Type.I32> = cell(Type.I32, 2, 0x2f, 0x3b);
export const VECTOR: Cell<Type.V128> = cell(Type.V128, 16, [0xfd, 0x00], [0xfd, 0x0b]);

/** A place in the host's memory: a computed address plus a fixed offset. */
export interface Place {
  readonly address: I32;
  readonly offset: number;
}

export function at(address: I32, offset: number): Place {
  return { address, offset };
}

const NO_ALIGNMENT_HINT = 0;

export function load<T extends Type>({ type, loadOpcode }: Cell<T>, { address, offset }: Place): Expression<T> {
  return apply(type, [loadOpcode, NO_ALIGNMENT_HINT, unsignedLeb(offset)], address);
}

export function storeCode({ storeOpcode }: Cell, { address, offset }: Place, value: Expression): Bytes {
  return [address.code, value.code, storeOpcode, NO_ALIGNMENT_HINT, unsignedLeb(offset)];
}

/** A call of the module's function number `index`, which returns an integer. */
export function call(index: number, ...operands: I32[]): I32 {
  return apply(Type.I32, [0x10, unsignedLeb(index)], ...operands);
}

/** A call of the table's function at `slot`, whose signature is that of the module's function number `like`. */
export function callIndirect(like: number, slot: I32, ...operands: I32[]): I32 {
  return apply(Type.I32, [0x11, like, 0], ...operands, slot);
}
