// Floating-point arithmetic, conversions and comparisons. Each runs on the host's floating point where that gives the
// same bits, and otherwise in software: for NaNs, other rounding modes, and programs that read the exception flags.

import { either, equal, type Float, type I32, int, load, merge, or, sub, WORD } from '../../base/wasm/expressions.ts';
import { Reg } from '../core-state.ts';
import type { ExactFpu } from '../float/exact-fpu.ts';
import { BINARY32, Rounding } from '../float/ieee754.ts';
import type { Cpu } from './cpu.ts';
import { FD, type Field, FR, FS, FT, SET_CC } from './fields.ts';
import { conditionBit, D, type FloatFormat, FORMATS, operandsIn, S } from './float-formats.ts';
import { cop1, cop1x, type Instruction, row } from './row.ts';

const WORD_FORMAT = 0x14;

/** What the host's arithmetic and the software's have in common, so that a formula is written once for both. */
interface Arithmetic<Value> {
  constant(integer: number): Value;
  negate(a: Value): Value;
  sqrt(a: Value): Value;
  add(a: Value, b: Value): Value;
  sub(a: Value, b: Value): Value;
  mul(a: Value, b: Value): Value;
  div(a: Value, b: Value): Value;
}

type Formula = <Value>(f: Arithmetic<Value>, fs: Value, ft: Value, fr: Value) => Value;

const read = (c: Cpu, format: FloatFormat, register: Field): Float => load(format.value, c.float(register));

function exactlyIf(c: Cpu, condition: I32): void {
  c.rarely(either(c.needsExactFloat, condition), (interpreter) => interpreter.finishExactly());
}

function setResult(c: Cpu, format: FloatFormat, value: Float): void {
  const result = c.keep(value);
  exactlyIf(c, format.host.isNaN(result));
  c.put(format.value, c.float(FD), result);
}

function operation(
  name: string,
  match: (format: FloatFormat) => number,
  syntax: string,
  latency: Instruction['latency'],
  formula: Formula,
): Instruction[] {
  return FORMATS.map((format) => {
    const meaning = (c: Cpu): void =>
      setResult(c, format, formula<Float>(format.host, read(c, format, FS), read(c, format, FT), read(c, format, FR)));
    const exact = (fpu: ExactFpu): void => {
      const [fs, ft, fr] = [FS, FT, FR].map((register) => fpu.read(format.ieee, register));
      fpu.finishWithValue(format.ieee, FD, formula(fpu.arithmetic(format.ieee), fs, ft, fr));
    };
    return row(`${name}.${format.letter}`, match(format), operandsIn(format, syntax), meaning, { latency, exact });
  });
}

const funct =
  (number: number): ((format: FloatFormat) => number) =>
  (format): number =>
    cop1(format.code, number);

/** In release 2 the product is rounded before the addition. */
function multiplyAdd(name: string, number: number, formula: Formula): Instruction[] {
  return operation(name, (format) => cop1x(number | (format.code & 1)), 'fd, fr, fs, ft', 'float', formula);
}

function changePrecision(number: number, to: FloatFormat, from: FloatFormat): Instruction {
  const meaning = (c: Cpu): void => setResult(c, to, to.host.fromOtherPrecision(read(c, from, FS)));
  const exact = (fpu: ExactFpu): void =>
    fpu.finishWithValue(
      to.ieee,
      FD,
      fpu.arithmetic(from.ieee).convert(fpu.read(from.ieee, FS), fpu.arithmetic(to.ieee)),
    );
  const syntax = `${to.letter}d, ${from.letter}s`;
  return row(`cvt.${to.letter}.${from.letter}`, cop1(from.code, number), syntax, meaning, { latency: 'float', exact });
}

function fromInteger(number: number, to: FloatFormat): Instruction {
  const meaning = (c: Cpu): void => setResult(c, to, to.host.fromInt(load(WORD, c.float(FS))));
  const exact = (fpu: ExactFpu): void =>
    fpu.finishWithValue(to.ieee, FD, fpu.arithmetic(to.ieee).constant(Number(fpu.read(BINARY32, FS)) | 0));
  return row(`cvt.${to.letter}.w`, cop1(WORD_FORMAT, number), `${to.letter}d, ss`, meaning, {
    latency: 'float',
    exact,
  });
}

/** Without `rounding`, it rounds as the FCSR says. */
function toInteger(name: string, number: number, rounding?: Rounding): Instruction[] {
  return FORMATS.map((from) => {
    const { host } = from;
    const roundOnHost = [host.nearest, (value: Float): Float => value, host.ceil, host.floor];
    const meaning = (c: Cpu): void => {
      const rounded = c.keep(roundOnHost[rounding ?? Rounding.Nearest](read(c, from, FS)));
      exactlyIf(c, equal(host.less(host.abs(rounded), host.constant(2 ** 31)), 0));
      c.put(WORD, c.float(FD), host.toInt(rounded));
    };
    const exact = (fpu: ExactFpu): void =>
      fpu.finishWithValue(
        BINARY32,
        FD,
        fpu.arithmetic(from.ieee).toInt(fpu.read(from.ieee, FS), rounding ?? fpu.rounding),
      );
    const extras = { latency: 'float', exact } as const;
    return row(`${name}.w.${from.letter}`, cop1(from.code, number), `sd, ${from.letter}s`, meaning, extras);
  });
}

/** The bits of a comparison's number say when it holds, and whether a quiet NaN is an invalid operand. */
const HOLDS_WHEN = { greater: 0, unordered: 1, equal: 2, less: 4 };
const SIGNALS = 8;
const COMPARISONS = 'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt'.split(' ');

function comparison(format: FloatFormat, name: string, number: number): Instruction {
  const { host, ieee } = format;
  const meaning = (c: Cpu): void => {
    const [fs, ft] = [c.keep(read(c, format, FS)), c.keep(read(c, format, FT))];
    exactlyIf(c, or(host.isNaN(fs), host.isNaN(ft)));
    const ifEqual = number & HOLDS_WHEN.equal ? host.equal(fs, ft) : int(0);
    const holds = either(ifEqual, number & HOLDS_WHEN.less ? host.less(fs, ft) : int(0));
    c.set(Reg.Fcsr, merge(conditionBit(c, SET_CC), sub(0, holds), c.get(Reg.Fcsr)));
  };
  const exact = (fpu: ExactFpu): void => {
    const ordering = fpu.arithmetic(ieee).compare(fpu.read(ieee, FS), fpu.read(ieee, FT), (number & SIGNALS) !== 0);
    fpu.finishWithCondition((number & HOLDS_WHEN[ordering]) !== 0);
  };
  const syntax = operandsIn(format, 'setCc, fs, ft');
  return row(`c.${name}.${format.letter}`, cop1(format.code, 0x30 | number), syntax, meaning, {
    latency: 'float',
    exact,
  });
}

export const FLOAT_ARITHMETIC: readonly Instruction[] = [
  ...operation('add', funct(0x00), 'fd, fs, ft', 'float', (f, fs, ft) => f.add(fs, ft)),
  ...operation('sub', funct(0x01), 'fd, fs, ft', 'float', (f, fs, ft) => f.sub(fs, ft)),
  ...operation('mul', funct(0x02), 'fd, fs, ft', 'float', (f, fs, ft) => f.mul(fs, ft)),
  ...operation('div', funct(0x03), 'fd, fs, ft', 'floatDivide', (f, fs, ft) => f.div(fs, ft)),
  ...operation('sqrt', funct(0x04), 'fd, fs', 'floatDivide', (f, fs) => f.sqrt(fs)),
  ...operation('recip', funct(0x15), 'fd, fs', 'floatDivide', (f, fs) => f.div(f.constant(1), fs)),
  ...operation('rsqrt', funct(0x16), 'fd, fs', 'floatDivide', (f, fs) => f.div(f.constant(1), f.sqrt(fs))),
  ...multiplyAdd('madd', 0x20, (f, fs, ft, fr) => f.add(f.mul(fs, ft), fr)),
  ...multiplyAdd('msub', 0x28, (f, fs, ft, fr) => f.sub(f.mul(fs, ft), fr)),
  ...multiplyAdd('nmadd', 0x30, (f, fs, ft, fr) => f.negate(f.add(f.mul(fs, ft), fr))),
  ...multiplyAdd('nmsub', 0x38, (f, fs, ft, fr) => f.negate(f.sub(f.mul(fs, ft), fr))),

  changePrecision(0x20, S, D),
  changePrecision(0x21, D, S),
  fromInteger(0x20, S),
  fromInteger(0x21, D),
  ...toInteger('round', 0x0c, Rounding.Nearest),
  ...toInteger('trunc', 0x0d, Rounding.TowardZero),
  ...toInteger('ceil', 0x0e, Rounding.Up),
  ...toInteger('floor', 0x0f, Rounding.Down),
  ...toInteger('cvt', 0x24),

  ...FORMATS.flatMap((format) => COMPARISONS.map((name, number) => comparison(format, name, number))),
];
