import { sumOf } from '../../base/numbers.ts';
import type { StateRegistry } from '../../base/state.ts';
import { Id } from '../kernel/flit.ts';
import type { Pool } from './pool-layout.ts';

/** FIFOs of blocks, linked through one table, so that a block cannot be in two of them. */
class BlockQueues {
  /** By queue. `last` means nothing while `first` is `Id.None`. */
  readonly first: Int32Array;
  readonly last: Int32Array;

  constructor(
    state: StateRegistry,
    queues: number,
    private readonly behind: Int32Array,
  ) {
    this.first = state.int32('first', queues).fill(Id.None);
    this.last = state.int32('last', queues);
  }

  push(queue: number, block: number): void {
    if (this.first[queue] === Id.None) this.first[queue] = block;
    else this.behind[this.last[queue]] = block;
    this.behind[block] = Id.None;
    this.last[queue] = block;
  }

  shift(queue: number): number {
    const block = this.first[queue];
    this.first[queue] = this.behind[block];
    return block;
  }

  list(queue: number): number[] {
    const blocks: number[] = [];
    for (let block = this.first[queue]; block !== Id.None; block = this.behind[block]) blocks.push(block);
    return blocks;
  }
}

/** Who owns each block of every pool, and how full it is. A block is a ring FIFO with one owner. */
export class BlockStore {
  /** By pool: the thesis's Free Pool, and its length. */
  readonly free: BlockQueues;
  readonly freeBlocks: Int32Array;
  /** By channel: its Block Info. */
  readonly owned: BlockQueues;
  /** By block: the flits that it holds or has been promised. */
  readonly fill: Int32Array;
  /** Blocks of all pools that are not free. */
  lent: number = 0;

  constructor(state: StateRegistry, pools: readonly Pool[], channels: number) {
    const total = sumOf(pools, ({ blocks }) => blocks);
    const behind = state.int32('behind', total);
    this.free = new BlockQueues(state.scope('free'), pools.length, behind);
    this.owned = new BlockQueues(state.scope('owned'), channels, behind);
    this.freeBlocks = state.int32('freeBlocks', pools.length);
    this.fill = state.int32('fill', total);
    state.track<BlockStore>(this, 'lent');
    let block = 0;
    for (const [pool, { blocks }] of pools.entries()) {
      while (this.freeBlocks[pool] < blocks) {
        this.free.push(pool, block++);
        this.freeBlocks[pool]++;
      }
    }
  }

  take(pool: number): number {
    this.lent++;
    this.freeBlocks[pool]--;
    return this.free.shift(pool);
  }

  giveBack(pool: number, block: number): void {
    this.lent--;
    this.freeBlocks[pool]++;
    this.free.push(pool, block);
  }
}
