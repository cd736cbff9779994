import type { Admission } from './admission.ts';
import { bitsFor } from './bits.ts';
import type { Events } from './events.ts';
import { Flit, packetOf } from './flit.ts';
import type { Links } from './links.ts';
import type { RouteUnit } from './route-unit.ts';
import type { Site } from './site.ts';
import { Wheel } from './wheel.ts';
import type { Wiring } from './wiring.ts';
import { WorkList } from './work-list.ts';

/** What `InputBuffers.target` holds while the packet at the front of a channel has no VC to go to. */
export const enum Target {
  /** The channel is empty, or its head is being routed. */
  Unrouted = -2,
  /** The head is routed, and waits for a VC. */
  Wanted = -1,
}

/** What a stage costs beyond its usual cycles, where that differs from flit to flit or from router to router. */
export interface StageWait {
  readonly longest: number;
  /** Asked once for each flit, the one at the front of `channel`, that reaches the stage in `cycle`. */
  cyclesFor(channel: number, cycle: number): number;
}

export interface HeadRules {
  /** Cycles from a head's reaching the front of its VC to its asking for a VC. 0 is routing one hop ahead. */
  readonly routeCycles: number;
  readonly routeWait?: (site: Site) => StageWait;
  /** Whether a head asks for the switch before it has a VC. */
  readonly headsBid: boolean;
}

/** The FIFO of every router's every VC, and how far the packet at its front has got. All tables are by channel. */
export class InputBuffers {
  /** Flits in the FIFO. */
  readonly count: Uint16Array;
  /** The channel that the front packet has been given in the next router or terminal, or a `Target`. */
  readonly target: Int32Array;
  /** Includes every channel whose target is `Wanted`. Whoever visits it drops the others. */
  readonly heads: WorkList;
  /** Includes every channel with a flit that may ask for the switch. Whoever visits it drops the others. */
  readonly senders: WorkList;
  private readonly slots: Int32Array;
  private readonly front: Uint16Array;
  private readonly slotShift: number;
  private readonly slotMask: number;
  /** Pairs of a channel and the head that finishes being routed there, unless a part has sent it on meanwhile. */
  private readonly routed: Wheel;
  private readonly routeWait: StageWait | undefined;
  private readonly wiring: Wiring;

  constructor(
    site: Site,
    private readonly links: Links,
    private readonly admission: Admission,
    private readonly routes: RouteUnit,
    private readonly events: Events,
    readonly rules: HeadRules,
  ) {
    const state = site.state.scope('buffers');
    const channels = site.wiring.routerChannels;
    this.wiring = site.wiring;
    this.slotShift = bitsFor(admission.rules.bufferFlits);
    this.slotMask = (1 << this.slotShift) - 1;
    this.slots = state.int32('slots', channels << this.slotShift);
    this.front = state.adopt('front', new Uint16Array(channels));
    this.count = state.adopt('count', new Uint16Array(channels));
    this.target = state.int32('target', channels).fill(Target.Unrouted);
    this.heads = new WorkList(state.scope('heads'), channels, site.reorder);
    this.senders = new WorkList(state.scope('senders'), channels, site.reorder);
    this.routeWait = rules.routeWait?.(site);
    this.routed = new Wheel(
      state.scope('routed'),
      1 + rules.routeCycles + (this.routeWait?.longest ?? 0),
      site.wiring.ports,
    );
  }

  /** Begins a cycle, before any flit arrives. */
  readonly step = (): void => {
    const { routed } = this;
    routed.turn();
    const { events, end } = routed;
    for (let at = routed.start; at < end; at += 2) {
      if (this.count[events[at]] > 0 && this.frontFlit(events[at]) === events[at + 1]) this.askForVc(events[at]);
    }
  };

  /** Drops from `heads` those that have their VC, and lets those with a choice of outputs choose afresh. */
  readonly reviewHeads = (cycle: number): void => {
    const { heads, target, routes } = this;
    for (let i = 0, count = heads.begin(); i < count; i++) {
      const channel = heads.items[i];
      if (target[channel] !== Target.Wanted) {
        heads.drop(channel);
        continue;
      }
      heads.keep(channel);
      if (routes.undecided[channel]) routes.select(channel, this.frontPacket(channel), cycle);
    }
  };

  frontFlit(channel: number): number {
    return this.slots[(channel << this.slotShift) | this.front[channel]];
  }

  /** The flit with `ahead` others before it. */
  flitAt(channel: number, ahead: number): number {
    return this.slots[(channel << this.slotShift) | ((this.front[channel] + ahead) & this.slotMask)];
  }

  frontPacket(channel: number): number {
    return packetOf(this.frontFlit(channel));
  }

  /** Stores a flit, and sets it on its way through the pipeline. */
  accept(channel: number, flit: number): void {
    if (this.store(channel, flit) > 0) return;
    if (flit & Flit.Head) this.startHead(channel, 0);
    else this.senders.add(channel);
  }

  /** Only stores a flit, and returns how many are ahead of it. */
  store(channel: number, flit: number): number {
    const ahead = this.count[channel];
    this.slots[(channel << this.slotShift) | ((this.front[channel] + ahead) & this.slotMask)] = flit;
    this.count[channel] = ahead + 1;
    return ahead;
  }

  /** The port that receives what the front packet sends, once that is routed. */
  receiverOf(channel: number): number {
    return this.wiring.receiver[this.routes.output[channel]];
  }

  /** The set of VCs that the routed head at the front could enter now. */
  openVcsFor(channel: number): number {
    return this.admission.openVcs(this.receiverOf(channel), this.routes.vcs[channel], this.frontPacket(channel));
  }

  /** Gives that head one of those, as admission sees fit. There must be one. */
  grantOpenVc(channel: number): void {
    const open = this.openVcsFor(channel);
    this.grantVc(channel, this.admission.pickVc(this.receiverOf(channel), open, 0, this.frontPacket(channel)));
  }

  /** Gives the front packet a free VC beyond its output. */
  grantVc(channel: number, vc: number): void {
    const target = (this.receiverOf(channel) << this.wiring.vcShift) | vc;
    const packet = this.frontPacket(channel);
    this.target[channel] = target;
    this.admission.claim(target, packet);
    this.routes.commit(channel, packet);
    this.senders.add(channel);
    this.events.tell.granted?.(channel, target);
  }

  /** Sends the front flit to its target, which must have room, `lateBy` cycles later than the router's usual time. */
  forward(channel: number, lateBy: number): void {
    const target = this.target[channel];
    const flit = this.remove(channel);
    this.admission.sent(target, flit);
    this.links.send(target, flit, lateBy);
    this.events.tell.sent?.(target, flit);
    if (flit & Flit.Tail) {
      this.target[channel] = Target.Unrouted;
      if (this.count[channel] > 0) this.startHead(channel, 1);
    }
  }

  /** Takes the front flit out of its buffer, and returns it. */
  remove(channel: number): number {
    const front = this.front[channel];
    const flit = this.slots[(channel << this.slotShift) | front];
    this.front[channel] = (front + 1) & this.slotMask;
    this.count[channel]--;
    this.admission.left(channel, flit);
    this.events.tell.left?.(channel, flit);
    return flit;
  }

  /** Routes a head that will be at the front of its channel in `cycles` cycles. */
  private readonly startHead = (channel: number, cycles: number): void => {
    const { events } = this;
    const delay = cycles + this.rules.routeCycles + (this.routeWait?.cyclesFor(channel, events.cycle + cycles) ?? 0);
    this.routes.compute(channel, this.frontPacket(channel));
    events.tell.routed?.(channel, events.cycle + cycles);
    if (delay === 0) this.askForVc(channel);
    else this.routed.add(delay, channel, this.frontFlit(channel));
  };

  private askForVc(channel: number): void {
    this.target[channel] = Target.Wanted;
    this.heads.add(channel);
    if (this.rules.headsBid) this.senders.add(channel);
    this.events.tell.asking?.(channel);
  }
}
