import type { Canvas } from './canvas.ts';
import type { Mark } from './theme.ts';

const EMPTY = -1;
const BRAILLE = 0x2800;
/** The bit of each dot of a Braille character, by row and column. */
const DOT_BITS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

/**
 * Thin lines at any angle: in Braille, with 2 x 4 dots to a cell, or else in the characters of their marks. A cell has
 * the colour of the latest in the palette among the lines that cross it. The middle of cell (x, y) is at (x, y).
 */
export class Strokes {
  private readonly marks: Int8Array;
  private readonly dots: Uint8Array;
  private readonly isFine: boolean;

  constructor(private readonly canvas: Canvas) {
    this.marks = new Int8Array(canvas.width * canvas.height).fill(EMPTY);
    this.dots = new Uint8Array(this.marks.length);
    this.isFine = canvas.look.colour && canvas.look.unicode;
  }

  line(fromX: number, fromY: number, toX: number, toY: number, mark: number): void {
    const dx = toX - fromX;
    const dy = toY - fromY;
    const reach = this.isFine ? Math.max(2 * Math.abs(dx), 4 * Math.abs(dy)) : Math.max(Math.abs(dx), Math.abs(dy));
    const steps = Math.max(1, Math.ceil(reach));
    for (let step = 0; step <= steps; step++) this.plot(fromX + (dx * step) / steps, fromY + (dy * step) / steps, mark);
  }

  draw(palette: readonly Mark[]): void {
    const { canvas, marks, dots } = this;
    for (let at = 0; at < marks.length; at++) {
      if (marks[at] === EMPTY) continue;
      const { glyph, colour } = palette[marks[at]];
      const character = this.isFine ? String.fromCharCode(BRAILLE + dots[at]) : glyph;
      canvas.put(at % canvas.width, Math.floor(at / canvas.width), character, { fg: colour });
    }
  }

  private plot(x: number, y: number, mark: number): void {
    const { width, height } = this.canvas;
    const dotX = Math.floor(2 * x + 1);
    const dotY = Math.floor(4 * y + 2);
    if (dotX < 0 || dotX >= 2 * width || dotY < 0 || dotY >= 4 * height) return;
    const at = (dotY >> 2) * width + (dotX >> 1);
    this.dots[at] |= DOT_BITS[2 * (dotY & 3) + (dotX & 1)];
    this.marks[at] = Math.max(this.marks[at], mark);
  }
}
