// Credit flow control for the priority routers. A sender records the priority of each packet that it gives a VC, and
// so knows when a head waits behind packets that are all less urgent. Where a VC has a second channel, that head may
// steal: it moves in beside the VC's owner, and the two share its slots.
import type { AdmissionMaker, BufferRules } from '../kernel/admission.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import { staysInOrder } from '../kernel/endpoints.ts';
import { Id } from '../kernel/flit.ts';
import type { Links } from '../kernel/links.ts';
import type { QueueMap } from '../kernel/queue-map.ts';
import type { Site } from '../kernel/site.ts';
import type { PacketTable } from '../packets.ts';
import { SharedSlots } from './shared-slots.ts';

/** Of V VCs, channel v is for the owner of VC v, and channel V + v for its thief. Only an owner's is ever free. */
export class Residents extends SharedSlots {
  /** By channel: the priority of its packet, or of the last that it had. */
  readonly priorityIn: Uint8Array;
  /** By port: the set of channels that have a packet. */
  private readonly occupied: Int32Array;
  /** By channel: this class's part of `room`. */
  private readonly credits: Int32Array;
  private readonly vcs: number;
  private readonly owners: number;
  private readonly packets: PacketTable;
  private readonly steals: Counter | undefined;

  constructor(site: Site, links: Links, rules: BufferRules, vcs: number) {
    const { wiring, state } = site;
    const matesOf = (queue: number): number => (1 << queue) | (1 << ((queue + vcs) % wiring.vcs));
    super(site, links, rules, { matesOf, holdsBack: true });
    this.vcs = vcs;
    this.owners = wiring.allRoutedVcs;
    this.packets = site.packets;
    this.priorityIn = state.uint8('priorityIn', wiring.channels);
    this.occupied = state.int32('occupied', wiring.ports);
    this.credits = state.int32('credits', wiring.routerChannels).fill(rules.bufferFlits);
    this.steals = wiring.vcs > vcs ? site.counters.get('steals') : undefined;
    this.freeVcs.fill(this.owners);
  }

  /** Whether all of the set `channels` at a port are taken, by packets that are each less urgent than `priority`. */
  isInverted(port: number, channels: number, priority: number): boolean {
    if ((channels & this.freeVcs[port]) !== 0) return false;
    for (let rest = channels & this.occupied[port]; rest !== 0; rest &= rest - 1) {
      if (this.priorityIn[(port << this.vcShift) | lowestBit(rest)] >= priority) return false;
    }
    return true;
  }

  /** Failing a free VC, the thief's channel of the VC with the most spare slots, if the packet may steal. */
  override openVcs(port: number, channels: number, packet: number): number {
    if ((channels & this.freeVcs[port]) !== 0) return super.openVcs(port, channels, packet);
    const vacant = channels & ~this.owners & ~this.occupied[port];
    if (vacant === 0 || !this.isInverted(port, channels, this.packets.priority[packet])) return 0;
    let best: number = Id.None;
    let mostRoom = 0;
    for (let rest = vacant; rest !== 0; rest &= rest - 1) {
      const room = this.room[(port << this.vcShift) | lowestBit(rest)];
      if (room <= mostRoom) continue;
      best = lowestBit(rest);
      mostRoom = room;
    }
    return best === Id.None ? 0 : 1 << best;
  }

  override claim(channel: number, packet: number): void {
    super.claim(channel, packet);
    const queue = channel & this.vcBits;
    this.priorityIn[channel] = this.packets.priority[packet];
    this.occupied[channel >> this.vcShift] |= 1 << queue;
    if (queue >= this.vcs && this.steals !== undefined) this.steals.value++;
  }

  /** A VC is free once its owner and its thief have both left. */
  protected override release(channel: number): void {
    const port = channel >> this.vcShift;
    const mates = this.mates[channel & this.vcBits];
    this.occupied[port] &= ~(1 << (channel & this.vcBits));
    if ((this.occupied[port] & mates) === 0) this.freeVcs[port] |= mates & this.owners;
  }

  protected publish(port: number, mates: number, spare: number): void {
    for (let rest = mates; rest !== 0; rest &= rest - 1) {
      const channel = (port << this.vcShift) | lowestBit(rest);
      const credits = this.backed[port] & rest & -rest ? spare + 1 : spare;
      this.room[channel] += credits - this.credits[channel];
      this.credits[channel] = credits;
    }
  }
}

export function residents(vcs: number): AdmissionMaker {
  return (site, links, rules) => new Residents(site, links, rules, vcs);
}

/** A thief stays in its own class of VCs. Nothing steals from a terminal, or to overtake where order is promised. */
export function ownersAndThieves({ wiring, routing, packets }: Site, vcs: number): QueueMap {
  const { ordered } = routing;
  return {
    vcOf: (queue) => (queue < vcs ? queue : queue - vcs),
    nameOf: (_input, queue) => (queue < vcs ? `${queue}` : `t${queue - vcs}`),
    queuesFor: (receiver, allowed, packet) =>
      wiring.isTerminal(receiver) || staysInOrder(ordered, packets, packet) ? allowed : allowed | (allowed << vcs),
  };
}
