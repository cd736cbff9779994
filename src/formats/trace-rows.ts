// Reads the text of a trace: a table whose columns are cycle, source, destination and flits.
import { InputError, quote } from '../base/errors.ts';
import { forEachLine } from './lines.ts';

/** Each column's name, and the others that it goes by. */
const COLUMNS = [
  ['cycle', 'cycles', 'time', 'timestamp'],
  ['source', 'src', 'from'],
  ['destination', 'dest', 'dst', 'to'],
  ['flits', 'flit', 'size', 'length'],
];
const HEADER = COLUMNS.map(([name]) => name).join(',');
/** In order of preference. A space stands for any run of blanks. */
const SEPARATORS = ['\t', ';', ',', '|', ' '];
const MAX_TITLE_LINES = 50;
/** Code fences count too, but not a spreadsheet's errors, such as #N/A, #REF! and ####. */
const COMMENT = /^\s*(#(?![A-Z#][A-Z#/\d]*[!?]?\s*[,;\t|])|\/\/|```)/;

export interface TraceRow {
  readonly line: number;
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export function rowError(path: string, line: number, reason: string): InputError {
  return new InputError(`the trace ${quote(path)}, line ${line}: ${reason}.`);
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
function wholeNumber(field: string): number {
  if (/^\d+$/.test(field)) return Number(field);
  const text = field
    .normalize('NFKC')
    .trim()
    .replace(/^['+]|(?<=\d)[\s_'](?=\d{3}(?!\d))/g, '');
  if (!/^\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) || /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return Number.NaN;
  return Number(text.replace(',', '.'));
}

/** Where each of our columns is among a header's fields, or -1. */
function placesIn(fields: string[]): number[] {
  const names = fields.map((field) => field.toLowerCase().replace(/\([^()]*\)|[^a-z]/g, ''));
  return COLUMNS.map((aliases) => aliases.map((alias) => names.indexOf(alias)).find((place) => place >= 0) ?? -1);
}

interface Layout {
  readonly separator: string;
  readonly places: readonly number[];
  /** The number of fields in the header or first row. */
  readonly width: number;
}

class RowReader {
  private layout: Layout | undefined;
  private readonly titles: string[] = [];

  constructor(
    private readonly path: string,
    private readonly visit: (row: TraceRow) => void,
  ) {}

  read(text: string, line: number): void {
    if (/^[\s,;|"]*$/.test(text)) return;
    this.layout ??= this.findLayout(text, line);
    if (this.layout === undefined || COMMENT.test(text)) return;
    const { separator, places, width } = this.layout;
    const fields = fieldsOf(text, separator);
    const [cycle, source, destination, flits] = places.map((place) => wholeNumber(fields[place] ?? ''));
    const bad = [cycle, source, destination, flits].findIndex((value) => !Number.isSafeInteger(value));
    if (bad >= 0) {
      // A header may come again where files were joined.
      if (placesIn(fields).every((place, column) => place === places[column])) return;
      throw this.badField(line, COLUMNS[bad][0], fields[places[bad]]?.trim() ?? '');
    }
    if (fields.length > width && fields.slice(width).some((field) => field.trim() !== '')) {
      throw rowError(
        this.path,
        line,
        `it has ${fields.length} fields, and the first row has ${width}. Make them agree`,
      );
    }
    this.visit({ line, cycle, source, destination, flits });
  }

  private badField(line: number, column: string, field: string): InputError {
    if (field === '') return rowError(this.path, line, `the column ${column} is empty. Give every row ${HEADER}`);
    const remedy = 'Write a whole number from 0 up, with no separator between thousands';
    return rowError(this.path, line, `${column} cannot be ${quote(field)}. ${remedy}`);
  }

  /** The layout that this line shows if it is the header or the first row. Any other line is a title. */
  private findLayout(text: string, line: number): Layout | undefined {
    const splits = SEPARATORS.map((separator) => ({ separator, fields: fieldsOf(text, separator) }));
    for (const { separator, fields } of splits) {
      const places = placesIn(fields);
      // With blanks between the names, "# cycle source ..." has one field more than its rows.
      const shift = fields[0] === '#' && separator === ' ' ? 1 : 0;
      if (!places.includes(-1))
        return { separator, places: places.map((place) => place - shift), width: fields.length };
    }
    if (COMMENT.test(text)) return undefined;
    const row = splits.find(({ fields }) => {
      const numbers = fields.filter((field) => !Number.isNaN(wholeNumber(field))).length;
      return numbers >= 2 && 2 * numbers >= fields.length;
    });
    if (row !== undefined) return this.layoutWithoutHeader(row.separator, row.fields.length, line);
    if (this.titles.push(text) <= MAX_TITLE_LINES) return undefined;
    throw rowError(this.path, line, `there is still no header and no row of numbers. Start the file with ${HEADER}`);
  }

  private layoutWithoutHeader(separator: string, width: number, line: number): Layout {
    const above = fieldsOf(this.titles.at(-1) ?? '', separator).filter((field) => field.trim() !== '');
    if (above.length >= width) {
      const missing = COLUMNS[placesIn(above).indexOf(-1)][0];
      throw rowError(this.path, line, `the header above this row has no column ${missing}. Name the columns ${HEADER}`);
    }
    return { separator, places: COLUMNS.map((_, place) => place), width };
  }
}

/** Visits the rows of a trace in the file's order. Without a header, the first four columns are taken. */
export function forEachTraceRow(path: string, visit: (row: TraceRow) => void): void {
  const reader = new RowReader(path, visit);
  forEachLine(path, 'the trace', (text, line) => reader.read(text, line));
}
