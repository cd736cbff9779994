// The words that an instruction's syntax is written in. Each stands for some bits of the encoding.
import { REGISTER_NAMES } from '../core-state.ts';
import {
  BUCKET,
  FD,
  type Field,
  FR,
  FS,
  FT,
  fieldValue,
  IMMEDIATE,
  JUMP_INDEX,
  maskOf,
  RD,
  RS,
  RT,
  SET_CC,
  SHIFT,
  TESTED_CC,
} from './fields.ts';

export interface Operand {
  /** The bits of the word that it may set. */
  readonly mask: number;
  format(word: number, pc: number): string;
}

function operand(field: Field, format: (value: number, word: number, pc: number) => string): Operand {
  return { mask: maskOf(field), format: (word, pc) => format(fieldValue(field, word), word, pc) };
}

const hexadecimal = (value: number): string => `0x${(value >>> 0).toString(16)}`;
const signed = (value: number): number => (value << 16) >> 16;
const general = (field: Field): Operand => operand(field, (number) => `$${REGISTER_NAMES[number]}`);
const single = (field: Field): Operand => operand(field, (number) => `$f${number}`);
/** With FR=0 a double names an even register, so the field's lowest bit is fixed. */
const double = (field: Field): Operand => ({ ...single(field), mask: maskOf(field) & ~(1 << field.low) });
const conditionCode = (field: Field): Operand => operand(field, (number) => `$fcc${number}`);

export const OPERANDS: Readonly<Record<string, Operand>> = {
  rs: general(RS),
  rt: general(RT),
  rd: general(RD),
  /** `clz` and `clo` repeat their destination in the rt field. */
  rdTwice: { ...general(RD), mask: maskOf(RD) | maskOf(RT) },
  sr: single(FR),
  st: single(FT),
  ss: single(FS),
  sd: single(FD),
  dr: double(FR),
  dt: double(FT),
  ds: double(FS),
  dd: double(FD),
  testedCc: conditionCode(TESTED_CC),
  setCc: conditionCode(SET_CC),
  shift: operand(SHIFT, String),
  extractSize: operand(RD, (last) => String(last + 1)),
  insertSize: operand(RD, (last, word) => String(last + 1 - fieldValue(SHIFT, word))),
  signed: operand(IMMEDIATE, (value) => String(signed(value))),
  unsigned: operand(IMMEDIATE, hexadecimal),
  near: operand(IMMEDIATE, (value, _, pc) => hexadecimal(pc + 4 + 4 * signed(value))),
  far: operand(JUMP_INDEX, (value, _, pc) => hexadecimal(((pc + 4) & 0xf0000000) | (value << 2))),
  hint: operand(RT, String),
  indexedHint: operand(RD, String),
  trapCode: operand({ low: 6, width: 10 }, String),
  breakCode: operand({ low: 16, width: 10 }, String),
  callCode: operand({ low: 6, width: 20 }, String),
  bucket: operand(BUCKET, (value) => hexadecimal(0x4d00 + value)),
};

/** Matches the operands in a syntax. What starts with `$` is literal. */
export const OPERAND_PATTERN: RegExp = /(?<![$\w])[a-z]\w*/g;
