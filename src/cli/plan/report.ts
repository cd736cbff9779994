import { printable, quote } from '../../base/errors.ts';
import { percentAbove } from '../../base/numbers.ts';
import { alignedRows, grouped, wrap } from '../../base/text.ts';
import type { Figures, Fit } from '../../experiments/fitting.ts';
import type { Proposal } from '../../planning/planner.ts';
import { pluginPaths } from '../../toolchain/plugins/known-designs.ts';
import { commandText } from '../command-line.ts';
import { terminalWidth } from '../screen.ts';
import type { Subject } from './subjects.ts';

/** A change below this many percent is noise. */
const NOTICEABLE = 0.5;

const amount = (value: number): string => (value >= 1000 ? grouped(value) : String(Number(value.toPrecision(4))));

function decimals(digits: number): (value: number) => string {
  return (value) => value.toFixed(digits);
}

const ROWS: readonly [keyof Figures, string, (value: number) => string][] = [
  ['cycles', 'cycles', grouped],
  ['regionCycles', 'in the region of interest', grouped],
  ['packetLatency', 'packet latency, cycles', decimals(1)],
  ['throughput', 'throughput, flits/cycle/sender', decimals(3)],
  ['zeroLoadLatency', 'latency when idle, cycles', decimals(1)],
  ['meanLinks', 'links crossed, on average', decimals(2)],
  ['largestLoad', 'load on the busiest link', amount],
  ['relayedPackets', 'packets relayed', grouped],
];

function change(before: number, after: number): string {
  const size = Math.abs(percentAbove(after, before)).toFixed(1);
  return before === 0 || size === '0.0' ? '' : `${after > before ? '+' : '-'}${size}%`;
}

function table(before: Figures, after: Figures, { hardware = [] }: Proposal): string[] {
  const rows = ROWS.flatMap(([key, label, format]) => {
    const [old, now] = [before[key], after[key]];
    return typeof old === 'number' && typeof now === 'number'
      ? [[label, format(old), format(now), change(old, now)]]
      : [];
  });
  for (const { label, before: old, after: now } of hardware)
    rows.push([label, amount(old), amount(now), change(old, now)]);
  return alignedRows([['', 'before', 'after', 'change'], ...rows], [1, 2, 3]).map((row) => `  ${row}`);
}

/** The `figure` that counts for a program, a task graph and a trace, each known by a `key` that it is the first to have. */
const MERITS = [
  { key: 'regionCycles', figure: 'cycles', name: 'the run', less: 'shorter', more: 'longer' },
  { key: 'throughput', figure: 'throughput', name: 'the throughput', less: 'lower', more: 'higher' },
  { key: 'packetLatency', figure: 'packetLatency', name: 'the latency', less: 'lower', more: 'higher' },
] as const;

function verdict(before: Figures, after: Figures): string[] {
  const { figure, name, less, more } = MERITS.find(({ key }) => before[key] !== undefined) ?? MERITS[0];
  const percent = percentAbove(after[figure] ?? Number.NaN, before[figure] ?? Number.NaN);
  if (!Number.isFinite(percent)) return [];
  if (Math.abs(percent) < NOTICEABLE) return [`The plan makes hardly any difference to ${name}.`];
  return [`The plan makes ${name} ${Math.abs(percent).toFixed(1)}% ${percent < 0 ? less : more}.`];
}

function searchText({ proposal, searchSeconds, timedOut }: Fit): string {
  const { objective, cost, lowerBound, optimal } = proposal;
  return [
    `The search looked for the least ${objective}, and found ${amount(cost)} in ${searchSeconds.toFixed(1)} s.`,
    optimal ? 'That is optimal.' : `A better plan may exist, but none below ${amount(lowerBound)}.`,
    ...(timedOut ? ['The clock ended the search, so another run may give another answer.'] : []),
  ].join(' ');
}

export function fitLines(found: Fit, { name, rerun: [command, ...words] }: Subject, path: string): string[] {
  const { before, after, proposal } = found;
  const [old, now] = [before, after].map(({ profile }) => profile.network.description);
  const paragraphs = [...verdict(before.figures, after.figures), searchText(found), ...proposal.notes];
  const plugins = pluginPaths().flatMap((plugin) => ['--plugin', plugin]);
  return [
    `${name}: ${old}${now === old ? '' : `; with the plan, ${now}`}`,
    ...table(before.figures, after.figures, proposal),
    '',
    ...paragraphs.flatMap((paragraph) => wrap(paragraph, terminalWidth())),
    '',
    `Wrote ${quote(path)}. To use it:`,
    `  ${printable(commandText(['manymips', command, ...plugins, '--config', path, ...words]))}`,
  ];
}
