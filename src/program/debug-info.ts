import { CallFrames } from './dwarf/call-frames.ts';
import { Cursor, stringAt, unlessDamaged } from './dwarf/cursor.ts';
import { InlinedCalls } from './dwarf/inlined-calls.ts';
import { LineTable } from './dwarf/line-table.ts';
import type { Program } from './elf.ts';

/** What debugging information calls the runtime's folder, so that an ELF is the same wherever manymips is installed. */
export const RUNTIME_FOLDER = '/manymips-runtime';

const SYMBOL_BYTES = 16;
const MOST_SYMBOLS = 2 ** 20;
const SYMBOL_TYPE_FUNCTION = 2;

interface FunctionSymbol {
  readonly nameOffset: number;
  readonly start: number;
  readonly end: number;
}

function readFunctions(table: Uint8Array): FunctionSymbol[] {
  const functions: FunctionSymbol[] = [];
  const symbols = new Cursor(table);
  for (let left = Math.min(MOST_SYMBOLS, Math.floor(table.length / SYMBOL_BYTES)); left > 0; left--) {
    const symbol = symbols.take(SYMBOL_BYTES);
    const [nameOffset, start, size, info] = [symbol.u32(), symbol.u32(), symbol.u32(), symbol.u8()];
    if ((info & 0xf) === SYMBOL_TYPE_FUNCTION) functions.push({ nameOffset, start, end: start + size });
  }
  return functions;
}

/** What a program's file says about its source. Whatever is missing or damaged is simply unknown. */
export class DebugInfo {
  readonly lines: LineTable;
  readonly inlined: InlinedCalls;
  readonly frames: CallFrames;
  private readonly functions: FunctionSymbol[];
  private readonly names: Uint8Array;

  constructor({ sections }: Program) {
    const byName = new Map(sections.toReversed().map(({ name, data }) => [name, data]));
    const section = (name: string): Uint8Array => byName.get(name) ?? new Uint8Array(0);
    this.lines = new LineTable(section('.debug_line'), {
      strings: section('.debug_str'),
      lineStrings: section('.debug_line_str'),
    });
    this.inlined = new InlinedCalls(section, this.lines);
    this.frames = new CallFrames(section('.debug_frame'));
    this.functions = readFunctions(section('.symtab'));
    this.names = section('.strtab');
  }

  /** Where a function starts. */
  addressOf(name: string): number | undefined {
    return this.functions.find(({ nameOffset }) => unlessDamaged(() => stringAt(this.names, nameOffset)) === name)
      ?.start;
  }

  /** Without the suffix that a compiler gives its specialised copies of a function. */
  functionAt(address: number): string | undefined {
    const symbol = this.functions.findLast(({ start, end }) => address >= start && address < end);
    return symbol && unlessDamaged(() => stringAt(this.names, symbol.nameOffset).replace(/(?<=.)\..*/, ''));
  }
}
