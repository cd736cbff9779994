// Reads the text of a trace: a table whose columns are cycle, source, destination and flits.
import type { InputError } from '../base/errors.ts';
import { forEachRow, lineError, type TableFormat, wholeColumn } from './table-rows.ts';

const TRACE: TableFormat<number> = {
  what: 'the trace',
  columns: [
    wholeColumn('cycle', 'cycles', 'time', 'timestamp'),
    wholeColumn('source', 'src', 'from'),
    wholeColumn('destination', 'dest', 'dst', 'to'),
    wholeColumn('flits', 'flit', 'size', 'length'),
  ],
};

export interface TraceRow {
  readonly line: number;
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export function rowError(path: string, line: number, reason: string): InputError {
  return lineError(TRACE.what, path, line, reason);
}

export function forEachTraceRow(path: string, visit: (row: TraceRow) => void): void {
  forEachRow(path, TRACE, ([cycle, source, destination, flits], line) =>
    visit({ line, cycle, source, destination, flits }),
  );
}
