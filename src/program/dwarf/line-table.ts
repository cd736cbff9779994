// Source lines by address, from .debug_line in DWARF versions 2 to 5.
import { BadDebugInfo, Budget, Cursor, stringAt, unlessDamaged } from './cursor.ts';

export interface SourceLine {
  /** As full a path as the table gives. */
  readonly path: string;
  readonly line: number;
}

interface LineRange extends SourceLine {
  readonly start: number;
  readonly end: number;
}

export interface StringTables {
  readonly strings: Uint8Array;
  readonly lineStrings: Uint8Array;
}

const enum Opcode {
  Extended,
  Copy,
  AdvancePc,
  AdvanceLine,
  SetFile,
  ConstAddPc = 8,
  FixedAdvancePc = 9,
}
const END_SEQUENCE = 1;
const SET_ADDRESS = 2;

const enum Form {
  String = 0x08,
  StringOffset = 0x0e,
  Unsigned = 0x0f,
  LineStringOffset = 0x1f,
}
const FIXED_FORMS: Record<number, (cursor: Cursor) => number> = {
  5: (cursor) => cursor.u16(),
  11: (cursor) => cursor.u8(),
  30: (cursor) => cursor.take(16).position, // an MD5 sum
};
const CONTENT_PATH = 1;
const CONTENT_FOLDER = 2;

interface Entry {
  name: string;
  folder: number;
}

function readForm(cursor: Cursor, form: Form, tables: StringTables): string | number {
  if (form === Form.String) return cursor.string();
  if (form === Form.StringOffset) return stringAt(tables.strings, cursor.u32());
  if (form === Form.LineStringOffset) return stringAt(tables.lineStrings, cursor.u32());
  if (form === Form.Unsigned) return cursor.unsigned();
  if (FIXED_FORMS[form] === undefined) throw new BadDebugInfo();
  return FIXED_FORMS[form](cursor);
}

/** A list of folders or files in version 5, which says how its entries are written. */
function readDescribedEntries(header: Cursor, tables: StringTables, budget: Budget): Entry[] {
  const formats = Array.from({ length: header.u8() }, () => [header.unsigned(), header.unsigned()]);
  const entries: Entry[] = [];
  for (let left = header.unsigned(); left > 0 && formats.length > 0; left--) {
    budget.spend(formats.length);
    const values = new Map(formats.map(([content, form]) => [content, readForm(header, form, tables)]));
    entries.push({
      name: budget.kept(String(values.get(CONTENT_PATH))),
      folder: Number(values.get(CONTENT_FOLDER) ?? 0),
    });
  }
  return entries;
}

/** Such a list in earlier versions, which count from 1. */
function readPlainEntries(header: Cursor, areFiles: boolean, budget: Budget): Entry[] {
  const entries: Entry[] = [{ name: '', folder: 0 }];
  for (let name = header.string(); name !== ''; name = header.string()) {
    const [folder] = areFiles ? [header.unsigned(), header.unsigned(), header.unsigned()] : [0];
    entries.push({ name: budget.kept(name), folder });
  }
  return entries;
}

function joined(folder: string, name: string): string {
  return folder === '' || /^([a-z]:)?[\\/]/i.test(name) ? name : `${folder}/${name}`;
}

interface Header {
  readonly addressStep: number;
  readonly lineBase: number;
  readonly lineRange: number;
  readonly firstSpecial: number;
  readonly operandCounts: number[];
  readonly paths: string[];
}

function readHeader(unit: Cursor, tables: StringTables, budget: Budget): Header {
  const version = unit.u16();
  if (version >= 5) unit.take(2); // the sizes of an address and a segment
  const header = unit.take(unit.u32());
  const addressStep = header.u8();
  header.take(version >= 4 ? 2 : 1); // operations in an instruction, and the first value of is_stmt
  const [lineBase, lineRange, firstSpecial] = [(header.u8() << 24) >> 24, header.u8(), header.u8()];
  if (lineRange === 0 || firstSpecial === 0) throw new BadDebugInfo();
  const operandCounts = Array.from({ length: firstSpecial - 1 }, () => header.u8());
  const [folders, files] = [false, true].map((areFiles) =>
    version >= 5 ? readDescribedEntries(header, tables, budget) : readPlainEntries(header, areFiles, budget),
  );
  const folderAt = (index: number): string =>
    joined(index === 0 ? '' : (folders[0]?.name ?? ''), folders[index]?.name ?? '');
  const paths = files.map(({ name, folder }) => joined(folderAt(folder), name));
  return { addressStep, lineBase, lineRange, firstSpecial, operandCounts, paths };
}

/** Runs a unit's line program up to the end of one sequence of addresses. */
function readSequence(program: Cursor, header: Header, budget: Budget): LineRange[] {
  const { addressStep, lineBase, lineRange, firstSpecial } = header;
  const ranges: LineRange[] = [];
  let [address, file, line] = [0, 1, 1];
  let open: Omit<LineRange, 'end'> | undefined;
  const addRow = (): void => {
    if (open !== undefined && open.start < address)
      ranges.push({ start: open.start, end: address, path: open.path, line: open.line });
    open = { start: address, path: header.paths[file] ?? '?', line };
  };
  for (;;) {
    budget.spend();
    const opcode = program.u8();
    if (opcode >= firstSpecial) {
      address += addressStep * Math.floor((opcode - firstSpecial) / lineRange);
      line += lineBase + ((opcode - firstSpecial) % lineRange);
      addRow();
    } else if (opcode === Opcode.Extended) {
      const operands = program.take(program.unsigned());
      const extended = operands.u8();
      if (extended === SET_ADDRESS) address = operands.u32();
      if (extended !== END_SEQUENCE) continue;
      addRow();
      return ranges;
    } else if (opcode === Opcode.Copy) addRow();
    else if (opcode === Opcode.AdvancePc) address += addressStep * program.unsigned();
    else if (opcode === Opcode.AdvanceLine) line += program.signed();
    else if (opcode === Opcode.SetFile) file = program.unsigned();
    else if (opcode === Opcode.ConstAddPc) address += addressStep * Math.floor((255 - firstSpecial) / lineRange);
    else if (opcode === Opcode.FixedAdvancePc) address += program.u16();
    else for (let left = header.operandCounts[opcode - 1]; left > 0; left--) program.unsigned();
  }
}

export class LineTable {
  private readonly ranges: LineRange[] = [];
  /** By the offset of their unit. */
  private readonly paths: Map<number, string[]> = new Map();

  constructor(section: Uint8Array, tables: StringTables) {
    const units = new Cursor(section);
    const budget = new Budget(section, tables.strings, tables.lineStrings);
    unlessDamaged(() => {
      while (!units.atEnd) this.readUnit(units.position, units.take(units.u32()), tables, budget);
    });
  }

  at(address: number): SourceLine | undefined {
    return this.ranges.find(({ start, end, line }) => address >= start && address < end && line > 0);
  }

  /** A file by its number in the unit at an offset. */
  pathOf(unitOffset: number, file: number): string {
    return this.paths.get(unitOffset)?.[file] ?? '?';
  }

  private readUnit(offset: number, unit: Cursor, tables: StringTables, budget: Budget): void {
    const header = readHeader(unit, tables, budget);
    this.paths.set(offset, header.paths);
    while (!unit.atEnd) {
      const sequence = readSequence(unit, header, budget);
      // The linker moves the lines of code that it has dropped to address 0.
      if (sequence[0]?.start !== 0) for (const range of sequence) this.ranges.push(range);
    }
  }
}
