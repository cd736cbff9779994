// Sorting of more rows than should be held in memory, for traces and packet logs of any length.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withFileErrors } from './files.ts';

const BLOCK_ROWS = 256;
const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Receives the row that starts at `numbers[at]`. The array is reused, so it must not be kept. */
export type RowVisitor = (numbers: Float64Array, at: number) => void;

/** Rows of `width` numbers in a temporary file, which has no name and so cannot outlive the process. */
export class RowFile {
  rows: number = 0;
  private readonly descriptor: number;
  private readonly pending: Float64Array;
  private pendingRows: number = 0;

  constructor(readonly width: number) {
    this.pending = new Float64Array(BLOCK_ROWS * width);
    this.descriptor = withFileErrors('make a temporary file in', tmpdir(), () => {
      const folder = mkdtempSync(join(tmpdir(), 'manymips-'));
      const descriptor = openSync(join(folder, 'rows'), 'w+');
      rmSync(folder, { recursive: true, force: true });
      return descriptor;
    });
  }

  append(numbers: Float64Array, at: number): void {
    const { width, pending } = this;
    for (let column = 0; column < width; column++) pending[this.pendingRows * width + column] = numbers[at + column];
    this.rows++;
    if (++this.pendingRows === BLOCK_ROWS) this.flush();
  }

  /** Fills `block` with the rows from `firstRow` on, as far as there are any. */
  read(block: Float64Array, firstRow: number): void {
    if (this.pendingRows > 0) this.flush();
    readSync(this.descriptor, block, 0, block.byteLength, firstRow * this.width * NUMBER_BYTES);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private flush(): void {
    const bytes = this.pendingRows * this.width * NUMBER_BYTES;
    withFileErrors('write a temporary file in', tmpdir(), () => {
      for (let done = 0; done < bytes; ) done += writeSync(this.descriptor, this.pending, done, bytes - done);
    });
    this.pendingRows = 0;
  }
}

/** Reads the rows from `row` up to `end` in order, a block at a time. */
class Cursor {
  readonly block: Float64Array;
  at: number = 0;

  constructor(
    private readonly file: RowFile,
    private row: number,
    private readonly end: number,
  ) {
    this.block = new Float64Array(BLOCK_ROWS * file.width);
    file.read(this.block, row);
  }

  /** Moves to the next row, and tells whether there is one. */
  advance(): boolean {
    if (++this.row === this.end) return false;
    this.at += this.file.width;
    if (this.at === this.block.length) {
      this.file.read(this.block, this.row);
      this.at = 0;
    }
    return true;
  }
}

/** An external merge sort of rows of numbers, by their columns from left to right. */
export class RowSorter {
  private readonly held: Float64Array;
  private heldRows: number = 0;
  /** Sorted runs of `runRows` rows each, one after another. */
  private spilled: RowFile | undefined;

  constructor(
    private readonly width: number,
    private runRows: number = 2 ** 15,
    private readonly runsMergedAtOnce: number = 64,
  ) {
    this.held = new Float64Array(runRows * width);
  }

  add(...row: number[]): void {
    const at = this.heldRows * this.width;
    for (let column = 0; column < row.length; column++) this.held[at + column] = row[column];
    if (++this.heldRows === this.runRows) this.spill();
  }

  /** Visits every row in order. This ends the sorter's use. */
  drain(visit: RowVisitor): void {
    if (this.spilled === undefined) {
      this.visitHeld(visit);
      return;
    }
    let runs = this.spill();
    while (runs.rows > this.runRows * this.runsMergedAtOnce) {
      const longerRuns = new RowFile(this.width);
      this.mergePass(runs, (numbers, at) => longerRuns.append(numbers, at));
      runs = longerRuns;
    }
    this.mergePass(runs, visit);
  }

  private compare(left: Float64Array, leftAt: number, right: Float64Array, rightAt: number): number {
    for (let column = 0; column < this.width; column++) {
      const difference = left[leftAt + column] - right[rightAt + column];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private visitHeld(visit: RowVisitor): void {
    const { held, width } = this;
    const starts = Array.from({ length: this.heldRows }, (_, row) => row * width);
    for (const at of starts.sort((left, right) => this.compare(held, left, held, right))) visit(held, at);
    this.heldRows = 0;
  }

  private spill(): RowFile {
    const file = this.spilled ?? new RowFile(this.width);
    this.spilled = file;
    this.visitHeld((numbers, at) => file.append(numbers, at));
    return file;
  }

  /** Merges each group of runs into one, and closes their file. */
  private mergePass(runs: RowFile, visit: RowVisitor): void {
    const groupRows = this.runRows * this.runsMergedAtOnce;
    for (let group = 0; group < runs.rows; group += groupRows) {
      const cursors: Cursor[] = [];
      for (let row = group; row < Math.min(group + groupRows, runs.rows); row += this.runRows) {
        this.insert(cursors, new Cursor(runs, row, Math.min(row + this.runRows, runs.rows)));
      }
      for (let least = cursors.pop(); least !== undefined; least = cursors.pop()) {
        visit(least.block, least.at);
        if (least.advance()) this.insert(cursors, least);
      }
    }
    runs.close();
    this.runRows = groupRows;
  }

  /** Keeps the cursor with the least row last. Rows come nearly sorted, so a cursor seldom moves far. */
  private insert(cursors: Cursor[], cursor: Cursor): void {
    let place = cursors.length;
    for (; place > 0; place--) {
      const other = cursors[place - 1];
      if (this.compare(other.block, other.at, cursor.block, cursor.at) >= 0) break;
      cursors[place] = other;
    }
    cursors[place] = cursor;
  }
}
