import { grown, type StateRegistry } from '../../base/state.ts';

export type Stream = 'stdout' | 'stderr';

export interface OutputPiece {
  readonly rank: number;
  readonly stream: Stream;
  readonly bytes: Uint8Array;
}

/** What the ranks have printed, in order. */
export class OutputLog {
  bytes: Uint8Array = new Uint8Array(0);
  length: number = 0;
  /** Pairs, one for each stretch from one writer: twice the rank, plus 1 for stderr; and where the stretch ends. */
  stretches: Int32Array = new Int32Array(2);
  used: number = 0;

  constructor(state: StateRegistry) {
    state.track<OutputLog>(this, 'bytes', 'length', 'stretches', 'used');
  }

  append(rank: number, stream: Stream, bytes: Uint8Array): void {
    if (this.length + bytes.length > this.bytes.length) this.bytes = grown(this.bytes, 2 * this.length + bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
    const writer = 2 * rank + Number(stream === 'stderr');
    if (this.used === 0 || this.stretches[this.used - 2] !== writer) this.used += 2;
    if (this.used > this.stretches.length) this.stretches = grown(this.stretches, 2 * this.used);
    this.stretches[this.used - 2] = writer;
    this.stretches[this.used - 1] = this.length;
  }

  *pieces(): Generator<OutputPiece> {
    const { stretches } = this;
    for (let at = 0; at < this.used; at += 2) {
      const bytes = this.bytes.subarray(at === 0 ? 0 : stretches[at - 1], stretches[at + 1]);
      yield { rank: stretches[at] >> 1, stream: stretches[at] & 1 ? 'stderr' : 'stdout', bytes };
    }
  }
}
