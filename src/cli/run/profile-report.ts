import { alignedRows, counted, grouped, percent } from '../../base/text.ts';
import { type LineCost, PROFILE_BUCKETS, type Profile, type Spending } from '../../debug/traces/profiler.ts';
import { csvLines } from '../../formats/csv.ts';

const ROWS_SHOWN = 12;

export function profileLines({ cycles, functions, lines }: Profile, ranks: number): string[] {
  const figures = (row: Spending): string[] => [
    grouped(row.cycles),
    ...[row.cycles, row.compute, row.mpi, row.waiting, row.memoryStall + row.io].map((part) =>
      part === 0 ? '-' : percent(part / cycles),
    ),
  ];
  const table = (title: string, rows: readonly string[][]): string[] =>
    alignedRows([['cycles', 'share', 'compute', 'MPI', 'waiting', 'other', title], ...rows], [0, 1, 2, 3, 4, 5]).map(
      (row) => `  ${row}`,
    );
  const lineText = (row: LineCost): string =>
    `${row.file ?? '?'}:${row.line ?? '?'} in ${row.function ?? '?'}${row.call === null ? '' : `, calling ${row.call}`}`;
  return [
    `profile of ${counted(cycles, 'cycle')} on ${counted(ranks, 'rank')}`,
    ...table(
      'function',
      functions.slice(0, ROWS_SHOWN).map((row) => [...figures(row), row.function ?? '?']),
    ),
    '',
    ...table(
      'line',
      lines.slice(0, ROWS_SHOWN).map((row) => [...figures(row), lineText(row)]),
    ),
    '',
  ];
}

export function profileCsv({ lines }: Profile): string {
  const buckets = ['compute_cycles', 'mpi_cycles', 'waiting_cycles', 'memory_stall_cycles', 'io_cycles'];
  return csvLines([
    ['function', 'file', 'line', 'call', 'cycles', ...buckets],
    ...lines.map((row) => [
      row.function,
      row.file,
      row.line,
      row.call,
      row.cycles,
      ...PROFILE_BUCKETS.map((key) => row[key]),
    ]),
  ]);
}
