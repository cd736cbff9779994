import type { StateRegistry } from '../../base/state.ts';
import type { NetworkContext } from '../network.ts';

/**
 * The channels, routers or terminals that have work to do, each listed once, so that idle ones cost nothing. A phase
 * calls `begin`, visits that many `items`, and calls `keep` or `drop` for each. It adds nothing while it does so.
 */
export class WorkList {
  readonly items: Int32Array;
  count: number = 0;
  private readonly listed: Uint8Array;

  constructor(
    state: StateRegistry,
    size: number,
    private readonly reorder: NetworkContext['reorder'],
  ) {
    this.items = state.int32('items', size);
    this.listed = state.uint8('listed', size);
    state.track<WorkList>(this, 'count');
  }

  add(item: number): void {
    if (this.listed[item] !== 0) return;
    this.listed[item] = 1;
    this.items[this.count++] = item;
  }

  /** Empties the list for a visit, and returns how many items it had. */
  begin(): number {
    const { count } = this;
    this.reorder?.(this.items.subarray(0, count));
    this.count = 0;
    return count;
  }

  /** Puts an item back. One that is neither kept nor dropped is set aside: `add` ignores it until it is kept. */
  keep(item: number): void {
    this.items[this.count++] = item;
  }

  drop(item: number): void {
    this.listed[item] = 0;
  }
}
