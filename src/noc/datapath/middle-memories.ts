import type { StateRegistry } from '../../base/state.ts';
import { bitsFor } from '../kernel/bits.ts';

/**
 * Which of each router's middle memories are read in each coming cycle. That is all that timing depends on, so the
 * flits themselves wait on their links. Input i's bypass wire joins the output of memory i, and counts as a read of it.
 */
export class MiddleMemories {
  private readonly slotShift: number;
  private readonly slotMask: number;
  /** By router and slot: the cycle that the slot was last used for, and the set of memories that are read then. */
  private readonly cycleOf: Float64Array;
  private readonly readers: Int32Array;

  /** No read is booked more than `horizon` cycles ahead. */
  constructor(state: StateRegistry, routers: number, horizon: number) {
    this.slotShift = bitsFor(horizon + 1);
    this.slotMask = (1 << this.slotShift) - 1;
    this.cycleOf = state.float64('cycleOf', routers << this.slotShift);
    this.readers = state.int32('readers', routers << this.slotShift);
  }

  readAt(router: number, cycle: number): number {
    const slot = this.slotOf(router, cycle);
    return this.cycleOf[slot] === cycle ? this.readers[slot] : 0;
  }

  book(router: number, cycle: number, memory: number): void {
    const slot = this.slotOf(router, cycle);
    const readers = this.readAt(router, cycle);
    if (readers & (1 << memory))
      throw new Error(`memory ${memory} of router ${router} is read twice in cycle ${cycle}`);
    this.cycleOf[slot] = cycle;
    this.readers[slot] = readers | (1 << memory);
  }

  private slotOf(router: number, cycle: number): number {
    return (router << this.slotShift) | (cycle & this.slotMask);
  }
}
