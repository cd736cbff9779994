// Speed-up and efficiency, where one dimension of a sweep changes the number of ranks.
import { changesProblem, changesScale, changesWork, type Dimension } from '../sweep/experiment.ts';
import { type Comparison, labelOf } from './comparison.ts';
import { type Row, RUN_TIME } from './row.ts';

export interface ScalingStep {
  readonly row: Row;
  /** The row by the dimension that scales, and by the other work that it does. */
  readonly step: string;
  readonly work: string;
  readonly ranks: number;
  /** Over the fewest ranks. In weak scaling it allows for the work, which is taken to grow with the ranks. */
  readonly speedUp: number;
  readonly efficiency: number;
}

export interface Scaling {
  /** Weak if the problem moves together with the ranks. */
  readonly kind: 'strong' | 'weak';
  /** Each is one design on one work, by rising ranks. */
  readonly series: readonly (readonly ScalingStep[])[];
}

function ranksOf({ machine }: Row): number {
  return machine?.ranks ?? 0;
}

function scalingAlong(comparison: Comparison, scaled: Dimension): Scaling {
  const { dimensions } = comparison;
  const kind = scaled.some(changesProblem) ? 'weak' : 'strong';
  const stepOf = (row: Row, first: Row): ScalingStep => {
    const growth = ranksOf(row) / ranksOf(first);
    const speedUp = (first.cost(RUN_TIME) / row.cost(RUN_TIME)) * (kind === 'weak' ? growth : 1);
    return {
      row,
      step: labelOf(dimensions, row.at, (dimension) => dimension === scaled),
      work: labelOf(dimensions, row.at, (dimension) => dimension !== scaled && changesWork(dimension)),
      ranks: ranksOf(row),
      speedUp,
      efficiency: speedUp / growth,
    };
  };
  const series = comparison
    .groupedAlong((dimension) => dimension === scaled)
    .map((rows) => rows.filter(({ ok }) => ok).sort((a, b) => ranksOf(a) - ranksOf(b)))
    .filter((rows) => new Set(rows.map(ranksOf)).size > 1)
    .map((rows) => rows.map((row) => stepOf(row, rows[0])));
  return { kind, series };
}

export function scalingOf(comparison: Comparison): Scaling | undefined {
  if (comparison.kind !== 'program') return undefined;
  return comparison.dimensions
    .filter((dimension) => dimension.some(changesScale))
    .map((dimension) => scalingAlong(comparison, dimension))
    .find(({ series }) => series.length > 0);
}
