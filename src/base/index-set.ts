import type { StateRegistry } from './state.ts';

/** What `IndexSet.next` gives when there is no further member. */
export const NO_INDEX = -1;

const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** A set of small integers that is visited in rising order, at a cost that follows its members and not its range. */
export class IndexSet {
  size: number = 0;
  private readonly members: Int32Array;
  /** A bit for each word of `members` that is not 0. */
  private readonly occupied: Int32Array;

  constructor(limit: number) {
    this.members = new Int32Array((limit >> 5) + 1);
    this.occupied = new Int32Array((limit >> 10) + 2);
  }

  register(state: StateRegistry): void {
    state.adopt('members', this.members);
    state.adopt('occupied', this.occupied);
    state.track<IndexSet>(this, 'size');
  }

  has(index: number): boolean {
    return (this.members[index >> 5] & (1 << index)) !== 0;
  }

  add(index: number): void {
    if (this.has(index)) return;
    this.members[index >> 5] |= 1 << index;
    this.occupied[index >> 10] |= 1 << (index >> 5);
    this.size++;
  }

  delete(index: number): void {
    if (!this.has(index)) return;
    this.members[index >> 5] &= ~(1 << index);
    if (this.members[index >> 5] === 0) this.occupied[index >> 10] &= ~(1 << (index >> 5));
    this.size--;
  }

  /** The least member that is at least `from`. Members may come and go between calls. */
  next(from: number): number {
    const { members, occupied } = this;
    const rest = members[from >> 5] & (-1 << from);
    if (rest !== 0) return (from & ~31) + lowestBit(rest);
    const firstWord = (from >> 5) + 1;
    let group = firstWord >> 5;
    let words = occupied[group] & (-1 << firstWord);
    while (words === 0) {
      if (++group === occupied.length) return NO_INDEX;
      words = occupied[group];
    }
    const word = (group << 5) + lowestBit(words);
    return (word << 5) + lowestBit(members[word]);
  }
}
