// A study's verdicts as people read them.
import { counted, listed } from '../../base/text.ts';
import { type Block, type Column, numberColumn, tableOf, textColumn, texts } from '../report/blocks.ts';
import type { Claim, Study } from './study.ts';

function figure(value: number, { unit }: Claim): string {
  return `${Number(value.toPrecision(4))}${unit}`;
}

const VERDICT_COLUMNS: readonly Column<Claim>[] = [
  textColumn('paper', (claim) => (typeof claim.paper === 'string' ? claim.paper : figure(claim.paper, claim))),
  numberColumn('measured', ({ measured }) => measured, figure),
  textColumn('holds if', ({ tolerance }) => tolerance),
  textColumn('verdict', ({ verdict }) => verdict),
];

function tally(claims: readonly Claim[]): string {
  const part = (verdict: Claim['verdict'], one: string, many: string): string[] => {
    const count = claims.filter((claim) => claim.verdict === verdict).length;
    return count === 0 ? [] : [`${count} ${count === 1 ? one : many}`];
  };
  const parts = [
    ...part('holds', 'holds', 'hold'),
    ...part('differs', 'differs', 'differ'),
    ...part('constant', 'is taken from the paper', 'are taken from the paper'),
  ];
  return `Of ${counted(claims.length, 'claim')}, ${listed(parts)}.`;
}

function opening(study: Study, quick: boolean): Block[] {
  return [...texts('title', study.name), ...texts('paragraph', `${study.paper}.`, study.method(quick))];
}

/** With one wide table, for a page. */
export function verdictPage(study: Study, claims: readonly Claim[], quick: boolean): Block[] {
  const columns = [
    textColumn<Claim>('claim', ({ claim }) => claim),
    ...VERDICT_COLUMNS,
    textColumn<Claim>('note', ({ note }) => note),
  ];
  return [...opening(study, quick), ...texts('paragraph', tally(claims)), ...tableOf('Claims', claims, columns)];
}

/** With the words first and then a narrow table, for a terminal. */
export function verdictSummary(study: Study, claims: readonly Claim[], quick: boolean): Block[] {
  const words = claims.map(({ claim, note }, index) => `${index + 1}. ${claim}. ${note}`.trim());
  const number = numberColumn<Claim>('#', (claim) => claims.indexOf(claim) + 1, String);
  return [
    ...opening(study, quick),
    ...texts('paragraph', ...words),
    ...tableOf('Verdicts', claims, [number, ...VERDICT_COLUMNS]),
    ...texts('paragraph', tally(claims)),
  ];
}
