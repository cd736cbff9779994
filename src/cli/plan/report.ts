import { quote } from '../../base/errors.ts';
import { alignedRows, grouped } from '../../base/text.ts';
import type { Figures, Fit } from '../../experiments/fitting.ts';
import type { Proposal } from '../../planning/planner.ts';

/** A loss below this share is noise. */
const NOTICEABLE = 0.005;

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
  if (before === after || before === 0) return '';
  return `${after > before ? '+' : ''}${((100 * (after - before)) / before).toFixed(1)}%`;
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

function searchLines({ proposal, searchSeconds, timedOut }: Fit): string[] {
  const { objective, cost, lowerBound, optimal, notes } = proposal;
  const verdict = optimal
    ? 'That is optimal.'
    : `That is not proved optimal; nothing can be below ${amount(lowerBound)}.`;
  const clock = timedOut ? ['The clock ended the search, so another run may give another answer.'] : [];
  return [
    `The search took ${searchSeconds.toFixed(1)} s. The ${objective} is ${amount(cost)}.`,
    verdict,
    ...clock,
    ...notes,
  ];
}

function warnings(before: Figures, after: Figures): string[] {
  // A replay ends when its trace does, whatever the network.
  const timeOf = ({ regionCycles, cycles, packetLatency }: Figures): number =>
    (regionCycles === undefined ? packetLatency : cycles) ?? 0;
  const isWorse =
    timeOf(after) > timeOf(before) * (1 + NOTICEABLE) ||
    (after.throughput ?? 0) < (before.throughput ?? 0) * (1 - NOTICEABLE);
  return isWorse ? ['This traffic ran faster without the plan.'] : [];
}

export function fitLines(found: Fit, subject: string, path: string): string[] {
  const { before, after } = found;
  return [
    `${subject}: ${before.profile.network.description}`,
    ...table(before.figures, after.figures, found.proposal),
    '',
    ...searchLines(found),
    ...warnings(before.figures, after.figures),
    `Wrote ${quote(path)}. Give it to --config.`,
  ];
}
