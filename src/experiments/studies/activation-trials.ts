// What the runs of the study of gated fat trees show, as figures and as plots.
import type { FigureName } from '../compare/figures.ts';
import type { Row } from '../compare/row.ts';
import type { Plot } from '../report/blocks.ts';
import { type Bar, barChart, type LinePoint, lineChart } from '../report/charts.ts';
import {
  type Change,
  curveName,
  fullLoadName,
  type Pattern,
  scopeOf,
  TREES,
  type Tree,
  VARIANTS,
  type Variant,
} from './activation-cases.ts';
import type { ResultsByName } from './contenders.ts';

export const treeName = (tree: Tree): string => `(${[...tree].join(',')})`;
export const saving = (row: Row | undefined): number => 100 * (1 - (row?.mean('gated_leakage_share') ?? Number.NaN));
export const compensated = (row: Row): number => 100 * (row.mean('asleep_share') - row.mean('uncompensated_share'));

export class Trials {
  constructor(private readonly results: ResultsByName) {}

  atFullLoad(variant: Variant, figure: FigureName, tree: Tree, change: Change = 'usual'): number {
    return this.results[fullLoadName(variant, tree, change)].rows[0].mean(figure);
  }

  /** Throughput as a multiple of NoPG's on the same tree. */
  share(variant: Variant, change: Change = 'usual', tree: Tree = '242'): number {
    return this.atFullLoad(variant, 'accepted_load', tree, change) / this.atFullLoad('NoPG', 'accepted_load', tree);
  }

  /** By rising load, as far as the network accepts it. */
  curve(variant: Variant, pattern: Pattern = 'uniform', change: Change = 'usual'): Row[] {
    const { rows } = this.results[curveName(variant, pattern, change)];
    return rows.filter((row) => row.ok && row.mean('accepted_load') >= 0.97 * row.mean('offered_load'));
  }

  atLoad(variant: Variant, load: number, change: Change = 'usual'): Row {
    return this.results[curveName(variant, 'uniform', change)].row({ load: String(load) });
  }

  /** LPort's figure less Orig's, at each load that both accept. */
  leads(figure: (row: Row) => number): number[] {
    const lport = this.curve('LPort');
    const leads = this.curve('Orig').map((row, at) => (lport[at] ? figure(lport[at]) - figure(row) : Number.NaN));
    return leads.length > 0 ? leads : [Number.NaN];
  }

  /** Why a bypass can beat the tree that is never gated. */
  spreading(variant: Variant): string {
    const [ungated, asleep] = [this.share(variant, 'ungated'), this.share(variant, 'asleep')].map((x) => x.toFixed(2));
    return (
      `The bypass also leads round busy outputs, which NoPG cannot: with no gating it gives ${ungated}x. ` +
      `If it leads only round sleeping ones (routing.bypassWhen=asleep), it gives ${asleep}x at 3 cycles.`
    );
  }
}

export function plots(results: ResultsByName, quick: boolean): Plot[] {
  const trials = new Trials(results);
  const xAxis = 'offered load (flits per node per cycle)';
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
    lineChart(
      {
        name: 'latency-load',
        caption: 'Latency against uniform load in (2,4,2).',
        xAxis,
        yAxis: 'packet latency (cycles)',
        yLimit: 120,
      },
      curves(VARIANTS, ['uniform'], (row) => row.mean('packet_latency_cycles')),
    ),
    lineChart(
      {
        name: 'compensated-sleep',
        caption: "The inputs' time in sleeps that break even.",
        xAxis,
        yAxis: 'share of the time (%)',
      },
      curves(['Orig', 'LPort'], patterns, compensated),
    ),
    lineChart(
      {
        name: 'leakage',
        caption: "The inputs' leakage, with the overhead of switching.",
        xAxis,
        yAxis: "share of NoPG's (%)",
      },
      curves(['Orig', 'LPort'], patterns, (row) => 100 - saving(row)),
    ),
  ];
}
