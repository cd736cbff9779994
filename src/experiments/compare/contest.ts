import { LATENCY, type Merit, type Row, THROUGHPUT } from './row.ts';
import { TradeOff } from './trade-off.ts';

export interface Margin {
  readonly winner: Row;
  /** The best of those that do not tie with it. */
  readonly rival: Row;
  /** The winner's clock as a share of the rival's, below which the rival would win. */
  readonly breakEven: number;
}

/** Lower is better, in order of weight. Latency has no steady value past saturation, so there the throughput decides. */
function standing(row: Row, merit: Merit): [number, number] {
  if (!row.ok) return [3, 0];
  if (merit === LATENCY && row.isSaturated) return [1, row.cost(THROUGHPUT)];
  return row.isMeasured(merit) ? [0, row.cost(merit)] : [2, 0];
}

/** Designs that did the same work, ranked. */
export class Contest {
  readonly work: string;
  /** Best first. Rows that failed come last. */
  readonly rows: readonly Row[];
  /** The measured ones that could be built. The ideal router is a bound, and wins nothing. */
  readonly contenders: readonly Row[];
  /** More than one if they tie. */
  readonly winners: readonly Row[];
  readonly tradeOff: TradeOff;
  private readonly places: Map<Row, number> = new Map();

  constructor(
    rows: readonly Row[],
    readonly merit: Merit,
    readonly baseline: Row,
  ) {
    const order = (a: Row, b: Row): number => {
      const [first, second] = [standing(a, merit), standing(b, merit)];
      return first[0] - second[0] || first[1] - second[1];
    };
    this.work = rows[0].work;
    this.rows = rows.toSorted(order);
    for (const [index, row] of this.rows.entries()) {
      const tiedPlace =
        index > 0 && order(this.rows[index - 1], row) === 0 ? this.placeOf(this.rows[index - 1]) : undefined;
      if (row.ok) this.places.set(row, tiedPlace ?? index + 1);
    }
    this.contenders = this.rows.filter((row) => !row.isIdeal && row.isMeasured(merit));
    this.winners = this.contenders.filter((row) => this.placeOf(row) === this.placeOf(this.contenders[0]));
    this.tradeOff = new TradeOff(this);
  }

  get margin(): Margin | undefined {
    const [winner, rival] = [this.contenders[0], this.contenders[this.winners.length]];
    return rival && { winner, rival, breakEven: winner.cycleCost(this.merit) / rival.cycleCost(this.merit) };
  }

  /** From 1. Rows that tie share a place, and a row that failed has none. */
  placeOf(row: Row): number | undefined {
    return this.places.get(row);
  }

  /** How many times better than the baseline a row is, at their own clocks. It is NaN if either has no value. */
  speedUp(row: Row): number {
    const { baseline, merit } = this;
    return row.isMeasured(merit) && baseline.isMeasured(merit) ? baseline.cost(merit) / row.cost(merit) : Number.NaN;
  }

  /** From the baseline's. The ideal router has none, so as a baseline the winner stands in for it. */
  storageDiffers({ machine, isIdeal }: Row): boolean {
    const reference = (this.baseline.isIdeal ? this.winners[0] : this.baseline)?.machine;
    return (
      machine !== undefined && reference !== undefined && !isIdeal && machine.storageBits !== reference.storageBits
    );
  }
}
