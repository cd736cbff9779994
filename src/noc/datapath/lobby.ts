import { lowestBit } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import type { Endpoints } from '../kernel/endpoints.ts';
import { Flit, flitOf, Id, packetOf } from '../kernel/flit.ts';
import type { Site } from '../kernel/site.ts';
import { WorkList } from '../kernel/work-list.ts';
import type { Column } from '../packets.ts';

/**
 * The way out of a network that cannot be held up. Flits wait here, without limit, for room in a terminal's buffer, each
 * VC of which takes one packet at a time. The design must declare the counter `peakWaitingFlits`.
 */
export class Lobby {
  /** Flits that have arrived and are not yet in a terminal's buffer. */
  waitingFlits: number = 0;
  private readonly peak: Counter;
  private readonly behind: Column<Int32Array>;
  private readonly waiting: Column<Int32Array>;
  private readonly handed: Column<Int32Array>;
  /** By terminal: the queue of packets that have no VC yet, and the set of free VCs. */
  private readonly oldest: Int32Array;
  private readonly newest: Int32Array;
  private readonly freeVcs: Int32Array;
  /** By VC of each terminal: the packet whose flits it has yet to get, and its free slots. */
  private readonly owner: Int32Array;
  private readonly room: Int32Array;
  private readonly stirred: WorkList;

  constructor(
    private readonly site: Site,
    private readonly endpoints: Endpoints,
  ) {
    const { wiring, packets } = site;
    const state = site.state.scope('lobby');
    const terminals = wiring.topology.terminals.length;
    this.peak = site.counters.get('peakWaitingFlits');
    this.behind = packets.addColumn(`${state.path}.behind`, Int32Array);
    this.waiting = packets.addColumn(`${state.path}.waiting`, Int32Array);
    this.handed = packets.addColumn(`${state.path}.handed`, Int32Array);
    this.oldest = state.int32('oldest', terminals).fill(Id.None);
    this.newest = state.int32('newest', terminals);
    this.freeVcs = state.int32('freeVcs', terminals).fill(wiring.allVcs);
    this.owner = state.int32('owner', terminals * wiring.vcs).fill(Id.None);
    this.room = state.int32('room', terminals * wiring.vcs).fill(site.terminals.bufferFlits ?? 0);
    this.stirred = new WorkList(state.scope('stirred'), terminals, site.reorder);
    state.track<Lobby>(this, 'waitingFlits');
  }

  /** A packet's flits must come in order, and packets in an order that does not depend on that of stepping. */
  arrive(terminal: number, flit: number, cycle: number): void {
    if (this.site.terminals.bufferFlits === undefined) {
      this.endpoints.deliver(terminal, flit, 0, cycle);
      return;
    }
    const packet = packetOf(flit);
    if (flit & Flit.Head) this.enqueue(terminal, packet);
    this.waiting.values[packet]++;
    this.waitingFlits++;
    this.stirred.add(terminal);
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    this.room[terminal * this.site.wiring.vcs + vc]++;
    if (index === this.site.packets.flits[packet] - 1) this.freeVcs[terminal] |= 1 << vc;
  }

  /** Hands one flit to each VC that can take one. */
  step(cycle: number): void {
    const { stirred } = this;
    for (let i = 0, count = stirred.begin(); i < count; i++) {
      const terminal = stirred.items[i];
      let hasMore = this.seatPackets(terminal);
      for (let vc = 0; vc < this.site.wiring.vcs; vc++) hasMore = this.handOver(terminal, vc, cycle) || hasMore;
      if (hasMore) stirred.keep(terminal);
      else stirred.drop(terminal);
    }
    this.peak.value = Math.max(this.peak.value, this.waitingFlits);
  }

  private enqueue(terminal: number, packet: number): void {
    this.waiting.values[packet] = 0;
    this.handed.values[packet] = 0;
    this.behind.values[packet] = Id.None;
    if (this.oldest[terminal] === Id.None) this.oldest[terminal] = packet;
    else this.behind.values[this.newest[terminal]] = packet;
    this.newest[terminal] = packet;
  }

  /** Gives free VCs to the oldest packets, and returns whether any is left without. */
  private seatPackets(terminal: number): boolean {
    while (this.oldest[terminal] !== Id.None && this.freeVcs[terminal] !== 0) {
      const vc = lowestBit(this.freeVcs[terminal]);
      this.freeVcs[terminal] ^= 1 << vc;
      this.owner[terminal * this.site.wiring.vcs + vc] = this.oldest[terminal];
      this.oldest[terminal] = this.behind.values[this.oldest[terminal]];
    }
    return this.oldest[terminal] !== Id.None;
  }

  /** Returns whether flits still wait for this VC. */
  private handOver(terminal: number, vc: number, cycle: number): boolean {
    const lane = terminal * this.site.wiring.vcs + vc;
    const packet = this.owner[lane];
    if (packet === Id.None || this.waiting.values[packet] === 0) return false;
    if (this.room[lane] === 0) return true;
    const flit = flitOf(packet, this.handed.values[packet]++, this.site.packets.flits[packet]);
    const hasMore = --this.waiting.values[packet] > 0;
    this.room[lane]--;
    this.waitingFlits--;
    if (flit & Flit.Tail) this.owner[lane] = Id.None;
    this.endpoints.deliver(terminal, flit, vc, cycle);
    return hasMore;
  }
}
