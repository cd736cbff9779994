// Which charts a comparison gets.
import type { Plot } from '../report/blocks.ts';
import {
  type Bar,
  barChart,
  type LinePoint,
  latencyLoadChart,
  lineChart,
  OFFERED_LOAD_AXIS,
} from '../report/charts.ts';
import { heatMap } from '../report/heat-map.ts';
import { changesWork, type Dimension } from '../sweep/experiment.ts';
import { type Comparison, labelOf } from './comparison.ts';
import { CYCLE_PARTS, LATENCY_PARTS, type Part } from './figures.ts';
import { LATENCY, type Row, RUN_TIME, THROUGHPUT } from './row.ts';
import { scalingOf } from './scaling.ts';
import { confidence } from './statistics.ts';
import { clocksDiffer, partsIn } from './tables.ts';
import { tradeOffPlots } from './trade-off.ts';

/** Past this many times the lowest latency a curve is a wall, and would flatten the part that matters. */
const LATENCY_SPAN = 4;

function placed(comparison: Comparison, row: Row): Pick<Bar, 'panel' | 'label'> {
  return comparison.contests.length > 0 ? { panel: row.work, label: row.design } : { panel: '', label: row.name };
}

function meritPlot(comparison: Comparison): Plot[] {
  const { rows, merit } = comparison;
  const inTime = merit === RUN_TIME && clocksDiffer(rows);
  const bars = rows
    .filter((row) => row.isMeasured(merit))
    .map((row) => {
      const unit = inTime ? row.clockMHz : 1;
      const error = confidence(row.samples(merit.figure)) / unit;
      return { ...placed(comparison, row), value: row.mean(merit.figure) / unit, error };
    });
  const titles = new Map([
    [
      RUN_TIME,
      { name: 'run-time', caption: 'Run time of the region of interest.', axis: inTime ? 'microseconds' : 'cycles' },
    ],
    [THROUGHPUT, { name: 'throughput', caption: 'Accepted load.', axis: 'flits per node per cycle' }],
    [LATENCY, { name: 'latency', caption: 'Mean packet latency below saturation.', axis: 'cycles' }],
  ]).get(merit);
  return titles === undefined || bars.length === 0 ? [] : [barChart(titles, bars)];
}

function stackPlot(comparison: Comparison, name: string, caption: string, parts: readonly Part[]): Plot[] {
  const bars = comparison.rows
    .filter(({ isSaturated }) => !isSaturated)
    .flatMap((row) =>
      parts.map(({ figure, heading }) => ({ ...placed(comparison, row), part: heading, value: row.mean(figure) })),
    );
  return bars.some(({ value }) => value > 0) ? [barChart({ name, caption, axis: 'cycles' }, bars)] : [];
}

export function scalingPlot(comparison: Comparison): Plot[] {
  const scaling = scalingOf(comparison);
  if (scaling === undefined) return [];
  const measured = scaling.series
    .flat()
    .map(({ row, work, ranks, speedUp }) => ({ panel: work, series: row.design || 'measured', x: ranks, y: speedUp }));
  const perfect = scaling.series.flatMap((steps) =>
    steps.map(({ work, ranks }) => ({ panel: work, series: 'perfect', x: ranks, y: ranks / steps[0].ranks })),
  );
  const caption = `Speed-up over the fewest ranks, in ${scaling.kind} scaling.`;
  return [
    lineChart({ name: 'scaling', caption, xAxis: 'ranks', yAxis: 'speed-up', logarithmic: true }, [
      ...measured,
      ...perfect,
    ]),
  ];
}

function isLoad(dimension: Dimension): boolean {
  return dimension.some(({ key }) => key === 'traffic.load' || key === 'trace.timeScale');
}

/** `seriesOf` names a row's curve. */
export function loadPlots(comparison: Comparison, seriesOf = (row: Row): string => row.design || 'measured'): Plot[] {
  const { rows, dimensions } = comparison;
  if (!dimensions.some(isLoad)) return [];
  const curves = (value: (row: Row) => number): LinePoint[] =>
    rows.map((row) => ({
      panel: labelOf(dimensions, row.at, (dimension) => changesWork(dimension) && !isLoad(dimension)),
      series: seriesOf(row),
      x: row.mean('offered_load'),
      y: value(row),
    }));
  const latency = (row: Row): number => row.mean(LATENCY.figure);
  const lowest = comparison
    .groupedAlong(isLoad)
    .map((curve) => Math.min(...curve.map(latency).filter(Number.isFinite)));
  const yLimit = LATENCY_SPAN * Math.max(0, ...lowest.filter(Number.isFinite));
  const caption = 'Latency against load. A curve ends where the network saturates.';
  return [
    latencyLoadChart(caption, yLimit, curves(latency)),
    lineChart(
      {
        name: 'accepted-load',
        caption: 'Accepted against offered load.',
        xAxis: OFFERED_LOAD_AXIS,
        yAxis: 'accepted load',
      },
      curves((row) => row.mean(THROUGHPUT.figure)),
    ),
  ];
}

export function overviewPlots(comparison: Comparison): Plot[] {
  const curves = loadPlots(comparison);
  return [
    ...(curves.length > 0 ? curves : meritPlot(comparison)),
    ...tradeOffPlots(comparison.contests),
    ...stackPlot(comparison, 'cycle-stacks', "Where a rank's cycles go.", CYCLE_PARTS),
    ...scalingPlot(comparison),
    ...stackPlot(comparison, 'latency-stacks', "Where a packet's cycles go.", partsIn(comparison.rows, LATENCY_PARTS)),
  ];
}

export function linkPlot(name: string, rows: readonly Row[]): Plot[] {
  const runs = rows.flatMap(({ name: panel, shown: { explanation } }) =>
    explanation?.busiestLinks.length ? [{ panel, links: explanation.links }] : [],
  );
  const subject = runs.length === 1 ? ` with ${runs[0].panel}` : '';
  const caption = `Load on each link${subject}. Traffic keeps to the right, and (0,0) is at the top left.`;
  return runs.length === 0 ? [] : [heatMap({ name, caption }, runs)];
}
