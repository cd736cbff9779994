// Reads the text of a table, such as a trace, however it is separated, titled and ordered.
import { InputError, quote } from '../base/errors.ts';
import { requireTableSchema } from '../base/schema.ts';
import { forEachLine } from './lines.ts';

/** In order of preference. A space stands for any run of blanks. */
const SEPARATORS = ['\t', ';', ',', '|', ' '];
const MAX_TITLE_LINES = 50;
/** Code fences count too, but not a spreadsheet's errors, such as #N/A, #REF! and ####. */
const COMMENT = /^\s*(#(?![A-Z#][A-Z#/\d]*[!?]?\s*[,;\t|])|\/\/|```)/;

export interface Column<Value> {
  /** Its name, and the others that it goes by, in lower-case letters alone. */
  readonly names: readonly string[];
  /** It may be left out or empty. Such columns come last. */
  readonly isOptional?: boolean;
  /** An optional column that a table without a header never has. */
  readonly needsHeader?: boolean;
  readonly remedy: string;
  /** Undefined if the field is not valid. */
  read(field: string): Value | undefined;
}

export interface TableFormat<Value> {
  /** Names the file in errors, such as "the trace". */
  readonly what: string;
  readonly columns: readonly Column<Value>[];
}

/** Gets a row's values in the order of the format's columns. Only an optional one can be undefined. */
type RowVisitor<Value> = (values: Value[], line: number) => void;

export function lineError(what: string, path: string, line: number, reason: string): InputError {
  return new InputError(`${what} ${quote(path)}, line ${line}: ${reason}.`);
}

function fieldsOf(line: string, separator: string): string[] {
  const pieces = separator === ' ' ? line.trim().split(/\s+/) : line.split(separator);
  if (!line.includes('"')) return pieces;
  const fields: string[] = [];
  let insideQuotes = false;
  for (const piece of pieces) {
    fields.push(insideQuotes ? `${fields.pop()}${separator}${piece}` : piece);
    if (piece.split('"').length % 2 === 0) insideQuotes = !insideQuotes;
  }
  return fields.map((field) => field.trim().replace(/^=?"(.*)"$/, '$1'));
}

/** Reads 1200, 1 200, 1200.0 and 1.2e3. It refuses 1,200 and 1.200, which mean different things in different countries. */
export function numberIn(field: string): number {
  if (/^\d+$/.test(field)) return Number(field);
  const text = field
    .normalize('NFKC')
    .trim()
    .replace(/^['+]|(?<=\d)[\s_'](?=\d{3}(?!\d))/g, '');
  if (!/^\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) || /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return Number.NaN;
  return Number(text.replace(',', '.'));
}

export function wholeColumn(...names: string[]): Column<number> {
  return {
    names,
    remedy: 'Write a whole number from 0 up, with no separator between thousands',
    read(field): number | undefined {
      const value = numberIn(field);
      return Number.isSafeInteger(value) ? value : undefined;
    },
  };
}

export function optional<Value>(column: Column<Value>): Column<Value> {
  return { ...column, isOptional: true };
}

interface Layout {
  readonly separator: string;
  /** Where each column is among a row's fields, or below 0. */
  readonly places: readonly number[];
  /** The number of fields in the header or first row. */
  readonly width: number;
}

class RowReader<Value> {
  private layout: Layout | undefined;
  private readonly titles: string[] = [];
  private readonly required: readonly Column<Value>[];
  private readonly header: string;

  constructor(
    private readonly path: string,
    private readonly format: TableFormat<Value>,
    private readonly visit: RowVisitor<Value>,
  ) {
    this.required = format.columns.filter(({ isOptional }) => !isOptional);
    this.header = this.required.map(({ names }) => names[0]).join(',');
  }

  read(text: string, line: number): void {
    if (line === 1) requireTableSchema(this.format.what, this.path, text);
    if (/^[\s,;|"]*$/.test(text)) return;
    this.layout ??= this.findLayout(text, line);
    if (this.layout === undefined || COMMENT.test(text)) return;
    const { columns } = this.format;
    const { separator, places, width } = this.layout;
    const fields = fieldsOf(text, separator);
    const fieldOf = (column: number): string => fields[places[column]]?.trim() ?? '';
    const values = columns.map((column, index) => column.read(fieldOf(index)));
    const bad = values.findIndex(
      (value, index) => value === undefined && (!columns[index].isOptional || fieldOf(index)),
    );
    if (bad >= 0) {
      // A header may come again where files were joined.
      if (this.placesIn(fields).every((place, column) => place === places[column])) return;
      throw this.badField(line, columns[bad], fieldOf(bad));
    }
    if (fields.length > width && fields.slice(width).some((field) => field.trim() !== '')) {
      throw this.error(line, `it has ${fields.length} fields, and the first row has ${width}. Make them agree`);
    }
    this.visit(values as Value[], line);
  }

  private error(line: number, reason: string): InputError {
    return lineError(this.format.what, this.path, line, reason);
  }

  private badField(line: number, { names: [name], remedy }: Column<Value>, field: string): InputError {
    if (field === '') return this.error(line, `the column ${name} is empty. Give every row ${this.header}`);
    return this.error(line, `${name} cannot be ${quote(field)}. ${remedy}`);
  }

  /** Where each of our columns is among a header's fields, or -1. */
  private placesIn(fields: string[]): number[] {
    const given = fields.map((field) => field.toLowerCase().replace(/\([^()]*\)|[^a-z]/g, ''));
    return this.format.columns.map(
      ({ names }) => names.map((name) => given.indexOf(name)).find((place) => place >= 0) ?? -1,
    );
  }

  /** The layout that this line shows if it is the header or the first row. Any other line is a title. */
  private findLayout(text: string, line: number): Layout | undefined {
    const splits = SEPARATORS.map((separator) => ({ separator, fields: fieldsOf(text, separator) }));
    for (const { separator, fields } of splits) {
      const places = this.placesIn(fields);
      // With blanks between the names, "# cycle source ..." has one field more than its rows.
      const shift = fields[0] === '#' && separator === ' ' ? 1 : 0;
      if (!places.slice(0, this.required.length).includes(-1))
        return { separator, places: places.map((place) => place - shift), width: fields.length };
    }
    if (COMMENT.test(text)) return undefined;
    const row = splits.find(({ fields }) => {
      const numbers = fields.filter((field) => !Number.isNaN(numberIn(field))).length;
      return numbers >= 2 && 2 * numbers >= fields.length;
    });
    if (row !== undefined) return this.layoutWithoutHeader(row.separator, row.fields.length, line);
    if (this.titles.push(text) <= MAX_TITLE_LINES) return undefined;
    throw this.error(line, `there is still no header and no row of numbers. Start the file with ${this.header}`);
  }

  private layoutWithoutHeader(separator: string, width: number, line: number): Layout {
    const { columns } = this.format;
    const above = fieldsOf(this.titles.at(-1) ?? '', separator).filter((field) => field.trim() !== '');
    if (above.length >= width) {
      const [missing] = columns[this.placesIn(above).indexOf(-1)].names;
      throw this.error(line, `the header above this row has no column ${missing}. Name the columns ${this.header}`);
    }
    const places = columns.map(({ needsHeader }, place) => (needsHeader ? -1 : place));
    return { separator, places, width: Math.max(width, Math.max(...places) + 1) };
  }
}

/** Visits the rows of a table in the file's order. Without a header, the columns are taken in the format's order. */
export function forEachRow<Value>(path: string, format: TableFormat<Value>, visit: RowVisitor<Value>): void {
  const reader = new RowReader(path, format, visit);
  forEachLine(path, format.what, (text, line) => reader.read(text, line));
}

/** All the rows of a table that has at least one and at most `most`, and their lines. */
export function readRows<Value>(
  path: string,
  format: TableFormat<Value>,
  most: number,
): { rows: Value[][]; lines: number[] } {
  const rows: Value[][] = [];
  const lines: number[] = [];
  forEachRow(path, format, (values, line) => {
    if (rows.push(values) > most) throw lineError(format.what, path, line, `there are over ${most} rows. Use fewer`);
    lines.push(line);
  });
  if (rows.length > 0) return { rows, lines };
  const header = format.columns.flatMap(({ names, isOptional }) => (isOptional ? [] : names[0])).join(',');
  throw new InputError(`${format.what} ${quote(path)} has no rows. Write the header ${header}, and rows below it.`);
}
