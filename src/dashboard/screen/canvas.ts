// A grid of character cells, and rectangles of it to draw in. Nothing that is drawn can leave its rectangle or steer
// the terminal, whoever wrote the text.
import stringWidth from 'string-width';
import { printable } from '../../base/errors.ts';
import { asAscii } from './ascii.ts';

/** What the terminal can show. */
export interface Look {
  readonly colour: boolean;
  readonly unicode: boolean;
}

/** Colours are numbers of the 256-colour palette. */
export interface Style {
  readonly fg?: number;
  readonly bg?: number;
  readonly bold?: boolean;
  readonly inverse?: boolean;
}

export type Piece = string | readonly [text: string, style: Style];
export type Line = readonly Piece[];

const PLAIN: Style = {};
/** The cell to the right of a wide character. */
const COVERED = '';
const MOST_WIDTHS_KEPT = 4096;
const widths: Map<string, number> = new Map();

function widthOf(character: string): number {
  if (character <= '~') return 1;
  if (widths.size > MOST_WIDTHS_KEPT) widths.clear();
  if (!widths.has(character)) widths.set(character, /[\p{Zl}\p{Zp}]/u.test(character) ? 0 : stringWidth(character));
  return widths.get(character) as number;
}

export function textOf(line: Line): string {
  return line.map((piece) => (typeof piece === 'string' ? piece : piece[0])).join('');
}

export class Screen {
  private readonly characters: string[];
  private readonly styles: Style[];

  constructor(
    readonly columns: number,
    readonly rows: number,
    readonly look: Look,
  ) {
    this.characters = Array(columns * rows).fill(' ');
    this.styles = Array(columns * rows).fill(PLAIN);
  }

  put(x: number, y: number, character: string, style: Style): void {
    const { characters } = this;
    const at = y * this.columns + x;
    if (characters[at] === COVERED && character !== COVERED) characters[at - 1] = ' ';
    if (characters[at + 1] === COVERED) characters[at + 1] = ' ';
    characters[at] = this.look.unicode ? character : asAscii(character);
    this.styles[at] = style;
  }

  /** Each row as it is sent to the terminal. */
  lines(): string[] {
    return Array.from({ length: this.rows }, (_, y) => {
      let text = '';
      let last = PLAIN;
      for (let at = y * this.columns; at < (y + 1) * this.columns; at++) {
        if (!this.looksAlike(last, this.styles[at])) text += this.escapeFor(this.styles[at]);
        text += this.characters[at];
        last = this.styles[at];
      }
      return text + this.escapeFor(PLAIN);
    });
  }

  private looksAlike(one: Style, other: Style): boolean {
    const sameColours = !this.look.colour || (one.fg === other.fg && one.bg === other.bg);
    return sameColours && one.bold === other.bold && one.inverse === other.inverse;
  }

  private escapeFor({ fg, bg, bold, inverse }: Style): string {
    const colours = `${fg === undefined ? '' : `;38;5;${fg}`}${bg === undefined ? '' : `;48;5;${bg}`}`;
    return `\x1b[0${bold ? ';1' : ''}${inverse ? ';7' : ''}${this.look.colour ? colours : ''}m`;
  }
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
    const [left, top] = [Math.max(0, x), Math.max(0, y)];
    const fitted = (wanted: number, room: number): number => Math.max(0, Math.min(wanted, room));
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
    if (x >= 0 && x < this.width && y >= 0 && y < this.height)
      this.screen.put(this.left + x, this.top + y, character, style);
  }

  /** Returns the column after the text. Text that does not fit ends in an ellipsis. */
  text(x: number, y: number, text: string, style: Style = PLAIN): number {
    let at = x;
    for (const character of printable(text)) {
      const width = this.look.unicode ? widthOf(character) : 1;
      if (width === 0) continue;
      if (at + width > this.width) {
        if (x + text.trimEnd().length > at) this.put(this.width - 1, y, '…', style);
        return this.width;
      }
      this.put(at, y, character, style);
      if (width === 2) this.put(at + 1, y, COVERED, style);
      at += width;
    }
    return at;
  }

  line(x: number, y: number, line: Line, base: Style = PLAIN): number {
    return line.reduce<number>(
      (at, piece) =>
        typeof piece === 'string'
          ? this.text(at, y, piece, base)
          : this.text(at, y, piece[0], { ...base, ...piece[1] }),
      x,
    );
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
    for (let y = 0; y < this.height; y++) for (let x = 0; x < this.width; x++) this.put(x, y, character, style);
  }
}
