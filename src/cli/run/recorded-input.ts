import { isatty } from 'node:tty';
import type { Checkpoint } from '../../formats/checkpoint.ts';
import type { HostTerminal } from './host-terminal.ts';

/** Input that the program has not asked for yet is waited for this long, and taken up to this size. */
const [PATIENCE_MILLISECONDS, MOST_AHEAD_BYTES] = [200, 256 * 2 ** 20];

type Recording = Pick<Checkpoint, 'stdin' | 'stdinEnded'>;

/** Standard input for a run that is saved or restored: what a checkpoint holds of it, and then the process's own. */
export class RecordedInput {
  private readonly pieces: Uint8Array[];
  private given: number = 0;
  private hasEnded: boolean;

  constructor(
    private readonly terminal: HostTerminal,
    earlier: Recording | undefined,
  ) {
    this.pieces = earlier === undefined || earlier.stdin.length === 0 ? [] : [earlier.stdin];
    this.hasEnded = earlier?.stdinEnded ?? false;
  }

  read(deadline: number = Number.POSITIVE_INFINITY): Uint8Array {
    if (this.given === this.pieces.length && this.receive(deadline) === 0) return new Uint8Array(0);
    return this.pieces[this.given++];
  }

  /** It reads on to the end of a file or pipe, so that the checkpoint needs no other. */
  recording(): Recording {
    for (let ahead = 0; !isatty(0) && ahead < MOST_AHEAD_BYTES; ) {
      const bytes = this.receive(performance.now() + PATIENCE_MILLISECONDS);
      if (bytes === 0) break;
      ahead += bytes;
    }
    return { stdin: Buffer.concat(this.pieces), stdinEnded: this.hasEnded };
  }

  private receive(deadline: number): number {
    if (this.hasEnded) return 0;
    const piece = this.terminal.read(deadline);
    if (piece.length > 0) this.pieces.push(piece.slice());
    else this.hasEnded = performance.now() < deadline;
    return piece.length;
  }
}
