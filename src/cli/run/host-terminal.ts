import { readSync } from 'node:fs';
import type { Stream, Terminal } from '../../runtime/host/console.ts';

const NEWLINE = 10;
const READ_BYTES = 0x10000;
const MOST_PIECES_HELD = 1024;
const RETRY_MILLISECONDS = 20;
const CLEAR_LINE = '\r\x1b[K';
/** Where a line cannot be rewritten, progress is this rare. */
const LOGGED_PROGRESS_MILLISECONDS = 10_000;

export interface TerminalOptions {
  /** With false, what the guest prints goes only into the result. */
  readonly echo: boolean;
  readonly tagged: boolean;
}

function withTags(rank: number, bytes: Uint8Array): Buffer {
  const lines = Buffer.from(bytes).toString('latin1').replace(/\n$/, '').split('\n');
  return Buffer.from(lines.map((line) => `[${rank}] ${line}\n`).join(''), 'latin1');
}

/** The process's own streams, shared by the guest's output, the progress line and our messages. */
export class HostTerminal implements Terminal {
  /** Output of one stream that has not been written yet. A write for every line would be slow. */
  private held: Uint8Array[] = [];
  private heldStream: Stream = 'stdout';
  private isMidLine: boolean = false;
  private showsProgress: boolean = false;
  private loggedAt: number = performance.now();

  constructor(private readonly options: TerminalOptions) {}

  write(rank: number, stream: Stream, bytes: Uint8Array): void {
    if (!this.options.echo && stream === 'stdout') return;
    if (stream !== this.heldStream || this.held.length === MOST_PIECES_HELD) this.flush();
    this.heldStream = stream;
    this.held.push(this.options.tagged ? withTags(rank, bytes) : bytes);
  }

  /** Gives up with nothing at `deadline`, a time of `performance.now()`. */
  read(deadline: number = Number.POSITIVE_INFINITY): Uint8Array {
    this.flush();
    this.clearProgress();
    // A handler could not run while the read blocks, so Ctrl-C gets its usual effect back.
    const handlers = process.listeners('SIGINT');
    process.removeAllListeners('SIGINT');
    try {
      return readBlocking(deadline);
    } finally {
      for (const handler of handlers) process.on('SIGINT', handler);
    }
  }

  flush(): void {
    if (this.held.length === 0) return;
    const bytes = Buffer.concat(this.held);
    const stream = process[this.heldStream];
    this.held = [];
    this.clearProgress();
    stream.write(bytes);
    if (stream.isTTY || stream === process.stderr) this.isMidLine = bytes.at(-1) !== NEWLINE;
  }

  /** Our own lines, on stderr. */
  say(...lines: string[]): void {
    this.flush();
    this.clearProgress();
    if (lines.length === 0) return;
    process.stderr.write(`${this.isMidLine ? '\n' : ''}${lines.join('\n')}\n`);
    this.isMidLine = false;
  }

  progress(text: string): void {
    if (process.stderr.isTTY) {
      if (this.isMidLine) return;
      process.stderr.write(`${CLEAR_LINE}${text.slice(0, (process.stderr.columns || 80) - 1)}`);
      this.showsProgress = true;
    } else if (performance.now() - this.loggedAt >= LOGGED_PROGRESS_MILLISECONDS) {
      this.loggedAt = performance.now();
      this.say(text);
    }
  }

  private clearProgress(): void {
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}

function readBlocking(deadline: number): Uint8Array {
  const buffer = new Uint8Array(READ_BYTES);
  // Opening the stream makes a pipe or a terminal non-blocking, until the process ends.
  if (Number.isFinite(deadline)) process.stdin.pause();
  for (;;) {
    try {
      return buffer.subarray(0, readSync(0, buffer));
    } catch (error) {
      // A non-blocking descriptor has nothing yet. Any other error is the end of the input.
      const mayCome = (error as NodeJS.ErrnoException).code === 'EAGAIN' && performance.now() < deadline;
      if (!mayCome) return buffer.subarray(0, 0);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}
