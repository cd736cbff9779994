import type { Type } from '../../base/wasm/encoding.ts';
import {
  add,
  and,
  type Cell,
  DOUBLE,
  DOUBLEWORD,
  equal,
  f32,
  f64,
  type HostFloat,
  type I32,
  int,
  SINGLE,
  select,
  shiftLeft,
  unequal,
  WORD,
} from '../../base/wasm/expressions.ts';
import { Reg } from '../core-state.ts';
import { BINARY32, BINARY64, type Format } from '../float/ieee754.ts';
import type { Cpu } from './cpu.ts';
import { type Field, TESTED_CC } from './fields.ts';

/** Single or double precision, as each part of the table sees it. */
export interface FloatFormat {
  /** Ends an instruction's name, and starts the names of its register operands. */
  readonly letter: 's' | 'd';
  /** The fmt field of a COP1 instruction. */
  readonly code: number;
  readonly ieee: Format;
  readonly host: HostFloat<Type.F32 | Type.F64>;
  readonly value: Cell<Type.F32 | Type.F64>;
  /** Moves a register without regard to what it holds. */
  readonly bits: Cell;
}

export const S: FloatFormat = { letter: 's', code: 0x10, ieee: BINARY32, host: f32, value: SINGLE, bits: WORD };
export const D: FloatFormat = { letter: 'd', code: 0x11, ieee: BINARY64, host: f64, value: DOUBLE, bits: DOUBLEWORD };
export const FORMATS: readonly FloatFormat[] = [S, D];

/** Spells a syntax such as "fd, fs" for one format. */
export function operandsIn(format: FloatFormat, syntax: string): string {
  return syntax.replace(/\bf(?=[rstd]\b)/g, format.letter);
}

/** The FCSR's bit for the condition code that `field` names. Code 0 lies apart from the other seven. */
export function conditionBit(c: Cpu, field: Field): I32 {
  const code = c.field(field);
  return shiftLeft(1, select(equal(code, 0), int(23), add(code, 24)));
}

export function conditionIs(c: Cpu, value: boolean): I32 {
  return (value ? unequal : equal)(and(c.get(Reg.Fcsr), conditionBit(c, TESTED_CC)), 0);
}
