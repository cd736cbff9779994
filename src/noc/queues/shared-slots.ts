import { sumOf } from '../../base/numbers.ts';
import type { StoreView } from '../inspection.ts';
import { Admission, type BufferRules } from '../kernel/admission.ts';
import { lowestBit, membersOf } from '../kernel/bits.ts';
import { Flit } from '../kernel/flit.ts';
import type { Links } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import type { RouterPlan } from '../router/router.ts';
import type { Topology } from '../topology/topology.ts';

/** Which of a port's channels draw on one pool of `bufferFlits` slots. */
export interface Sharing {
  /** The set of the channels that share with this one, itself included. */
  matesOf(queue: number): number;
  /**
   * Whether a channel that is empty in the middle of a packet keeps a slot. Without that, a pool can fill with packets
   * that wait for the very packet which they keep out.
   */
  readonly holdsBack: boolean;
}

/** For the plan of a router with `slots` at each port, which belong to no channel alone. */
export function sharedWithinPorts(
  { routers }: Topology,
  slots: number,
): Pick<RouterPlan, 'storedFlits' | 'powerDomains'> {
  return { storedFlits: slots * sumOf(routers, ({ ports }) => ports), powerDomains: ['port'] };
}

/**
 * Admission to channels that take slots from a pool, one for each flit. The books are the sender's: a flit has its slot
 * from being sent until word of its leaving is back. Terminals give credits as ever.
 */
export abstract class SharedSlots extends Admission {
  /** By channel: the slots that its flits have. */
  readonly held: Int32Array;
  /** By the first channel of a pool: the slots that any of its channels may take. */
  protected readonly spare: Int32Array;
  /** By port: the set of channels for which a slot is held back. */
  protected readonly backed: Int32Array;
  /** By port: the set of channels that have been sent a head and not yet its tail, if slots are held back at all. */
  private readonly midPacket: Int32Array;
  /** By queue of a port: the set of its mates, and the first of them. */
  protected readonly mates: Int32Array;
  private readonly firstMate: Int32Array;
  private readonly holdsBack: boolean;
  protected readonly routerChannels: number;

  constructor(site: Site, links: Links, rules: BufferRules, sharing: Sharing) {
    super(site, links, rules);
    const { wiring } = site;
    const state = site.state.scope('slots');
    this.routerChannels = wiring.routerChannels;
    this.held = state.int32('held', wiring.channels);
    this.spare = state.int32('spare', wiring.routerChannels).fill(rules.bufferFlits);
    this.backed = state.int32('backed', wiring.routerPorts);
    this.midPacket = state.int32('midPacket', wiring.routerPorts);
    this.mates = Int32Array.from({ length: wiring.vcs }, (_, queue) => sharing.matesOf(queue));
    this.firstMate = this.mates.map(lowestBit);
    this.holdsBack = sharing.holdsBack;
  }

  /** Brings `room` up to date for the `mates` at a port, whose pool has this many `spare` slots. */
  protected abstract publish(port: number, mates: number, spare: number): void;

  protected beginCycle(): void {}

  override readonly step = (): void => {
    const { signals, held } = this;
    this.beginCycle();
    signals.turn();
    const { events, end } = signals;
    for (let at = signals.start; at < end; at += 2) {
      const channel = events[at];
      held[channel]--;
      if (channel < this.routerChannels) this.giveBack(channel);
      else this.room[channel]++;
      if (events[at + 1] & Flit.Tail) this.release(channel);
    }
  };

  override sent(channel: number, flit: number): void {
    this.held[channel]++;
    if (channel < this.routerChannels) this.take(channel, flit);
    super.sent(channel, flit);
  }

  override blockersOf(channel: number): number[] {
    if (channel >= this.routerChannels) return [channel];
    const port = channel >> this.vcShift;
    const hasSlots = (queue: number): boolean =>
      this.held[(port << this.vcShift) | queue] > 0 || ((this.backed[port] >> queue) & 1) === 1;
    const users = membersOf(this.mates[channel & this.vcBits]).filter(hasSlots);
    return users.length === 0 ? [channel] : users.map((queue) => (port << this.vcShift) | queue);
  }

  /** All the pools of a port together. */
  override storeAt(port: number): StoreView | undefined {
    const pools = [...new Set(this.firstMate)];
    if (pools.length === this.mates.length) return undefined;
    const slots = pools.length * this.rules.bufferFlits;
    const spare = sumOf(pools, (queue) => this.spare[(port << this.vcShift) | queue]);
    return { kind: 'pool', ports: [port], taken: slots - spare, slots };
  }

  protected override spend(channel: number): void {
    if (channel >= this.routerChannels) super.spend(channel);
  }

  private take(channel: number, flit: number): void {
    const port = channel >> this.vcShift;
    const own = 1 << (channel & this.vcBits);
    const wasBacked = (this.backed[port] & own) !== 0;
    this.backed[port] &= ~own;
    if (flit & Flit.Tail) this.midPacket[port] &= ~own;
    else if (this.holdsBack) this.midPacket[port] |= own;
    this.changeSpare(channel, wasBacked ? 0 : -1);
  }

  private giveBack(channel: number): void {
    const port = channel >> this.vcShift;
    const kept = this.held[channel] === 0 ? this.midPacket[port] & (1 << (channel & this.vcBits)) : 0;
    this.backed[port] |= kept;
    this.changeSpare(channel, kept === 0 ? 1 : 0);
  }

  private changeSpare(channel: number, change: number): void {
    const queue = channel & this.vcBits;
    const pool = channel - queue + this.firstMate[queue];
    this.spare[pool] += change;
    this.publish(channel >> this.vcShift, this.mates[queue], this.spare[pool]);
  }
}
