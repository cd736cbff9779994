const ABSENT = -1;

/** Cores by the cycle in which they next need attention: a binary heap from which any core can be taken out. */
export class Agenda {
  private size: number = 0;
  private readonly cycles: Float64Array;
  private readonly ranks: Int32Array;
  private readonly placeOf: Int32Array;

  constructor(ranks: number) {
    this.cycles = new Float64Array(ranks);
    this.ranks = new Int32Array(ranks);
    this.placeOf = new Int32Array(ranks).fill(ABSENT);
  }

  get earliest(): number {
    return this.size === 0 ? Number.POSITIVE_INFINITY : this.cycles[0];
  }

  add(rank: number, cycle: number): void {
    this.settle(this.size++, rank, cycle);
  }

  takeEarliest(): number {
    const rank = this.ranks[0];
    this.remove(rank);
    return rank;
  }

  remove(rank: number): void {
    const place = this.placeOf[rank];
    if (place === ABSENT) return;
    this.placeOf[rank] = ABSENT;
    if (place < --this.size) this.settle(place, this.ranks[this.size], this.cycles[this.size]);
  }

  /** Moves the hole at `start` up or down to where this entry belongs, and fills it. */
  private settle(start: number, rank: number, cycle: number): void {
    const { cycles, ranks, size } = this;
    let hole = start;
    for (let parent = (hole - 1) >> 1; hole > 0 && cycles[parent] > cycle; parent = (hole - 1) >> 1) {
      this.put(hole, ranks[parent], cycles[parent]);
      hole = parent;
    }
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && cycles[child + 1] < cycles[child]) child++;
      if (cycles[child] >= cycle) break;
      this.put(hole, ranks[child], cycles[child]);
      hole = child;
    }
    this.put(hole, rank, cycle);
  }

  private put(place: number, rank: number, cycle: number): void {
    this.cycles[place] = cycle;
    this.ranks[place] = rank;
    this.placeOf[rank] = place;
  }
}
