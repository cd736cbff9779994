// results.csv has a row for each run. cores.csv and links.csv are long tables, keyed by its column `run`.
import { joinWords } from '../../base/text.ts';
import { type Cell, csvLines } from '../../formats/csv.ts';
import { packageVersion } from '../../toolchain/package-files.ts';
import type { ProgramWork, RunRecord } from '../sweep/job.ts';
import type { RunStore } from '../sweep/store.ts';
import type { Comparison } from './comparison.ts';
import { figureNames } from './figures.ts';
import type { Row, Run } from './row.ts';
import { scalingOf } from './scaling.ts';

type CsvColumn = readonly [heading: string, cell: (run: Run, row: Row) => Cell];

function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

function programColumns(): CsvColumn[] {
  const workOf = ({ point }: Run): ProgramWork => point.recipe.work as ProgramWork;
  return [
    ['program', (run): Cell => workOf(run).executable.name],
    ['args', (run): Cell => joinWords(workOf(run).args)],
    ['program_hash', (run): Cell => workOf(run).executable.sha256],
    ['output_hash', ({ output }): Cell => output?.digest],
  ];
}

function costColumns(): CsvColumn[] {
  return [
    ...(['area', 'clock'] as const).flatMap((figure): CsvColumn[] => [
      [`paper_${figure}`, ({ point }): Cell => point.machine?.cost?.[figure]?.value],
      [`paper_${figure}_unit`, ({ point }): Cell => point.machine?.cost?.[figure]?.unit],
    ]),
    ['paper_process', ({ point }): Cell => point.machine?.cost?.process],
    ['paper', ({ point }): Cell => point.machine?.cost?.source],
  ];
}

/** Each is of the whole row, and so the same for all its repeats. */
function standingColumns(comparison: Comparison): CsvColumn[] {
  const steps = new Map(
    scalingOf(comparison)
      ?.series.flat()
      .map((step) => [step.row, step]),
  );
  const scaling: CsvColumn[] = [
    ['scaling_speedup', (_, row): Cell => steps.get(row)?.speedUp],
    ['efficiency', (_, row): Cell => steps.get(row)?.efficiency],
  ];
  const unbeaten = (row: Row): Cell => {
    const contest = comparison.contestOf(row);
    return contest && Number(contest.tradeOff.unbeaten.includes(row));
  };
  return [
    ['place', (_, row): Cell => comparison.contestOf(row)?.placeOf(row)],
    ['speedup', (_, row): Cell => comparison.contestOf(row)?.speedUp(row)],
    ['unbeaten', (_, row): Cell => unbeaten(row)],
    ['from_ideal', (_, row): Cell => comparison.fromIdeal(row)],
    ...(steps.size > 0 ? scaling : []),
  ];
}

function columnsOf(comparison: Comparison): CsvColumn[] {
  const { dimensions, kind, runs } = comparison;
  const version = packageVersion();
  const counters = [...new Set(runs.flatMap((run) => Object.keys(run.counters)))];
  const all: CsvColumn[] = [
    ...dimensions.flatMap((axes, dimension) =>
      axes.map(({ name, values }): CsvColumn => [name, (_, { at }): Cell => values[at[dimension]]]),
    ),
    ['status', ({ status }): Cell => status],
    ...figureNames(kind).map((name): CsvColumn => [name, ({ figures }): Cell => figures[name]]),
    ...standingColumns(comparison),
    ['storage_bits', ({ point }): Cell => point.machine?.storageBits],
    ['clock_mhz', ({ point }): Cell => point.machine?.clockMHz],
    ...(runs.some(({ point }) => point.machine?.cost) ? costColumns() : []),
    [kind === 'program' ? 'ranks' : 'nodes', ({ point }): Cell => point.machine?.ranks],
    ...counters.map((name): CsvColumn => [`router_${snakeCase(name)}`, (run): Cell => run.counters[name]]),
    ['repeat', ({ point }): Cell => point.repeat + 1],
    ['seed', ({ point }): Cell => point.machine?.seed],
    ...(kind === 'program' ? programColumns() : []),
    ['message', ({ message }): Cell => message?.replace(/\s*\n\s*/g, ' ')],
    ['version', (): Cell => version],
    ['run', ({ point }): Cell => point.job?.key],
    ['host_seconds', ({ hostSeconds }): Cell => hostSeconds && Number(hostSeconds.toFixed(3))],
  ];
  // An axis such as `seed` already has its column.
  return all.filter(([heading], index) => all.findIndex(([other]) => other === heading) === index);
}

export function resultsCsv(comparison: Comparison): string {
  const columns = columnsOf(comparison);
  const rows = comparison.rows.flatMap((row) => row.runs.map((run) => columns.map(([, cell]) => cell(run, row))));
  return csvLines([columns.map(([heading]) => heading), ...rows]);
}

function longTable(keys: readonly string[], headings: readonly string[], rowsOf: (key: string) => Cell[][]): Buffer {
  const parts = keys.map((key) => Buffer.from(csvLines(rowsOf(key).map((row) => [key, ...row]))));
  return Buffer.concat([Buffer.from(csvLines([['run', ...headings]])), ...parts]);
}

function coreRows(record: RunRecord | undefined): Cell[][] {
  if (record?.kind !== 'program') return [];
  return record.cores.map(({ rank, node, instructions, cycles }) => {
    const { compute, mpi, waiting, memoryStall, io, done } = cycles;
    return [rank, node, instructions, compute, mpi, waiting, memoryStall, io, done];
  });
}

/** By file name. */
export function csvFiles(comparison: Comparison, store: RunStore): Record<string, string | Buffer> {
  const runs = new Map(
    comparison.runs.flatMap((run) => (run.point.job === undefined ? [] : [[run.point.job.key, run]])),
  );
  const keys = [...runs.keys()];
  const buckets = ['compute', 'mpi', 'waiting', 'memory_stall', 'io', 'done'].map((bucket) => `${bucket}_cycles`);
  const linkRows = (key: string): Cell[][] =>
    (runs.get(key)?.explanation?.links ?? []).map(({ name, flits, utilisation }) => [name, flits, utilisation]);
  return {
    'results.csv': resultsCsv(comparison),
    'links.csv': longTable(keys, ['link', 'flits', 'utilisation'], linkRows),
    ...(comparison.kind === 'program' && {
      'cores.csv': longTable(keys, ['rank', 'node', 'instructions', ...buckets], (key) => coreRows(store.read(key))),
    }),
  };
}
