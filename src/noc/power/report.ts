// What sleeping has saved: in the energy report, in a result's details, and for observers.
import { sum, sumOf } from '../../base/numbers.ts';
import { counted, grouped, percent } from '../../base/text.ts';
import type { EnergyMeter } from '../energy.ts';
import type { PowerInspector, PowerView } from '../inspection.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { PowerDomains } from './domains.ts';
import type { Zone } from './layout.ts';

/** `details.power`. Shares are of the gated domains' time, each domain weighted by the flits that it holds. */
export interface PowerFigures {
  readonly domains: number;
  /** These three sum to 1: on or waking; in a sleep that breaks even; in a shorter one. */
  readonly active: number;
  readonly compensated: number;
  readonly uncompensated: number;
  /** Their leakage and overhead, as a share of what they would leak if they were always on. */
  readonly leakage: number;
  /** The sleeps that have ended, by lengths from `from` up to the next power of two. */
  readonly sleeps: readonly { readonly from: number; readonly count: number }[];
}

/** The channels and the flits of storage in one domain of a zone. */
function sizeOf({ kind, vcs, bufferFlits }: Zone): { channels: number; flits: number } {
  const channels = { port: vcs, vc: 1, slot: 0 }[kind];
  return { channels, flits: kind === 'slot' ? 1 : channels * bufferFlits };
}

export function chargeGating(energy: EnergyMeter, domains: PowerDomains): void {
  const { bufferUwPerBit, vcControlUw, wakeupPj } = energy.technology;
  const [buffers, vcControl] = [energy.component('buffers'), energy.component('vcControl')];
  for (const [number, zone] of domains.layout.zones.entries()) {
    if (zone.domains === 0) continue;
    const sleeps = domains.sleeps[number];
    const { channels, flits } = sizeOf(zone);
    // A port at the rim that nothing is connected to leaks like any other, so it is taken to sleep like any other.
    const built = 1 + zone.unusedPorts / zone.gatedPorts;
    const parts = [
      { part: buffers, microwatts: built * flits * energy.hardware.flitBits * bufferUwPerBit },
      { part: vcControl, microwatts: built * channels * vcControlUw },
    ];
    energy.adjust((cycle) => {
      const saved = sleeps.savedCycles(cycle);
      for (const { part, microwatts } of parts) {
        part.leakagePj -= energy.leakedPj(microwatts, saved);
        part.overheadPj += energy.leakedPj(microwatts, sleeps.overheadCycles);
      }
      buffers.overheadPj += sleeps.ended * wakeupPj;
    });
  }
  energy.note('Power switches and wake-up wires cost nothing here but the overhead of each wake-up.');
}

export function powerFigures(domains: PowerDomains, cycle: number): PowerFigures {
  const { zones, zoneOf } = domains.layout;
  const weights = zones.map((zone) => sizeOf(zone).flits);
  const total = (of: (zone: number) => number): number => weights.reduce((sum, each, zone) => sum + each * of(zone), 0);
  const time = total((zone) => zones[zone].domains * cycle);
  const shareOf = (of: (zone: number) => number): number => (time === 0 ? 0 : total(of) / time);
  const short = zones.map(() => 0);
  for (let domain = 0; domain < zoneOf.length; domain++) short[zoneOf[domain]] += domains.sleepOf(domain, cycle).short;
  const { sleeps } = domains;
  const asleep = shareOf((zone) => sleeps[zone].asleepCycles(cycle));
  const uncompensated = shareOf((zone) => short[zone]);
  return {
    domains: zoneOf.length,
    active: 1 - asleep,
    compensated: asleep - uncompensated,
    uncompensated,
    leakage: 1 - shareOf((zone) => sleeps[zone].savedCycles(cycle) - sleeps[zone].overheadCycles),
    sleeps: Array.from(sleeps[0]?.byBits ?? [], (_, bits) => ({
      from: Math.floor(2 ** (bits - 1)),
      count: sumOf(sleeps, ({ byBits }) => byBits[bits]),
    })).filter(({ count }) => count > 0),
  };
}

export function summaryRows(counters: Readonly<Record<string, number>>, { active, leakage }: PowerFigures): string[][] {
  const waited = counters.wakeupStalls + counters.sourceWakeupStalls;
  const stalls = waited === 0 ? '' : `, for which heads waited ${counted(waited, 'cycle')} in all`;
  return [
    ['gating', `gated buffers slept ${percent(1 - active)} of the time, and cost ${percent(leakage)} of their leakage`],
    ['wake-ups', `${grouped(counters.wakeups)}${stalls}`],
  ];
}

export function powerInspector({ wiring, events }: Fabric, domains: PowerDomains): PowerInspector {
  const { firstDomain, channelOf } = domains.layout;
  const meanByRouter = (of: (domain: number) => number): Float64Array => {
    const [sums, counts] = [0, 1].map(() => new Float64Array(wiring.topology.routers.length));
    for (let domain = 0; domain < channelOf.length; domain++) {
      const router = wiring.routerOf[channelOf[domain] >> wiring.vcShift];
      sums[router] += of(domain);
      counts[router]++;
    }
    return sums.map((sum, router) => sum / Math.max(1, counts[router]));
  };
  return {
    asleepNow: () => meanByRouter((domain) => domains.isAsleep[domain]),
    asleepCycles: (cycle) => meanByRouter((domain) => domains.sleepOf(domain, cycle).asleep),
    channel(channel): PowerView {
      const [first, gate] = [firstDomain[channel], domains.gateOf[channel]];
      if (first === Id.None) return { state: 'on', asleepFlits: 0 };
      const { kind, bufferFlits } = domains.zoneOf(first);
      const isSlotted = kind === 'slot';
      const asleep = sum(domains.isAsleep.subarray(first, first + (isSlotted ? bufferFlits : 1)));
      const state = domains.isAsleep[gate] ? 'asleep' : domains.readyAt(gate) <= events.cycle ? 'on' : 'waking';
      return { state, asleepFlits: isSlotted ? asleep : asleep * Math.round(bufferFlits) };
    },
  };
}
