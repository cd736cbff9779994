import { Buffer } from 'node:buffer';
import { formatBytes } from '../../base/setting-types.ts';
import type { Caller } from './system-call.ts';

const NEWLINE = 10;
/** A line that grows past this is passed on in pieces. */
const LONGEST_LINE_BYTES = 0x10000;

export type Stream = 'stdout' | 'stderr';

/** The world outside the chip, as far as the standard streams reach. */
export interface Terminal {
  /** Whole lines from one rank; or what there is of a line, when the rank reads its input or the run ends. */
  write?(rank: number, stream: Stream, bytes: Uint8Array): void;
  /** More of rank 0's input, or nothing at its end. It may block. */
  read?(): Uint8Array;
}

/** The standard streams of all ranks. Lines of different ranks never mix. */
export class Console {
  private readonly unfinished: Record<Stream, Map<number, Buffer>> = { stdout: new Map(), stderr: new Map() };
  private readonly passedOn: Record<Stream, Buffer[]> = { stdout: [], stderr: [] };
  private writtenBytes: number = 0;
  private input: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly terminal: Terminal,
    private readonly maxBytes: number,
  ) {}

  /** All that has been passed on. */
  text(stream: Stream): string {
    return Buffer.concat(this.passedOn[stream]).toString();
  }

  write(caller: Caller, stream: Stream, bytes: Uint8Array): void {
    const allowed = bytes.subarray(0, this.maxBytes - this.writtenBytes);
    if (allowed.length < bytes.length) {
      caller.exceed(`the program printed more than ${formatBytes(this.maxBytes)}. If it should, raise io.outputBytes`);
    }
    this.writtenBytes += allowed.length;
    const unfinished = this.unfinished[stream];
    const all = Buffer.concat([unfinished.get(caller.rank) ?? Buffer.alloc(0), allowed]);
    const whole = all.length > LONGEST_LINE_BYTES ? all.length : all.lastIndexOf(NEWLINE) + 1;
    unfinished.delete(caller.rank);
    if (whole < all.length) unfinished.set(caller.rank, all.subarray(whole));
    if (whole > 0) this.passOn(caller.rank, stream, all.subarray(0, whole));
  }

  /** Reads at most one line, so that the run does not depend on the pieces in which the host receives the input. */
  read(caller: Caller, into: Uint8Array): number {
    if (caller.rank !== 0) return 0;
    this.flush(caller.rank);
    let count = 0;
    while (count < into.length && into[count - 1] !== NEWLINE) {
      if (this.input.length === 0) this.input = this.terminal.read?.() ?? this.input;
      if (this.input.length === 0) break;
      const piece = this.input.subarray(0, Math.min(into.length - count, this.input.indexOf(NEWLINE) + 1 || Infinity));
      into.set(piece, count);
      count += piece.length;
      this.input = this.input.subarray(piece.length);
    }
    return count;
  }

  /** Passes on a rank's unfinished lines. */
  flush(rank: number): void {
    for (const stream of ['stdout', 'stderr'] as const) {
      const rest = this.unfinished[stream].get(rank);
      this.unfinished[stream].delete(rank);
      if (rest !== undefined) this.passOn(rank, stream, rest);
    }
  }

  private passOn(rank: number, stream: Stream, bytes: Buffer): void {
    const pieces = this.passedOn[stream];
    // Joining small pieces keeps the memory for endless short lines near their size.
    if (pieces.length > 0 && pieces[pieces.length - 1].length < 4096)
      pieces.push(Buffer.concat([pieces.pop() as Buffer, bytes]));
    else pieces.push(bytes);
    this.terminal.write?.(rank, stream, bytes);
  }
}
