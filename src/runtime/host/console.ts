import { Buffer } from 'node:buffer';
import { formatBytes } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';
import { InputTape } from './input-tape.ts';
import { OutputLog, type Stream } from './output-log.ts';
import type { Caller } from './system-call.ts';

const NEWLINE = 10;
/** A line that grows past this is passed on in pieces. */
const LONGEST_LINE_BYTES = 0x10000;

export type { Stream };

/** The world outside the chip, as far as the standard streams reach. */
export interface Terminal {
  /** Whole lines from one rank; or what there is of a line, when the rank reads its input or the run ends. */
  write?(rank: number, stream: Stream, bytes: Uint8Array): void;
  /** More of rank 0's input, or nothing at its end. It may block. */
  read?(): Uint8Array;
  /** True if the run will never be restored to an earlier cycle, so that input need not be kept once it is read. */
  readonly forgetsInput?: boolean;
}

/** The standard streams of all ranks. Lines of different ranks never mix. */
export class Console {
  writtenBytes: number = 0;
  private readonly unfinished: Record<Stream, Map<number, Uint8Array>> = { stdout: new Map(), stderr: new Map() };
  private readonly passedOn: OutputLog;
  private readonly input: InputTape;

  constructor(
    private readonly terminal: Terminal,
    private readonly maxBytes: number,
    state: StateRegistry,
  ) {
    this.passedOn = new OutputLog(state.scope('output'));
    this.input = new InputTape(() => terminal.read?.(), !terminal.forgetsInput, state.scope('input'));
    state.track<Console>(this, 'writtenBytes');
    for (const [stream, lines] of Object.entries(this.unfinished)) state.keepMap(stream, lines);
  }

  /** All that has been passed on. */
  text(stream: Stream): string {
    const pieces = [...this.passedOn.pieces()].filter((piece) => piece.stream === stream);
    return Buffer.concat(pieces.map(({ bytes }) => bytes)).toString();
  }

  /** Gives the terminal all that has been passed on, as for a run that was restored from another's state. */
  repeatOutput(): void {
    for (const { rank, stream, bytes } of this.passedOn.pieces()) this.terminal.write?.(rank, stream, bytes);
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
      const room = this.input.peek().subarray(0, into.length - count);
      if (room.length === 0) break;
      const piece = room.subarray(0, room.indexOf(NEWLINE) + 1 || room.length);
      into.set(piece, count);
      count += piece.length;
      this.input.position += piece.length;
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

  private passOn(rank: number, stream: Stream, bytes: Uint8Array): void {
    this.passedOn.append(rank, stream, bytes);
    this.terminal.write?.(rank, stream, bytes);
  }
}
