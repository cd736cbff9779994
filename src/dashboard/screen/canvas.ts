// Rectangles of the screen to draw in. Nothing that is drawn can leave its rectangle or steer the terminal, whoever wrote
// the text.
import stringWidth from 'string-width';
import { printable } from '../../base/errors.ts';
import { Code, type Look, type Screen, type Style } from './cells.ts';

export type Piece = string | readonly [text: string, style: Style];
export type Line = readonly Piece[];

const PLAIN: Style = {};
const LAST_OF_ONE_UNIT = 0xffff;
/** Arrows, boxes, blocks and the like, which the dashboard draws with. */
const DRAWING = /[\u00b7\u2022\u2026\u2190-\u2195\u2500-\u25cf]/;
const MOST_WIDTHS_KEPT = 4096;
const widths: Map<number, number> = new Map();

function measure(character: string): number {
  if (DRAWING.test(character)) return 1;
  return /[\p{Zl}\p{Zp}]/u.test(character) ? 0 : stringWidth(character);
}

function widthOf(code: number): number {
  const known = widths.get(code);
  if (known !== undefined) return known;
  if (widths.size > MOST_WIDTHS_KEPT) widths.clear();
  const width = measure(String.fromCodePoint(code));
  widths.set(code, width);
  return width;
}

function fitted(wanted: number, room: number): number {
  return Math.max(0, Math.min(wanted, room));
}

export function textOf(line: Line): string {
  let text = '';
  for (const piece of line) text += typeof piece === 'string' ? piece : piece[0];
  return text;
}

export class Canvas {
  constructor(
    private readonly screen: Screen,
    private readonly left: number = 0,
    private readonly top: number = 0,
    readonly width: number = screen.columns,
    readonly height: number = screen.rows,
  ) {}

  get look(): Look {
    return this.screen.look;
  }

  /** A rectangle of this one, cut down to what lies inside it. */
  part(x: number, y: number, width: number = this.width, height: number = this.height): Canvas {
    const left = Math.max(0, x);
    const top = Math.max(0, y);
    return new Canvas(
      this.screen,
      this.left + left,
      this.top + top,
      fitted(width, this.width - left),
      fitted(height, this.height - top),
    );
  }

  centred(width: number, height: number): Canvas {
    return this.part(Math.floor((this.width - width) / 2), Math.floor((this.height - height) / 2), width, height);
  }

  /** Sets one cell to a narrow character of our own. */
  put(x: number, y: number, character: string, style: Style = PLAIN): void {
    const { screen } = this;
    if (x >= 0 && x < this.width && y >= 0 && y < this.height)
      screen.put(this.left + x, this.top + y, 1, character.charCodeAt(0), screen.penOf(style));
  }

  /** Returns the column after the text. Text that does not fit ends in an ellipsis. */
  text(x: number, y: number, text: string, style: Style = PLAIN): number {
    const { screen, left, top } = this;
    const shown = printable(text);
    const pen = screen.penOf(style);
    const isInside = y >= 0 && y < this.height;
    let at = x;
    for (let index = 0; index < shown.length; index++) {
      const code = shown.codePointAt(index) as number;
      if (code > LAST_OF_ONE_UNIT) index++;
      const width = code <= Code.LastAscii || !screen.look.unicode ? 1 : widthOf(code);
      if (at + width > this.width) {
        if (shown.slice(index).trim() !== '') this.put(this.width - 1, y, '…', style);
        return this.width;
      }
      if (isInside && at >= 0 && width > 0) {
        screen.put(left + at, top + y, 1, code, pen);
        if (width === 2) screen.put(left + at + 1, top + y, 1, Code.Covered, pen);
      }
      at += width;
    }
    return at;
  }

  line(x: number, y: number, line: Line, base: Style = PLAIN): number {
    let at = x;
    for (const piece of line) {
      if (typeof piece === 'string') at = this.text(at, y, piece, base);
      else at = this.text(at, y, piece[0], base === PLAIN ? piece[1] : { ...base, ...piece[1] });
    }
    return at;
  }

  /** Returns the column at which the line starts. */
  lineAtRight(y: number, line: Line): number {
    const start = Math.max(0, this.width - textOf(line).length);
    this.line(start, y, line);
    return start;
  }

  lines(lines: readonly Line[]): void {
    for (const [y, line] of lines.slice(0, this.height).entries()) this.line(0, y, line);
  }

  fill(character: string, style: Style = PLAIN): void {
    const { screen, left, top, width, height } = this;
    const pen = screen.penOf(style);
    for (let y = 0; width > 0 && y < height; y++) screen.put(left, top + y, width, character.charCodeAt(0), pen);
  }
}
