// How studies of traffic set up their runs, and the figures that they read from them.
import { percentAbove } from '../../../base/numbers.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { INJECTION_CYCLES } from '../../../noc/kernel/links.ts';
import type { Comparison } from '../../compare/comparison.ts';
import type { Row } from '../../compare/row.ts';
import { axisOf, type Dimension, type Experiment } from '../../sweep/experiment.ts';

export function overLoads(loads: readonly number[]): Dimension {
  return [axisOf('traffic.load', loads, 'load')];
}

export function measuring(warmupCycles: number, cycles: number): GivenSettings {
  return { 'measure.warmupCycles': warmupCycles, 'measure.cycles': cycles };
}

/** The papers' nodes never send to themselves. */
export function packetsToOthers(flits: number): GivenSettings {
  return { 'traffic.packetFlits': flits, 'traffic.sendToSelf': false };
}

export function loadSweep(settings: GivenSettings, loads: readonly number[], cycles: number): Experiment {
  return { dimensions: [overLoads(loads)], settings: { ...settings, ...measuring(cycles / 10, cycles) } };
}

export function settingsOf({ sweep }: Comparison): GivenSettings {
  return sweep.experiment.settings ?? {};
}

/** As papers count it that leave out the link from the terminal. */
export function latencyFromFirstRouter(row: Row): number {
  return row.mean('packet_latency_cycles') - INJECTION_CYCLES;
}

/** The most that is accepted at any load. */
export function throughputOf({ rows }: Pick<Comparison, 'rows'>): number {
  return Math.max(...rows.map((row) => row.mean('accepted_load')));
}

/** In percent. */
export function gainOver(ours: Comparison, baseline: Comparison): number {
  return percentAbove(throughputOf(ours), throughputOf(baseline));
}

export function signedPercent(value: number): string {
  return `${value > 0 ? '+' : ''}${value.toFixed(1)}%`;
}

/** Works out what a study needs for both its claims and its plots only once. */
export function once<Value>(work: (quick: boolean) => Value): (quick: boolean) => Value {
  const known = new Map<boolean, Value>();
  return (quick) => {
    const value = known.get(quick) ?? work(quick);
    known.set(quick, value);
    return value;
  };
}
