import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitWords } from '../../src/base/text.ts';
import { manymips } from '../support/tools.ts';

/** Six runs of a few milliseconds, and one refusal for each router. */
export const SMALL_SWEEP = '--no-ideal --vary router=ibr5,ibr3 --vary n=1,4,5,9 cannon 6';

/** Runs the built command. `words` are split as a shell would, and `more` are not. */
export function compare(words, more = [], options = {}) {
  const { status, stdout, stderr } = manymips(['compare', '--json', ...splitWords(words), ...more], options);
  return { exit: status, stderr, ...JSON.parse(stdout) };
}

/** RFC 4180, as objects by heading. */
export function readCsv(path) {
  const rows = [[]];
  for (const [, quoted, bare, end] of readFileSync(path, 'utf8').matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === '\n') rows.push([]);
  }
  const [headings, ...body] = rows.slice(0, -1);
  return body.map((row) => Object.fromEntries(headings.map((heading, column) => [heading, row[column]])));
}

/** results.csv without its host column. */
export function resultsIn(out) {
  return readCsv(join(out, 'results.csv')).map(({ host_seconds, ...row }) => row);
}
