// Admission to VCs that borrow blocks from a pool. The receiver answers within the sender's switch allocation, and
// sets the room aside at once. `InputBuffers` keeps all of a VC's flits in one row; this class knows which of them lie
// in its private FIFO, and which still lie in blocks.

import type { TwoStage } from '../datapath/when-ready.ts';
import type { StoreView } from '../inspection.ts';
import { Admission, type BufferRules } from '../kernel/admission.ts';
import { nextBit } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Flit, Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Links } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import { WorkList } from '../kernel/work-list.ts';
import { BlockStore } from './block-store.ts';
import type { Pool } from './pool-layout.ts';

export const POOL_COUNTERS: DeclaredCounters = {
  linkPackets: 'Packets that entered a router by a link',
  pooledPackets: 'Those of which a flit went through a pool',
  pooledFlits: 'Flits that went through a pool, in five stages instead of three',
  blocksLent: 'Times that a VC took a block',
  blockCycles: 'Cycles for which blocks were lent, summed over the blocks',
  blockConflicts: 'Flits that won a switch, and lost the last free block to another link',
};

/** What keeps a VC from being left without storage. */
export type Guard = 'private' | 'one-block' | 'none';

export interface PoolScheme {
  readonly pools: readonly Pool[];
  /** The depth of a VC that a terminal feeds. It is outside the pools, and gives credits. */
  readonly terminalFlits: number;
  readonly guard: Guard;
  /** Without the guard `private`, a VC's first block stands in for its private FIFO. */
  readonly privateFlits: number;
  /** Flits that a VC can keep in the pipeline's registers. */
  readonly pipelineFlits: number;
}

/** What is known of the packet that is arriving in a channel. */
const enum Visit {
  Direct = 0,
  Pooled = 1,
}

export class PoolAdmission extends Admission implements TwoStage {
  readonly blocks: BlockStore;
  /** By port: its pool, or `Id.None`. */
  readonly poolOf: Int32Array;
  /** The remaining tables are by channel. Flits that have reached the private FIFO, and may ask for the switch. */
  readonly ready: Int32Array;
  /** Flits that have arrived and lie in blocks. */
  readonly pooled: Int32Array;
  /** The block that stands in for a private FIFO, or `Id.None`. */
  readonly standIn: Int32Array;
  /** Places on the direct path, and those that are taken or promised. */
  private readonly places: Int32Array;
  private readonly taken: Int32Array;
  /** What this class has added to `room` for storage that the channel has already. */
  private readonly ownRoom: Int32Array;
  private readonly visit: Uint8Array;
  /** By port: the set of VCs with flits in blocks, the VC that was written in this cycle, and the next to be read. */
  private readonly pooledVcs: Int32Array;
  private readonly justWritten: Int32Array;
  private readonly firstRead: Uint8Array;
  /** Ports with flits in blocks. */
  private readonly refilling: WorkList;
  /** Pairs of a channel and the flit that has left it in this cycle. */
  private readonly departures: Int32Array;
  private departuresEnd: number = 0;
  private targets: Int32Array = new Int32Array(0);
  /** By pool. */
  private readonly members: readonly Int32Array[];
  private readonly blockFlits: Int32Array;
  private readonly linkPackets: Counter;
  private readonly pooledPackets: Counter;
  private readonly pooledFlits: Counter;
  private readonly blocksLent: Counter;
  private readonly blockCycles: Counter;

  constructor(
    site: Site,
    links: Links,
    rules: BufferRules,
    private readonly scheme: PoolScheme,
  ) {
    super(site, links, rules);
    const { wiring, counters } = site;
    const { routerChannels: channels, routerPorts, vcShift } = wiring;
    const state = site.state.scope('pools');
    this.blocks = new BlockStore(state.scope('blocks'), scheme.pools, channels);
    this.poolOf = new Int32Array(wiring.ports).fill(Id.None);
    this.ready = state.int32('ready', channels);
    this.pooled = state.int32('pooled', channels);
    this.standIn = state.int32('standIn', channels).fill(Id.None);
    this.places = state.int32('places', channels);
    this.taken = state.int32('taken', channels);
    this.ownRoom = state.int32('ownRoom', channels);
    this.visit = state.uint8('visit', channels);
    this.pooledVcs = state.int32('pooledVcs', routerPorts);
    this.justWritten = new Int32Array(routerPorts);
    this.firstRead = state.uint8('firstRead', routerPorts);
    this.refilling = new WorkList(state.scope('refilling'), routerPorts, site.reorder);
    this.departures = new Int32Array(2 * channels);
    this.blockFlits = Int32Array.from(scheme.pools, ({ blockFlits }) => blockFlits);
    this.linkPackets = counters.get('linkPackets');
    this.pooledPackets = counters.get('pooledPackets');
    this.pooledFlits = counters.get('pooledFlits');
    this.blocksLent = counters.get('blocksLent');
    this.blockCycles = counters.get('blockCycles');
    this.room.fill(scheme.terminalFlits, 0, channels);
    this.members = scheme.pools.map(({ router, ports }, pool) => {
      const fedByRouters = ports
        .map((port) => wiring.firstPort[router] + port)
        .filter((port) => !wiring.isTerminal(wiring.sender[port]));
      for (const port of fedByRouters) this.poolOf[port] = pool;
      const vcsOf = (port: number): number[] => Array.from({ length: wiring.vcs }, (_, vc) => (port << vcShift) | vc);
      return Int32Array.from(fedByRouters.flatMap(vcsOf));
    });
    for (const [pool, members] of this.members.entries()) {
      for (const channel of members) {
        this.room[channel] = this.blockFlits[pool];
        this.places[channel] = scheme.guard === 'private' ? scheme.privateFlits + scheme.pipelineFlits : 0;
        this.reckon(channel, pool);
      }
    }
  }

  /** After every part that takes flits out of buffers. */
  attach({ events, buffers }: Fabric): void {
    events.on('arrived', this.judge);
    events.on('cycleEnds', this.endCycle);
    this.targets = buffers.target;
  }

  override slotsAt(port: number): number {
    const { pools, privateFlits, pipelineFlits, terminalFlits } = this.scheme;
    const pool = pools[this.poolOf[port]];
    return pool === undefined ? terminalFlits : privateFlits + pipelineFlits + pool.blocks * pool.blockFlits;
  }

  override storeAt(port: number): StoreView | undefined {
    const pool = this.poolOf[port];
    if (pool === Id.None || this.scheme.pools[pool].blocks === 0) return undefined;
    const { blocks, blockFlits } = this.scheme.pools[pool];
    const ports = [...new Set(this.members[pool].map((channel) => channel >> this.vcShift))];
    const taken = (blocks - this.blocks.freeBlocks[pool]) * blockFlits;
    return { kind: 'pool', ports, taken, slots: blocks * blockFlits };
  }

  /** Whether the next flit that is sent to a channel takes a block from its pool. */
  needsBlock(channel: number): boolean {
    return this.poolOf[channel >> this.vcShift] !== Id.None && this.ownRoom[channel] === 0 && this.room[channel] > 0;
  }

  /** The in-judge stage. Flits that have a place on the direct path come before those that were promised a block. */
  private readonly judge = (channel: number, flit: number): void => {
    const port = channel >> this.vcShift;
    const pool = this.poolOf[port];
    if (pool !== Id.None && flit & Flit.Head) {
      this.linkPackets.value++;
      this.visit[channel] = Visit.Direct;
    }
    if (pool === Id.None || this.ready[channel] < this.taken[channel]) this.ready[channel]++;
    else this.write(channel, port);
  };

  override left(channel: number, flit: number): void {
    if (this.poolOf[channel >> this.vcShift] === Id.None) {
      if (channel < this.ready.length) this.ready[channel]--;
      super.left(channel, flit);
      return;
    }
    if (flit & Flit.Tail) this.signal(channel, 0, flit);
    this.departures[this.departuresEnd++] = channel;
    this.departures[this.departuresEnd++] = flit;
  }

  /** What is freed here can be used from the next cycle on. */
  private readonly endCycle = (): void => {
    const { departures, refilling, pooledVcs } = this;
    for (let at = 0; at < this.departuresEnd; at += 2) this.vacate(departures[at], departures[at + 1]);
    this.departuresEnd = 0;
    for (let i = 0, count = refilling.begin(); i < count; i++) {
      const port = refilling.items[i];
      this.refill(port);
      if (pooledVcs[port] === 0) refilling.drop(port);
      else refilling.keep(port);
    }
    this.blockCycles.value += this.blocks.lent;
  };

  /** A full channel also waits for any other that holds a block of its pool. */
  override blockersOf(channel: number): number[] {
    const pool = this.poolOf[channel >> this.vcShift];
    if (pool === Id.None) return [channel];
    const ownsBlocks = (other: number): boolean => this.blocks.owned.first[other] !== Id.None;
    const rivals = this.room[channel] > 0 ? [] : [...this.members[pool]];
    if (rivals.some((other) => ownsBlocks(other) && this.canRead(other))) return [Id.None];
    const holders = rivals.filter((other) => ownsBlocks(other) || this.standIn[other] !== Id.None);
    if (this.taken[channel] > 0 || ownsBlocks(channel)) return [channel, ...holders];
    // An empty channel stays held for as long as its packet is stuck further back.
    const feeder = this.targets.indexOf(channel);
    return feeder === Id.None ? [channel] : [...holders, ...this.blockersOf(feeder)];
  }

  protected override spend(channel: number): void {
    const pool = this.poolOf[channel >> this.vcShift];
    if (pool === Id.None) {
      super.spend(channel);
      return;
    }
    const { owned, fill } = this.blocks;
    if (this.ownRoom[channel] === 0) this.borrow(channel, pool);
    if (owned.first[channel] === Id.None) this.taken[channel]++;
    else fill[owned.last[channel]]++;
    this.reckon(channel, pool);
  }

  private borrow(channel: number, pool: number): void {
    const { blocks } = this;
    const block = blocks.take(pool);
    this.blocksLent.value++;
    if (blocks.freeBlocks[pool] === 0) this.addRoom(pool, -this.blockFlits[pool]);
    if (this.places[channel] > 0) {
      blocks.owned.push(channel, block);
    } else {
      this.standIn[channel] = block;
      this.places[channel] = this.blockFlits[pool] + this.scheme.pipelineFlits;
    }
  }

  private giveBack(block: number, pool: number): void {
    if (this.blocks.freeBlocks[pool] === 0) this.addRoom(pool, this.blockFlits[pool]);
    this.blocks.giveBack(pool, block);
  }

  /** While a pool has a free block, that is room for each of its channels. */
  private addRoom(pool: number, flits: number): void {
    const members = this.members[pool];
    for (let i = 0; i < members.length; i++) this.room[members[i]] += flits;
  }

  /** A VC that owns blocks takes flits only at the end of its last one, so that none overtakes. */
  private reckon(channel: number, pool: number): void {
    const { owned, fill } = this.blocks;
    const room =
      owned.first[channel] === Id.None
        ? this.places[channel] - this.taken[channel]
        : this.blockFlits[pool] - fill[owned.last[channel]];
    this.room[channel] += room - this.ownRoom[channel];
    this.ownRoom[channel] = room;
  }

  private write(channel: number, port: number): void {
    const vc = 1 << (channel & this.vcBits);
    if (this.pooled[channel]++ === 0) this.justWritten[port] = vc;
    this.pooledVcs[port] |= vc;
    this.refilling.add(port);
    this.pooledFlits.value++;
    if (this.visit[channel] === Visit.Direct) this.pooledPackets.value++;
    this.visit[channel] = Visit.Pooled;
  }

  /** The oldest flit of a channel's first block takes a place on the direct path. */
  private advance(channel: number, pool: number): void {
    const { owned, fill } = this.blocks;
    if (--fill[owned.first[channel]] === 0) this.giveBack(owned.shift(channel), pool);
    this.taken[channel]++;
  }

  /** Flits that are still on the link need no block once the direct path has cleared, and give theirs back. */
  private settle(channel: number, pool: number): void {
    const { first } = this.blocks.owned;
    while (first[channel] !== Id.None && this.pooled[channel] === 0 && this.canRead(channel))
      this.advance(channel, pool);
    this.reckon(channel, pool);
  }

  private canRead(channel: number): boolean {
    return this.taken[channel] < this.places[channel];
  }

  /** A link reads one flit a cycle, for its VCs in turn, and never in the cycle in which the flit arrived. */
  private refill(port: number): void {
    let vcs = this.pooledVcs[port] & ~this.justWritten[port];
    this.justWritten[port] = 0;
    while (vcs !== 0) {
      const vc = nextBit(vcs, this.firstRead[port]);
      const channel = (port << this.vcShift) | vc;
      vcs ^= 1 << vc;
      if (!this.canRead(channel)) continue;
      this.firstRead[port] = vc + 1;
      this.unpool(channel, port);
      return;
    }
  }

  private unpool(channel: number, port: number): void {
    if (--this.pooled[channel] === 0) this.pooledVcs[port] ^= 1 << (channel & this.vcBits);
    this.advance(channel, this.poolOf[port]);
    this.ready[channel]++;
    this.settle(channel, this.poolOf[port]);
  }

  private vacate(channel: number, flit: number): void {
    const pool = this.poolOf[channel >> this.vcShift];
    // Recovery from deadlock throws flits away wherever they lie.
    if (this.ready[channel] === 0) this.unpool(channel, channel >> this.vcShift);
    this.ready[channel]--;
    if (--this.taken[channel] === 0 && this.standIn[channel] !== Id.None) this.dropStandIn(channel, pool, flit);
    this.settle(channel, pool);
  }

  private dropStandIn(channel: number, pool: number, flit: number): void {
    const isDone = this.scheme.guard === 'none' ? this.blocks.owned.first[channel] === Id.None : flit & Flit.Tail;
    if (!isDone) return;
    this.giveBack(this.standIn[channel], pool);
    this.standIn[channel] = Id.None;
    this.places[channel] = 0;
  }
}
