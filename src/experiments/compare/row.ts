import { mean } from '../../base/numbers.ts';
import type { Coordinates } from '../sweep/experiment.ts';
import type { Machine } from '../sweep/fit.ts';
import { IDEAL, type Point } from '../sweep/plan.ts';
import type { FigureName } from './figures.ts';
import type { Measures } from './measures.ts';

export interface Run extends Measures {
  readonly point: Point;
  /** The same run with the ideal router, if that ended well. */
  readonly ideal: Measures | undefined;
}

/** The figure by which rows are ranked. */
export interface Merit {
  readonly figure: FigureName;
  readonly heading: string;
  readonly digits: number;
  /** What the winner has. */
  readonly praise: string;
  /** A rate is better when it is higher, and a number of cycles when it is lower. */
  readonly isRate: boolean;
}

export const RUN_TIME: Merit = {
  figure: 'region_cycles',
  heading: 'cycles',
  digits: 0,
  praise: 'the shortest run',
  isRate: false,
};
export const LATENCY: Merit = {
  figure: 'packet_latency_cycles',
  heading: 'latency',
  digits: 2,
  praise: 'the lowest latency',
  isRate: false,
};
export const THROUGHPUT: Merit = {
  figure: 'accepted_load',
  heading: 'throughput',
  digits: 4,
  praise: 'the highest throughput',
  isRate: true,
};

/** One combination of the axes' values, with all its repeats. A figure that it lacks is NaN. */
export class Row {
  readonly at: Coordinates;
  /** The first repeat that failed, or else the first. */
  readonly shown: Run;
  /** Undefined if the point was refused. */
  readonly machine: Machine | undefined;

  /** `design` and `work` name the row by the axes that are ranked, and by the others. */
  constructor(
    readonly runs: readonly Run[],
    readonly design: string,
    readonly work: string,
  ) {
    this.shown = runs.find(({ status }) => status !== 'ok') ?? runs[0];
    this.at = this.shown.point.at;
    this.machine = this.shown.point.machine;
  }

  get ok(): boolean {
    return this.shown.status === 'ok';
  }

  get name(): string {
    return [this.design, this.work].filter(Boolean).join(' for ');
  }

  get isIdeal(): boolean {
    return this.machine?.router === IDEAL;
  }

  get isSaturated(): boolean {
    return this.mean('saturated') > 0;
  }

  get clockMHz(): number {
    return this.machine?.clockMHz ?? Number.NaN;
  }

  samples(figure: FigureName): number[] {
    return this.runs.map(({ figures }) => (this.ok ? (figures[figure] ?? Number.NaN) : Number.NaN));
  }

  mean(figure: FigureName): number {
    return mean(this.samples(figure));
  }

  /** One of the router design's own counters. */
  counter(name: string): number {
    return mean(this.runs.map(({ counters }) => counters[name] ?? Number.NaN));
  }

  /** Whether the row has a value that can be set against others. */
  isMeasured(merit: Merit): boolean {
    return Number.isFinite(this.cost(merit)) && !(merit === LATENCY && this.isSaturated);
  }

  /** Cycles for the work, or for a flit of it. */
  cycleCost({ figure, isRate }: Merit): number {
    return isRate ? 1 / this.mean(figure) : this.mean(figure);
  }

  /** The same in microseconds, at the row's own clock. */
  cost(merit: Merit): number {
    return this.cycleCost(merit) / this.clockMHz;
  }

  /** The row's figure over that of the ideal router at the same clock, less 1. */
  fromIdeal(merit: Merit): number {
    const ideal = mean(this.runs.map((run) => run.ideal?.figures[merit.figure] ?? Number.NaN));
    return this.isMeasured(merit) ? this.mean(merit.figure) / ideal - 1 : Number.NaN;
  }
}
