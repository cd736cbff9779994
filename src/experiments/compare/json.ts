// What `compare --json` prints. A figure that a row lacks is NaN here, and null once it is JSON.
import type { RouterCost } from '../../noc/router/router.ts';
import type { BusyLink } from '../explain/network-watch.ts';
import { valuesAt } from '../sweep/experiment.ts';
import type { Comparison } from './comparison.ts';
import { energyNotesOf, notesOf } from './document.ts';
import { figureNames } from './figures.ts';
import { findingsOf, warningsOf } from './findings.ts';
import type { Row } from './row.ts';
import { scalingOf } from './scaling.ts';
import { confidence } from './statistics.ts';

const COMPARISON_SCHEMA = 1;

/** One combination of the varied values. Figures are means over its repeats. */
export interface RowDocument {
  readonly values: Readonly<Record<string, string>>;
  readonly status: string;
  readonly message: string | null;
  readonly place: number | null;
  readonly speedUp: number | null;
  /** Whether no design that did the same work beats it on both energy and time. */
  readonly unbeaten: boolean | null;
  readonly fromIdeal: number | null;
  readonly confidence: number | null;
  readonly clockMHz: number | null;
  readonly storageBits: number | null;
  readonly storageDiffers: boolean;
  readonly paperCost: RouterCost | null;
  /** By the columns of results.csv. */
  readonly figures: Readonly<Record<string, number | null>>;
  readonly busiestLinks: readonly BusyLink[];
  /** The names of its files in the folder `runs`. */
  readonly runs: readonly string[];
}

/** Rows are named by their place in `rows`. */
export interface ComparisonDocument {
  readonly schema: number;
  readonly status: string;
  readonly rows: readonly RowDocument[];
  readonly rankings: readonly {
    readonly work: string;
    readonly figure: string;
    readonly rows: readonly number[];
    readonly baseline: string;
    readonly winners: readonly string[];
    readonly breakEvenClockRatio: number | null;
    readonly findings: readonly string[];
  }[];
  readonly scaling: {
    readonly kind: string;
    readonly steps: readonly { row: number; ranks: number; speedUp: number | null; efficiency: number | null }[];
  } | null;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

function rowDocument(comparison: Comparison, row: Row): RowDocument {
  const { status, message, explanation } = row.shown;
  const contest = comparison.contestOf(row);
  return {
    values: Object.fromEntries(valuesAt(comparison.dimensions, row.at).map(([{ name }, value]) => [name, value])),
    status,
    message,
    place: contest?.placeOf(row) ?? null,
    speedUp: contest?.speedUp(row) ?? null,
    unbeaten: contest?.tradeOff.unbeaten.includes(row) ?? null,
    fromIdeal: comparison.fromIdeal(row),
    confidence: confidence(row.samples((contest ?? comparison).merit.figure)),
    clockMHz: row.clockMHz,
    storageBits: row.machine?.storageBits ?? null,
    storageDiffers: contest?.storageDiffers(row) ?? false,
    paperCost: row.machine?.cost ?? null,
    figures: Object.fromEntries(figureNames(comparison.kind).map((figure) => [figure, row.mean(figure)])),
    busiestLinks: explanation?.busiestLinks ?? [],
    runs: row.runs.flatMap(({ point }) => point.job?.key ?? []),
  };
}

export function comparisonDocument(comparison: Comparison): ComparisonDocument {
  const { rows, contests } = comparison;
  const places = new Map(rows.map((row, index) => [row, index]));
  const indexOf = (row: Row): number => places.get(row) as number;
  const scaling = scalingOf(comparison);
  const steps = (scaling?.series ?? [])
    .flat()
    .map(({ row, ranks, speedUp, efficiency }) => ({ row: indexOf(row), ranks, speedUp, efficiency }));
  return {
    schema: COMPARISON_SCHEMA,
    status: rows.some(({ ok }) => ok) ? 'ok' : rows[0].shown.status,
    rows: rows.map((row) => rowDocument(comparison, row)),
    rankings: contests.map((contest) => ({
      work: contest.work,
      figure: contest.merit.figure,
      rows: contest.rows.map(indexOf),
      baseline: contest.baseline.design,
      winners: contest.winners.map(({ design }) => design),
      breakEvenClockRatio: contest.margin?.breakEven ?? null,
      findings: [...findingsOf(contest), ...contest.tradeOff.findings()],
    })),
    scaling: scaling === undefined ? null : { kind: scaling.kind, steps },
    warnings: warningsOf(comparison),
    notes: [...notesOf(comparison), ...energyNotesOf(comparison)],
  };
}
