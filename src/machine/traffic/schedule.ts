// When a traffic run warms up, measures, drains and gives up.
import type { Named } from '../../base/design.ts';
import { integer, type SettingsOf } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';
import { NEVER } from '../../noc/traffic/workload.ts';
import { type Backlog, isLongWait } from './backlog.ts';
import type { Measurement } from './measurement.ts';

export const enum Phase {
  /** Warm-up and measurement. */
  Run,
  /** Traffic goes on until every marked packet has arrived, which ends the run. */
  Drain,
  /** Likewise, but no further packet starts. */
  Empty,
  /** The run ends now, with marked packets missing. */
  Abandon,
}

/** Why a run counts as saturated. */
export const enum Saturation {
  None,
  Backlog,
  Starvation,
  LongWaits,
  LatencyLimit,
  Unsettled,
}

export interface Order {
  readonly phase: Phase;
  /** The cycle of the next review. */
  readonly until: number;
  readonly saturation?: Saturation;
}

/** Reviews a run at cycle 0, and then whenever it asked to. It opens and closes the measurement's window. */
export type Schedule = (cycle: number) => Order;

export interface Gauges {
  readonly measurement: Measurement;
  readonly backlog: Backlog;
}

export type ScheduleMaker = (gauges: Gauges, state: StateRegistry) => Schedule;

export interface ScheduleDesign<Values = unknown> extends Named {
  /** Read from `measure.*`. */
  readonly settings: SettingsOf<Values>;
  /** Throws an `InputError` if the settings contradict one another. */
  create(settings: Values): ScheduleMaker;
}

export function abandon(saturation: Saturation): Order {
  return { phase: Phase.Abandon, until: NEVER, saturation };
}

export function backlogVerdict({ measurement, backlog }: Gauges, cycle: number): Saturation {
  return backlog.isGrowing(cycle, measurement.figures(cycle).networkLatency) ? Saturation.Backlog : Saturation.None;
}

/** When to stop waiting for marked packets. An unfair network can starve a source for ever. */
export function drainDeadline(measurement: Measurement, cycle: number): number {
  const crossing = Math.ceil(measurement.figures(cycle).networkLatency ?? 0);
  return cycle + Math.max(cycle, 10_000, 20 * crossing);
}

export const windowSchedule: ScheduleDesign<{ warmupCycles: number; cycles: number }> = {
  name: 'window',
  summary: 'A fixed warm-up, a fixed window, and a drain unless the network is saturated',
  settings: {
    warmupCycles: integer(3000, { min: 0, max: 1e12, unit: 'cycles' }, 'How long traffic runs before it is measured'),
    cycles: integer(10_000, { min: 1, max: 1e12, unit: 'cycles' }, 'The length of the measurement window'),
  },
  create:
    ({ warmupCycles, cycles }) =>
    (gauges) =>
    (cycle) => {
      const { measurement } = gauges;
      if (cycle < warmupCycles) return { phase: Phase.Run, until: warmupCycles };
      if (cycle === warmupCycles) {
        measurement.open(cycle);
        return { phase: Phase.Run, until: cycle + cycles };
      }
      if (!measurement.isOpen) return abandon(Saturation.Starvation);
      measurement.close(cycle);
      if (backlogVerdict(gauges, cycle) === Saturation.Backlog) return abandon(Saturation.Backlog);
      return { phase: Phase.Drain, until: drainDeadline(measurement, cycle) };
    },
};

/** A trace's load varies, so it may overwhelm the network for a stretch and have recovered by its end. */
function traceVerdict(gauges: Gauges, cycle: number): Saturation {
  const { packetLatency, networkLatency } = gauges.measurement.figures(cycle);
  const waitedLong = isLongWait((packetLatency ?? 0) - (networkLatency ?? 0), cycle, networkLatency);
  return backlogVerdict(gauges, cycle) || (waitedLong ? Saturation.LongWaits : Saturation.None);
}

/** Measures every packet of a workload that ends, whose last packet is created in `lastCycle`. */
export function wholeRunSchedule(lastCycle: number): ScheduleMaker {
  return (gauges) => (cycle) => {
    if (cycle > 0) return { phase: Phase.Drain, until: NEVER, saturation: traceVerdict(gauges, cycle) };
    gauges.measurement.open(cycle);
    return { phase: Phase.Run, until: lastCycle + 1 };
  };
}
