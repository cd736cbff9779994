import { grown, type StateRegistry } from './state.ts';

const enum Field {
  Start,
  Origin,
  Rate,
  Count,
}

/** A stretch of time in which a clock keeps its rate. */
export interface Epoch {
  /** Where it starts, in the time that is asked about and in the time of the answer. */
  readonly start: number;
  readonly origin: number;
  readonly mhz: number;
}

/** The rates that a clock has left behind, for questions about the past. */
export class Epochs {
  rows: Float64Array = new Float64Array(Field.Count);
  count: number = 0;

  constructor(state: StateRegistry) {
    state.track<Epochs>(this, 'rows', 'count');
  }

  add({ start, origin, mhz }: Epoch): void {
    const at = Field.Count * this.count++;
    if (at === this.rows.length) this.rows = grown(this.rows, 2 * at);
    this.rows.set([start, origin, mhz], at);
  }

  /** The last that starts no later than `time`, or else the first. There must be one. */
  at(time: number): Epoch {
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.rows[Field.Count * middle + Field.Start] <= time) low = middle;
      else high = middle - 1;
    }
    const [start, origin, mhz] = this.rows.subarray(Field.Count * low);
    return { start, origin, mhz };
  }
}
