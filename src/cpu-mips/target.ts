import type { Range } from '../memory/address-map.ts';

/** Cycles that each kind of slow instruction takes. */
export interface Latencies {
  readonly multiply: number;
  readonly divide: number;
  readonly float: number;
  readonly floatDivide: number;
}

/**
 * The device registers that merely hold a word, which changes only through the core's own accesses. The core keeps
 * them itself, and so need not stop for them. Bit n stands for the register at offset 4n.
 */
export interface Latches {
  readonly readable: number;
  readonly writable: number;
}

/** What is fixed for a run, and so is built into the generated code. */
export interface Target {
  /** All of node memory. */
  readonly memory: Range;
  /** The part of it that no store may change. */
  readonly readOnly: Range;
  /** The part of that which holds code. Only this is pre-decoded and translated. */
  readonly text: Range;
  readonly latencies: Latencies;
  readonly latches: Latches;
  /** Whether every floating-point operation must work out its exception flags. */
  readonly exactFloat: boolean;
  /** Whether the interpreter can count instructions. A core that is counted runs no translated code. */
  readonly counts?: boolean;
}

/** Each word of text has a record at the start of every bank. These are byte offsets in it. */
export const enum TextRecord {
  Word = 0,
  /** The instruction's place in the table plus one, or 0 if no core of the bank has reached it. */
  Row = 4,
  /** Where translated code starts here: a region's slot in the table and one of its entries. 0 if none does. */
  Entry = 8,
  /** How often the interpreter has jumped here. */
  Heat = 12,
  /** For a jump through a register: where it last went in the interpreter. */
  LastTarget = 16,
  /** 1 if no core may run ahead through this instruction. Its `Row` then stays 0. */
  Guard = 20,
  /** A double: how often it has been executed for the bucket `Compute`, by the cores that are counted. */
  Count = 24,
}

/** The low bits of `TextRecord.Entry` number the entry within its region. */
export const ENTRY_BITS = 12;

/** Why translated code returned to the interpreter. */
export const enum RegionExit {
  /** Control has passed to code outside the region. */
  Jump,
  /** The budget might not last until the next check. */
  Budget,
  /** The instruction at the PC has met a case that only the interpreter handles. */
  Rare,
}
