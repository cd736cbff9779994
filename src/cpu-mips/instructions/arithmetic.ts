// Integer arithmetic, logic, shifts, bit fields and conditional moves.

import {
  add,
  and,
  atLeast,
  atMost,
  both,
  div,
  divUnsigned,
  equal,
  extendByte,
  extendHalf,
  type I32,
  type I64,
  int,
  invert,
  leadingZeros,
  less,
  lessUnsigned,
  load,
  merge,
  mul,
  or,
  rotateRight,
  select,
  shiftLeft,
  shiftRight,
  shiftRightSigned,
  sub,
  unequal,
  WORD,
  wide,
  xor,
} from '../../base/wasm/expressions.ts';
import { Reg, State, Stop } from '../core-state.ts';
import type { Cpu } from './cpu.ts';
import { type Field, RD, RS, RT, SHIFT } from './fields.ts';
import { type Instruction, opcode, row, special, special2, special3 } from './row.ts';

const MOST_NEGATIVE = -0x80000000;

/** Sets a register to a sum. If that moves the stack pointer down, its lowest value is noted and checked. */
function setSum(c: Cpu, register: Field, value: I32, mayShrink: I32 = int(1)): void {
  const sum = c.keep(value);
  const movesStack = both(mayShrink, both(equal(c.field(register), Reg.Sp), equal(c.field(RS), Reg.Sp)));
  c.rarely(both(movesStack, less(sum, load(WORD, c.state(State.StackLow)))), (interpreter) => {
    const limit = load(WORD, c.state(State.StackLimit));
    // A program may keep a stack of its own in the heap, or no stack at all in this register.
    c.when(both(atLeast(c.rs, limit), atMost(c.rs, c.target.memory.end)), () => {
      c.when(less(sum, limit), () => interpreter.stop(Stop.StackOverflow, sum));
      c.put(WORD, c.state(State.StackLow), sum);
    });
  });
  c.set(register, sum);
}

function addOrTrap(c: Cpu, register: Field, addend: I32): void {
  const sum = c.keep(add(c.rs, addend));
  c.stopIf(less(and(xor(sum, c.rs), xor(sum, addend)), 0), Stop.Overflow);
  c.set(register, sum);
}

function subtractOrTrap(c: Cpu): void {
  const difference = c.keep(sub(c.rs, c.rt));
  c.stopIf(less(and(xor(c.rs, c.rt), xor(difference, c.rs)), 0), Stop.Overflow);
  c.set(RD, difference);
}

const signedProduct = (c: Cpu): I64 => wide.mul(wide.signed(c.rs), wide.signed(c.rt));
const unsignedProduct = (c: Cpu): I64 => wide.mul(wide.unsigned(c.rs), wide.unsigned(c.rt));
const hiLo = (c: Cpu): I64 => wide.join(c.get(Reg.Hi), c.get(Reg.Lo));

function multiplication(name: string, match: number, result: (c: Cpu) => I64): Instruction {
  const meaning = (c: Cpu): void => {
    const value = c.keep(result(c));
    c.set(Reg.Hi, wide.high(value));
    c.set(Reg.Lo, wide.low(value));
  };
  return row(name, match, 'rs, rt', meaning, { latency: 'multiply' });
}

/** The architecture leaves an impossible division's result open. Ours divides by 1, as qemu's does. */
function division(name: string, match: number, divide: typeof div, isImpossible: (c: Cpu) => I32): Instruction {
  const meaning = (c: Cpu): void => {
    const divisor = c.keep(select(isImpossible(c), int(1), c.rt));
    const quotient = c.keep(divide(c.rs, divisor));
    c.set(Reg.Hi, sub(c.rs, mul(quotient, divisor)));
    c.set(Reg.Lo, quotient);
  };
  return row(name, match, '$0, rs, rt', meaning, { latency: 'divide' });
}

/** Ones from bit 0 up to and including bit `last`. */
const onesThrough = (last: I32): I32 => shiftRight(-1, sub(31, last));

function insertField(c: Cpu): void {
  const mask = and(onesThrough(c.field(RD)), shiftLeft(-1, c.field(SHIFT)));
  c.set(RT, merge(mask, shiftLeft(c.rs, c.field(SHIFT)), c.rt));
}

export const ARITHMETIC: readonly Instruction[] = [
  row('add', special(0x20), 'rd, rs, rt', (c) => addOrTrap(c, RD, c.rt)),
  row('addi', opcode(0x08), 'rt, rs, signed', (c) => addOrTrap(c, RT, c.signed)),
  row('sub', special(0x22), 'rd, rs, rt', subtractOrTrap),
  row('addu', special(0x21), 'rd, rs, rt', (c) => setSum(c, RD, add(c.rs, c.rt))),
  row('addiu', opcode(0x09), 'rt, rs, signed', (c) => setSum(c, RT, add(c.rs, c.signed), less(c.signed, 0))),
  row('subu', special(0x23), 'rd, rs, rt', (c) => setSum(c, RD, sub(c.rs, c.rt))),
  row('slt', special(0x2a), 'rd, rs, rt', (c) => c.set(RD, less(c.rs, c.rt))),
  row('sltu', special(0x2b), 'rd, rs, rt', (c) => c.set(RD, lessUnsigned(c.rs, c.rt))),
  row('slti', opcode(0x0a), 'rt, rs, signed', (c) => c.set(RT, less(c.rs, c.signed))),
  row('sltiu', opcode(0x0b), 'rt, rs, signed', (c) => c.set(RT, lessUnsigned(c.rs, c.signed))),

  row('and', special(0x24), 'rd, rs, rt', (c) => c.set(RD, and(c.rs, c.rt))),
  row('or', special(0x25), 'rd, rs, rt', (c) => c.set(RD, or(c.rs, c.rt))),
  row('xor', special(0x26), 'rd, rs, rt', (c) => c.set(RD, xor(c.rs, c.rt))),
  row('nor', special(0x27), 'rd, rs, rt', (c) => c.set(RD, invert(or(c.rs, c.rt)))),
  row('andi', opcode(0x0c), 'rt, rs, unsigned', (c) => c.set(RT, and(c.rs, c.unsigned))),
  row('ori', opcode(0x0d), 'rt, rs, unsigned', (c) => c.set(RT, or(c.rs, c.unsigned))),
  row('xori', opcode(0x0e), 'rt, rs, unsigned', (c) => c.set(RT, xor(c.rs, c.unsigned))),
  row('lui', opcode(0x0f), 'rt, unsigned', (c) => c.set(RT, shiftLeft(c.unsigned, 16))),

  row('nop', special(0x00), '', () => {}),
  row('sll', special(0x00), 'rd, rt, shift', (c) => c.set(RD, shiftLeft(c.rt, c.field(SHIFT)))),
  row('srl', special(0x02), 'rd, rt, shift', (c) => c.set(RD, shiftRight(c.rt, c.field(SHIFT)))),
  row('sra', special(0x03), 'rd, rt, shift', (c) => c.set(RD, shiftRightSigned(c.rt, c.field(SHIFT)))),
  row('rotr', special(0x02) | (1 << 21), 'rd, rt, shift', (c) => c.set(RD, rotateRight(c.rt, c.field(SHIFT)))),
  row('sllv', special(0x04), 'rd, rt, rs', (c) => c.set(RD, shiftLeft(c.rt, c.rs))),
  row('srlv', special(0x06), 'rd, rt, rs', (c) => c.set(RD, shiftRight(c.rt, c.rs))),
  row('srav', special(0x07), 'rd, rt, rs', (c) => c.set(RD, shiftRightSigned(c.rt, c.rs))),
  row('rotrv', special(0x06) | (1 << 6), 'rd, rt, rs', (c) => c.set(RD, rotateRight(c.rt, c.rs))),

  row('clz', special2(0x20), 'rdTwice, rs', (c) => c.set(RD, leadingZeros(c.rs))),
  row('clo', special2(0x21), 'rdTwice, rs', (c) => c.set(RD, leadingZeros(invert(c.rs)))),
  row('seb', special3(0x20) | (0x10 << 6), 'rd, rt', (c) => c.set(RD, extendByte(c.rt))),
  row('seh', special3(0x20) | (0x18 << 6), 'rd, rt', (c) => c.set(RD, extendHalf(c.rt))),
  row('wsbh', special3(0x20) | (0x02 << 6), 'rd, rt', (c) =>
    c.set(RD, merge(0x00ff00ff, shiftRight(c.rt, 8), shiftLeft(c.rt, 8))),
  ),
  row('ext', special3(0x00), 'rt, rs, shift, extractSize', (c) =>
    c.set(RT, and(shiftRight(c.rs, c.field(SHIFT)), onesThrough(c.field(RD)))),
  ),
  row('ins', special3(0x04), 'rt, rs, shift, insertSize', insertField),

  row('movz', special(0x0a), 'rd, rs, rt', (c) => c.set(RD, select(equal(c.rt, 0), c.rs, c.get(RD)))),
  row('movn', special(0x0b), 'rd, rs, rt', (c) => c.set(RD, select(unequal(c.rt, 0), c.rs, c.get(RD)))),
  row('mfhi', special(0x10), 'rd', (c) => c.set(RD, c.get(Reg.Hi))),
  row('mflo', special(0x12), 'rd', (c) => c.set(RD, c.get(Reg.Lo))),
  row('mthi', special(0x11), 'rs', (c) => c.set(Reg.Hi, c.rs)),
  row('mtlo', special(0x13), 'rs', (c) => c.set(Reg.Lo, c.rs)),

  row('mul', special2(0x02), 'rd, rs, rt', (c) => c.set(RD, mul(c.rs, c.rt)), { latency: 'multiply' }),
  multiplication('mult', special(0x18), signedProduct),
  multiplication('multu', special(0x19), unsignedProduct),
  multiplication('madd', special2(0x00), (c) => wide.add(hiLo(c), signedProduct(c))),
  multiplication('maddu', special2(0x01), (c) => wide.add(hiLo(c), unsignedProduct(c))),
  multiplication('msub', special2(0x04), (c) => wide.sub(hiLo(c), signedProduct(c))),
  multiplication('msubu', special2(0x05), (c) => wide.sub(hiLo(c), unsignedProduct(c))),
  division('div', special(0x1a), div, (c) => or(equal(c.rt, 0), both(equal(c.rt, -1), equal(c.rs, MOST_NEGATIVE)))),
  division('divu', special(0x1b), divUnsigned, (c) => equal(c.rt, 0)),
];
