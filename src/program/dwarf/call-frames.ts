// How to find a function's caller, from .debug_frame. It knows the rules that compilers write for MIPS.
import { BadDebugInfo, Budget, Cursor, unlessDamaged } from './cursor.ts';

/** The frame's address is a register plus an offset. Saved registers lie at offsets from that address. */
export interface FrameRule {
  register: number;
  offset: number;
  saved: Map<number, number>;
  /** Set in the outermost function. */
  hasNoCaller: boolean;
}

interface Common {
  readonly codeUnit: number;
  readonly dataUnit: number;
  readonly instructions: Cursor;
}

interface Description {
  readonly start: number;
  readonly end: number;
  readonly common: Common;
  readonly instructions: Cursor;
}

const COMMON_ID = 0xffffffff;
const RETURN_ADDRESS = 31;
const MAX_REMEMBERED = 64;
const MAX_REGISTERS = 128;
const MOST_INSTRUCTIONS = 2 ** 14;

/** The first three hold an operand in their low six bits. */
const enum Cfa {
  Advance = 0x40,
  Offset = 0x80,
  Restore = 0xc0,
  Nop = 0x00,
  Advance1 = 0x02,
  Advance2 = 0x03,
  Advance4 = 0x04,
  OffsetExtended = 0x05,
  RestoreExtended = 0x06,
  Undefined = 0x07,
  SameValue = 0x08,
  Remember = 0x0a,
  Recall = 0x0b,
  Define = 0x0c,
  DefineRegister = 0x0d,
  DefineOffset = 0x0e,
  OffsetSigned = 0x11,
}

function readCommon(entry: Cursor): Common {
  const version = entry.u8();
  if (entry.string() !== '') throw new BadDebugInfo();
  if (version >= 4) entry.take(2); // the sizes of an address and a segment
  const [codeUnit, dataUnit] = [entry.unsigned(), entry.signed()];
  entry.unsigned(); // the return address's register
  return { codeUnit, dataUnit, instructions: entry.rest() };
}

class RuleBuilder {
  rule: FrameRule = { register: 0, offset: 0, saved: new Map(), hasNoCaller: false };
  private readonly remembered: FrameRule[] = [];

  constructor(
    private readonly common: Common,
    private address: number,
  ) {}

  runUntil(instructions: Cursor, pc: number): void {
    for (let count = 0; !instructions.atEnd && this.address <= pc; count++) {
      if (count === MOST_INSTRUCTIONS) throw new BadDebugInfo();
      const byte = instructions.u8();
      this.apply(byte < Cfa.Advance ? byte : byte & 0xc0, byte & 0x3f, instructions);
      if (this.rule.saved.size > MAX_REGISTERS || this.remembered.length > MAX_REMEMBERED) throw new BadDebugInfo();
    }
  }

  private apply(opcode: Cfa, low: number, from: Cursor): void {
    const { rule } = this;
    const { codeUnit, dataUnit } = this.common;
    if (opcode === Cfa.Advance) this.address += codeUnit * low;
    else if (opcode === Cfa.Advance1) this.address += codeUnit * from.u8();
    else if (opcode === Cfa.Advance2) this.address += codeUnit * from.u16();
    else if (opcode === Cfa.Advance4) this.address += codeUnit * from.u32();
    else if (opcode === Cfa.Offset) rule.saved.set(low, dataUnit * from.unsigned());
    else if (opcode === Cfa.OffsetExtended) rule.saved.set(from.unsigned(), dataUnit * from.unsigned());
    else if (opcode === Cfa.OffsetSigned) rule.saved.set(from.unsigned(), dataUnit * from.signed());
    else if (opcode === Cfa.Restore) rule.saved.delete(low);
    else if (opcode === Cfa.RestoreExtended || opcode === Cfa.SameValue) rule.saved.delete(from.unsigned());
    else if (opcode === Cfa.Undefined) rule.hasNoCaller = from.unsigned() === RETURN_ADDRESS || rule.hasNoCaller;
    else if (opcode === Cfa.Remember) this.remembered.push({ ...rule, saved: new Map(rule.saved) });
    else if (opcode === Cfa.Recall) this.rule = this.remembered.pop() ?? rule;
    else if (opcode === Cfa.Define) [rule.register, rule.offset] = [from.unsigned(), from.unsigned()];
    else if (opcode === Cfa.DefineRegister) rule.register = from.unsigned();
    else if (opcode === Cfa.DefineOffset) rule.offset = from.unsigned();
    else if (opcode !== Cfa.Nop) throw new BadDebugInfo();
  }
}

export class CallFrames {
  private readonly descriptions: Description[] = [];
  private readonly rules: Map<number, FrameRule | undefined> = new Map();

  constructor(section: Uint8Array) {
    const entries = new Cursor(section);
    const commons = new Map<number, Common>();
    const budget = new Budget(section);
    unlessDamaged(() => {
      while (!entries.atEnd) {
        budget.spend(4);
        const offset = entries.position;
        const entry = entries.take(entries.u32());
        const id = entry.u32();
        const common = commons.get(id);
        if (id === COMMON_ID) commons.set(offset, readCommon(entry));
        if (common === undefined) continue;
        const start = entry.u32();
        // The linker moves the descriptions of code that it has dropped to address 0.
        if (start !== 0)
          this.descriptions.push({ start, end: start + entry.u32(), common, instructions: entry.rest() });
      }
    });
  }

  ruleAt(pc: number): FrameRule | undefined {
    if (!this.rules.has(pc))
      this.rules.set(
        pc,
        unlessDamaged(() => this.workOut(pc)),
      );
    return this.rules.get(pc);
  }

  private workOut(pc: number): FrameRule | undefined {
    const description = this.descriptions.find(({ start, end }) => pc >= start && pc < end);
    if (description === undefined) return undefined;
    const builder = new RuleBuilder(description.common, description.start);
    builder.runUntil(description.common.instructions.again(), pc);
    builder.runUntil(description.instructions.again(), pc);
    return builder.rule;
  }
}
