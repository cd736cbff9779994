import type { Row } from '../../compare/row.ts';
import type { Plot } from '../../report/blocks.ts';
import {
  type Bar,
  barChart,
  type LinePoint,
  latencyLoadChart,
  lineChart,
  OFFERED_LOAD_AXIS,
} from '../../report/charts.ts';
import type { ResultsByName } from '../study.ts';
import { type Change, type Pattern, scopeOf, TREES, type Tree, VARIANTS, type Variant } from './cases.ts';
import { compensated, saving, Trials, treeName } from './trials.ts';

export function plots(results: ResultsByName, quick: boolean): Plot[] {
  const trials = new Trials(results);
  const curves = (variants: readonly Variant[], patterns: readonly Pattern[], y: (row: Row) => number): LinePoint[] =>
    patterns.flatMap((panel) =>
      variants.flatMap((series) =>
        trials.curve(series, panel).map((row) => ({ panel, series, x: row.mean('offered_load'), y: y(row) })),
      ),
    );
  const { patterns } = scopeOf(quick);
  const bars = (panel: string, tree: Tree, change: Change): Bar[] =>
    VARIANTS.map((label) => ({
      panel,
      label,
      value: trials.atFullLoad(label, 'accepted_load', tree, label === 'NoPG' ? 'usual' : change),
    }));
  return [
    barChart(
      {
        name: 'throughput',
        caption: 'Accepted uniform load, by tree and wake-up time.',
        axis: 'flits per node per cycle',
        sharedScale: true,
      },
      [
        ...TREES.flatMap((tree) => bars(`${treeName(tree)}, 3 cycles`, tree, 'usual')),
        ...bars('(2,4,2), 6 cycles', '242', 'slow'),
      ],
    ),
    latencyLoadChart(
      'Latency against uniform load in (2,4,2).',
      120,
      curves(VARIANTS, ['uniform'], (row) => row.mean('packet_latency_cycles')),
    ),
    lineChart(
      {
        name: 'compensated-sleep',
        caption: "The inputs' time in sleeps that break even.",
        xAxis: OFFERED_LOAD_AXIS,
        yAxis: 'share of the time (%)',
      },
      curves(['Orig', 'LPort'], patterns, compensated),
    ),
    lineChart(
      {
        name: 'leakage',
        caption: "The inputs' leakage, with the overhead of switching.",
        xAxis: OFFERED_LOAD_AXIS,
        yAxis: "share of NoPG's (%)",
      },
      curves(['Orig', 'LPort'], patterns, (row) => 100 - saving(row)),
    ),
  ];
}
