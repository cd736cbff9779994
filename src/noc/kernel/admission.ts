import type { RouterView, StoreView } from '../inspection.ts';
import { bitRange, lowestBit, nextBit } from './bits.ts';
import { Flit } from './flit.ts';
import { type Links, longest } from './links.ts';
import type { Site } from './site.ts';
import { Wheel } from './wheel.ts';
import type { Wiring } from './wiring.ts';

/** A signal is a change in `room`, above the flag `Flit.Tail` if the VC becomes free. */
const enum Signal {
  ChangeShift = 2,
}

/** A part closes a channel by taking this off its room, and opens it by giving it back. Several may do so at once. */
export const enum Room {
  Closed = 1 << 20,
}

export interface BufferSizes {
  readonly vcs: number;
  readonly bufferFlits: number;
}

export interface BufferRules {
  /** The depth of each VC. */
  readonly bufferFlits: number;
  /** Where some routers have fewer VCs, or shallower ones. */
  readonly buffersAt?: (router: number) => BufferSizes;
  /** Whether a VC stays its packet's until the tail has left it, or only until the tail is sent to it. */
  readonly waitForTailCredit: boolean;
}

export type AdmissionMaker = (site: Site, links: Links, rules: BufferRules) => Admission;

/**
 * What senders know of the buffers that they feed, kept by receiving port and channel: which VCs are free and which
 * have room. This class is credit flow control; another form overrides what a flit's coming and going signal.
 */
export class Admission {
  /** A flit may be sent to a channel while this is above zero. Several parts may add to it and take from it. */
  readonly room: Int32Array;
  /** For each port, the set of VCs that no packet holds. */
  readonly freeVcs: Int32Array;
  /** Pairs of a channel and its `Signal`. */
  readonly signals: Wheel;
  private readonly signalCycles: Uint8Array;
  protected readonly vcShift: number;
  protected readonly vcBits: number;
  /** `Flit.Tail` in the one that frees a VC, and 0 in the other. */
  private readonly freedBySending: number;
  private readonly freedByLeaving: number;

  constructor(
    { wiring, state, terminals }: Site,
    links: Links,
    readonly rules: BufferRules,
  ) {
    this.room = state.int32('room', wiring.channels).fill(rules.bufferFlits);
    this.room.fill(terminals.bufferFlits ?? rules.bufferFlits, wiring.routerChannels);
    this.freeVcs = state.int32('freeVcs', wiring.ports).fill(wiring.allVcs);
    if (rules.buffersAt !== undefined) this.shrink(wiring, rules.buffersAt);
    this.signalCycles = links.signalCycles;
    this.signals = new Wheel(state.scope('signals'), longest(links.signalCycles), wiring.ports);
    this.vcShift = wiring.vcShift;
    this.vcBits = wiring.vcBits;
    this.freedBySending = rules.waitForTailCredit ? 0 : Flit.Tail;
    this.freedByLeaving = Flit.Tail - this.freedBySending;
  }

  /** Lets the signals that are due in this cycle reach their senders. */
  readonly step = (): void => {
    const { signals, room } = this;
    signals.turn();
    const { events, end } = signals;
    for (let at = signals.start; at < end; at += 2) {
      const channel = events[at];
      const signal = events[at + 1];
      room[channel] += signal >> Signal.ChangeShift;
      if (signal & Flit.Tail) this.release(channel);
    }
  };

  /** Those of the set `vcs` at a port that the head of a packet could enter now: they are free, and have room. */
  openVcs(port: number, vcs: number, _packet: number): number {
    let open = vcs & this.freeVcs[port];
    for (let rest = open; rest !== 0; rest &= rest - 1) {
      if (this.room[(port << this.vcShift) | lowestBit(rest)] <= 0) open ^= rest & -rest;
    }
    return open;
  }

  /** The VC that a head takes of a set that is `open` to it, where no allocator decides. Turns go round from `first`. */
  pickVc(_port: number, open: number, first: number, _packet: number): number {
    return nextBit(open, first);
  }

  /** For the watchdog: the channels in which progress could free this one, or make room in it. */
  blockersOf(channel: number): number[] {
    return [channel];
  }

  /** A channel's room as it would be if nothing had closed it. */
  creditsOf(channel: number): number {
    return ((this.room[channel] + Room.Closed / 2) & (Room.Closed - 1)) - Room.Closed / 2;
  }

  /** For observers, as are the next two. */
  get flowControl(): RouterView['flowControl'] {
    return 'credits';
  }

  /** The most flits that a channel of a port can hold. */
  slotsAt(_port: number, router: number): number {
    return (this.rules.buffersAt?.(router) ?? this.rules).bufferFlits;
  }

  /** What a port's channels share with one another or with those of other ports, if anything. */
  storeAt(_port: number): StoreView | undefined {
    return undefined;
  }

  isClosed(channel: number): boolean {
    return this.room[channel] < -Room.Closed / 2;
  }

  isFree(channel: number): boolean {
    return (this.freeVcs[channel >> this.vcShift] & (1 << (channel & this.vcBits))) !== 0;
  }

  claim(channel: number, _packet: number): void {
    this.freeVcs[channel >> this.vcShift] &= ~(1 << (channel & this.vcBits));
  }

  /** A flit has been sent to a channel. */
  sent(channel: number, flit: number): void {
    this.spend(channel);
    if (flit & this.freedBySending) this.release(channel);
  }

  /** A flit has reached a router's channel. */
  arrived(_channel: number): void {}

  /** A flit has left a channel's buffer. */
  left(channel: number, flit: number): void {
    this.signal(channel, 1, flit);
  }

  private shrink({ routerOf, vcShift }: Wiring, buffersAt: (router: number) => BufferSizes): void {
    routerOf.forEach((router, port) => {
      const { vcs, bufferFlits } = buffersAt(router);
      this.freeVcs[port] = bitRange(0, vcs);
      this.room
        .fill(0, port << vcShift, (port + 1) << vcShift)
        .fill(bufferFlits, port << vcShift, (port << vcShift) + vcs);
    });
  }

  protected spend(channel: number): void {
    this.room[channel]--;
  }

  /** Tells the sender of a change in a channel's room. `flit` is the one that has left it, or 0. */
  protected signal(channel: number, change: number, flit: number): void {
    const signal = (change << Signal.ChangeShift) | (flit & this.freedByLeaving);
    this.signals.add(this.signalCycles[channel >> this.vcShift], channel, signal);
  }

  protected release(channel: number): void {
    this.freeVcs[channel >> this.vcShift] |= 1 << (channel & this.vcBits);
  }
}

export const credits: AdmissionMaker = (site, links, rules) => new Admission(site, links, rules);
