import type { StateRegistry } from '../../base/state.ts';
import { bitsFor } from './bits.ts';

/** The most integers that a wheel sets aside before it needs them. */
const MOST_AT_FIRST = 2 ** 20;

/**
 * Events that fall due a few cycles from now, each a pair of integers. The wheel keeps no absolute time, so cycles
 * may be skipped while it is empty.
 */
export class Wheel {
  /** This cycle's pairs lie from `start` to `end`. The array is replaced when it grows. */
  events: Int32Array;
  /** The room in each slot, in integers. */
  capacity: number;
  now: number = 0;
  private readonly used: Int32Array;
  private readonly slotMask: number;

  /** More than `eventsPerCycle` may fall due together, but a wheel is fastest if it has never had to grow. */
  constructor(state: StateRegistry, longestDelay: number, eventsPerCycle: number) {
    const slots = 1 << bitsFor(longestDelay + 1);
    this.slotMask = slots - 1;
    this.capacity = Math.min(2 * eventsPerCycle, MOST_AT_FIRST / slots);
    this.used = state.int32('used', slots);
    this.events = new Int32Array(slots * this.capacity);
    state.track<Wheel>(this, 'events', 'capacity', 'now');
  }

  get start(): number {
    return this.now * this.capacity;
  }

  get end(): number {
    return this.start + this.used[this.now];
  }

  /** Whether any event falls due after this cycle. */
  get pending(): boolean {
    for (let ahead = 1; ahead <= this.slotMask; ahead++) {
      if (this.used[(this.now + ahead) & this.slotMask] > 0) return true;
    }
    return false;
  }

  /** Drops this cycle's events and moves on to the next cycle's. */
  turn(): void {
    this.used[this.now] = 0;
    this.now = (this.now + 1) & this.slotMask;
  }

  add(delay: number, first: number, second: number): void {
    const slot = (this.now + delay) & this.slotMask;
    const used = this.used[slot];
    if (used === this.capacity) this.grow();
    const at = slot * this.capacity + used;
    this.events[at] = first;
    this.events[at + 1] = second;
    this.used[slot] = used + 2;
  }

  /** Every event that falls due after this cycle. */
  *upcoming(): Generator<[first: number, second: number, delay: number]> {
    for (let ahead = 1; ahead <= this.slotMask; ahead++) {
      const slot = (this.now + ahead) & this.slotMask;
      const start = slot * this.capacity;
      for (let at = start; at < start + this.used[slot]; at += 2) yield [this.events[at], this.events[at + 1], ahead];
    }
  }

  private grow(): void {
    const { events, capacity } = this;
    this.events = new Int32Array(2 * events.length);
    this.capacity = 2 * capacity;
    for (let slot = 0; slot <= this.slotMask; slot++) {
      this.events.set(events.subarray(slot * capacity, (slot + 1) * capacity), slot * this.capacity);
    }
  }
}
