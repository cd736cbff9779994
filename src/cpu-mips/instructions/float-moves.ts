// Floating-point instructions that only move bits or test conditions, and the FPU's control registers.

import {
  and,
  equal,
  type I32,
  int,
  load,
  merge,
  or,
  select,
  shiftLeft,
  shiftRight,
  unequal,
  WORD,
  xor,
} from '../../base/wasm/expressions.ts';
import { Fcsr, Reg, Stop } from '../core-state.ts';
import { branches } from './control.ts';
import type { Cpu } from './cpu.ts';
import { FD, FS, RD, RT } from './fields.ts';
import { conditionIs, D, FORMATS, operandsIn } from './float-formats.ts';
import { cop1, type Instruction, row, special } from './row.ts';

const SIGN = 0x80000000;
const IF_TRUE = 1 << 16;
const LIKELY = 1 << 17;
/** The FIR: single, double and word formats. */
const IMPLEMENTATION = (1 << 16) | (1 << 17) | (1 << 20);
const FCSR_WRITABLE = 0xff83ffff;
/** The cause bit of an unimplemented operation, which is always enabled. */
const UNIMPLEMENTED = 0x20;

function moveIf(name: string, bits: number, lastOperand: string, condition: (c: Cpu) => I32): Instruction[] {
  return FORMATS.map((format) =>
    row(`${name}.${format.letter}`, cop1(format.code, bits), operandsIn(format, `fd, fs${lastOperand}`), (c) =>
      c.when(condition(c), () => c.put(format.bits, c.float(FD), load(format.bits, c.float(FS)))),
    ),
  );
}

function changeSign(name: string, number: number, change: (topWord: I32) => I32): Instruction[] {
  return FORMATS.map((format) =>
    row(`${name}.${format.letter}`, cop1(format.code, number), operandsIn(format, 'fd, fs'), (c) => {
      const top = format === D ? 1 : 0;
      if (format === D) c.put(WORD, c.float(FD), load(WORD, c.float(FS)));
      c.put(WORD, c.float(FD, top), change(load(WORD, c.float(FS, top))));
    }),
  );
}

/** A view of the FCSR. Each part is a mask in the FCSR, and how far to the right the view shows it. */
function controlRegister(number: number, parts: [mask: number, shift: number][]): Instruction[] {
  const read = (c: Cpu): void => {
    const pieces = parts.map(([mask, shift]) => shiftRight(and(c.get(Reg.Fcsr), mask), shift));
    c.set(RT, pieces.reduce(or));
  };
  // Translated code takes the modes for granted, so only the interpreter may change them.
  const write = (c: Cpu): void =>
    c.rarely(int(1), (interpreter) => {
      const fcsr = c.keep(
        parts.reduce((old, [mask, shift]) => merge(mask, shiftLeft(c.rt, shift), old), c.get(Reg.Fcsr)),
      );
      const enabled = or(shiftRight(and(fcsr, Fcsr.Enables), Fcsr.EnablesShift), UNIMPLEMENTED);
      c.set(Reg.Fcsr, fcsr);
      c.when(and(shiftRight(fcsr, Fcsr.CauseShift), enabled), () => interpreter.stop(Stop.FloatException));
    });
  return [
    row('cfc1', cop1(0x02) | (number << 11), `rt, $${number}`, read),
    row('ctc1', cop1(0x06) | (number << 11), `rt, $${number}`, write),
  ];
}

const FCCR = controlRegister(25, [
  [0x00800000, 23],
  [0xfe000000, 24],
]);
const FEXR = controlRegister(26, [[Fcsr.Cause | Fcsr.Flags, 0]]);
const FENR = controlRegister(28, [
  [Fcsr.Enables | Fcsr.Rounding, 0],
  [Fcsr.FlushToZero, 22],
]);
const FCSR = controlRegister(31, [[FCSR_WRITABLE, 0]]);

/** Whether a word is one of the two instructions through which a program can see the exception flags. */
export function readsFloatFlags(word: number): boolean {
  const fixedBits = word & FCSR[0].mask;
  return fixedBits === FCSR[0].match || fixedBits === FEXR[0].match;
}

export const FLOAT_MOVES: readonly Instruction[] = [
  row('mfc1', cop1(0x00), 'rt, ss', (c) => c.set(RT, load(WORD, c.float(FS)))),
  row('mfhc1', cop1(0x03), 'rt, ds', (c) => c.set(RT, load(WORD, c.float(FS, 1)))),
  row('mtc1', cop1(0x04), 'rt, ss', (c) => c.put(WORD, c.float(FS), c.rt)),
  row('mthc1', cop1(0x07), 'rt, ds', (c) => c.put(WORD, c.float(FS, 1), c.rt)),
  ...changeSign('abs', 0x05, (word) => and(word, ~SIGN)),
  ...changeSign('neg', 0x07, (word) => xor(word, SIGN)),
  ...moveIf('mov', 0x06, '', () => int(1)),
  ...moveIf('movz', 0x12, ', rt', (c) => equal(c.rt, 0)),
  ...moveIf('movn', 0x13, ', rt', (c) => unequal(c.rt, 0)),
  ...moveIf('movf', 0x11, ', testedCc', (c) => conditionIs(c, false)),
  ...moveIf('movt', 0x11 | IF_TRUE, ', testedCc', (c) => conditionIs(c, true)),
  row('movf', special(0x01), 'rd, rs, testedCc', (c) => c.set(RD, select(conditionIs(c, false), c.rs, c.get(RD)))),
  row('movt', special(0x01) | IF_TRUE, 'rd, rs, testedCc', (c) =>
    c.set(RD, select(conditionIs(c, true), c.rs, c.get(RD))),
  ),
  ...branches('bc1f', [cop1(0x08), cop1(0x08) | LIKELY], 'testedCc', (c) => conditionIs(c, false)),
  ...branches('bc1t', [cop1(0x08) | IF_TRUE, cop1(0x08) | IF_TRUE | LIKELY], 'testedCc', (c) => conditionIs(c, true)),
  row('cfc1', cop1(0x02), 'rt, $0', (c) => c.set(RT, IMPLEMENTATION)),
  ...FCCR,
  ...FEXR,
  ...FENR,
  ...FCSR,
];
