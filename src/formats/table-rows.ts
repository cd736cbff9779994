// Reads the text of a table, such as a trace, however it is separated, titled and ordered.
import { editsBetween, InputError, nearestName, quote } from '../base/errors.ts';
import { requireTableSchema } from '../base/schema.ts';
import { grouped } from '../base/text.ts';
import { forEachLine, lineError, type TextFile } from './lines.ts';

/** In order of preference. A space stands for any run of blanks. */
const SEPARATORS = ['\t', ';', ',', '|', ' '];
const MAX_TITLE_LINES = 50;
/** A quoted field may hold line breaks. After so many, its quote was more likely never closed. */
const MAX_LINES_OF_A_ROW = 50;
/** A name this long is misspelt, rather than another, if it is one edit from a column's. */
const LEAST_TELLING_LETTERS = 5;
/** What a spreadsheet may have in a row below the header, and at the start of its last row. */
const UNIT = /^(|-+|[([].*[)\]]|\p{L}+(\/\p{L}+)?)$/u;
const TOTAL = /^(grand )?totals?:?$/i;
/** A spreadsheet's errors, such as #N/A, #REF! and ####, are none. */
const COMMENT = /^\s*(#(?![A-Z#][A-Z#/\d]*[!?]?\s*[,;\t|])|\/\/)/;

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
  readonly columns: readonly Column<Value>[];
}

/** Gets a row's values in the order of the format's columns. Only an optional one can be undefined. */
type RowVisitor<Value> = (values: Value[], line: number) => void;

/** A header's field, as a column's names are written. */
const nameIn = (field: string): string =>
  field
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\([^()]*\)|\[[^[\]]*\]|[^a-z]/g, '');

/** Whether the last of a line's fields opens a quote and does not close it. */
function isOpen(fields: readonly string[]): boolean {
  const last = fields[fields.length - 1];
  return last[0] === '"' && last.split('"').length % 2 === 0;
}

function fieldsOf(line: string, separator: string): string[] {
  const pieces = separator === ' ' ? line.trim().split(/\s+/) : line.split(separator);
  if (!line.includes('"')) return pieces;
  const fields: string[] = [];
  let insideQuotes = false;
  for (const piece of pieces) {
    fields.push(insideQuotes ? `${fields.pop()}${separator}${piece}` : piece);
    // A quote within a field, as in 5" disk, is only a character.
    if (piece.split('"').length % 2 === 0) insideQuotes = !insideQuotes && /^\s*=?"/.test(piece);
  }
  return fields.map((field) => field.trim().replace(/^=?"(.*)"$/s, '$1'));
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
  /** The start of a row whose quote is still open. */
  private held: { text: string; line: number } | undefined;
  private hasRows: boolean = false;
  private readonly required: readonly Column<Value>[];
  private readonly header: string;

  constructor(
    private readonly file: TextFile,
    private readonly format: TableFormat<Value>,
    private readonly visit: RowVisitor<Value>,
  ) {
    this.required = format.columns.filter(({ isOptional }) => !isOptional);
    this.header = this.required.map(({ names }) => names[0]).join(',');
  }

  read(more: string, number: number): void {
    if (number === 1) requireTableSchema(this.file.what, this.file.path, more);
    const { held } = this;
    const text = held === undefined ? more : `${held.text}\n${more}`;
    const line = held?.line ?? number;
    if (held === undefined && /^[\s,;|"]*$/.test(text)) return;
    this.layout ??= this.findLayout(text, line);
    if (this.layout === undefined || COMMENT.test(text)) return;
    const fields = fieldsOf(text, this.layout.separator);
    this.held = isOpen(fields) && text.split('"').length % 2 === 0 ? { text, line } : undefined;
    if (this.held === undefined) this.readRow(fields, line, this.layout);
    else if (number - line >= MAX_LINES_OF_A_ROW) this.finish();
  }

  finish(): void {
    if (this.held !== undefined) throw this.error(this.held.line, 'a quote is not closed. Close it, or remove it');
    if (this.layout !== undefined || this.titles.length === 0) return;
    const { what, path } = this.file;
    throw new InputError(`${what} ${quote(path)} has no header and no row of numbers. ${this.headerAdvice()}.`);
  }

  private readRow(fields: string[], line: number, { places, width }: Layout): void {
    const { columns } = this.format;
    const fieldOf = (column: number): string => fields[places[column]]?.trim() ?? '';
    const values = columns.map((column, index) => column.read(fieldOf(index)));
    const bad = values.findIndex(
      (value, index) => value === undefined && (!columns[index].isOptional || fieldOf(index)),
    );
    if (bad >= 0) {
      // A header may come again where files were joined.
      if (this.placesIn(fields).every((place, column) => place === places[column])) return;
      const isBlank = values.every((value) => value === undefined);
      if (isBlank && !this.hasRows && fields.every((field) => UNIT.test(field.trim()))) return;
      if (TOTAL.test(fieldOf(bad) || fields[0].trim())) return;
      throw this.badField(line, columns[bad], fieldOf(bad));
    }
    if (fields.length > width && fields.slice(width).some((field) => field.trim() !== '')) {
      throw this.error(line, `it has ${fields.length} fields, and the first row has ${width}. Make them agree`);
    }
    this.hasRows = true;
    this.visit(values as Value[], line);
  }

  private error(line: number, reason: string): InputError {
    return lineError(this.file, line, reason);
  }

  private badField(line: number, { names: [name], remedy }: Column<Value>, field: string): InputError {
    if (field === '') return this.error(line, `the column ${name} is empty. Give every row ${this.header}`);
    return this.error(line, `${name} cannot be ${quote(field)}. ${remedy}`);
  }

  /** Where each of our columns is among a header's fields, or -1. */
  private placesIn(fields: string[]): number[] {
    const given = fields.map(nameIn);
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
      if (places.slice(0, this.required.length).includes(-1)) continue;
      this.refuseMisspelt(fields, places, line);
      return { separator, places: places.map((place) => place - shift), width: fields.length };
    }
    if (COMMENT.test(text)) return undefined;
    const row = splits.find(({ fields }) => {
      const numbers = fields.filter((field) => !Number.isNaN(numberIn(field))).length;
      return numbers >= 2 && 2 * numbers >= fields.length;
    });
    if (row !== undefined) return this.layoutWithoutHeader(row.separator, row.fields.length, line);
    if (this.titles.push(text) <= MAX_TITLE_LINES) return undefined;
    throw this.error(
      line,
      `after ${MAX_TITLE_LINES} titles there is still no header and no row of numbers. ${this.headerAdvice()}`,
    );
  }

  /** An optional column would be ignored in silence. */
  private refuseMisspelt(fields: string[], places: number[], line: number): void {
    const absent = this.format.columns.filter((_, column) => places[column] < 0).flatMap(({ names }) => names);
    for (const field of fields.filter((_, place) => !places.includes(place))) {
      const meant = absent.find(
        (name) => name.length >= LEAST_TELLING_LETTERS && editsBetween(nameIn(field), name) === 1,
      );
      if (meant === undefined) continue;
      throw this.error(
        line,
        `there is no column ${quote(field)}. Did you mean ${meant}? Correct it, or rename it to have it ignored`,
      );
    }
  }

  /** How to mend the line, among `titles`, that is most like a header. */
  private headerAdvice(titles: readonly string[] = this.titles): string {
    const known = (fields: string[]): number => this.placesIn(fields).filter((place) => place >= 0).length;
    const splits = titles.flatMap((title) => SEPARATORS.map((separator) => fieldsOf(title, separator)));
    const fields = splits.reduce((best, each) => (known(each) > known(best) ? each : best), []);
    const places = this.placesIn(fields);
    const { names } = this.format.columns[places.indexOf(-1)];
    const typed = fields.find((field, place) => !places.includes(place) && nearestName(nameIn(field), names));
    const guess = typed === undefined ? '' : `Did you mean ${nearestName(nameIn(typed), names)} for ${quote(typed)}? `;
    return `${guess}Name the columns ${this.header}`;
  }

  private layoutWithoutHeader(separator: string, width: number, line: number): Layout {
    const { columns } = this.format;
    const above = fieldsOf(this.titles.at(-1) ?? '', separator).filter((field) => field.trim() !== '');
    if (above.length >= width) {
      const [missing] = columns[this.placesIn(above).indexOf(-1)].names;
      throw this.error(
        line,
        `the header above this row has no column ${missing}. ${this.headerAdvice(this.titles.slice(-1))}`,
      );
    }
    const places = columns.map(({ needsHeader }, place) => (needsHeader ? -1 : place));
    return { separator, places, width: Math.max(width, Math.max(...places) + 1) };
  }
}

/** Visits the rows of a table in the file's order. Without a header, the columns are taken in the format's order. */
export function forEachRow<Value>(file: TextFile, format: TableFormat<Value>, visit: RowVisitor<Value>): void {
  const reader = new RowReader(file, format, visit);
  forEachLine(file, (text, line) => reader.read(text, line));
  reader.finish();
}

/** All the rows of a table that has at least one and at most `most`, and their lines. */
export function readRows<Value>(
  file: TextFile,
  format: TableFormat<Value>,
  most: number,
): { rows: Value[][]; lines: number[] } {
  const rows: Value[][] = [];
  const lines: number[] = [];
  forEachRow(file, format, (values, line) => {
    if (rows.push(values) > most) throw lineError(file, line, `there are over ${grouped(most)} rows. Use fewer`);
    lines.push(line);
  });
  if (rows.length > 0) return { rows, lines };
  const header = format.columns.flatMap(({ names, isOptional }) => (isOptional ? [] : names[0])).join(',');
  throw new InputError(`${file.what} ${quote(file.path)} has no rows. Write the header ${header}, and rows below it.`);
}
