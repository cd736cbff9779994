// The two buffer units of every link. All wormhole networks share each unit's slots, beyond those that every VC keeps
// to itself so that no network can block another for ever.
import type { StateRegistry } from '../../base/state.ts';
import type { TwoStage } from '../datapath/when-ready.ts';
import { Admission, type BufferRules } from '../kernel/admission.ts';
import { nextBit } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import { Flit, Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Links } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { WorkList } from '../kernel/work-list.ts';

/** The slots of one kind of unit, on each link. */
export interface UnitSlots {
  /** For each VC that uses the unit. */
  readonly own: number;
  readonly shared: number;
}

/** One kind of unit, Post or Pre, on all links. */
export class SharedUnits {
  /** By receiving port. */
  readonly freeShared: Int32Array;
  readonly users: UnitShare[] = [];

  constructor(
    state: StateRegistry,
    readonly wiring: Wiring,
    readonly slots: UnitSlots,
  ) {
    this.freeShared = state.int32('freeShared', wiring.routerPorts).fill(slots.shared);
  }

  /** While a unit has a shared slot, that is room for each of its channels. */
  addRoom(port: number, change: number): void {
    const { vcs, vcShift } = this.wiring;
    for (let user = 0; user < this.users.length; user++) {
      const { room } = this.users[user];
      for (let vc = 0; vc < vcs; vc++) room[(port << vcShift) | vc] += change;
    }
  }
}

/** What one network has of one kind of unit. All tables are by channel. */
class UnitShare {
  /** Flits that are in the unit, or on their way to it. */
  readonly held: Int32Array;
  private readonly own: number;
  private readonly freeShared: Int32Array;
  private readonly vcShift: number;

  /** `room` is kept above zero for as long as a channel can take a flit. */
  constructor(
    state: StateRegistry,
    readonly units: SharedUnits,
    readonly room: Int32Array,
    readonly lane: LinkAdmission,
  ) {
    const { routerChannels, vcShift } = units.wiring;
    this.held = state.int32('held', routerChannels);
    this.own = units.slots.own;
    this.freeShared = units.freeShared;
    this.vcShift = vcShift;
    room.fill(this.own + Math.min(1, units.slots.shared), 0, routerChannels);
    units.users.push(this);
  }

  take(channel: number): void {
    const port = channel >> this.vcShift;
    if (this.held[channel]++ < this.own) this.room[channel]--;
    else if (--this.freeShared[port] === 0) this.units.addRoom(port, -1);
  }

  giveBack(channel: number): void {
    const port = channel >> this.vcShift;
    if (--this.held[channel] < this.own) this.room[channel]++;
    else if (this.freeShared[port]++ === 0) this.units.addRoom(port, 1);
  }

  /** The channels of a port that hold shared slots. */
  borrowersAt(port: number): number[] {
    const channels = Array.from({ length: this.units.wiring.vcs }, (_, vc) => (port << this.vcShift) | vc);
    return channels.filter((channel) => this.held[channel] > this.own);
  }
}

/**
 * One wormhole network's way through the units, with credits on each segment. `InputBuffers` keeps all of a VC's flits
 * in one row; this class knows which of them have got as far as the Pre unit.
 */
export class LinkAdmission extends Admission implements TwoStage {
  readonly ready: Int32Array;
  readonly pre: UnitShare;
  /** Undefined if it is bypassed. */
  readonly post: UnitShare | undefined;
  /** For the watchdog of another network: whether this one may still give slots back. */
  mayMove: boolean = false;
  private readonly entry: UnitShare;
  /** By channel, the flits that have arrived in the Post unit; by port, the set of VCs with any, and the next to move. */
  private readonly waiting: Int32Array;
  private readonly waitingVcs: Int32Array;
  private readonly firstMoved: Uint8Array;
  private readonly moving: WorkList;
  /** The channels that a flit has left in this cycle. */
  private readonly vacated: Int32Array;
  private vacatedEnd: number = 0;
  private readonly latched: Counter;

  constructor(site: Site, links: Links, rules: BufferRules, pre: SharedUnits, post: SharedUnits | undefined) {
    super(site, links, rules);
    const { routerChannels, routerPorts } = site.wiring;
    const state = site.state.scope('units');
    this.post = post && new UnitShare(state.scope('post'), post, this.room, this);
    const preRoom = post === undefined ? this.room : state.int32('preRoom', routerChannels);
    this.pre = new UnitShare(state.scope('pre'), pre, preRoom, this);
    this.entry = this.post ?? this.pre;
    this.ready = state.int32('ready', routerChannels);
    this.waiting = state.int32('waiting', routerChannels);
    this.waitingVcs = state.int32('waitingVcs', routerPorts);
    this.firstMoved = state.uint8('firstMoved', routerPorts);
    this.moving = new WorkList(state.scope('moving'), routerPorts, site.reorder);
    this.vacated = new Int32Array(routerPorts);
    this.latched = site.counters.get('wormholeLatches');
  }

  attach({ events }: Fabric): void {
    events.on('cycleEnds', this.endCycle);
  }

  override arrived(channel: number): void {
    this.latched.value++;
    if (this.post === undefined) {
      this.ready[channel]++;
      return;
    }
    const port = channel >> this.vcShift;
    this.waiting[channel]++;
    this.waitingVcs[port] |= 1 << (channel & this.vcBits);
    this.moving.add(port);
  }

  /** The routing stage, which a flit's flight includes: one flit of each link crosses from Post to Pre. */
  readonly crossToPre = (): void => {
    const { moving, waitingVcs } = this;
    for (let i = 0, count = moving.begin(); i < count; i++) {
      const port = moving.items[i];
      this.moveOne(port);
      if (waitingVcs[port] === 0) moving.drop(port);
      else moving.keep(port);
    }
  };

  override left(channel: number, flit: number): void {
    if (channel >= this.ready.length) {
      super.left(channel, flit);
      return;
    }
    if (flit & Flit.Tail) this.signal(channel, 0, flit);
    this.ready[channel]--;
    this.vacated[this.vacatedEnd++] = channel;
  }

  /** A full channel also waits for those that hold the shared slots of its link. */
  override blockersOf(channel: number): number[] {
    if (channel >= this.ready.length || this.room[channel] > 0) return [channel];
    const port = channel >> this.vcShift;
    const shares = [...this.pre.units.users, ...(this.post?.units.users ?? [])];
    const own = shares.flatMap((share) => (share.lane === this ? share.borrowersAt(port) : []));
    const willMove =
      shares.some((share) => share.lane !== this && share.lane.mayMove && share.borrowersAt(port).length > 0) ||
      [channel, ...own].some((other) => (this.post?.held[other] ?? 0) > 0 && this.pre.room[other] > 0);
    return willMove ? [Id.None] : [channel, ...own];
  }

  protected override spend(channel: number): void {
    if (channel < this.ready.length) this.entry.take(channel);
    else super.spend(channel);
  }

  private moveOne(port: number): void {
    for (let vcs = this.waitingVcs[port]; vcs !== 0; ) {
      const vc = nextBit(vcs, this.firstMoved[port]);
      const channel = (port << this.vcShift) | vc;
      vcs ^= 1 << vc;
      if (this.pre.room[channel] <= 0) continue;
      if (--this.waiting[channel] === 0) this.waitingVcs[port] ^= 1 << vc;
      this.firstMoved[port] = vc + 1;
      this.entry.giveBack(channel);
      this.pre.take(channel);
      this.ready[channel]++;
      this.latched.value++;
      return;
    }
  }

  private readonly endCycle = (): void => {
    for (let at = 0; at < this.vacatedEnd; at++) this.pre.giveBack(this.vacated[at]);
    this.vacatedEnd = 0;
  };
}
