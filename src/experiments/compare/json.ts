// What `compare --json` prints. A figure that a row lacks is NaN here, and null once it is JSON.
import { valuesAt } from '../sweep/experiment.ts';
import type { Comparison } from './comparison.ts';
import { notesOf } from './document.ts';
import { figureNames } from './figures.ts';
import { findingsOf, warningsOf } from './findings.ts';
import type { Row } from './row.ts';
import { scalingOf } from './scaling.ts';
import { confidence } from './statistics.ts';

const COMPARISON_SCHEMA = 1;

function rowDocument(comparison: Comparison, row: Row): object {
  const { status, message, explanation } = row.shown;
  const contest = comparison.contestOf(row);
  return {
    values: Object.fromEntries(valuesAt(comparison.dimensions, row.at).map(([{ name }, value]) => [name, value])),
    status,
    message,
    place: contest?.placeOf(row) ?? null,
    speedUp: contest?.speedUp(row) ?? null,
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

export function comparisonDocument(comparison: Comparison): object {
  const { rows, contests } = comparison;
  const indexOf = new Map(rows.map((row, index) => [row, index]));
  const scaling = scalingOf(comparison);
  const steps = scaling?.series
    .flat()
    .map(({ row, ranks, speedUp, efficiency }) => ({ row: indexOf.get(row), ranks, speedUp, efficiency }));
  return {
    schema: COMPARISON_SCHEMA,
    status: rows.some(({ ok }) => ok) ? 'ok' : rows[0].shown.status,
    rows: rows.map((row) => rowDocument(comparison, row)),
    rankings: contests.map((contest) => ({
      work: contest.work,
      figure: contest.merit.figure,
      rows: contest.rows.map((row) => indexOf.get(row)),
      baseline: contest.baseline.design,
      winners: contest.winners.map(({ design }) => design),
      breakEvenClockRatio: contest.margin?.breakEven ?? null,
      findings: findingsOf(contest),
    })),
    scaling: scaling === undefined ? null : { kind: scaling.kind, steps },
    warnings: warningsOf(comparison),
    notes: notesOf(comparison),
  };
}
