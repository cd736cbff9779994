import type { StateRegistry } from '../../base/state.ts';
import { MOST_OUTPUT_LINES } from '../limits.ts';
import type { OutputLine, OutputNews } from '../protocol.ts';

const LONGEST_LINE = 1000;

/** The newest lines that a run has printed, as of its present cycle. */
export class Output {
  private lines: OutputLine[] = [];
  /** How many of the last lines the screen lacks, and whether those that it has no longer hold. */
  private unsent: number = 0;
  private isRewritten: boolean = false;

  register(state: StateRegistry): void {
    state.keep<readonly OutputLine[]>('lines', {
      save: (earlier) => (earlier && this.endsLike(earlier) ? earlier : this.lines.slice(-MOST_OUTPUT_LINES)),
      restore: (saved) => {
        if (this.endsLike(saved)) return;
        this.lines = [...saved];
        this.unsent = saved.length;
        this.isRewritten = true;
      },
    });
  }

  print(rank: number, cycle: number, isError: boolean, bytes: Uint8Array): void {
    const lines = Buffer.from(bytes)
      .toString()
      .replace(/\r?\n$/, '')
      .split(/\r?\n/);
    for (const line of lines) this.keep({ rank, cycle, isError, text: line.slice(0, LONGEST_LINE) });
  }

  warn(cycle: number, text: string): void {
    this.keep({ rank: null, cycle, isError: true, text: `warning: ${text}` });
  }

  takeNews(): OutputNews {
    const news = { replaces: this.isRewritten, lines: this.unsent === 0 ? [] : this.lines.slice(-this.unsent) };
    this.unsent = 0;
    this.isRewritten = false;
    return news;
  }

  private endsLike(others: readonly OutputLine[]): boolean {
    return others.at(-1) === this.lines.at(-1);
  }

  private keep(line: OutputLine): void {
    if (this.lines.push(line) > 2 * MOST_OUTPUT_LINES) this.lines = this.lines.slice(-MOST_OUTPUT_LINES);
    this.unsent = Math.min(this.unsent + 1, MOST_OUTPUT_LINES);
  }
}
