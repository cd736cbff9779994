import type { StateRegistry } from '../../base/state.ts';
import type { PacketTable } from '../../noc/packets.ts';
import type { MatrixView } from '../protocol.ts';

/** On a larger chip, neighbouring ranks share a row and a column. */
const MOST_ROWS = 1024;
const MOST_FLOWS = 48;

/** Counts delivered flits by source and destination. A party is a rank, a terminal, or off-chip memory. */
export class TrafficMatrix {
  /** Flits by terminal. */
  readonly sent: Float64Array;
  readonly received: Float64Array;
  private readonly partiesInRow: number;
  /** Off-chip memory has one more, which the picture leaves out. */
  private readonly rows: number;
  private readonly rowOf: Int32Array;
  private readonly flits: Float64Array;

  /** Terminals that are not among `terminalOfParty` are off-chip memory. */
  constructor(
    terminals: number,
    private readonly terminalOfParty: readonly number[],
  ) {
    this.sent = new Float64Array(terminals);
    this.received = new Float64Array(terminals);
    this.partiesInRow = Math.ceil(terminalOfParty.length / MOST_ROWS);
    this.rows = Math.ceil(terminalOfParty.length / this.partiesInRow);
    this.rowOf = new Int32Array(terminals).fill(this.rows);
    for (const [party, terminal] of terminalOfParty.entries()) this.place(party, terminal);
    this.flits = new Float64Array((this.rows + 1) ** 2);
  }

  register(state: StateRegistry): void {
    for (const key of ['sent', 'received', 'flits', 'rowOf'] as const) state.adopt(key, this[key]);
  }

  /** A terminal that a party has left still counts as its own, until another comes. */
  place(party: number, terminal: number): void {
    this.rowOf[terminal] = Math.floor(party / this.partiesInRow);
  }

  record(packets: PacketTable, packet: number): void {
    const source = packets.source[packet];
    const destination = packets.destination[packet];
    const flits = packets.flits[packet];
    this.sent[source] += flits;
    this.received[destination] += flits;
    this.flits[this.rowOf[source] * (this.rows + 1) + this.rowOf[destination]] += flits;
  }

  /** With at most `side` rows and columns. */
  view(side: number): MatrixView {
    const { rows } = this;
    const merged = Math.ceil(rows / side);
    const firsts = Array.from({ length: Math.ceil(rows / merged) }, (_, row) => row * merged * this.partiesInRow);
    const flits = firsts.map(() => new Float64Array(firsts.length));
    for (let from = 0; from < rows; from++) {
      const sums = flits[Math.floor(from / merged)];
      for (let to = 0; to < rows; to++) sums[Math.floor(to / merged)] += this.flits[from * (rows + 1) + to];
    }
    return { firsts, flits, flows: this.heaviestFlows() };
  }

  private heaviestFlows(): MatrixView['flows'] {
    const { flits } = this;
    const heaviestOf = (cells: number[]): number[] => cells.sort((a, b) => flits[b] - flits[a]).slice(0, MOST_FLOWS);
    let cells: number[] = [];
    let least = 0;
    for (let cell = 0; cell < flits.length; cell++) {
      if (flits[cell] <= least || cells.push(cell) < 2 * MOST_FLOWS) continue;
      cells = heaviestOf(cells);
      least = flits[cells[MOST_FLOWS - 1]];
    }
    return heaviestOf(cells).map((cell) => ({
      from: this.nameOf(Math.floor(cell / (this.rows + 1))),
      to: this.nameOf(cell % (this.rows + 1)),
      flits: flits[cell],
    }));
  }

  private nameOf(row: number): string {
    if (row === this.rows) return 'off-chip';
    const first = row * this.partiesInRow;
    const last = Math.min(first + this.partiesInRow, this.terminalOfParty.length) - 1;
    return first === last ? `${first}` : `${first}-${last}`;
  }
}
