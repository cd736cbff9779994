// Energy against time: which designs nothing beats on both, and what each saves and costs beside the baseline.
import { groupBy } from '../../base/text.ts';
import { formatEnergy } from '../../noc/energy.ts';
import { type Column, numberColumn, type Plot, type Table, tableOf, textColumn } from '../report/blocks.ts';
import { isUnbeaten, type Mark, scatterChart } from '../report/scatter.ts';
import type { Contest } from './contest.ts';
import type { FigureName } from './figures.ts';
import { someOf } from './findings.ts';
import { LATENCY, type Merit, type Row, RUN_TIME, THROUGHPUT } from './row.ts';

/** A design's energy is worth a sentence if it differs from the baseline's by this share. */
const NOTABLE = 0.01;
const MOST_SENTENCES = 6;
const PJ_PER_MW_US = 1000;

/** Of a program's region of interest. Runs of traffic differ in length, so theirs is for each flit. */
function energyOf(row: Row, part: FigureName = 'energy_pj'): number {
  return row.mean(part) / (row.shown.point.recipe.work.kind === 'program' ? 1 : row.mean('flits'));
}

/** With enough digits to show a small share. */
function share(value: number): string {
  const size = 100 * Math.abs(value);
  return `${size === 0 || size >= 1 ? size.toFixed(1) : Number(size.toPrecision(2)).toFixed(size < 0.01 ? 4 : 2)}%`;
}

function signed(value: number): string {
  return `${value < 0 ? '-' : '+'}${share(value)}`;
}

function nounOf(merit: Merit): string {
  return merit === RUN_TIME ? 'time' : merit.heading;
}

export class TradeOff {
  /** The contenders that have an energy, the fastest first. */
  readonly rows: readonly Row[];
  /** Those that no other is at least as good as on both counts, and better than on one. */
  readonly unbeaten: readonly Row[];

  constructor(private readonly contest: Contest) {
    const { contenders, merit } = contest;
    this.rows = contenders.filter((row) => energyOf(row) > 0);
    const points = this.rows.map((row) => ({ x: row.cost(merit), y: energyOf(row) }));
    this.unbeaten = this.rows.filter((_, at) => isUnbeaten(points[at], points));
  }

  /** Whether energy says anything that the ranking does not. */
  get matters(): boolean {
    const energies = this.rows.map((row) => energyOf(row));
    return Math.max(...energies) / Math.min(...energies) - 1 >= NOTABLE;
  }

  /** A row's energy over the baseline's, less 1. */
  energyChange(row: Row): number {
    return this.rows.includes(this.contest.baseline) ? energyOf(row) / energyOf(this.contest.baseline) - 1 : Number.NaN;
  }

  findings(): string[] {
    if (this.rows.length < 2 || !this.matters) return [];
    const notable = this.rows
      .filter((row) => Math.abs(this.energyChange(row)) >= NOTABLE)
      .sort((a, b) => energyOf(a) - energyOf(b))
      .slice(0, MOST_SENTENCES);
    const names = someOf(this.unbeaten.map(({ design }) => design));
    const changes = notable.map((row, index) => this.clauseOn(row, index === 0 ? "the network's energy" : 'it'));
    const both = `both energy and ${nounOf(this.contest.merit)}`;
    return [
      ...(notable.length > 0 ? [`Against ${this.contest.baseline.design}, ${changes.join('; ')}.`] : []),
      this.unbeaten.length > 1 ? `No design beats these on ${both}: ${names}.` : `The best on ${both} is ${names}.`,
      ...notable.slice(0, 1).flatMap((row) => this.caveatOn(row)),
    ];
  }

  table(label: Column<Row>): Table[] {
    const { merit, baseline } = this.contest;
    const part = (heading: string, figure: FigureName): Column<Row> => {
      const isAbsent = this.rows.every((row) => energyOf(row, figure) === 0);
      return numberColumn(heading, (row) => (isAbsent ? undefined : energyOf(row, figure)), formatEnergy);
    };
    const change = (heading: string, of: (row: Row) => number): Column<Row> =>
      numberColumn(heading, (row) => (row === baseline ? undefined : of(row)), signed);
    return tableOf(merit === RUN_TIME ? "The network's energy" : 'Energy for each flit', this.rows, [
      label,
      part('total', 'energy_pj'),
      part('dynamic', 'dynamic_energy_pj'),
      part('leakage', 'leakage_energy_pj'),
      part('switching', 'overhead_energy_pj'),
      numberColumn('asleep', (row) => row.mean('asleep_share'), share),
      change('energy', (row) => this.energyChange(row)),
      change(nounOf(merit), (row) => this.meritChange(row)),
      textColumn('', (row) => (this.unbeaten.includes(row) ? 'unbeaten' : '')),
    ]);
  }

  marks(): Mark[] {
    const { merit, work } = this.contest;
    const xOf = (row: Row): number =>
      merit.isRate ? 1 / row.cost(merit) : row.cost(merit) * (merit === LATENCY ? 1000 : 1);
    return this.rows.map((row) => ({
      panel: work,
      label: row.design,
      x: xOf(row),
      y: energyOf(row) / (merit === RUN_TIME ? 1000 : 1),
      isBest: this.unbeaten.includes(row),
    }));
  }

  /** A row's time, latency or throughput over the baseline's, less 1. */
  private meritChange(row: Row): number {
    const speedUp = this.contest.speedUp(row);
    return (this.contest.merit.isRate ? speedUp : 1 / speedUp) - 1;
  }

  private clauseOn(row: Row, whole: string): string {
    const [energy, change] = [this.energyChange(row), this.meritChange(row)];
    const spends = energy < 0 ? `saves ${share(energy)} of` : `adds ${share(energy)} to`;
    const takes = change === 0 ? 'the same' : `${share(change)} ${change > 0 ? 'more' : 'less'}`;
    return `${row.design} ${spends} ${whole}, with ${takes} ${nounOf(this.contest.merit)}`;
  }

  /** The cores draw power too while they wait for a slower network. */
  private caveatOn(row: Row): string[] {
    const { merit, baseline } = this.contest;
    const [saved, microseconds] = [energyOf(baseline) - energyOf(row), row.cost(merit) - baseline.cost(merit)];
    if (merit !== RUN_TIME || saved <= 0 || microseconds <= 0) return [];
    const milliwatts = saved / microseconds / PJ_PER_MW_US;
    const power =
      milliwatts < 1000 ? `${Number(milliwatts.toPrecision(2))} mW` : `${Number((milliwatts / 1000).toPrecision(2))} W`;
    return [`The longer run undoes the saving of ${row.design} if the rest of the chip draws over ${power}.`];
  }
}

/** One plot for the contests of each merit. */
export function tradeOffPlots(contests: readonly Contest[]): Plot[] {
  const axes = new Map([
    [RUN_TIME, { name: 'energy-time', xAxis: 'run time (microseconds)', yAxis: "the network's energy (nJ)" }],
    [LATENCY, { name: 'energy-latency', xAxis: 'packet latency (ns)', yAxis: 'energy for each flit (pJ)' }],
    [
      THROUGHPUT,
      { name: 'energy-throughput', xAxis: 'flits per node per microsecond', yAxis: 'energy for each flit (pJ)' },
    ],
  ]);
  const weighed = contests.filter(({ tradeOff }) => tradeOff.rows.length > 1);
  return [...groupBy(weighed, ({ merit }) => merit)].flatMap(([merit, alike]) => {
    const titles = axes.get(merit);
    const caption = `Energy against ${nounOf(merit)}. Nothing beats a filled point on both. The axes do not start at 0.`;
    return titles === undefined
      ? []
      : scatterChart(
          { ...titles, caption },
          alike.flatMap(({ tradeOff }) => tradeOff.marks()),
        );
  });
}
