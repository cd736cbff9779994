import type { StateRegistry } from '../../base/state.ts';
import { NEVER } from './workload.ts';

/** When each terminal is next due, as a tournament tree: every inner place holds the earlier of the two below it. */
export class Agenda {
  private readonly leaves: number;
  private readonly dueAt: Float64Array;
  /** Terminals. Place 1 is the root, and the places below `p` are `2p` and `2p + 1`. */
  private readonly winners: Int32Array;

  /** At first no terminal is due. */
  constructor(terminals: number, state: StateRegistry) {
    this.leaves = terminals;
    this.dueAt = state.float64('dueAt', terminals).fill(NEVER);
    this.winners = state.int32('winners', 2 * terminals);
    for (let terminal = 0; terminal < terminals; terminal++) this.winners[terminals + terminal] = terminal;
    for (let place = terminals - 1; place > 0; place--) this.winners[place] = this.winners[2 * place];
  }

  /** A terminal that is due no later than any other. */
  get first(): number {
    return this.winners[1];
  }

  get firstDueAt(): number {
    return this.dueAt[this.winners[1]];
  }

  set(terminal: number, cycle: number): void {
    const { dueAt, winners } = this;
    dueAt[terminal] = cycle;
    for (let place = (this.leaves + terminal) >> 1; place > 0; place >>= 1) {
      const left = winners[2 * place];
      const right = winners[2 * place + 1];
      const winner = dueAt[right] < dueAt[left] ? right : left;
      if (winner === winners[place] && winner !== terminal) return;
      winners[place] = winner;
    }
  }
}
