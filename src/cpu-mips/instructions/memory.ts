// Loads and stores, for the integer and the floating-point registers.

import type { Type } from '../../base/wasm/encoding.ts';
import {
  add,
  and,
  BYTE,
  both,
  type Cell,
  DOUBLEWORD,
  equal,
  HALF,
  type I32,
  invert,
  load,
  merge,
  type Place,
  SIGNED_BYTE,
  SIGNED_HALF,
  select,
  shiftLeft,
  shiftRight,
  sub,
  WORD,
} from '../../base/wasm/expressions.ts';
import { DEVICE_BASE, DEVICE_BYTES, LATCH_BYTES, State, Stop } from '../core-state.ts';
import { type Cpu, isOutside, type Rarely } from './cpu.ts';
import { FD, type Field, FS, FT, RT } from './fields.ts';
import { cop1x, type Instruction, opcode, regimm, row, special } from './row.ts';

const SYNTAX = 'rt, signed(rs)';

function plainLoad(name: string, major: number, cell: Cell<Type.I32>): Instruction {
  return row(name, opcode(major), SYNTAX, (c) => c.set(RT, c.load(cell, c.address)));
}

function plainStore(name: string, major: number, cell: Cell<Type.I32>): Instruction {
  return row(name, opcode(major), SYNTAX, (c) => c.store(cell, c.address, c.rt));
}

interface WordAccess {
  readonly latches: number;
  /** How the core stops at any other device register. */
  readonly reason: Stop;
  readonly operand: I32;
  atLatch(place: Place): void;
  inMemory(address: I32, elsewhere: (interpreter: Rarely) => void): void;
}

/** Only `lw` and `sw` reach the NIC. */
function accessWord(c: Cpu, access: WordAccess): void {
  const { address } = c;
  const isAmongFirst = (bytes: number): I32 => equal(isOutside(address, 4, DEVICE_BASE, DEVICE_BASE + bytes), 0);
  const isLatch = both(isAmongFirst(LATCH_BYTES), and(shiftRight(access.latches, shiftRight(address, 2)), 1));
  const useLatch = (): void => access.atLatch(c.state(State.Latches, sub(address, DEVICE_BASE)));
  if (isLatch.constant === 1) {
    useLatch();
    return;
  }
  access.inMemory(address, (interpreter) => {
    c.when(isLatch, () => {
      useLatch();
      interpreter.finish();
    });
    c.when(isAmongFirst(DEVICE_BYTES), () => interpreter.stop(access.reason, address, access.operand));
  });
}

function loadWord(c: Cpu): void {
  accessWord(c, {
    latches: c.target.latches.readable,
    reason: Stop.DeviceRead,
    operand: c.field(RT),
    atLatch: (place) => c.set(RT, load(WORD, place)),
    inMemory: (address, elsewhere) => c.set(RT, c.load(WORD, address, elsewhere)),
  });
}

function storeWord(c: Cpu): void {
  accessWord(c, {
    latches: c.target.latches.writable,
    reason: Stop.DeviceWrite,
    operand: c.rt,
    atLatch: (place) => c.put(WORD, place, c.rt),
    inMemory: (address, elsewhere) => c.store(WORD, address, c.rt, elsewhere),
  });
}

// The halves of an unaligned access each move part of one aligned word. Shift counts are taken modulo 32, so these
// are 8 times the bytes of that word below the address, and 8 times those above it.
const bitsBelow = (address: I32): I32 => shiftLeft(address, 3);
const bitsAbove = (address: I32): I32 => shiftLeft(invert(address), 3);

function partialLoad(name: string, major: number, shift: typeof shiftLeft, bits: typeof bitsBelow): Instruction {
  return row(name, opcode(major), SYNTAX, (c) => {
    const { address } = c;
    const word = c.load(WORD, and(address, ~3));
    c.set(RT, merge(shift(-1, bits(address)), shift(word, bits(address)), c.rt));
  });
}

function partialStore(name: string, major: number, shift: typeof shiftLeft, bits: typeof bitsBelow): Instruction {
  return row(name, opcode(major), SYNTAX, (c) => {
    const { address } = c;
    const mask = shift(-1, bits(address));
    c.store(WORD, and(address, ~3), (place) => merge(mask, shift(c.rt, bits(address)), load(WORD, place)));
  });
}

function loadLinked(c: Cpu): void {
  const { address } = c;
  const value = c.keep(c.load(WORD, address));
  c.put(WORD, c.state(State.LinkedAddress), address);
  c.put(WORD, c.state(State.LinkedValue), value);
  c.set(RT, value);
}

/** It succeeds if the word that `ll` read still holds that value. Only a DMA could have changed it unseen. */
function storeConditional(c: Cpu): void {
  const { address } = c;
  let succeeds = equal(address, load(WORD, c.state(State.LinkedAddress)));
  c.store(WORD, address, (place) => {
    succeeds = c.keep(both(succeeds, equal(load(WORD, place), load(WORD, c.state(State.LinkedValue)))));
    return select(succeeds, c.rt, load(WORD, place));
  });
  c.set(RT, succeeds);
}

const offsetAddress = (c: Cpu): I32 => c.address;
const indexedAddress = (c: Cpu): I32 => c.keep(add(c.rs, c.rt));

function loadFloat(cell: Cell, register: Field, address: (c: Cpu) => I32): Instruction['meaning'] {
  return (c) => c.put(cell, c.float(register), c.load(cell, address(c)));
}

function storeFloat(cell: Cell, register: Field, address: (c: Cpu) => I32): Instruction['meaning'] {
  return (c) => c.store(cell, address(c), load(cell, c.float(register)));
}

/** Without caches or other masters of the memory, there is nothing to fetch ahead or to order. */
function nothing(): void {}

export const MEMORY: readonly Instruction[] = [
  plainLoad('lb', 0x20, SIGNED_BYTE),
  plainLoad('lbu', 0x24, BYTE),
  plainLoad('lh', 0x21, SIGNED_HALF),
  plainLoad('lhu', 0x25, HALF),
  row('lw', opcode(0x23), SYNTAX, loadWord),
  plainStore('sb', 0x28, BYTE),
  plainStore('sh', 0x29, HALF),
  row('sw', opcode(0x2b), SYNTAX, storeWord),
  partialLoad('lwl', 0x22, shiftLeft, bitsAbove),
  partialLoad('lwr', 0x26, shiftRight, bitsBelow),
  partialStore('swl', 0x2a, shiftRight, bitsAbove),
  partialStore('swr', 0x2e, shiftLeft, bitsBelow),
  row('ll', opcode(0x30), SYNTAX, loadLinked),
  row('sc', opcode(0x38), SYNTAX, storeConditional),

  row('lwc1', opcode(0x31), 'st, signed(rs)', loadFloat(WORD, FT, offsetAddress)),
  row('ldc1', opcode(0x35), 'dt, signed(rs)', loadFloat(DOUBLEWORD, FT, offsetAddress)),
  row('swc1', opcode(0x39), 'st, signed(rs)', storeFloat(WORD, FT, offsetAddress)),
  row('sdc1', opcode(0x3d), 'dt, signed(rs)', storeFloat(DOUBLEWORD, FT, offsetAddress)),
  row('lwxc1', cop1x(0x00), 'sd, rt(rs)', loadFloat(WORD, FD, indexedAddress)),
  row('ldxc1', cop1x(0x01), 'dd, rt(rs)', loadFloat(DOUBLEWORD, FD, indexedAddress)),
  row('swxc1', cop1x(0x08), 'ss, rt(rs)', storeFloat(WORD, FS, indexedAddress)),
  row('sdxc1', cop1x(0x09), 'ds, rt(rs)', storeFloat(DOUBLEWORD, FS, indexedAddress)),

  row('pref', opcode(0x33), 'hint, signed(rs)', nothing),
  row('prefx', cop1x(0x0f), 'indexedHint, rt(rs)', nothing),
  row('sync', special(0x0f), 'shift', nothing),
  row('synci', regimm(0x1f), 'signed(rs)', nothing),
];
