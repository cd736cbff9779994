import { greatest, sum } from '../../base/numbers.ts';
import { wrap } from '../../base/text.ts';
import { type Canvas, type Line, type Piece, textOf } from './canvas.ts';
import type { Style } from './cells.ts';
import { clamp } from './numbers.ts';
import { ACCENT, BOLD, Colour, DIM, SELECTED } from './theme.ts';

const RISING = ' ▁▂▃▄▅▆▇█';
const EIGHTHS = RISING.length - 1;
const TAB_COLUMNS = 8;

/** Draws a border with a title, and returns the room inside it. The first of `notes` that fits stands in its foot. */
export function border(
  canvas: Canvas,
  title: Line,
  notes: readonly Line[] = [],
  colour: Colour = Colour.Border,
): Canvas {
  const { width, height } = canvas;
  const style = { fg: colour };
  canvas.fill(' ');
  canvas.part(0, 0, 1).fill('│', style);
  canvas.part(width - 1, 0, 1).fill('│', style);
  for (const [y, [left, right]] of [[0, '╭╮'] as const, [height - 1, '╰╯'] as const]) {
    canvas.part(0, y, width, 1).fill('─', style);
    canvas.put(0, y, left, style);
    canvas.put(width - 1, y, right, style);
  }
  const margin = canvas.part(1, 0, width - 2);
  margin.line(0, 0, [' ', ...title, ' '], BOLD);
  const note = notes.find((line) => textOf(line).length + 2 <= margin.width);
  if (note !== undefined) margin.line(0, height - 1, [' ', ...note, ' '], DIM);
  return canvas.part(1, 1, width - 2, height - 2);
}

/** What is said beside a title. */
export function aside(text: string): Piece {
  return [` ${text}`, { ...DIM, bold: false }];
}

export function bar(share: number, width: number, colour: number): Line {
  const filled = Math.max(0, Math.min(width, Math.round(share * width)));
  return [
    ['━'.repeat(filled), { fg: colour }],
    ['·'.repeat(Math.max(0, width - filled)), { fg: Colour.Border }],
  ];
}

export interface Meter {
  readonly name: string;
  readonly share: number;
  readonly text: string;
  readonly colour: number;
}

/** Rows of a name, a bar and a figure, which fill the canvas's width. */
export function meters(canvas: Canvas, rows: readonly Meter[]): void {
  const nameWidth = greatest(rows.map(({ name }) => name.length));
  const textWidth = Math.max(5, greatest(rows.map(({ text }) => text.length)));
  const barWidth = canvas.width - nameWidth - textWidth - 2;
  canvas.lines(
    rows.map(({ name, share, text, colour }) => [
      `${name.padEnd(nameWidth)} `,
      ...bar(share, barWidth, colour),
      ` ${text.padStart(textWidth)}`,
    ]),
  );
}

/**
 * An area chart that fills the canvas, scaled to its greatest value. Where values share a column, it shows the
 * greatest. Those beyond a share of its width are faint.
 */
export function chart(canvas: Canvas, values: Float64Array, colour: number, brightShare: number): void {
  const { width, height } = canvas;
  // A chart of one row stays clear of the row above.
  const top = greatest(values) * (height === 1 ? EIGHTHS / (EIGHTHS - 1) : 1);
  for (let x = 0; x < width; x++) {
    const style = { fg: x < brightShare * width ? colour : Colour.Border };
    const first = Math.floor((x * values.length) / width);
    const value = greatest(values.subarray(first, Math.max(first + 1, Math.floor(((x + 1) * values.length) / width))));
    const eighths = value === 0 ? 0 : Math.max(1, Math.round((value / top) * height * EIGHTHS));
    if (eighths === 0) canvas.put(x, height - 1, '▁', { fg: Colour.Border });
    for (let y = 0; y * EIGHTHS < eighths; y++)
      canvas.put(x, height - 1 - y, RISING[Math.min(EIGHTHS, eighths - y * EIGHTHS)], style);
  }
}

export type Paragraph = readonly [text: string, style: Style];

export function wrapped(paragraphs: readonly Paragraph[], width: number): Line[] {
  return paragraphs.flatMap(([text, style]) => wrap(text, width).map((row): Line => [[row, style]]));
}

/**
 * If the paragraphs are too long, those in the middle go, and then the ends of the first and the last: an explanation's
 * conclusion matters as much as its start.
 */
export function prose(canvas: Canvas, paragraphs: readonly Paragraph[]): void {
  const { width, height } = canvas;
  const blocks = paragraphs.map((paragraph) => wrapped([paragraph], width));
  const excess = (): number => blocks.flat().length - height;
  if (excess() > 0 && blocks.length > 2) {
    blocks[blocks.length - 2] = [[['…', DIM]]];
    while (excess() > 0 && blocks.length > 3) blocks.splice(blocks.length - 3, 1);
    if (excess() > 0) blocks.splice(1, 1);
  }
  for (const [index, least] of [[0, blocks.length > 1 ? 2 : 1] as const, [blocks.length - 1, 1] as const]) {
    const kept = Math.max(least, (blocks[index]?.length ?? 0) - excess());
    if (kept >= (blocks[index]?.length ?? 0)) continue;
    // The canvas ends a line that is too long with an ellipsis.
    const [, style] = paragraphs[index === 0 ? 0 : paragraphs.length - 1];
    blocks[index].splice(kept - 1, Number.POSITIVE_INFINITY, [
      [
        blocks[index]
          .slice(kept - 1)
          .map(textOf)
          .join(' '),
        style,
      ],
    ]);
  }
  canvas.lines(blocks.flat());
}

/** Lines that keep the selected one in view, and mark it. */
export function list(canvas: Canvas, lines: readonly Line[], selected: number): void {
  const first = firstShown(selected, lines.length, canvas.height);
  canvas.lines(
    lines
      .slice(first)
      .map((line, y) => (first + y === selected ? [[textOf(line).padEnd(canvas.width), SELECTED]] : line)),
  );
}

function firstShown(selected: number, count: number, height: number): number {
  return clamp(selected - Math.floor(height / 2), 0, Math.max(0, count - height));
}

export interface Column<Row> {
  readonly title: string;
  readonly width: number;
  readonly alignsRight?: boolean;
  /** Whether it takes a share of any width that is left over. */
  readonly grows?: boolean;
  cell(row: Row): string | Line;
}

export interface TableMarks {
  readonly selected?: number;
  readonly sorted?: { readonly column: number; readonly descending: boolean };
}

/** Columns that do not fit are left out, though never the one that is sorted by. */
export function table<Row>(
  canvas: Canvas,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  { selected, sorted }: TableMarks = {},
): void {
  const sortedBy = sorted && columns[sorted.column];
  const fitting = [...columns];
  const spare = (): number => canvas.width + 1 - sum(fitting.map(({ width }) => width + 1));
  while (spare() < 0 && fitting.length > 1)
    fitting.splice(
      fitting.findLastIndex((column) => column !== sortedBy),
      1,
    );
  const extra = Math.floor(spare() / fitting.filter(({ grows }) => grows).length);
  const first = firstShown(selected ?? 0, rows.length, canvas.height - 1);
  const shown = rows.slice(first, first + canvas.height - 1);
  const selectedY = selected === undefined || rows.length === 0 ? -1 : 1 + selected - first;
  if (selectedY > 0) canvas.part(0, selectedY, canvas.width, 1).fill(' ', SELECTED);
  let x = 0;
  for (const column of fitting) {
    const strip = canvas.part(x, 0, column.width + (column.grows ? extra : 0));
    const title: Line = [
      column === sortedBy ? [`${column.title}${sorted?.descending ? '↓' : '↑'}`, ACCENT] : [column.title, DIM],
    ];
    for (const [y, content] of [title, ...shown.map(column.cell)].entries()) {
      const plain = typeof content === 'string' ? [content] : content;
      const line: Line = y === selectedY ? [[textOf(plain), SELECTED]] : plain;
      if (column.alignsRight) strip.lineAtRight(y, line);
      else strip.line(0, y, line);
    }
    x += strip.width + 1;
  }
}

export function withoutTabs(text: string): string {
  return text.split('\t').reduce((line, part) => line + ' '.repeat(TAB_COLUMNS - (line.length % TAB_COLUMNS)) + part);
}
