// The instructions of the pipeline, which are MIPS32 release 2 without floating point, and the control word of each.
// They are taken from the manual, and share nothing with the emulator's table, against which they are tested.
import { type Builder, cases, concat, constant, unpack, type Value, widthOf } from '../../index.ts';

export const enum Alu {
  Add,
  Sub,
  And,
  Or,
  Xor,
  Nor,
  Less,
  ShiftLeft,
  ShiftRight,
  ShiftSigned,
  Upper,
  Link,
  Move,
  High,
  Low,
  Product,
  LeadingZeros,
  LeadingOnes,
  Extract,
  Insert,
  Shuffle,
}

/** The register that is written. */
export const enum Target {
  None,
  Rd,
  Rt,
  Ra,
}

export const enum Immediate {
  None,
  Signed,
  Unsigned,
}

export const enum Flow {
  Next,
  Jump,
  JumpRegister,
  Equal,
  Unequal,
  AtMostZero,
  AboveZero,
  BelowZero,
  AtLeastZero,
}

export const enum Size {
  Byte,
  Half,
  Word,
  Left,
  Right,
}

/** What is done to HI and LO. */
export const enum HiLo {
  None,
  Multiply,
  MultiplyAdd,
  MultiplySubtract,
  Divide,
  SetHigh,
  SetLow,
  Read,
}

/** What makes an instruction stop the core, or leave its target alone. */
export const enum Test {
  Unknown,
  None,
  SystemCall,
  Break,
  Overflow,
  TrapEqual,
  TrapUnequal,
  TrapLess,
  TrapAtLeast,
  MoveIfZero,
  MoveUnlessZero,
}

export const CONTROL = {
  test: 4,
  alu: 5,
  target: 2,
  immediate: 2,
  reads_rs: 1,
  reads_rt: 1,
  unsigned: 1,
  flow: 4,
  likely: 1,
  load: 1,
  store: 1,
  size: 3,
  hi_lo: 3,
} as const;

export type Control = { readonly [Field in keyof typeof CONTROL]: Value };
type Row = { readonly [Field in keyof typeof CONTROL]?: number };

const both = { reads_rs: 1, reads_rt: 1 };
const three = (alu: Alu, more: Row = {}): Row => ({ alu, target: Target.Rd, ...both, ...more });
const fixedShift = (alu: Alu): Row => three(alu, { reads_rs: 0 });
const withImmediate = (alu: Alu, immediate: Immediate, more: Row = {}): Row => ({
  alu,
  immediate,
  target: Target.Rt,
  reads_rs: 1,
  ...more,
});
const load = (size: Size, more: Row = {}): Row => withImmediate(Alu.Add, Immediate.Signed, { load: 1, size, ...more });
const store = (size: Size): Row => ({ immediate: Immediate.Signed, store: 1, size, ...both });
const branch = (flow: Flow, more: Row = {}): Row => ({ flow, reads_rs: 1, ...more });
const link = { alu: Alu.Link, target: Target.Ra };
const trap = (test: Test, unsigned: number): Row => ({ test, unsigned, ...both });
const trapImmediate = (test: Test, unsigned: number): Row => ({
  test,
  unsigned,
  immediate: Immediate.Signed,
  reads_rs: 1,
});
const hiLo = (hi_lo: HiLo, unsigned: number = 0): Row => ({ hi_lo, unsigned, ...both });

/** The manual's tables, each by its own field of the instruction. */
type Table = Record<string, readonly [code: number, row: Row]>;

const OPCODES: Table = {
  j: [0x02, { flow: Flow.Jump }],
  jal: [0x03, { flow: Flow.Jump, ...link }],
  beq: [0x04, branch(Flow.Equal, both)],
  bne: [0x05, branch(Flow.Unequal, both)],
  blez: [0x06, branch(Flow.AtMostZero)],
  bgtz: [0x07, branch(Flow.AboveZero)],
  addi: [0x08, withImmediate(Alu.Add, Immediate.Signed, { test: Test.Overflow })],
  addiu: [0x09, withImmediate(Alu.Add, Immediate.Signed)],
  slti: [0x0a, withImmediate(Alu.Less, Immediate.Signed)],
  sltiu: [0x0b, withImmediate(Alu.Less, Immediate.Signed, { unsigned: 1 })],
  andi: [0x0c, withImmediate(Alu.And, Immediate.Unsigned)],
  ori: [0x0d, withImmediate(Alu.Or, Immediate.Unsigned)],
  xori: [0x0e, withImmediate(Alu.Xor, Immediate.Unsigned)],
  lui: [0x0f, withImmediate(Alu.Upper, Immediate.Unsigned)],
  beql: [0x14, branch(Flow.Equal, { ...both, likely: 1 })],
  bnel: [0x15, branch(Flow.Unequal, { ...both, likely: 1 })],
  blezl: [0x16, branch(Flow.AtMostZero, { likely: 1 })],
  bgtzl: [0x17, branch(Flow.AboveZero, { likely: 1 })],
  lb: [0x20, load(Size.Byte)],
  lh: [0x21, load(Size.Half)],
  lwl: [0x22, load(Size.Left, both)],
  lw: [0x23, load(Size.Word)],
  lbu: [0x24, load(Size.Byte, { unsigned: 1 })],
  lhu: [0x25, load(Size.Half, { unsigned: 1 })],
  lwr: [0x26, load(Size.Right, both)],
  sb: [0x28, store(Size.Byte)],
  sh: [0x29, store(Size.Half)],
  swl: [0x2a, store(Size.Left)],
  sw: [0x2b, store(Size.Word)],
  swr: [0x2e, store(Size.Right)],
  ll: [0x30, load(Size.Word)],
  pref: [0x33, {}],
  // Nothing else can write the memory, so it always succeeds.
  sc: [0x38, load(Size.Word, store(Size.Word))],
};

const SPECIAL: Table = {
  sll: [0x00, fixedShift(Alu.ShiftLeft)],
  'srl, rotr': [0x02, fixedShift(Alu.ShiftRight)],
  sra: [0x03, fixedShift(Alu.ShiftSigned)],
  sllv: [0x04, three(Alu.ShiftLeft)],
  'srlv, rotrv': [0x06, three(Alu.ShiftRight)],
  srav: [0x07, three(Alu.ShiftSigned)],
  jr: [0x08, branch(Flow.JumpRegister)],
  jalr: [0x09, branch(Flow.JumpRegister, { ...link, target: Target.Rd })],
  movz: [0x0a, three(Alu.Move, { test: Test.MoveIfZero })],
  movn: [0x0b, three(Alu.Move, { test: Test.MoveUnlessZero })],
  syscall: [0x0c, { test: Test.SystemCall }],
  break: [0x0d, { test: Test.Break }],
  sync: [0x0f, {}],
  mfhi: [0x10, { alu: Alu.High, target: Target.Rd, hi_lo: HiLo.Read }],
  mthi: [0x11, hiLo(HiLo.SetHigh)],
  mflo: [0x12, { alu: Alu.Low, target: Target.Rd, hi_lo: HiLo.Read }],
  mtlo: [0x13, hiLo(HiLo.SetLow)],
  mult: [0x18, hiLo(HiLo.Multiply)],
  multu: [0x19, hiLo(HiLo.Multiply, 1)],
  div: [0x1a, hiLo(HiLo.Divide)],
  divu: [0x1b, hiLo(HiLo.Divide, 1)],
  add: [0x20, three(Alu.Add, { test: Test.Overflow })],
  addu: [0x21, three(Alu.Add)],
  sub: [0x22, three(Alu.Sub, { test: Test.Overflow })],
  subu: [0x23, three(Alu.Sub)],
  and: [0x24, three(Alu.And)],
  or: [0x25, three(Alu.Or)],
  xor: [0x26, three(Alu.Xor)],
  nor: [0x27, three(Alu.Nor)],
  slt: [0x2a, three(Alu.Less)],
  sltu: [0x2b, three(Alu.Less, { unsigned: 1 })],
  tge: [0x30, trap(Test.TrapAtLeast, 0)],
  tgeu: [0x31, trap(Test.TrapAtLeast, 1)],
  tlt: [0x32, trap(Test.TrapLess, 0)],
  tltu: [0x33, trap(Test.TrapLess, 1)],
  teq: [0x34, trap(Test.TrapEqual, 0)],
  tne: [0x36, trap(Test.TrapUnequal, 0)],
};

const REGIMM: Table = {
  bltz: [0x00, branch(Flow.BelowZero)],
  bgez: [0x01, branch(Flow.AtLeastZero)],
  bltzl: [0x02, branch(Flow.BelowZero, { likely: 1 })],
  bgezl: [0x03, branch(Flow.AtLeastZero, { likely: 1 })],
  tgei: [0x08, trapImmediate(Test.TrapAtLeast, 0)],
  tgeiu: [0x09, trapImmediate(Test.TrapAtLeast, 1)],
  tlti: [0x0a, trapImmediate(Test.TrapLess, 0)],
  tltiu: [0x0b, trapImmediate(Test.TrapLess, 1)],
  teqi: [0x0c, trapImmediate(Test.TrapEqual, 0)],
  tnei: [0x0e, trapImmediate(Test.TrapUnequal, 0)],
  bltzal: [0x10, branch(Flow.BelowZero, link)],
  bgezal: [0x11, branch(Flow.AtLeastZero, link)],
  bltzall: [0x12, branch(Flow.BelowZero, { ...link, likely: 1 })],
  bgezall: [0x13, branch(Flow.AtLeastZero, { ...link, likely: 1 })],
};

const SPECIAL2: Table = {
  madd: [0x00, hiLo(HiLo.MultiplyAdd)],
  maddu: [0x01, hiLo(HiLo.MultiplyAdd, 1)],
  mul: [0x02, three(Alu.Product)],
  msub: [0x04, hiLo(HiLo.MultiplySubtract)],
  msubu: [0x05, hiLo(HiLo.MultiplySubtract, 1)],
  clz: [0x20, three(Alu.LeadingZeros, { reads_rt: 0 })],
  clo: [0x21, three(Alu.LeadingOnes, { reads_rt: 0 })],
};

const SPECIAL3: Table = {
  ext: [0x00, withImmediate(Alu.Extract, Immediate.None)],
  ins: [0x04, withImmediate(Alu.Insert, Immediate.None, both)],
  'wsbh, seb, seh': [0x20, three(Alu.Shuffle)],
};

const TABLES = [OPCODES, SPECIAL, REGIMM, SPECIAL2, SPECIAL3];
const TABLE_ROWS = 64;

function controlWords(): bigint[] {
  const words = new Array<bigint>(TABLE_ROWS * TABLES.length).fill(0n);
  for (const [index, table] of TABLES.entries()) {
    for (const [code, row] of Object.values(table)) {
      const fields: Record<string, number> = { test: Test.None, ...row };
      const add = (word: bigint, [name, width]: [string, number]): bigint =>
        (word << BigInt(width)) | BigInt(fields[name] ?? 0);
      words[index * TABLE_ROWS + code] = Object.entries(CONTROL).reduceRight(add, 0n);
    }
  }
  return words;
}

export type Fields = Readonly<Record<'rs' | 'rt' | 'rd' | 'sa' | 'immediate', Value>>;

export function fieldsOf(word: Value): Fields {
  const register = (low: number): Value => word.slice(low + 4, low);
  return { rs: register(21), rt: register(16), rd: register(11), sa: register(6), immediate: word.slice(15, 0) };
}

/** Looks an instruction's control word up in a ROM. */
export function decode(m: Builder, word: Value): Value {
  const rom = m.memory('decoder', { words: 8 * TABLE_ROWS, width: widthOf(CONTROL), initial: controlWords() });
  const [opcode, funct] = [word.slice(31, 26), word.slice(5, 0)];
  const at = (table: Table, code: Value): Value => concat(constant(TABLES.indexOf(table), 3), code.zeroExtend(6));
  const rows: [number, Value][] = [
    [0x00, at(SPECIAL, funct)],
    [0x01, at(REGIMM, fieldsOf(word).rt)],
    [0x1c, at(SPECIAL2, funct)],
    [0x1f, at(SPECIAL3, funct)],
  ];
  return m.name('decoded', rom.read(m.name('kind', cases(opcode, rows, at(OPCODES, opcode)))));
}

export function controlOf(m: Builder, name: string, controlWord: Value): Control {
  return m.name(name, unpack(CONTROL, controlWord));
}
