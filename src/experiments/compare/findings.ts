// The sentences that say who won and why. Every one is computed from the runs' counters.
import { mean, sumOf } from '../../base/numbers.ts';
import { counted, groupBy, grouped, listed, percent } from '../../base/text.ts';
import type { Comparison } from './comparison.ts';
import type { Contest, Margin } from './contest.ts';
import { CYCLE_PARTS, LATENCY_PARTS, type Part } from './figures.ts';
import { LATENCY, type Merit, type Row, RUN_TIME, THROUGHPUT } from './row.ts';
import { confidence } from './statistics.ts';

/** The network hardly matters if an ideal one would save less than this share of the time. */
const NEGLIGIBLE = 0.01;
/** A part is named as a cause if it makes up this share of a gap. */
const NOTABLE = 0.15;
const VISIBLE_LATENCY_CYCLES = 0.1;
const NAMED_ROWS = 4;

/** A few of the names, and the number of the others. */
export function someOf(names: readonly string[]): string {
  const others = `${names.length - NAMED_ROWS + 1} more`;
  return listed(names.length > NAMED_ROWS ? [...names.slice(0, NAMED_ROWS - 1), others] : names);
}

/** With enough digits to tell it from 1. */
function ratioText(ratio: number): string {
  return ratio.toFixed(ratio !== 1 && Math.abs(ratio - 1) < 0.001 ? 5 : 3);
}

/** Repeats with the same seed are paired. */
function isWithinNoise(merit: Merit, { winner, rival }: Margin): boolean {
  const [ours, theirs] = [winner, rival].map((row) =>
    row.samples(merit.figure).map((value) => (merit.isRate ? value * row.clockMHz : value / row.clockMHz)),
  );
  const gaps = ours.map((value, repeat) => value - theirs[repeat]);
  return Math.abs(mean(gaps)) <= confidence(gaps);
}

function verdict(contest: Contest): string[] {
  const { merit, baseline, winners, margin } = contest;
  if (winners.length === 0) return [];
  const lead = `${someOf(winners.map(({ design }) => design))} ${winners.length > 1 ? 'tie for' : 'has'} ${merit.praise}`;
  if (margin === undefined) return [`${lead}.`];
  const { winner, rival, breakEven } = margin;
  const gains = [`${ratioText(rival.cost(merit) / winner.cost(merit))} over ${rival.design}`];
  if (contest.speedUp(winner) > 1 && rival !== baseline) {
    gains.push(`${ratioText(contest.speedUp(winner))} over the baseline ${baseline.design}`);
  }
  const clocks = `${grouped(Math.floor(breakEven * rival.clockMHz))} MHz against ${grouped(rival.clockMHz)}`;
  return [
    `${lead}, with a speed-up of ${listed(gains)}.`,
    ...(isWithinNoise(merit, margin) ? [`The lead over ${rival.design} is within the noise of the repeats.`] : []),
    `${winner.design} would lose if its clock were below ${ratioText(breakEven)} times that of ${rival.design} (${clocks}).`,
  ];
}

/** The parts that account for most of a gap, such as "contention (12.5) and serialisation (3.0)". */
function causes(parts: readonly Part[], low: Row, high: Row, format: (gap: number) => string): string {
  const gaps = parts.map(({ figure, phrase }) => ({ phrase, gap: high.mean(figure) - low.mean(figure) }));
  const total = sumOf(gaps, ({ gap }) => Math.max(0, gap));
  const notable = gaps.filter(({ gap }) => gap > 0 && gap >= NOTABLE * total).sort((a, b) => b.gap - a.gap);
  return listed(notable.map(({ phrase, gap }) => `${phrase} (${format(gap)})`));
}

function cycleReason(winner: Row, other: Row): string[] {
  const gap = other.mean('region_cycles') - winner.mean('region_cycles');
  if (gap <= 0) return [`It needs no fewer cycles than ${other.design}, and wins by its clock.`];
  const where = causes(CYCLE_PARTS, winner, other, grouped);
  return where === '' ? [] : [`Against ${other.design} it saves ${counted(gap, 'cycle')}, mostly in ${where}.`];
}

function latencyReason(winner: Row, other: Row): string[] {
  const [ours, theirs] = [winner, other].map((row) => row.mean('packet_latency_cycles'));
  if (!(Math.abs(ours - theirs) >= VISIBLE_LATENCY_CYCLES)) return [];
  const [low, high] = ours < theirs ? [winner, other] : [other, winner];
  const where = causes(LATENCY_PARTS, low, high, (gap) => gap.toFixed(1));
  const times = `${ours.toFixed(1)} cycles against ${theirs.toFixed(1)} with ${other.design}`;
  return [
    ours < theirs
      ? `Its packets take ${times}, and gain in ${where}.`
      : `Its packets are slower, at ${times}, and lose in ${where}.`,
  ];
}

function reasons(contest: Contest): string[] {
  const { merit, baseline, margin } = contest;
  if (margin === undefined || merit === THROUGHPUT) return [];
  const { winner, rival } = margin;
  const other = contest.speedUp(winner) > 1 ? baseline : rival;
  return [...(merit === RUN_TIME ? cycleReason(winner, other) : []), ...latencyReason(winner, other)];
}

/** Says so if these rows, which did the same work, would gain next to nothing from a perfect network. */
export function networkHardlyMatters(rows: readonly Row[]): string[] {
  const real = rows.filter(({ ok, isIdeal }) => ok && !isIdeal);
  const furthest = Math.max(...real.map((row) => Math.abs(row.fromIdeal(RUN_TIME))));
  if (real.length === 0 || !(furthest < NEGLIGIBLE)) return [];
  const share = ({ figure }: Part): number => real[0].mean(figure) / real[0].mean('region_cycles');
  const [largest] = CYCLE_PARTS.toSorted((a, b) => share(b) - share(a));
  const spent = share(largest) > 0 ? `, and ${percent(share(largest))} of them go to ${largest.phrase}` : '';
  return [`The network hardly matters here: an ideal one would change the cycles by ${percent(furthest)}${spent}.`];
}

function saturation({ rows, merit }: Contest): string[] {
  const names = rows.filter(({ isSaturated }) => isSaturated).map(({ design }) => design);
  if (merit !== LATENCY || names.length === 0) return [];
  return [`This load saturates ${someOf(names)}, where latency has no steady value.`];
}

export function findingsOf(contest: Contest): string[] {
  return [...networkHardlyMatters(contest.rows), ...verdict(contest), ...reasons(contest), ...saturation(contest)];
}

/** Who won the most contests. */
export function overallFinding({ contests }: Comparison): string[] {
  const wins = [
    ...groupBy(
      contests.flatMap(({ winners }) => winners),
      ({ design }) => design,
    ),
  ];
  const most = Math.max(...wins.map(([, rows]) => rows.length));
  const best = wins.filter(([, rows]) => rows.length === most).map(([design]) => design);
  const cases = counted(contests.filter(({ winners }) => winners.length > 0).length, 'case');
  return best.length === 0 ? [] : [`${someOf(best)} ${best.length > 1 ? 'each win' : 'wins'} ${most} of ${cases}.`];
}

/** Runs of one program with the same arguments, input and ranks should agree, whatever the machine. */
function outputWarnings({ rows }: Comparison): string[] {
  const runs = rows.filter(({ ok }) => ok).flatMap((row) => row.runs.map((run) => ({ row, run })));
  const alike = groupBy(runs, ({ row, run }) => `${run.point.recipe.workDigest} ${row.machine?.ranks}`);
  return [...alike.values()].flatMap(([first, ...others]) => {
    const differing = (part: 'digest' | 'unorderedDigest'): string[] => {
      const unlike = others.filter(({ run }) => run.output?.[part] !== first.run.output?.[part]);
      return [...new Set(unlike.map(({ row }) => (row === first.row ? 'its repeats' : row.name)))];
    };
    const [inContent, inOrder] = [differing('unorderedDigest'), differing('digest')];
    const lead = `The program's output differs between points: that of ${first.row.name} is not that of`;
    if (inContent.length > 0) return [`${lead} ${someOf(inContent)}. Unless it prints times, it may have a race.`];
    return inOrder.length > 0 ? [`${lead} ${someOf(inOrder)}, but only in the order of its lines.`] : [];
  });
}

export function warningsOf(comparison: Comparison): string[] {
  const { rows } = comparison;
  const unfair = new Set(
    rows.filter((row) => comparison.contestOf(row)?.storageDiffers(row)).map(({ design }) => design),
  );
  const warned = rows.filter(({ shown }) => shown.warnings.length > 0);
  return [
    ...(unfair.size > 0 ? [`Storage differs from the baseline's for ${someOf([...unfair])}, marked with *.`] : []),
    ...outputWarnings(comparison),
    ...(warned.length > 0 ? [`With ${someOf(warned.map(({ name }) => name))}: ${warned[0].shown.warnings[0]}`] : []),
  ];
}
