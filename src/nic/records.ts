import { grown, type StateRegistry } from '../base/state.ts';

export const NONE = -1;
const FIRST_ROWS = 64;

/** A growable table of integer records. Field 0 links a record into one queue, or into the list of free ones. */
export class Records<Field extends number> {
  cells: Int32Array;
  used: number = 0;
  firstFree: number = NONE;

  constructor(
    private readonly fields: number,
    state: StateRegistry,
  ) {
    this.cells = new Int32Array(FIRST_ROWS * fields);
    state.track<Records<number>>(this, 'cells', 'used', 'firstFree');
  }

  get(record: number, field: Field): number {
    return this.cells[record + field];
  }

  set(record: number, field: Field, value: number): void {
    this.cells[record + field] = value;
  }

  /** A record with stale contents. */
  take(): number {
    const record = this.firstFree;
    if (record !== NONE) {
      this.firstFree = this.cells[record];
      return record;
    }
    if (this.used === this.cells.length) this.cells = grown(this.cells, 2 * this.used);
    this.used += this.fields;
    return this.used - this.fields;
  }

  free(record: number): void {
    this.cells[record] = this.firstFree;
    this.firstFree = record;
  }
}

/** A first-in, first-out list of records. */
export class RecordQueue {
  first: number = NONE;
  last: number = NONE;
  length: number = 0;
  peak: number = 0;

  constructor(private readonly records: Records<number>) {}

  push(record: number): void {
    if (this.length === 0) this.first = record;
    else this.records.cells[this.last] = record;
    this.last = record;
    if (++this.length > this.peak) this.peak = this.length;
  }

  /** The oldest first. */
  toArray(): number[] {
    const all: number[] = [];
    for (let record = this.first; all.length < this.length; record = this.records.cells[record]) all.push(record);
    return all;
  }

  shift(): number {
    const record = this.first;
    this.first = --this.length === 0 ? NONE : this.records.cells[record];
    return record;
  }
}

export function trackQueues(state: StateRegistry, queues: readonly RecordQueue[]): void {
  state.trackEach(queues, 'first', 'last', 'length', 'peak');
}
