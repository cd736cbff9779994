// Turns hot code into WebAssembly, which all cores then share. Which code is translated, and when, affects only speed.
import { covers } from '../../memory/address-map.ts';
import { ENTRY_BITS, type Target, TextRecord } from '../target.ts';
import type { TextRecords } from '../text-records.ts';
import { FixedInstruction } from './fixed-instruction.ts';
import { analyseFlow } from './flow.ts';
import { findRegion, instructionsOf } from './region.ts';
import { compileRegion } from './region-writer.ts';

/** Later hot code stays with the interpreter. This bounds the host memory that any program can claim. */
const MAX_REGIONS = 10_000;

export interface TranslationPolicy {
  /** The interpreter's arrivals at an address that start a region there. With 0 none does. */
  readonly hotAfter: number;
  /** Its arrivals at a jump's target that make the target part of a region. */
  readonly warmAfter: number;
  /** How many regions may hold the same loop, as more and more of the paths around it turn out to matter. */
  readonly copies: number;
}

/** What generated code is bound to in one bank of memory. */
export interface Bank {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  readonly records: TextRecords;
}

export class Translator {
  regions: number = 0;
  private readonly instructions: Map<number, FixedInstruction> = new Map();
  /** By address, the number of regions that hold it. */
  private readonly copies: Map<number, number> = new Map();
  private guarded: ReadonlySet<number> = new Set();

  /** `words` is any node's memory, in words from guest address 0. */
  constructor(
    readonly target: Target,
    private readonly words: Int32Array,
    readonly banks: readonly Bank[],
    private readonly policy: TranslationPolicy,
  ) {}

  /** Translates the code around `hotPc`, judging by the profile in `records`. Returns false if it could not. */
  translate(hotPc: number, records: TextRecords): boolean {
    if (this.regions === MAX_REGIONS) return false;
    // A way into the middle of an existing region only needs to lead to that region's next entry.
    const mostCopies = this.copies.has(hotPc) ? 1 : this.policy.copies;
    const isWanted = (pc: number, byJump: boolean): boolean => {
      if (!this.isText(pc)) return false;
      const copies = this.copies.get(pc);
      if (copies !== undefined) return copies < mostCopies || records.get(pc, TextRecord.Entry) === 0;
      return (
        records.get(pc, TextRecord.Heat) >= this.policy.warmAfter || (!byJump && records.get(pc, TextRecord.Row) !== 0)
      );
    };
    const blocks = findRegion(hotPc, {
      instructionAt: (pc) => this.instructionAt(pc),
      lastTarget: (pc) => records.get(pc, TextRecord.LastTarget) >>> 0,
      isWanted,
    });
    if (blocks.size === 0) return false;
    for (const { location } of [...blocks.values()].flatMap(instructionsOf))
      this.copies.set(location, (this.copies.get(location) ?? 0) + 1);

    const flow = analyseFlow(blocks);
    const slot = ++this.regions;
    const module = compileRegion(this.target, flow, slot);
    for (const { memory, table, records } of this.banks) {
      if (table.length <= slot) table.grow(slot);
      table.set(slot, new WebAssembly.Instance(module, { host: { memory, table } }).exports.region);
      flow.entries.forEach(({ block }, entry) => {
        records.set(block.start, TextRecord.Entry, (slot << ENTRY_BITS) | entry);
      });
    }
    return true;
  }

  /** Keeps these addresses of the text, and no others, out of translated code and out of any run ahead. */
  guard(addresses: Iterable<number>): void {
    const guarded = new Set([...addresses].filter((pc) => this.isText(pc)));
    for (const { records } of this.banks) {
      for (const pc of this.guarded) records.set(pc, TextRecord.Guard, 0);
      for (const pc of guarded) {
        records.set(pc, TextRecord.Guard, 1);
        records.set(pc, TextRecord.Row, 0);
      }
    }
    this.guarded = guarded;
    if ([...guarded].some((pc) => this.copies.has(pc))) this.discardRegions();
  }

  private discardRegions(): void {
    for (const { records } of this.banks) {
      for (const pc of this.copies.keys()) {
        records.set(pc, TextRecord.Entry, 0);
        // What was warm stays so, and what was hot can become hot again.
        records.set(pc, TextRecord.Heat, Math.min(records.get(pc, TextRecord.Heat), this.policy.warmAfter));
      }
    }
    this.copies.clear();
    this.regions = 0;
  }

  private isText(pc: number): boolean {
    return pc % 4 === 0 && covers(this.target.text, pc, 4);
  }

  private instructionAt(pc: number): FixedInstruction | undefined {
    if (!this.isText(pc) || this.guarded.has(pc)) return undefined;
    const instruction = this.instructions.get(pc) ?? new FixedInstruction(this.target, this.words[pc / 4], pc);
    this.instructions.set(pc, instruction);
    return instruction;
  }
}
