// A unit owns its VCs. VC v of each of its ports stands for the same FIFO, so only one of them is ever held, and it
// changes hands only when it is empty. Of the ports that want it, the one that had it least recently comes first.

import type { Veto } from '../datapath/matrix-allocator.ts';
import type { StoreView } from '../inspection.ts';
import { Admission, type BufferRules } from '../kernel/admission.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Target } from '../kernel/input-buffers.ts';
import type { Links } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import type { UnitMap } from './unit-map.ts';

const NEVER = -1;

export class UnitAdmission extends Admission {
  /** By port: the channel that it claimed last. */
  readonly lastClaimed: Int32Array;
  /** By port that a terminal feeds: the set of VCs that its head is waiting for, and since when. */
  readonly wantedVcs: Int32Array;
  private readonly wantedSince: Float64Array;
  /** By channel. */
  private readonly claimedAt: Float64Array;
  /** By port: the set of VCs that its sender's allocator has just granted. */
  private readonly grantedVcs: Int32Array;
  private fabric!: Fabric;

  constructor(
    site: Site,
    links: Links,
    rules: BufferRules,
    readonly units: UnitMap,
  ) {
    super(site, links, rules);
    const { ports, channels } = site.wiring;
    const state = site.state.scope('units');
    this.lastClaimed = state.int32('lastClaimed', ports);
    this.wantedVcs = state.int32('wantedVcs', ports);
    this.wantedSince = state.float64('wantedSince', ports);
    this.claimedAt = state.float64('claimedAt', channels).fill(NEVER);
    this.grantedVcs = new Int32Array(ports);
  }

  /** The last stage of VC allocation, at the receiving units. */
  vetoFor(fabric: Fabric): Veto {
    this.fabric = fabric;
    const { grantedVcs, vcShift, vcBits, units } = this;
    const { receiver } = fabric.wiring;
    const conflicts = fabric.counters.get('unitVcConflicts');
    return (outputs, grants, refused): void => {
      for (let at = 0; at < grants; at++) grantedVcs[receiver[outputs[at] >> vcShift]] |= 1 << (outputs[at] & vcBits);
      for (let at = 0; at < grants; at++) {
        const port = receiver[outputs[at] >> vcShift];
        for (let rival = units.nextPort[port]; rival !== port; rival = units.nextPort[rival]) {
          const vc = 1 << (outputs[at] & vcBits);
          const claims = (grantedVcs[rival] & vc) | this.vcsDueTo(rival, this.wantedVcs[rival] & vc);
          if (this.vcsOwedTo(rival, port, claims) !== 0) refused[at] = 1;
        }
        conflicts.value += refused[at];
      }
      for (let at = 0; at < grants; at++) grantedVcs[receiver[outputs[at] >> vcShift]] = 0;
    };
  }

  /** A terminal sends before the routers allocate, so it leaves alone the VCs that a waiting rival comes first for. */
  override openVcs(port: number, vcs: number, packet: number): number {
    const { wiring, events } = this.fabric;
    const open = super.openVcs(port, vcs, packet);
    if (!this.units.isShared(port) || !wiring.isTerminal(wiring.sender[port])) return open;
    if (this.wantedVcs[port] === 0) this.wantedSince[port] = events.cycle;
    this.wantedVcs[port] = vcs;
    return this.vcsDueTo(port, open);
  }

  override blockersOf(channel: number): number[] {
    const channels = this.units
      .portsOf(channel >> this.vcShift)
      .map((port) => (port << this.vcShift) | (channel & this.vcBits));
    return [channels.reduce((holder, other) => (this.claimedAt[other] > this.claimedAt[holder] ? other : holder))];
  }

  override storeAt(port: number): StoreView | undefined {
    if (!this.units.isShared(port)) return undefined;
    const { vcs } = this.fabric.wiring;
    const { bufferFlits } = this.rules;
    const ports = this.units.portsOf(port).sort((one, other) => one - other);
    const channels = ports.flatMap((each) => Array.from({ length: vcs }, (_, vc) => (each << this.vcShift) | vc));
    const taken = channels.reduce((sum, channel) => sum + bufferFlits - this.creditsOf(channel), 0);
    return { kind: 'unit', ports, taken, slots: vcs * bufferFlits };
  }

  override claim(channel: number, _packet: number): void {
    const { nextPort } = this.units;
    const port = channel >> this.vcShift;
    const vc = 1 << (channel & this.vcBits);
    this.freeVcs[port] &= ~vc;
    for (let other = nextPort[port]; other !== port; other = nextPort[other]) this.freeVcs[other] &= ~vc;
    this.claimedAt[channel] = this.fabric.events.cycle;
    this.lastClaimed[port] = channel;
    this.wantedVcs[port] = 0;
  }

  protected override release(channel: number): void {
    const { nextPort } = this.units;
    const port = channel >> this.vcShift;
    const vc = 1 << (channel & this.vcBits);
    this.freeVcs[port] |= vc;
    for (let other = nextPort[port]; other !== port; other = nextPort[other]) this.freeVcs[other] |= vc;
  }

  /** Those of the set `vcs` for which no waiting rival comes before `port`. */
  private vcsDueTo(port: number, vcs: number): number {
    const { nextPort } = this.units;
    let due = vcs;
    for (let rival = nextPort[port]; rival !== port && due !== 0; rival = nextPort[rival]) {
      const owed = this.vcsOwedTo(rival, port, due);
      if (owed !== 0) due &= ~(owed & this.vcsAwaitedAt(rival));
    }
    return due;
  }

  /** Those of the set `vcs` for which `rival` comes before `port`. */
  private vcsOwedTo(rival: number, port: number, vcs: number): number {
    const { claimedAt, vcShift } = this;
    let owed = 0;
    for (let rest = vcs; rest !== 0; rest &= rest - 1) {
      const lead = claimedAt[(port << vcShift) | lowestBit(rest)] - claimedAt[(rival << vcShift) | lowestBit(rest)];
      if (lead > 0 || (lead === 0 && rival < port)) owed |= rest & -rest;
    }
    return owed;
  }

  /** The set of VCs that heads have been waiting to enter by a port. */
  private vcsAwaitedAt(port: number): number {
    const { wiring, buffers, routes, events } = this.fabric;
    const output = wiring.sender[port];
    if (wiring.isTerminal(output)) return this.wantedSince[port] < events.cycle ? this.wantedVcs[port] : 0;
    const router = wiring.routerOf[output];
    const end = wiring.firstPort[router + 1] << this.vcShift;
    let vcs = 0;
    for (let channel = wiring.firstPort[router] << this.vcShift; channel < end; channel++) {
      if (buffers.target[channel] === Target.Wanted && routes.output[channel] === output) vcs |= routes.vcs[channel];
    }
    return vcs;
  }
}
