// Power domains: ports, VCs or slots that sleep while nothing claims them. A flit may not reach one before it is ready,
// so its sender finds the gate closed until a flight's time before that. A closed gate is a bias on the channel's room.
import { Room } from '../kernel/admission.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { WorkList } from '../kernel/work-list.ts';
import type { Layout, Zone } from './layout.ts';
import { Sleeps } from './sleeps.ts';

export const DOMAIN_COUNTERS: DeclaredCounters = {
  wakeups: 'Times that a power domain was switched on',
  vainWakeups: 'Those after which it was switched off again without having taken a flit',
};

const NEVER = Number.POSITIVE_INFINITY;

/** Claims and releases only leave a note. Each cycle begins by acting on the notes, so their order does not matter. */
export class PowerDomains {
  /** By zone. */
  readonly sleeps: readonly Sleeps[];
  /** By channel: the domain that its next flit will enter, or `Id.None`. */
  readonly gateOf: Int32Array;
  /** The rest are by domain. The least time that a flit takes from its sender. */
  readonly flight: Uint8Array;
  readonly claims: Int32Array;
  readonly isAsleep: Uint8Array;
  readonly isOpen: Uint8Array;
  /** When its last sleep began, and when that ended or will end. */
  readonly sleptAt: Float64Array;
  readonly wakeAt: Float64Array;
  /** The lengths of its sleeps that have ended, and of those among them that did not break even. */
  readonly sleptCycles: Float64Array;
  readonly shortCycles: Float64Array;
  private readonly idleFrom: Float64Array;
  private readonly isUsed: Uint8Array;
  /** Those that are on their way up or down. */
  private readonly changing: WorkList;
  private readonly wakeups: Counter;
  private readonly vainWakeups: Counter;

  /** `flightTo` gives the least time that a flit takes to a port. All domains begin asleep. */
  constructor(
    private readonly fabric: Fabric,
    readonly layout: Layout,
    flightTo: (port: number) => number,
  ) {
    const { wiring, events, counters } = fabric;
    const state = fabric.state.scope('power');
    const count = layout.zoneOf.length;
    this.sleeps = layout.zones.map((zone, number) => new Sleeps(zone, state.scope(`zone${number}`)));
    this.gateOf = state.adopt('gateOf', layout.firstDomain.slice());
    this.flight = Uint8Array.from(layout.channelOf, (channel) => flightTo(channel >> wiring.vcShift));
    this.claims = state.int32('claims', count);
    this.isAsleep = state.uint8('isAsleep', count);
    this.isOpen = state.uint8('isOpen', count).fill(1);
    this.sleptAt = state.float64('sleptAt', count);
    this.wakeAt = state.float64('wakeAt', count);
    this.sleptCycles = state.float64('sleptCycles', count);
    this.shortCycles = state.float64('shortCycles', count);
    this.idleFrom = state.float64('idleFrom', count);
    this.isUsed = state.uint8('isUsed', count);
    this.changing = new WorkList(state.scope('changing'), count, fabric.reorder);
    this.wakeups = counters.get('wakeups');
    this.vainWakeups = counters.get('vainWakeups');
    for (let domain = 0; domain < count; domain++) this.switchOff(domain, 0);
    events.keepBusyWhile(() => this.changing.count > 0);
  }

  zoneOf(domain: number): Zone {
    return this.layout.zones[this.layout.zoneOf[domain]];
  }

  /** The first cycle in which a flit may reach it, which is never while it sleeps unclaimed. */
  readyAt(domain: number): number {
    return this.wakeAt[domain] + this.zoneOf(domain).wakeupCycles;
  }

  /** Keeps a domain on until the claim is released. If it is asleep, it starts to wake no later than the cycle `at`. */
  claim(domain: number, at: number): void {
    this.claims[domain]++;
    if (this.isAsleep[domain] === 0 || at >= this.wakeAt[domain]) return;
    this.wakeAt[domain] = at;
    this.changing.add(domain);
  }

  release(domain: number): void {
    if (--this.claims[domain] > 0) return;
    this.idleFrom[domain] = this.fabric.events.cycle + 1;
    this.changing.add(domain);
  }

  /** A flit is on its way into a domain. */
  use(domain: number): void {
    this.isUsed[domain] = 1;
  }

  /** Lets a claim open the gate in its own cycle. Only before any sender of that cycle has looked at the gate. */
  openIfDue(domain: number): void {
    if (this.isOpen[domain] === 1) return;
    if (this.fabric.events.cycle + this.flight[domain] >= this.readyAt(domain)) this.setGate(domain, 1);
  }

  /** While the network is built: claims a domain that has been on since before cycle 0. */
  startOn(domain: number): void {
    this.claims[domain]++;
    this.isAsleep[domain] = 0;
    this.wakeAt[domain] = -this.zoneOf(domain).wakeupCycles;
    this.sleeps[this.layout.zoneOf[domain]].sleepers--;
    this.openIfDue(domain);
  }

  /** A channel's next flit will enter another of its slots. */
  moveGate(channel: number, domain: number): void {
    this.fabric.admission.room[channel] += Room.Closed * (this.isOpen[domain] - this.isOpen[this.gateOf[channel]]);
    this.gateOf[channel] = domain;
  }

  /** Whether a sender could send to a channel in this cycle, as far as its power goes. */
  isOn(channel: number): boolean {
    return this.gateOf[channel] === Id.None || this.isOpen[this.gateOf[channel]] === 1;
  }

  /** Wakes a channel on spec, as a head that asked for it now would. If nothing comes, it times out. */
  wake(channel: number): void {
    const domain = this.gateOf[channel];
    if (domain === Id.None) return;
    this.claim(domain, this.fabric.events.cycle + this.flight[domain]);
    this.release(domain);
  }

  /** Begins a cycle. A domain always finishes waking before it sleeps again. */
  readonly settle = (cycle: number): void => {
    const { changing, isAsleep, wakeAt } = this;
    for (let i = 0, count = changing.begin(); i < count; i++) {
      const domain = changing.items[i];
      const { idleCycles } = this.zoneOf(domain);
      if (isAsleep[domain] === 1 && cycle >= wakeAt[domain]) this.switchOn(domain);
      this.openIfDue(domain);
      const isUp = isAsleep[domain] === 0 && this.isOpen[domain] === 1;
      if (isUp && this.claims[domain] > 0) {
        changing.drop(domain);
      } else if (isUp && cycle >= Math.max(this.idleFrom[domain], this.readyAt(domain)) + idleCycles) {
        this.vainWakeups.value += 1 - this.isUsed[domain];
        this.switchOff(domain, cycle);
        changing.drop(domain);
      } else {
        changing.keep(domain);
      }
    }
  };

  private switchOn(domain: number): void {
    const length = Math.max(0, this.wakeAt[domain] - this.sleptAt[domain]);
    this.isAsleep[domain] = 0;
    this.sleeps[this.layout.zoneOf[domain]].end(this.sleptAt[domain], length);
    this.sleptCycles[domain] += length;
    if (length < this.zoneOf(domain).breakEvenCycles) this.shortCycles[domain] += length;
    this.wakeups.value++;
  }

  private switchOff(domain: number, cycle: number): void {
    this.isAsleep[domain] = 1;
    this.isUsed[domain] = 0;
    this.sleptAt[domain] = cycle;
    this.wakeAt[domain] = NEVER;
    this.sleeps[this.layout.zoneOf[domain]].begin(cycle);
    if (this.zoneOf(domain).wakeupCycles > 0) this.setGate(domain, 0);
  }

  private setGate(domain: number, isOpen: 0 | 1): void {
    const { admission } = this.fabric;
    const { kind, vcs } = this.zoneOf(domain);
    const first = this.layout.channelOf[domain];
    const end = first + (kind === 'port' ? vcs : 1);
    this.isOpen[domain] = isOpen;
    for (let channel = first; channel < end; channel++) {
      if (this.gateOf[channel] === domain) admission.room[channel] += isOpen ? Room.Closed : -Room.Closed;
    }
  }
}
