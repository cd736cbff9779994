// The table that all cores of a bank share: one `TextRecord` for each word of the program's text.

import { type I32, shiftLeft, sub } from '../base/wasm/expressions.ts';
import type { Range } from '../memory/address-map.ts';
import { isOutside } from './instructions/cpu.ts';
import { type Target, TextRecord } from './target.ts';

/** A record is this many times as large as its word, as a power of two. */
const SCALE = 3;

export function textRecordBytes(text: Range): number {
  return (text.end - text.start) * 2 ** SCALE;
}

/** For generated code: whether `pc` has no record, and where the record is if it has. */
export function textRecordOf({ text }: Target, pc: I32): { isMissing: I32; address: I32 } {
  return { isMissing: isOutside(pc, 4, text.start, text.end), address: shiftLeft(sub(pc, text.start), SCALE) };
}

/** The same table, for the host. */
export class TextRecords {
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    bank: WebAssembly.Memory,
    private readonly text: Range,
  ) {
    this.words = new Int32Array(bank.buffer, 0, textRecordBytes(text) / 4);
    this.doubles = new Float64Array(bank.buffer, 0, textRecordBytes(text) / 8);
  }

  get(pc: number, field: TextRecord): number {
    return this.words[this.indexOf(pc, field)];
  }

  set(pc: number, field: TextRecord, value: number): void {
    this.words[this.indexOf(pc, field)] = value;
  }

  countAt(pc: number): number {
    return this.doubles[this.indexOf(pc, TextRecord.Count) / 2];
  }

  private indexOf(pc: number, field: TextRecord): number {
    return (((pc - this.text.start) << SCALE) + field) >> 2;
  }
}
