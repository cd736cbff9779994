// Power domains: ports, VCs or slots that sleep while nothing claims them. A flit may not reach one before it is ready,
// so its sender finds the gate closed until a flight's time before that. A closed gate is a bias on the channel's room.
import { Room } from '../kernel/admission.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import type { Events } from '../kernel/events.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Wheel } from '../kernel/wheel.ts';
import type { Layout, Zone } from './layout.ts';
import { Sleeps } from './sleeps.ts';

export const DOMAIN_COUNTERS: DeclaredCounters = {
  wakeups: 'Times that a power domain was switched on',
  vainWakeups: 'Those after which it was switched off again without having taken a flit',
};

const NEVER = Number.POSITIVE_INFINITY;
const HORIZON_CYCLES = 15;

/** A domain's row of cycles. */
const enum Time {
  /** When its last sleep began, and when that ended or will end. */
  SleptAt,
  WakeAt,
  /** When it is to sleep again, unless it is claimed. */
  SleepsAt,
  /** The lengths of its sleeps that have ended, and of those among them that did not break even. */
  Slept,
  Short,
  Fields,
}

/** Claims and releases change no domain's state. That happens as a cycle begins, so their order does not matter. */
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
  /** 1 from the claim that is to wake it until it sleeps again. */
  private readonly isCalled: Uint8Array;
  private readonly isUsed: Uint8Array;
  private readonly times: Float64Array;
  private readonly wakeupCycles: Uint16Array;
  private readonly idleCycles: Uint16Array;
  /** The channels that it serves. */
  private readonly width: Uint8Array;
  /** The domains that are to be switched on, to open their gates, and to be switched off. */
  private readonly ups: Wheel;
  private readonly openings: Wheel;
  private readonly downs: Wheel;
  private readonly room: Int32Array;
  private readonly events: Events;
  private readonly wakeups: Counter;
  private readonly vainWakeups: Counter;

  /** `flightTo` gives the least time that a flit takes to a port. All domains begin asleep. */
  constructor(
    fabric: Fabric,
    readonly layout: Layout,
    flightTo: (port: number) => number,
  ) {
    const { wiring, events, counters } = fabric;
    const state = fabric.state.scope('power');
    const zones = Array.from(layout.zoneOf, (zone) => layout.zones[zone]);
    const count = zones.length;
    this.sleeps = layout.zones.map((zone, number) => new Sleeps(zone, state.scope(`zone${number}`)));
    this.gateOf = state.adopt('gateOf', layout.firstDomain.slice());
    this.flight = Uint8Array.from(layout.channelOf, (channel) => flightTo(channel >> wiring.vcShift));
    this.claims = state.int32('claims', count);
    this.isAsleep = state.uint8('isAsleep', count);
    this.isOpen = state.uint8('isOpen', count).fill(1);
    this.isCalled = state.uint8('isCalled', count);
    this.isUsed = state.uint8('isUsed', count);
    this.times = state.float64('times', count * Time.Fields);
    this.wakeupCycles = Uint16Array.from(zones, ({ wakeupCycles }) => wakeupCycles);
    this.idleCycles = Uint16Array.from(zones, ({ idleCycles }) => idleCycles);
    this.width = Uint8Array.from(zones, ({ kind, vcs }) => (kind === 'port' ? vcs : 1));
    this.ups = new Wheel(state.scope('ups'), HORIZON_CYCLES, wiring.ports);
    this.openings = new Wheel(state.scope('openings'), HORIZON_CYCLES, wiring.ports);
    this.downs = new Wheel(state.scope('downs'), HORIZON_CYCLES, wiring.ports);
    this.room = fabric.admission.room;
    this.events = events;
    this.wakeups = counters.get('wakeups');
    this.vainWakeups = counters.get('vainWakeups');
    for (let domain = 0; domain < count; domain++) this.switchOff(domain, 0);
    events.keepBusyWhile(() => this.ups.pending || this.openings.pending || this.downs.pending);
  }

  zoneOf(domain: number): Zone {
    return this.layout.zones[this.layout.zoneOf[domain]];
  }

  /** The first cycle in which a flit may reach it, which is never while it sleeps unclaimed. */
  readyAt(domain: number): number {
    return this.times[domain * Time.Fields + Time.WakeAt] + this.wakeupCycles[domain];
  }

  /** Its time asleep in the first `cycle` cycles, and the part of that in sleeps that are too short so far. */
  sleepOf(domain: number, cycle: number): { asleep: number; short: number } {
    const row = domain * Time.Fields;
    const present = this.isAsleep[domain] ? cycle - this.times[row + Time.SleptAt] : 0;
    const short = present < this.zoneOf(domain).breakEvenCycles ? present : 0;
    return { asleep: this.times[row + Time.Slept] + present, short: this.times[row + Time.Short] + short };
  }

  /** Keeps a domain on until the claim is released. If it is asleep, it starts to wake no later than the cycle `at`. */
  readonly claim = (domain: number, at: number): void => {
    const row = domain * Time.Fields;
    this.claims[domain]++;
    if (this.isAsleep[domain] === 0 || (this.isCalled[domain] === 1 && at >= this.times[row + Time.WakeAt])) return;
    this.isCalled[domain] = 1;
    this.times[row + Time.WakeAt] = at;
    this.schedule(this.ups, domain, at);
    this.schedule(this.openings, domain, at + this.wakeupCycles[domain] - this.flight[domain]);
  };

  /** A domain finishes waking before it sleeps again. */
  readonly release = (domain: number): void => {
    if (--this.claims[domain] > 0) return;
    const sleepsAt = Math.max(this.events.cycle + 1, this.readyAt(domain)) + this.idleCycles[domain];
    this.times[domain * Time.Fields + Time.SleepsAt] = sleepsAt;
    this.schedule(this.downs, domain, sleepsAt);
  };

  /** A flit is on its way into a domain. */
  use(domain: number): void {
    this.isUsed[domain] = 1;
  }

  /** Lets a claim open the gate in its own cycle. Only before any sender of that cycle has looked at the gate. */
  openIfDue(domain: number): void {
    const isDue = this.events.cycle + this.flight[domain] >= this.readyAt(domain);
    if (isDue && this.isOpen[domain] === 0) this.setGate(domain, 1);
  }

  /** While the network is built: claims a domain that has been on since before cycle 0. */
  startOn(domain: number): void {
    this.claims[domain]++;
    this.isCalled[domain] = 1;
    this.isAsleep[domain] = 0;
    this.times[domain * Time.Fields + Time.WakeAt] = -this.wakeupCycles[domain];
    this.sleeps[this.layout.zoneOf[domain]].sleepers--;
    this.openIfDue(domain);
  }

  /** A channel's next flit will enter another of its slots. */
  moveGate(channel: number, domain: number): void {
    this.room[channel] += Room.Closed * (this.isOpen[domain] - this.isOpen[this.gateOf[channel]]);
    this.gateOf[channel] = domain;
  }

  isOn(channel: number): boolean {
    return this.gateOf[channel] === Id.None || this.isOpen[this.gateOf[channel]] === 1;
  }

  wake(channel: number): void {
    const domain = this.gateOf[channel];
    if (domain === Id.None) return;
    this.claim(domain, this.events.cycle + this.flight[domain]);
    this.release(domain);
  }

  /** Begins a cycle. A step that comes too soon is put off, and one that is no longer wanted is passed over. */
  readonly settle = (cycle: number): void => {
    this.switchOnDue(cycle);
    this.openDue(cycle);
    this.switchOffDue(cycle);
  };

  private readonly switchOnDue = (cycle: number): void => {
    const { ups } = this;
    ups.turn();
    const { events, start, end } = ups;
    for (let at = start; at < end; at += 2) {
      const domain = events[at];
      if (this.isAsleep[domain] === 0 || this.isCalled[domain] === 0) continue;
      const wakeAt = this.times[domain * Time.Fields + Time.WakeAt];
      if (cycle >= wakeAt) this.switchOn(domain);
      else this.schedule(ups, domain, wakeAt);
    }
  };

  private readonly openDue = (cycle: number): void => {
    const { openings } = this;
    openings.turn();
    const { events, start, end } = openings;
    for (let at = start; at < end; at += 2) {
      const domain = events[at];
      if (this.isOpen[domain] === 1 || this.isCalled[domain] === 0) continue;
      const opensAt = this.readyAt(domain) - this.flight[domain];
      if (cycle >= opensAt) this.setGate(domain, 1);
      else this.schedule(openings, domain, opensAt);
    }
  };

  private readonly switchOffDue = (cycle: number): void => {
    const { downs } = this;
    downs.turn();
    const { events, start, end } = downs;
    for (let at = start; at < end; at += 2) {
      const domain = events[at];
      if (this.claims[domain] > 0 || this.isCalled[domain] === 0) continue;
      const sleepsAt = this.times[domain * Time.Fields + Time.SleepsAt];
      if (cycle < sleepsAt) {
        this.schedule(downs, domain, sleepsAt);
        continue;
      }
      this.vainWakeups.value += 1 - this.isUsed[domain];
      this.switchOff(domain, cycle);
    }
  };

  private schedule(steps: Wheel, domain: number, cycle: number): void {
    steps.add(Math.min(HORIZON_CYCLES, Math.max(1, (cycle - this.events.cycle) | 0)), domain, 0);
  }

  private switchOn(domain: number): void {
    const { times } = this;
    const row = domain * Time.Fields;
    const sleeps = this.sleeps[this.layout.zoneOf[domain]];
    const length = Math.max(0, times[row + Time.WakeAt] - times[row + Time.SleptAt]);
    this.isAsleep[domain] = 0;
    sleeps.end(times[row + Time.SleptAt], length);
    times[row + Time.Slept] += length;
    if (length < sleeps.breakEvenCycles) times[row + Time.Short] += length;
    this.wakeups.value++;
  }

  private switchOff(domain: number, cycle: number): void {
    this.isAsleep[domain] = 1;
    this.isCalled[domain] = 0;
    this.isUsed[domain] = 0;
    this.times[domain * Time.Fields + Time.SleptAt] = cycle;
    this.times[domain * Time.Fields + Time.WakeAt] = NEVER;
    this.sleeps[this.layout.zoneOf[domain]].begin(cycle);
    if (this.wakeupCycles[domain] > 0) this.setGate(domain, 0);
  }

  private setGate(domain: number, isOpen: 0 | 1): void {
    const first = this.layout.channelOf[domain];
    this.isOpen[domain] = isOpen;
    for (let channel = first; channel < first + this.width[domain]; channel++) {
      if (this.gateOf[channel] === domain) this.room[channel] += isOpen ? Room.Closed : -Room.Closed;
    }
  }
}
