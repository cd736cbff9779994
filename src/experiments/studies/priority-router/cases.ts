// The runs of the study priority-router, and the figures that are read from them.
import { percentAbove } from '../../../base/numbers.ts';
import type { PriorityRouter } from '../../../noc/queues/priority-cost.ts';
import type { Comparison } from '../../compare/comparison.ts';
import type { FigureName } from '../../compare/figures.ts';
import type { Row } from '../../compare/row.ts';
import { axisOf, type Experiment } from '../../sweep/experiment.ts';
import { measuring, overLoads } from '../shared/measuring.ts';

export const ROUTERS: readonly PriorityRouter[] = ['priority', 'priority-inherit', 'vc-steal'];

/** The loads end near saturation, and the quick study has only the last one or two. */
export const CASES = {
  uniform: { pattern: 'uniform', vcs: 2, loads: [0.06, 0.12, 0.15, 0.18, 0.21] },
  transpose: { pattern: 'transpose', vcs: 2, loads: [0.03, 0.05, 0.07, 0.09] },
  'bit-complement': { pattern: 'bit-complement', vcs: 2, loads: [0.04, 0.07, 0.1, 0.12] },
  'uniform, 4 VCs': { pattern: 'uniform', vcs: 4, loads: [0.12, 0.18] },
  'transpose, overloaded': { pattern: 'transpose', vcs: 2, loads: [0.3] },
};
export type Case = keyof typeof CASES;
type Results = Record<Case, Comparison>;

function loadsOf(name: Case, quick: boolean): number[] {
  return CASES[name].loads.slice(quick ? (name === 'uniform' || name === 'transpose' ? -2 : -1) : 0);
}

export function experimentOf(name: Case, quick: boolean): Experiment {
  const cycles = (quick ? 8000 : 40_000) / (name === 'transpose, overloaded' ? 5 : 1);
  return {
    dimensions: [[axisOf('router.name', ROUTERS, 'router')], overLoads(loadsOf(name, quick))],
    settings: {
      size: '8x8',
      'router.vcs': CASES[name].vcs,
      'router.bufferFlits': 4,
      'link.flitBits': 128,
      'pattern.name': CASES[name].pattern,
      'traffic.packetFlits': 5,
      'traffic.priority': '0-15',
      'traffic.sendToSelf': false,
      ...measuring(cycles / 10, cycles),
    },
  };
}

export type Metric = FigureName | 'inversions';

/** Inversions are for each cycle, since runs differ in length. */
function measure(row: Row, metric: Metric): number {
  return metric === 'inversions' ? row.counter(metric) / row.mean('cycles') : row.mean(metric);
}

/** The figures of one case. */
export class Findings {
  readonly loads: readonly number[];

  constructor(
    private readonly results: Results,
    private readonly name: Case,
    quick: boolean,
  ) {
    this.loads = loadsOf(name, quick);
  }

  value(router: PriorityRouter, metric: Metric, load: number = Math.max(...this.loads)): number {
    return measure(this.results[this.name].row({ router, load: String(load) }), metric);
  }

  /** Against the baseline, in percent. */
  change(router: PriorityRouter, metric: Metric, load?: number): number {
    return percentAbove(this.value(router, metric, load), this.value('priority', metric, load));
  }

  changes(router: PriorityRouter, metric: Metric, leastLoad: number = 0): number[] {
    return this.loads.filter((load) => load >= leastLoad).map((load) => this.change(router, metric, load));
  }

  /** What stealing takes off the baseline's figure. */
  gain(metric: Metric, load?: number): number {
    return this.value('priority', metric, load) - this.value('vc-steal', metric, load);
  }
}
