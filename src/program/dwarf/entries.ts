// The entries of .debug_info in DWARF versions 2 to 5, each with its attributes.
import { BadDebugInfo, type Budget, Cursor, stringAt } from './cursor.ts';

/** A section's bytes by its name. One that is missing is empty. */
export type Sections = (name: string) => Uint8Array;

export const enum Attribute {
  Name = 0x03,
  LineProgram = 0x10,
  LowPc = 0x11,
  HighPc = 0x12,
  AbstractOrigin = 0x31,
  Ranges = 0x55,
  CallFile = 0x58,
  CallLine = 0x59,
  StringOffsetsBase = 0x72,
  AddressBase = 0x73,
  RangeListsBase = 0x74,
}

/** What a value stands for. An index counts in a table whose base the unit's first entry gives. */
type Kind = 'number' | 'address' | 'addressIndex' | 'string' | 'stringIndex' | 'inUnit' | 'rangesIndex';

export interface Value {
  readonly kind: Kind;
  readonly raw: number | string;
}

type Reader = (cursor: Cursor) => number | string;
const u8: Reader = (cursor) => cursor.u8();
const u16: Reader = (cursor) => cursor.u16();
const u24: Reader = (cursor) => cursor.u16() + 0x10000 * cursor.u8();
const u32: Reader = (cursor) => cursor.u32();
const leb: Reader = (cursor) => cursor.unsigned();
const skipping =
  (length: Reader): Reader =>
  (cursor): number =>
    cursor.take(Number(length(cursor))).position;

const IMPLICIT_CONSTANT = 0x21;
/** By form: the kind of its values, and how to read one. */
const FORMS: ReadonlyMap<number, [Kind, Reader]> = new Map([
  [0x01, ['address', u32]], // addr
  [0x03, ['number', skipping(u16)]], // block2
  [0x04, ['number', skipping(u32)]], // block4
  [0x05, ['number', u16]], // data2
  [0x06, ['number', u32]], // data4
  [0x07, ['number', skipping(() => 8)]], // data8
  [0x08, ['string', (cursor: Cursor): string => cursor.string()]], // string
  [0x09, ['number', skipping(leb)]], // block
  [0x0a, ['number', skipping(u8)]], // block1
  [0x0b, ['number', u8]], // data1
  [0x0c, ['number', u8]], // flag
  [0x0d, ['number', (cursor: Cursor): number => cursor.signed()]], // sdata
  [0x0e, ['string', u32]], // strp
  [0x0f, ['number', leb]], // udata
  [0x10, ['number', u32]], // ref_addr
  [0x11, ['inUnit', u8]], // ref1
  [0x12, ['inUnit', u16]], // ref2
  [0x13, ['inUnit', u32]], // ref4
  [0x15, ['inUnit', leb]], // ref_udata
  [0x17, ['number', u32]], // sec_offset
  [0x18, ['number', skipping(leb)]], // exprloc
  [0x19, ['number', (): number => 1]], // flag_present
  [0x1a, ['stringIndex', leb]], // strx
  [0x1b, ['addressIndex', leb]], // addrx
  [0x1e, ['number', skipping(() => 16)]], // data16
  [0x1f, ['number', u32]], // line_strp
  [0x22, ['number', leb]], // loclistx
  [0x23, ['rangesIndex', leb]], // rnglistx
  [0x25, ['stringIndex', u8]], // strx1
  [0x26, ['stringIndex', u16]], // strx2
  [0x27, ['stringIndex', u24]], // strx3
  [0x28, ['stringIndex', u32]], // strx4
]);

interface Abbreviation {
  readonly tag: number;
  readonly fields: readonly { attribute: Attribute; form: number; constant: number }[];
}

export interface Entry {
  /** From the start of the section. */
  readonly offset: number;
  readonly tag: number;
  readonly values: ReadonlyMap<Attribute, Value>;
}

function readAbbreviations(table: Cursor, budget: Budget): Map<number, Abbreviation> {
  const abbreviations = new Map<number, Abbreviation>();
  for (let code = table.unsigned(); code !== 0; code = table.unsigned()) {
    const tag = table.unsigned();
    table.take(1); // whether it has children
    const fields = [];
    for (;;) {
      budget.spend();
      const [attribute, form] = [table.unsigned(), table.unsigned()];
      if (attribute === 0) break;
      fields.push({ attribute, form, constant: form === IMPLICIT_CONSTANT ? table.signed() : 0 });
    }
    abbreviations.set(code, { tag, fields });
  }
  return abbreviations;
}

function readValue(cursor: Cursor, form: number, constant: number): Value {
  if (form === IMPLICIT_CONSTANT) return { kind: 'number', raw: constant };
  const known = FORMS.get(form);
  if (known === undefined) throw new BadDebugInfo();
  const [kind, read] = known;
  return { kind, raw: read(cursor) };
}

const WORD_BYTES = 4;

/** What one source file was compiled to. */
export class Unit {
  readonly version: number;
  /** In the order of the file, where an entry comes before those nested in it. */
  readonly entries: Entry[] = [];

  /** `start` is the unit's offset in the section, and `body` is what follows its length. */
  constructor(
    private readonly sections: Sections,
    private readonly start: number,
    body: Cursor,
    readonly budget: Budget,
  ) {
    this.version = body.u16();
    if (this.version >= 5) body.take(2); // the unit's type, and the size of an address
    const abbreviations = readAbbreviations(this.cursorAt('.debug_abbrev', body.u32()), budget);
    if (this.version < 5) body.take(1); // the size of an address
    while (!body.atEnd) {
      const offset = start + WORD_BYTES + body.position;
      const code = body.unsigned();
      if (code === 0) continue;
      const abbreviation = abbreviations.get(code);
      if (abbreviation === undefined) throw new BadDebugInfo();
      budget.spend(2 + abbreviation.fields.length);
      const values = new Map<Attribute, Value>();
      for (const { attribute, form, constant } of abbreviation.fields)
        values.set(attribute, readValue(body, form, constant));
      this.entries.push({ offset, tag: abbreviation.tag, values });
    }
  }

  cursorAt(section: string, offset: number): Cursor {
    return new Cursor(this.sections(section).subarray(offset));
  }

  /** An attribute of the unit itself, or 0. */
  own(attribute: Attribute): number {
    return this.number(this.entries[0], attribute) ?? 0;
  }

  addressAt(index: number): number {
    return this.tableWord('.debug_addr', Attribute.AddressBase, index);
  }

  /** A constant, an address, or an offset from the start of the section that the attribute points into. */
  number({ values }: Entry, attribute: Attribute): number | undefined {
    const value = values.get(attribute);
    if (value === undefined) return undefined;
    const raw = Number(value.raw);
    if (value.kind === 'inUnit') return this.start + raw;
    if (value.kind === 'addressIndex') return this.addressAt(raw);
    if (value.kind !== 'rangesIndex') return raw;
    return this.base(Attribute.RangeListsBase) + this.tableWord('.debug_rnglists', Attribute.RangeListsBase, raw);
  }

  name({ values }: Entry): string | undefined {
    const value = values.get(Attribute.Name);
    if (value === undefined) return undefined;
    const { kind, raw } = value;
    if (typeof raw === 'string') return raw;
    const offset =
      kind === 'stringIndex' ? this.tableWord('.debug_str_offsets', Attribute.StringOffsetsBase, raw) : raw;
    return this.budget.kept(stringAt(this.sections('.debug_str'), offset));
  }

  private base(attribute: Attribute): number {
    return Number(this.entries[0].values.get(attribute)?.raw ?? 0);
  }

  private tableWord(section: string, base: Attribute, index: number): number {
    return this.cursorAt(section, this.base(base) + WORD_BYTES * index).u32();
  }
}
