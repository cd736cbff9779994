// Branches, jumps, traps, system calls, and the instructions that read or mark the core itself.

import {
  add,
  and,
  atLeast,
  atLeastUnsigned,
  atMost,
  DOUBLE,
  equal,
  f64,
  greater,
  type I32,
  int,
  less,
  lessUnsigned,
  load,
  or,
  shiftLeft,
  unequal,
  WORD,
  wide,
} from '../../base/wasm/expressions.ts';
import { Reg, State, Stop } from '../core-state.ts';
import type { Cpu } from './cpu.ts';
import { BUCKET, type Field, JUMP_INDEX, RD, RT } from './fields.ts';
import { type Instruction, opcode, regimm, row, special, special3 } from './row.ts';

const ALWAYS = int(1);
const HAZARD_BARRIER = 1 << 10;

function transfer(c: Cpu, taken: I32, destination: I32, likely: boolean, link?: Field | Reg): void {
  c.branch(c.keep(taken), c.keep(destination), likely);
  if (link !== undefined) c.set(link, add(c.pc, 8));
}

/** A branch, and its likely form, whose name ends in "l". */
export function branches(
  name: string,
  [plainMatch, likelyMatch]: [number, number],
  operands: string,
  condition: (c: Cpu) => I32,
  link?: Reg,
): Instruction[] {
  const meaning =
    (likely: boolean): Instruction['meaning'] =>
    (c): void =>
      transfer(c, condition(c), add(add(c.pc, 4), shiftLeft(c.signed, 2)), likely, link);
  return [
    row(name, plainMatch, `${operands}, near`, meaning(false)),
    row(`${name}l`, likelyMatch, `${operands}, near`, meaning(true)),
  ];
}

const farTarget = (c: Cpu): I32 => or(and(add(c.pc, 4), 0xf0000000), shiftLeft(c.field(JUMP_INDEX), 2));

/** A trap that compares two registers, and the one that compares a register with a constant. */
function traps(names: [string, string], number: number, compare: (left: I32, right: I32) => I32): Instruction[] {
  return [
    row(names[0], special(0x30 + number), 'rs, rt, trapCode', (c) => c.stopIf(compare(c.rs, c.rt), Stop.Trap)),
    row(names[1], regimm(0x08 + number), 'rs, signed', (c) => c.stopIf(compare(c.rs, c.signed), Stop.Trap)),
  ];
}

function hardwareRegister(number: number, value: (c: Cpu) => I32): Instruction {
  return row('rdhwr', special3(0x3b) | (number << 11), `rt, $${number}`, (c) => c.set(RT, value(c)));
}

function switchBucket(c: Cpu): void {
  const now = c.keep(c.cycle);
  const spent = c.state(State.Spent, shiftLeft(load(WORD, c.state(State.Bucket)), 3));
  c.put(DOUBLE, spent, f64.add(load(DOUBLE, spent), f64.sub(now, load(DOUBLE, c.state(State.BucketSince)))));
  c.put(DOUBLE, c.state(State.BucketSince), now);
  c.put(WORD, c.state(State.Bucket), c.field(BUCKET));
}

/** A no-op on any other MIPS. The runtime brackets MPI calls with it. */
const SWITCH_BUCKET = row('slti', opcode(0x0a) | 0x4d00, '$0, $0, bucket', switchBucket);

export function switchesBucket(word: number): boolean {
  return (word & SWITCH_BUCKET.mask) === SWITCH_BUCKET.match;
}

export const CONTROL: readonly Instruction[] = [
  ...branches('beq', [opcode(0x04), opcode(0x14)], 'rs, rt', (c) => equal(c.rs, c.rt)),
  ...branches('bne', [opcode(0x05), opcode(0x15)], 'rs, rt', (c) => unequal(c.rs, c.rt)),
  ...branches('blez', [opcode(0x06), opcode(0x16)], 'rs', (c) => atMost(c.rs, 0)),
  ...branches('bgtz', [opcode(0x07), opcode(0x17)], 'rs', (c) => greater(c.rs, 0)),
  ...branches('bltz', [regimm(0x00), regimm(0x02)], 'rs', (c) => less(c.rs, 0)),
  ...branches('bgez', [regimm(0x01), regimm(0x03)], 'rs', (c) => atLeast(c.rs, 0)),
  ...branches('bltzal', [regimm(0x10), regimm(0x12)], 'rs', (c) => less(c.rs, 0), Reg.Ra),
  ...branches('bgezal', [regimm(0x11), regimm(0x13)], 'rs', (c) => atLeast(c.rs, 0), Reg.Ra),
  row('j', opcode(0x02), 'far', (c) => transfer(c, ALWAYS, farTarget(c), false)),
  row('jal', opcode(0x03), 'far', (c) => transfer(c, ALWAYS, farTarget(c), false, Reg.Ra)),
  row('jr', special(0x08), 'rs', (c) => transfer(c, ALWAYS, c.rs, false)),
  row('jr.hb', special(0x08) | HAZARD_BARRIER, 'rs', (c) => transfer(c, ALWAYS, c.rs, false)),
  row('jalr', special(0x09), 'rd, rs', (c) => transfer(c, ALWAYS, c.rs, false, RD)),
  row('jalr.hb', special(0x09) | HAZARD_BARRIER, 'rd, rs', (c) => transfer(c, ALWAYS, c.rs, false, RD)),

  ...traps(['tge', 'tgei'], 0, atLeast),
  ...traps(['tgeu', 'tgeiu'], 1, atLeastUnsigned),
  ...traps(['tlt', 'tlti'], 2, less),
  ...traps(['tltu', 'tltiu'], 3, lessUnsigned),
  ...traps(['teq', 'teqi'], 4, equal),
  ...traps(['tne', 'tnei'], 6, unequal),
  row('syscall', special(0x0c), 'callCode', (c) => c.stopIf(ALWAYS, Stop.SystemCall)),
  row('break', special(0x0d), 'breakCode, trapCode', (c) => c.stopIf(ALWAYS, Stop.Breakpoint)),

  hardwareRegister(0, (c) => load(WORD, c.state(State.Rank))),
  // The step of `synci`: there are no caches to synchronise.
  hardwareRegister(1, () => int(0)),
  // The cycle counter, and the cycles in each of its steps.
  hardwareRegister(2, (c) => wide.low(wide.truncate(c.cycle))),
  hardwareRegister(3, () => int(1)),
  hardwareRegister(29, (c) => load(WORD, c.state(State.ThreadPointer))),

  SWITCH_BUCKET,
];
