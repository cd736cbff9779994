// Which functions the compiler has copied into their callers, and where those calls stand in the source.
import { BadDebugInfo, Budget, Cursor, unlessDamaged } from './cursor.ts';
import { Attribute, type Entry, type Sections, Unit } from './entries.ts';
import type { LineTable, SourceLine } from './line-table.ts';

export interface InlinedCall {
  readonly callee: string | undefined;
  readonly site: SourceLine;
}

type Range = readonly [start: number, end: number];

const TAG_INLINED_CALL = 0x1d;
const TAG_FUNCTION = 0x2e;
const NEW_BASE = 0xffffffff;
const MOST_NESTED = 256;
/** A damaged unit costs an exception. */
const UNIT_STEPS = 32;

const enum ListItem {
  End,
  BaseIndex,
  IndexPair,
  IndexAndLength,
  OffsetPair,
  Base,
  AddressPair,
  AddressAndLength,
}

const spanning = (start: number, length: number): Range => [start, start + length];

/** A list of .debug_rnglists, in version 5. */
function readRangeList(unit: Unit, list: Cursor): Range[] {
  const ranges: Range[] = [];
  const indexed = (): number => unit.addressAt(list.unsigned());
  let base = unit.own(Attribute.LowPc);
  for (let item = list.u8(); item !== ListItem.End; item = list.u8()) {
    unit.budget.spend();
    if (item === ListItem.BaseIndex) base = indexed();
    else if (item === ListItem.Base) base = list.u32();
    else if (item === ListItem.OffsetPair) ranges.push([base + list.unsigned(), base + list.unsigned()]);
    else if (item === ListItem.IndexPair) ranges.push([indexed(), indexed()]);
    else if (item === ListItem.AddressPair) ranges.push([list.u32(), list.u32()]);
    else if (item === ListItem.IndexAndLength) ranges.push(spanning(indexed(), list.unsigned()));
    else if (item === ListItem.AddressAndLength) ranges.push(spanning(list.u32(), list.unsigned()));
    else throw new BadDebugInfo();
  }
  return ranges;
}

/** A list of .debug_ranges, in earlier versions. */
function readPlainRanges(unit: Unit, list: Cursor): Range[] {
  const ranges: Range[] = [];
  let base = unit.own(Attribute.LowPc);
  for (;;) {
    unit.budget.spend();
    const [start, end] = [list.u32(), list.u32()];
    if (start === 0 && end === 0) return ranges;
    if (start === NEW_BASE) base = end;
    else ranges.push([base + start, base + end]);
  }
}

function rangesOf(unit: Unit, entry: Entry): Range[] {
  const list = unit.number(entry, Attribute.Ranges);
  if (list !== undefined) {
    return unit.version >= 5
      ? readRangeList(unit, unit.cursorAt('.debug_rnglists', list))
      : readPlainRanges(unit, unit.cursorAt('.debug_ranges', list));
  }
  const [low, high] = [unit.number(entry, Attribute.LowPc), unit.number(entry, Attribute.HighPc)];
  if (low === undefined || high === undefined) return [];
  const isLength = entry.values.get(Attribute.HighPc)?.kind === 'number';
  return [isLength ? spanning(low, high) : [low, high]];
}

function holds(ranges: readonly Range[], address: number): boolean {
  for (let index = 0; index < ranges.length; index++)
    if (address >= ranges[index][0] && address < ranges[index][1]) return true;
  return false;
}

interface Copy {
  readonly ranges: readonly Range[];
  /** The offset of the entry that names the function. */
  readonly origin: number;
  readonly site: SourceLine;
}

export class InlinedCalls {
  private readonly copies: Copy[] = [];
  private readonly names: Map<number, string | undefined> = new Map();

  constructor(sections: Sections, lines: LineTable) {
    const units = new Cursor(sections('.debug_info'));
    const budget = new Budget(
      ...['info', 'abbrev', 'ranges', 'rnglists', 'str'].map((name) => sections(`.debug_${name}`)),
    );
    unlessDamaged(() => {
      while (!units.atEnd) {
        budget.spend(UNIT_STEPS);
        const [start, body] = [units.position, units.take(units.u32())];
        unlessDamaged(() => this.readUnit(new Unit(sections, start, body, budget), lines));
      }
    });
  }

  /** The calls whose code holds an address, innermost first. */
  at(address: number): InlinedCall[] {
    return this.copies
      .filter(({ ranges }) => holds(ranges, address))
      .slice(0, MOST_NESTED)
      .map(({ origin, site }) => ({ callee: this.names.get(origin), site }))
      .reverse();
  }

  private readUnit(unit: Unit, lines: LineTable): void {
    let isLinked = false;
    for (const entry of unit.entries) {
      if (entry.tag === TAG_FUNCTION) {
        this.names.set(entry.offset, unit.name(entry));
        // The linker moves a function that it has dropped to address 0, or to 1 in a list of ranges.
        const [range] = rangesOf(unit, entry);
        if (range !== undefined) isLinked = range[0] > 1;
      } else if (entry.tag === TAG_INLINED_CALL && isLinked) {
        const number = (attribute: Attribute): number => unit.number(entry, attribute) ?? 0;
        const path = lines.pathOf(unit.own(Attribute.LineProgram), number(Attribute.CallFile));
        const site = { path, line: number(Attribute.CallLine) };
        this.copies.push({ ranges: rangesOf(unit, entry), origin: number(Attribute.AbstractOrigin), site });
      }
    }
  }
}
