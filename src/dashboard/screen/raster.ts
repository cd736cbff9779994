import type { Canvas } from './canvas.ts';
import type { Mark } from './theme.ts';

const EMPTY = -1;

/**
 * A picture of roughly square pixels, two to a cell. A pixel is a place in a palette. Where several things fall on
 * one pixel, or a cell can show only one of its two, the later in the palette wins: a mean would hide the one that is stuck.
 */
export class Raster {
  private readonly pixels: Int8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Int8Array(width * (height + 1)).fill(EMPTY);
  }

  plot(x: number, y: number, mark: number): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    const at = Math.floor(y) * this.width + Math.floor(x);
    this.pixels[at] = Math.max(this.pixels[at], mark);
  }

  /** Sets every pixel. */
  shade(markAt: (x: number, y: number) => number): this {
    for (let y = 0; y < this.height; y++) for (let x = 0; x < this.width; x++) this.plot(x, y, markAt(x, y));
    return this;
  }

  drawOn(canvas: Canvas, palette: readonly Mark[]): void {
    const { colour, unicode } = canvas.look;
    for (let y = 0; 2 * y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const upper = this.pixels[2 * y * this.width + x];
        const lower = this.pixels[(2 * y + 1) * this.width + x];
        if (upper === EMPTY && lower === EMPTY) continue;
        const winner = palette[Math.max(upper, lower)];
        if (!colour || !unicode) canvas.put(x, y, winner.glyph, { fg: winner.colour });
        else if (upper === lower) canvas.put(x, y, ' ', { bg: winner.colour });
        else if (upper === EMPTY) canvas.put(x, y, '▄', { fg: winner.colour });
        else
          canvas.put(x, y, '▀', { fg: palette[upper].colour, bg: lower === EMPTY ? undefined : palette[lower].colour });
      }
    }
  }
}
