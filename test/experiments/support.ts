import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { splitWords } from '../../src/base/text.ts';
import { Comparison } from '../../src/experiments/compare/comparison.ts';
import { measuresOf } from '../../src/experiments/compare/measures.ts';
import { jobsOf, planSweep } from '../../src/experiments/sweep/plan.ts';
import { runJob } from '../../src/experiments/sweep/run-job.ts';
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

/** The results of a study whose runs can all be made. Only the parts whose names match `isRun` have been run. */
export async function studyResults(study, { quick = true, isRun = /^$/ } = {}) {
  const results = {};
  for (const [part, experiment] of Object.entries(study.experiments(quick))) {
    const sweep = await planSweep(experiment);
    expect(sweep.points.filter(({ refusal }) => refusal !== undefined)).toEqual([]);
    const jobs = isRun.test(part) ? jobsOf([sweep]) : [];
    results[part] = new Comparison(sweep, new Map(jobs.map((job) => [job.key, measuresOf(runJob(job, 60))])));
  }
  return results;
}
