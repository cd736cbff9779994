import { geometricMean } from '../../base/numbers.ts';
import { groupBy, grouped, percent } from '../../base/text.ts';
import type { BusyLink } from '../explain/network-watch.ts';
import { type Column, numberColumn, type Table, tableOf, textColumn } from '../report/blocks.ts';
import type { Comparison } from './comparison.ts';
import type { Contest } from './contest.ts';
import { CYCLE_PARTS, type FigureName, LATENCY_PARTS, type Part } from './figures.ts';
import { LATENCY, type Merit, type Row, RUN_TIME } from './row.ts';
import type { Scaling } from './scaling.ts';
import { confidence } from './statistics.ts';

type Format = (value: number) => string;

/** System calls get a column only if they take this share of the cycles somewhere. */
const VISIBLE_SHARE = 0.0005;
const NAMED_FLOWS = 3;

function fixed(digits: number): Format {
  return digits === 0 ? grouped : (value): string => value.toFixed(digits);
}

function signedPercent(share: number): string {
  return `${share < 0 ? '-' : '+'}${Math.abs(100 * share).toFixed(1)}%`;
}

function figureColumn(heading: string, figure: FigureName, digits: number): Column<Row> {
  return numberColumn(heading, (row) => row.mean(figure), fixed(digits));
}

export function clocksDiffer(rows: readonly Row[]): boolean {
  return new Set(rows.flatMap(({ machine }) => machine?.clockMHz ?? [])).size > 1;
}

function networkMHz({ machine }: Row): number {
  return Number(machine?.config['clock.nocMHz']);
}

/** Whether the clock that the rows' cycles count is not always the network's. */
export function hasSecondClock(rows: readonly Row[]): boolean {
  return rows.some((row) => row.machine !== undefined && networkMHz(row) !== row.clockMHz);
}

function meritColumns(merit: Merit, rows: readonly Row[]): Column<Row>[] {
  const column = (heading: string, value: (row: Row) => number, digits: number): Column<Row> =>
    numberColumn(heading, (row) => (row.isMeasured(merit) ? value(row) : undefined), fixed(digits));
  const inTime = merit.isRate
    ? column('flits/us', (row) => 1 / row.cost(merit), 1)
    : column('time (ns)', (row) => 1000 * row.cost(merit), merit.digits);
  return [
    column(merit.heading, (row) => row.mean(merit.figure), merit.digits),
    column('+/-', (row) => confidence(row.samples(merit.figure)), merit.digits),
    ...(clocksDiffer(rows) ? [column('MHz', ({ clockMHz }) => clockMHz, 0), inTime] : []),
    ...(hasSecondClock(rows) ? [column('NoC MHz', networkMHz, 0)] : []),
    ...(merit === LATENCY ? [figureColumn('accepted', 'accepted_load', 4)] : []),
    figureColumn('knee', 'saturation_load', 3),
    figureColumn('zero-load', 'zero_load_latency_cycles', 1),
  ];
}

function closingColumns(merit: Merit, contest?: Contest): Column<Row>[] {
  const remark = (row: Row): string => {
    if (!row.ok) return row.shown.status;
    if (merit === LATENCY && row.isSaturated) return 'saturated';
    return row === contest?.baseline ? 'baseline' : '';
  };
  return [
    numberColumn('vs ideal', (row) => row.fromIdeal(merit), signedPercent),
    numberColumn(
      'storage (bits)',
      ({ isIdeal, machine }) => (isIdeal ? undefined : machine?.storageBits),
      (bits, row) => `${contest?.storageDiffers(row) ? '* ' : ''}${grouped(bits)}`,
    ),
    figureColumn('pJ/flit', 'energy_per_flit_pj', 1),
    textColumn('', remark),
  ];
}

export function rankingTable(contest: Contest, label: Column<Row>): Table[] {
  const { rows, merit } = contest;
  return tableOf('Ranking', rows, [
    numberColumn('#', (row) => contest.placeOf(row), grouped),
    label,
    ...meritColumns(merit, rows),
    numberColumn('speed-up', (row) => contest.speedUp(row), fixed(3)),
    ...closingColumns(merit, contest),
  ]);
}

/** For a sweep that varies only the work, so that there is nothing to rank. */
export function plainTable({ rows, merit }: Comparison, label: Column<Row>): Table[] {
  return tableOf('Results', rows, [label, ...meritColumns(merit, rows), ...closingColumns(merit)]);
}

export function cycleTable(rows: readonly Row[], label: Column<Row>): Table[] {
  const share = (row: Row, figure: FigureName): number => row.mean(figure) / row.mean(RUN_TIME.figure);
  const split = rows.filter((row) => Number.isFinite(share(row, 'compute_cycles')));
  const parts = CYCLE_PARTS.filter(
    ({ figure }) => figure !== 'io_cycles' || split.some((row) => share(row, figure) >= VISIBLE_SHARE),
  );
  const columns = parts.map(({ heading, figure }) => numberColumn<Row>(heading, (row) => share(row, figure), percent));
  return tableOf("A rank's cycles", split, [label, ...columns]);
}

/** A part that only some designs have is left out if none of these does. */
export function partsIn(rows: readonly Row[], parts: readonly Part[]): Part[] {
  return parts.filter(({ figure }) => figure !== 'wakeup_cycles' || rows.some((row) => row.mean(figure) > 0));
}

export function latencyTable(rows: readonly Row[], label: Column<Row>): Table[] {
  const split = rows.filter((row) => Number.isFinite(row.mean('pipeline_cycles')) && !row.isSaturated);
  const parts = partsIn(split, LATENCY_PARTS).map(({ heading, figure }) => figureColumn(heading, figure, 1));
  const inTime = numberColumn<Row>('in ns', (row) => 1e9 * row.mean('packet_latency_seconds'), fixed(1));
  const whole = [figureColumn('latency', LATENCY.figure, 1), ...(hasSecondClock(rows) ? [inTime] : [])];
  return tableOf("A packet's cycles", split, [label, ...whole, ...parts]);
}

/** The highest priority that packets had, and the lowest. */
export function priorityTable(rows: readonly Row[], label: Column<Row>): Table[] {
  const ranked = rows.filter((row) => Number.isFinite(row.mean('top_priority_latency_cycles')));
  const columns = (['top', 'bottom'] as const).flatMap((end) => [
    figureColumn(`${end} priority`, `${end}_priority_latency_cycles`, 1),
    figureColumn('jitter', `${end}_priority_jitter_cycles`, 1),
    figureColumn('max', `${end}_priority_max_cycles`, 0),
  ]);
  return tableOf('Latency by priority', ranked, [label, ...columns]);
}

function heaviestFlows({ flows, flits }: BusyLink): string {
  const share = (part: number): string => Math.min(100, (100 * part) / flits).toFixed(0);
  return flows
    .slice(0, NAMED_FLOWS)
    .map((flow) => `${flow.source}>${flow.destination} ${share(flow.flits)}%`)
    .join(', ');
}

export function linkTable({ design, work, shown: { explanation } }: Row): Table[] {
  return tableOf(`Busiest links with ${design || work}`, explanation?.busiestLinks ?? [], [
    textColumn('link', ({ name }) => name),
    numberColumn('busy', ({ utilisation }) => utilisation, percent),
    numberColumn('flows', ({ flowCount }) => flowCount, grouped),
    textColumn(`heaviest flows (node>node, ${explanation?.flowsAreExact ? '' : 'estimated '}share)`, heaviestFlows),
  ]);
}

/** Each design over all contests. A case counts if both the design and the baseline have a value in it. */
export function overallTable({ contests }: Comparison, heading: string): Table[] {
  const entries = contests.flatMap((contest) => contest.rows.map((row) => ({ contest, row })));
  const standings = [...groupBy(entries, ({ row }) => row.design)]
    .map(([design, cases]) => ({
      design,
      wins: cases.filter(({ contest, row }) => contest.winners.includes(row)).length,
      speedUps: cases.map(({ contest, row }) => contest.speedUp(row)).filter(Number.isFinite),
    }))
    .sort(
      (a, b) => b.speedUps.length - a.speedUps.length || geometricMean(b.speedUps) - geometricMean(a.speedUps) || 0,
    );
  return tableOf('Speed-up over the baseline in all cases', standings, [
    textColumn(heading, ({ design }) => design),
    numberColumn('wins', ({ wins }) => wins, grouped),
    numberColumn('cases', ({ speedUps }) => speedUps.length, grouped),
    numberColumn('geometric mean', ({ speedUps }) => geometricMean(speedUps), fixed(3)),
    numberColumn('least', ({ speedUps }) => Math.min(...speedUps), fixed(3)),
    numberColumn('most', ({ speedUps }) => Math.max(...speedUps), fixed(3)),
  ]);
}

export function scalingTable({ kind, series }: Scaling, designHeading: string): Table[] {
  return tableOf(`${kind === 'weak' ? 'Weak' : 'Strong'} scaling`, series.flat(), [
    textColumn('work', ({ work }) => work),
    textColumn(designHeading, ({ row }) => row.design),
    textColumn('step', ({ step }) => step),
    numberColumn('cycles', ({ row }) => row.mean(RUN_TIME.figure), grouped),
    numberColumn('speed-up', ({ speedUp }) => speedUp, fixed(2)),
    numberColumn('efficiency', ({ efficiency }) => efficiency, percent),
  ]);
}
