import type { Comparison } from '../../experiments/compare/comparison.ts';
import { csvFiles } from '../../experiments/compare/csv-tables.ts';
import { reportBlocks } from '../../experiments/compare/document.ts';
import { writeFiles, writeReport } from '../../experiments/report/write.ts';
import type { RunStore } from '../../experiments/sweep/store.ts';

/** Writes the tables and the report, which quotes the `command` that made it. Returns the report's path. */
export function writeComparison(
  out: string,
  comparison: Comparison,
  store: RunStore,
  command: string,
): Promise<string> {
  writeFiles(out, csvFiles(comparison, store));
  return writeReport(out, reportBlocks(comparison, command));
}
