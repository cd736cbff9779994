// A comparison as people read it.
import { counted, groupBy, listed } from '../../base/text.ts';
import { packageVersion } from '../../toolchain/package-files.ts';
import { type Block, textColumn, texts } from '../report/blocks.ts';
import { changesWork } from '../sweep/experiment.ts';
import { JITTER_KEY } from '../sweep/plan.ts';
import type { Comparison } from './comparison.ts';
import type { Contest } from './contest.ts';
import { costBlocks } from './costs.ts';
import { findingsOf, networkHardlyMatters, overallFinding, someOf, warningsOf } from './findings.ts';
import { linkPlot, overviewPlots } from './plots.ts';
import type { Row } from './row.ts';
import { scalingOf } from './scaling.ts';
import * as tables from './tables.ts';

/** Heat maps are large, so only so many cases get them, and only so many designs in each. */
const MAPPED_CASES = 12;
const MAPPED_DESIGNS = 3;
const LISTED_OUTPUTS = 20;

function designHeading({ dimensions }: Comparison): string {
  return dimensions
    .filter((dimension) => !changesWork(dimension))
    .flatMap((dimension) => dimension.map(({ name }) => name))
    .join(', ');
}

/** The value of a setting if it is the same at every point, and otherwise nothing. */
function common({ rows }: Comparison, key: string): string[] {
  const values = new Set(rows.flatMap(({ machine }) => (machine === undefined ? [] : [machine.config[key]])));
  return values.size === 1 && !values.has(undefined) ? [...values].map(String) : [];
}

function titleOf(comparison: Comparison): string {
  const { program, args = [] } = comparison.sweep.experiment;
  const traffic = [
    [...common(comparison, 'pattern.name'), ...common(comparison, 'trace.file')][0] ?? 'Synthetic',
    'traffic',
  ];
  const work = comparison.kind === 'program' ? [program ?? 'Programs', ...args] : traffic;
  const machine = [
    ...common(comparison, 'ranks').map((ranks) => counted(Number(ranks), 'rank')),
    [...common(comparison, 'size'), ...common(comparison, 'topology.name')].join(' '),
    ...common(comparison, 'routing.name').map((name) => `${name} routing`),
    ...common(comparison, 'router.name'),
  ];
  return [work.join(' '), machine.filter(Boolean).join(', ')].filter(Boolean).join(': ');
}

function failures(rows: readonly Row[], nameOf: (row: Row) => string): Block[] {
  const failed = rows.filter(({ ok }) => !ok);
  const byCause = groupBy(failed, ({ shown }) => `${shown.status}: ${shown.message?.split('\n')[0]}`);
  return texts('warning', ...[...byCause].map(([cause, alike]) => `${someOf(alike.map(nameOf))}: ${cause}`));
}

function contestBlocks(comparison: Comparison, contest: Contest, index: number, isBrief: boolean): Block[] {
  const label = textColumn<Row>(designHeading(comparison), ({ design }) => design);
  const { rows, contenders, baseline, tradeOff } = contest;
  const mapped = [...new Set([...contenders.slice(0, 1), baseline, ...contenders])].slice(0, MAPPED_DESIGNS);
  return [
    ...texts('heading', contest.work),
    ...tables.rankingTable(contest, label),
    ...failures(rows, label.cell),
    ...texts('paragraph', findingsOf(contest).join(' ')),
    ...(isBrief && !tradeOff.matters ? [] : tradeOff.table(label)),
    ...texts('paragraph', tradeOff.findings().join(' ')),
    ...tables.cycleTable(rows, label),
    ...tables.latencyTable(rows, label),
    ...tables.priorityTable(rows, label),
    ...contenders.slice(0, 1).flatMap(tables.linkTable),
    ...(index < MAPPED_CASES ? linkPlot(`links-${index + 1}`, mapped) : []),
  ];
}

function plainBlocks(comparison: Comparison): Block[] {
  const { rows } = comparison;
  const label = textColumn<Row>('', ({ name }) => name);
  return [
    ...tables.plainTable(comparison, label),
    ...failures(rows, label.cell),
    ...texts(
      'paragraph',
      ...rows.flatMap((row) => networkHardlyMatters([row]).map((finding) => `${row.name}: ${finding}`)),
    ),
    ...tables.cycleTable(rows, label),
    ...tables.latencyTable(rows, label),
    ...tables.priorityTable(rows, label),
    ...rows
      .filter(({ ok }) => ok)
      .slice(-1)
      .flatMap(tables.linkTable),
    ...linkPlot('links-1', rows.slice(0, MAPPED_CASES)),
  ];
}

function caseBlocks(comparison: Comparison, isBrief: boolean): Block[] {
  const { contests } = comparison;
  return contests.length === 0
    ? plainBlocks(comparison)
    : contests.flatMap((contest, index) => contestBlocks(comparison, contest, index, isBrief));
}

function overallBlocks(comparison: Comparison): Block[] {
  return comparison.contests.length > 1
    ? [
        ...texts('heading', 'Overall'),
        ...texts('paragraph', ...overallFinding(comparison)),
        ...tables.overallTable(comparison, designHeading(comparison)),
      ]
    : [];
}

function scalingBlocks(comparison: Comparison): Block[] {
  const scaling = scalingOf(comparison);
  return scaling === undefined
    ? []
    : [...texts('heading', 'Scaling'), ...tables.scalingTable(scaling, designHeading(comparison))];
}

export function notesOf(comparison: Comparison): string[] {
  const { kind, rows, sweep } = comparison;
  const { repeats = 1 } = sweep.experiment;
  const late = common(comparison, JITTER_KEY).map(
    (most) => `, in which each rank starts up to ${counted(Number(most), 'cycle')} late`,
  );
  return [
    kind === 'program'
      ? 'Cycles are those of the region of interest.'
      : 'Latency is in cycles from creation, and loads are in flits per node per cycle.',
    tables.clocksDiffer(rows)
      ? 'The ranking and the speed-ups use the clock of each row; "vs ideal" is at the same clock.'
      : `${tables.hasSecondClock(rows) ? 'The cores of all rows' : 'All rows'} assume equal clocks; --clock ROUTER=MHZ gives each router its own.`,
    ...(tables.hasSecondClock(rows)
      ? [
          "NoC MHz is the network's clock at the start, and a packet's cycles count that clock. A router that sets its own takes it from its paper's process, which the others do not share.",
        ]
      : []),
    ...(repeats > 1 ? [`Figures are means of ${repeats} seeds${late.join('')}, +/- the 95% confidence interval.`] : []),
    ...sweep.notes,
  ];
}

/** Each thing once that the runs say of their energy. */
export function energyNotesOf({ rows }: Comparison): string[] {
  const reports = rows.flatMap(({ shown }) => shown.energy ?? []);
  const tables = [...new Set(reports.map(({ table }) => table))];
  const lead = `Energy is the network's alone, by the ${tables.length > 1 ? 'tables' : 'table'} ${listed(tables)}.`;
  return tables.length === 0 ? [] : [lead, ...new Set(reports.flatMap(({ notes }) => notes))];
}

function outputBlocks({ rows }: Comparison): Block[] {
  const printing = rows.filter(({ shown }) => shown.output?.excerpt);
  const outputs = [...groupBy(printing, ({ shown }) => shown.output?.unorderedDigest).values()]
    .slice(0, LISTED_OUTPUTS)
    .flatMap((alike) => [
      ...texts('note', `With ${someOf(alike.map(({ name }) => name))}:`),
      ...texts('listing', alike[0].shown.output?.excerpt ?? ''),
    ]);
  return outputs.length > 0 ? [...texts('heading', "The program's output"), ...outputs] : [];
}

/** For a terminal, where the end is read first. */
export function summaryBlocks(comparison: Comparison): Block[] {
  return [
    ...texts('title', titleOf(comparison)),
    ...caseBlocks(comparison, true),
    ...costBlocks(comparison.rows),
    ...scalingBlocks(comparison),
    ...overallBlocks(comparison),
    ...texts('warning', ...warningsOf(comparison)),
    ...texts('note', notesOf(comparison).join(' ')),
    ...(comparison.contests.some(({ tradeOff }) => tradeOff.matters)
      ? texts('note', energyNotesOf(comparison).join(' '))
      : []),
  ];
}

/** For report.html, where the start is read first. */
export function reportBlocks(comparison: Comparison, command: string): Block[] {
  const cases = caseBlocks(comparison, false);
  const plots = overviewPlots(comparison);
  const charts = plots.length > 0 ? [...texts('heading', 'Charts'), ...plots] : [];
  const method = `Simulated cycle by cycle with manymips ${packageVersion()}. results.csv has a row for each run, and runs/ its full settings.`;
  return [
    ...texts('title', titleOf(comparison)),
    ...texts('note', notesOf(comparison).join(' '), energyNotesOf(comparison).join(' ')),
    ...texts('warning', ...warningsOf(comparison)),
    ...(comparison.contests.length > 1 ? [...overallBlocks(comparison), ...charts, ...cases] : [...cases, ...charts]),
    ...costBlocks(comparison.rows),
    ...scalingBlocks(comparison),
    ...outputBlocks(comparison),
    ...texts('heading', 'Method'),
    ...texts('paragraph', method),
    ...texts('listing', command),
  ];
}
