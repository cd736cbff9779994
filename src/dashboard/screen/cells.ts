// The grid of character cells that a frame is painted into. A cell is two integers, so that a frame is quick to fill
// and to compare with the last.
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

/** A style as one integer. Each colour is its number plus 1, or 0 for the terminal's own. */
export const enum Pen {
  Plain = 0,
  ColourBits = 9,
  Fg = (1 << ColourBits) - 1,
  Bg = Fg << ColourBits,
  Bold = 1 << (2 * ColourBits),
  Inverse = Bold << 1,
}

export const enum Code {
  /** The cell to the right of a wide character. */
  Covered = 0,
  Space = 0x20,
  LastAscii = 0x7e,
}

export class Screen {
  /** By cell, row after row: its character's code point, and its `Pen`. */
  readonly codes: Int32Array;
  readonly pens: Int32Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
    readonly look: Look,
  ) {
    this.codes = new Int32Array(columns * rows).fill(Code.Space);
    this.pens = new Int32Array(columns * rows);
  }

  penOf({ fg = -1, bg = -1, bold, inverse }: Style): Pen {
    const colours = this.look.colour ? (fg + 1) | ((bg + 1) << Pen.ColourBits) : 0;
    return colours | (bold ? Pen.Bold : 0) | (inverse ? Pen.Inverse : 0);
  }

  /** Sets some cells of one row. A wide character of which this hides one half loses the other too. */
  put(x: number, y: number, count: number, code: number, pen: Pen): void {
    const { codes, pens } = this;
    const first = y * this.columns + x;
    const end = first + count;
    const shown = code <= Code.LastAscii || this.look.unicode ? code : asAscii(code);
    if (codes[first] === Code.Covered && code !== Code.Covered) codes[first - 1] = Code.Space;
    if (end < codes.length && codes[end] === Code.Covered) codes[end] = Code.Space;
    for (let at = first; at < end; at++) {
      codes[at] = shown;
      pens[at] = pen;
    }
  }
}
