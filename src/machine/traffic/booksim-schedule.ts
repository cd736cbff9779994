// BookSim 2's way of measuring (Jiang and others, A Detailed and Flexible Cycle-Accurate Network-on-Chip Simulator):
// periods of fixed length, until latency and throughput have been steady for three of them.
import { InputError } from '../../base/errors.ts';
import { choice, integer, real, type Setting } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';
import { NEVER } from '../../noc/traffic/workload.ts';
import {
  abandon,
  backlogVerdict,
  drainDeadline,
  type Gauges,
  type Order,
  Phase,
  Saturation,
  type ScheduleDesign,
  type ScheduleMaker,
} from './schedule.ts';

const STEADY_PERIODS = 3;
const DRAIN_REVIEW_CYCLES = 1000;

interface Rules {
  goal: 'latency' | 'throughput';
  periodCycles: number;
  warmupPeriods: number;
  maxPeriods: number;
  latencyLimit: number;
  warmupLatencyChange: number;
  warmupAcceptedChange: number;
  steadyLatencyChange: number;
  steadyAcceptedChange: number;
}

/** A negative limit is no limit. A value that does not exist yet is within any. */
function exceeds(value: number, limit: number): boolean {
  return limit >= 0 && value > limit;
}

class Periods {
  steadyPeriods: number = 0;
  lastLatency: number = 0;
  lastAccepted: number = 0;
  giveUpAt: number = NEVER;

  constructor(
    private readonly rules: Rules,
    private readonly gauges: Gauges,
    state: StateRegistry,
  ) {
    state.track<Periods>(this, 'steadyPeriods', 'lastLatency', 'lastAccepted', 'giveUpAt');
  }

  review(cycle: number): Order {
    const { rules } = this;
    const { measurement } = this.gauges;
    if (rules.goal === 'latency' && exceeds(measurement.latencyWithFlitsInFlight(cycle), rules.latencyLimit)) {
      if (measurement.closedAt === NEVER) measurement.close(cycle);
      return abandon(Saturation.LatencyLimit);
    }
    if (cycle >= this.giveUpAt) return abandon(Saturation.Starvation);
    if (this.giveUpAt !== NEVER) return { phase: Phase.Drain, until: cycle + DRAIN_REVIEW_CYCLES };
    const order = cycle === 0 ? undefined : this.endPeriod(cycle, cycle / rules.periodCycles);
    return order ?? { phase: Phase.Run, until: cycle + rules.periodCycles };
  }

  /** Returns an order if no further period follows. */
  private endPeriod(cycle: number, periods: number): Order | undefined {
    const { rules } = this;
    const { measurement } = this.gauges;
    if (measurement.isOpen) {
      const steady = this.isSteady(cycle, rules.steadyLatencyChange, rules.steadyAcceptedChange);
      this.steadyPeriods = steady ? this.steadyPeriods + 1 : 0;
      return this.steadyPeriods === STEADY_PERIODS || periods === rules.maxPeriods ? this.startDrain(cycle) : undefined;
    }
    if (periods === rules.maxPeriods) return abandon(Saturation.Unsettled);
    const steady = this.isSteady(cycle, rules.warmupLatencyChange, rules.warmupAcceptedChange);
    if (rules.warmupPeriods > 0 ? periods === rules.warmupPeriods : steady) measurement.open(cycle);
    else if (periods % 2 === 0) measurement.clear(cycle);
    return undefined;
  }

  /** Compares the running means with those of the last call. */
  private isSteady(cycle: number, latencyLimit: number, acceptedLimit: number): boolean {
    const { packetLatency, accepted } = this.gauges.measurement.figures(cycle);
    const latency = packetLatency ?? Number.NaN;
    const latencyMoved = exceeds(Math.abs(latency - this.lastLatency) / latency, latencyLimit);
    const acceptedMoved = exceeds(Math.abs(accepted - this.lastAccepted) / accepted, acceptedLimit);
    this.lastLatency = latency;
    this.lastAccepted = accepted;
    return !acceptedMoved && !(latencyMoved && this.rules.goal === 'latency');
  }

  private startDrain(cycle: number): Order {
    const { measurement } = this.gauges;
    measurement.close(cycle);
    const saturation = backlogVerdict(this.gauges, cycle);
    if (this.rules.goal === 'throughput') return { phase: Phase.Empty, until: NEVER, saturation };
    this.giveUpAt = drainDeadline(measurement, cycle);
    return { phase: Phase.Drain, until: cycle + DRAIN_REVIEW_CYCLES, saturation };
  }
}

function changeLimit(what: string): Setting<number> {
  return real(0.05, { min: -1e9, max: 1e9 }, `The relative change in ${what}; negative for any`);
}

export const booksimSchedule: ScheduleDesign<Rules> = {
  name: 'booksim',
  summary: "BookSim's sample periods, convergence test and latency limit",
  settings: {
    goal: choice('latency', ['latency', 'throughput'], 'Whether traffic goes on while the marked packets drain'),
    periodCycles: integer(1000, { min: 1, max: 2 ** 31, unit: 'cycles' }, 'The length of a period'),
    warmupPeriods: integer(3, { min: 0, max: 1e6 }, 'Periods of warm-up; 0 waits until the figures are steady'),
    maxPeriods: integer(10, { min: 2, max: 1e6 }, 'The most periods, warm-up included'),
    latencyLimit: real(500, { min: -1e9, max: 1e15 }, 'The mean latency at which a run is given up; negative for none'),
    warmupLatencyChange: changeLimit('latency over a period that ends the warm-up'),
    warmupAcceptedChange: changeLimit('throughput over a period that ends the warm-up'),
    steadyLatencyChange: changeLimit('latency over a period that counts as steady'),
    steadyAcceptedChange: changeLimit('throughput over a period that counts as steady'),
  },
  create(rules): ScheduleMaker {
    if (rules.warmupPeriods >= rules.maxPeriods) {
      const cause = `${rules.warmupPeriods} periods of warm-up leave none of the ${rules.maxPeriods} to measure`;
      throw new InputError(`${cause}. Raise measure.maxPeriods (max_samples in a BookSim file).`);
    }
    return (gauges, state) => {
      const periods = new Periods(rules, gauges, state);
      return (cycle) => periods.review(cycle);
    };
  },
};
