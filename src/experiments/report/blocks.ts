// A report as a list of blocks, which each format then draws in its own way. All text is plain, and may be a user's.

export interface Table {
  readonly kind: 'table';
  readonly caption: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The columns that hold words. The others hold numbers, and are aligned to the right. */
  readonly textColumns: readonly number[];
}

export interface Plot {
  readonly kind: 'plot';
  /** Of its file, without the ending. */
  readonly name: string;
  readonly caption: string;
  /** In Vega-Lite. */
  readonly spec: object;
}

export interface Text {
  /** A `listing` keeps its lines, and is left out of the terminal. */
  readonly kind: 'title' | 'heading' | 'paragraph' | 'note' | 'warning' | 'listing';
  readonly text: string;
}

export type Block = Table | Plot | Text;

/** A block for each text that is not empty. */
export function texts(kind: Text['kind'], ...all: string[]): Text[] {
  return all.filter((text) => text !== '').map((text) => ({ kind, text }));
}

export interface Column<Item> {
  readonly heading: string;
  readonly isText: boolean;
  cell(item: Item): string;
}

const NO_VALUE = '-';

export function textColumn<Item>(heading: string, cell: (item: Item) => string): Column<Item> {
  return { heading, isText: true, cell };
}

/** A value that is missing, or is not finite, is shown as a dash. */
export function numberColumn<Item>(
  heading: string,
  value: (item: Item) => number | null | undefined,
  format: (value: number, item: Item) => string,
): Column<Item> {
  const cell = (item: Item): string => {
    const number = value(item) ?? Number.NaN;
    return Number.isFinite(number) ? format(number, item) : NO_VALUE;
  };
  return { heading, isText: false, cell };
}

/** A column without a single value is left out, and so is a table without a row. */
export function tableOf<Item>(caption: string, items: readonly Item[], all: readonly Column<Item>[]): Table[] {
  const columns = all.filter(({ cell }) => items.some((item) => ![NO_VALUE, ''].includes(cell(item))));
  const table: Table = {
    kind: 'table',
    caption,
    headings: columns.map(({ heading }) => heading),
    rows: items.map((item) => columns.map(({ cell }) => cell(item))),
    textColumns: [...columns.keys()].filter((column) => columns[column].isText),
  };
  return items.length === 0 ? [] : [table];
}
