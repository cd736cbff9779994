// Reads the text of a trace: a table whose columns are cycle, source, destination and flits, and perhaps priority and class.
import type { InputError } from '../base/errors.ts';
import { MOST_LABEL } from '../noc/traffic/mix.ts';
import { lineError, textFile } from './lines.ts';
import { type Column, forEachRow, numberIn, type TableFormat, wholeColumn } from './table-rows.ts';

/** Known by its name alone, since the fifth column of a packet log is the arrival. */
function labelColumn(...names: string[]): Column<number> {
  return {
    names,
    isOptional: true,
    needsHeader: true,
    remedy: `Write a whole number from 0 to ${MOST_LABEL}, or rename the column to have it ignored`,
    read(field): number | undefined {
      const value = numberIn(field);
      return Number.isInteger(value) && value <= MOST_LABEL ? value : undefined;
    },
  };
}

const WHAT = 'the trace';
const TRACE: TableFormat<number> = {
  columns: [
    wholeColumn('cycle', 'cycles', 'time', 'timestamp'),
    wholeColumn('source', 'src', 'from'),
    wholeColumn('destination', 'dest', 'dst', 'to'),
    wholeColumn('flits', 'flit', 'size', 'length'),
    labelColumn('priority', 'prio'),
    labelColumn('class', 'messageclass'),
  ],
};

export interface TraceRow {
  readonly line: number;
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
  readonly priority: number;
  readonly messageClass: number;
}

export function rowError(path: string, line: number, reason: string): InputError {
  return lineError({ what: WHAT, path }, line, reason);
}

export function forEachTraceRow(path: string, visit: (row: TraceRow) => void): void {
  forEachRow(
    textFile(path, WHAT, Number.POSITIVE_INFINITY),
    TRACE,
    ([cycle, source, destination, flits, priority = 0, messageClass = 0], line) =>
      visit({ line, cycle, source, destination, flits, priority, messageClass }),
  );
}
