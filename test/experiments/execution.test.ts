import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Progress } from '../../src/experiments/sweep/progress.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { describeWith, scratchFolder } from '../support/tools.ts';
import { startSlurm, until } from './slurm-cluster.ts';
import { compare, resultsIn, SMALL_SWEEP } from './support.ts';

const folder = scratchFolder();
const slurmFolder = scratchFolder();
const sweep = (out, words, options = {}) =>
  compare(words, ['--out', out, ...SMALL_SWEEP.split(' ')], { cwd: folder, ...options });
const savedIn = (out) => {
  const runs = join(folder, out, 'runs');
  return existsSync(runs)
    ? readdirSync(runs)
        .filter((name) => name.endsWith('.json'))
        .map((name) => join(runs, name))
    : [];
};

/** Starts a sweep whose first run is short and whose second takes minutes, and interrupts the second. */
async function interruptMidway(out) {
  const words = `compare --out ${out} --jobs 1 --no-ideal -n 1 --vary args=4,17 nqueens`.split(' ');
  const child = spawn(process.execPath, [packagePath('dist/manymips.js'), ...words], { cwd: folder, stdio: 'ignore' });
  await until('a run is saved', () => savedIn(out).length > 0).finally(() => child.kill('SIGINT'));
  return (await once(child, 'exit'))[0];
}

let expected: Record<string, string>[];
beforeAll(() => {
  sweep('one', '--jobs 1');
  expected = resultsIn(join(folder, 'one'));
});

describe('results.csv', () => {
  it('has a row for each point, under the keys as typed', () => {
    expect(Object.keys(expected[0]).slice(0, 4)).toEqual(['router', 'n', 'status', 'cycles']);
    expect(expected.map(({ status }) => status).join()).toBe('ok,ok,refused,ok,ok,ok,refused,ok');
  });

  it('is the same from two jobs', () => {
    sweep('two', '--jobs 2');
    expect(resultsIn(join(folder, 'two'))).toEqual(expected);
  });

  it('is the same from three shards, of which one ran elsewhere', () => {
    const shards = ['shards', 'shards', 'elsewhere'].map((out, index) => sweep(out, `--shard ${index + 1}/3`));
    expect(shards.map(({ status, host }) => [status, host.ran])).toEqual(Array(3).fill(['shard', 2]));
    expect(sweep('shards', '--merge elsewhere').host).toMatchObject({ ran: 0, reused: 6 });
    expect(resultsIn(join(folder, 'shards'))).toEqual(expected);
  });

  it('is the same after a kill, even if a saved run is damaged', async () => {
    const args = [
      packagePath('dist/manymips.js'),
      'compare',
      '--out',
      'killed',
      '--jobs',
      '1',
      ...SMALL_SWEEP.split(' '),
    ];
    const child = spawn(process.execPath, args, { cwd: folder, stdio: 'ignore' });
    await until('two runs are saved', () => savedIn('killed').length >= 2).finally(() => child.kill('SIGKILL'));
    await once(child, 'exit');
    const saved = savedIn('killed');
    writeFileSync(saved[0], readFileSync(saved[0]).subarray(0, 100));
    expect(sweep('killed', '').host).toMatchObject({ reused: saved.length - 1, ran: 7 - saved.length });
    expect(resultsIn(join(folder, 'killed'))).toEqual(expected);
  });

  it('is the same after saved runs are edited, and reuses one that is only laid out anew', () => {
    sweep('edited', '');
    const edits = [
      (run) => `\uFEFF${JSON.stringify(run, null, 2).replaceAll('\n', '\r\n')}`,
      ({ region, ...rest }) => JSON.stringify(rest),
      (run) => JSON.stringify({ ...run, cycles: 1 }),
      (run) => JSON.stringify({ ...run, cores: [null] }),
      ({ schema, key, host }) => JSON.stringify({ schema, key, host }),
      () => 'null',
    ];
    for (const [index, path] of savedIn('edited').entries())
      writeFileSync(path, edits[index](JSON.parse(readFileSync(path, 'utf8'))));
    expect(sweep('merged', '--merge edited').host).toMatchObject({ reused: 1, ran: 5 });
    expect(sweep('edited', '').host).toMatchObject({ reused: 1, ran: 5 });
    expect(resultsIn(join(folder, 'edited'))).toEqual(expected);
  });
});

describe('a sweep', () => {
  it('stops at once at Ctrl-C, keeps what is done, and gives a timed-out run a row', async () => {
    expect(await interruptMidway('stopped')).toBe(130);
    const { rows, host } = compare('--out stopped --timeout 0.1 --no-ideal -n 1 --vary args=4,17 nqueens', [], {
      cwd: folder,
    });
    expect([host.reused, ...rows.map(({ status }) => status)]).toEqual([1, 'ok', 'limit']);
  });

  it('estimates the time left from runs that are alike', () => {
    const jobs = ['long', 'short', 'long', 'short'].map((likeness) => ({ likeness }));
    const progress = new Progress(jobs, 1);
    for (const [index, [start, end]] of [
      [0, 10],
      [10, 11],
    ].entries()) {
      progress.start(jobs[index], start);
      progress.finish(jobs[index], end);
    }
    progress.start(jobs[2], 11);
    expect(progress.secondsLeft(15)).toBe(6 + 1);
  });
});

describeWith(['sbatch'], 'a sweep through Slurm', () => {
  const out = "it's $(touch made) `touch made`";
  let cluster: Awaited<ReturnType<typeof startSlurm>>;
  beforeAll(async () => {
    cluster = await startSlurm(slurmFolder);
  });
  afterAll(() => cluster?.stop());

  it('is submitted once, resubmitted where runs are missing, and merged into the same results', async () => {
    const submit = (words = '') => sweep(out, `--slurm --shards 3 ${words}`, { env: cluster.env });
    const drained = () => until('the queue is empty', () => cluster.ask('squeue', '--noheader') === '');
    expect(submit('--sbatch=--hold')).toMatchObject({
      status: 'pending',
      message: expect.stringContaining('job 1, with 3 tasks'),
    });
    expect(submit().message).toContain('job 1 is still in the queue');
    cluster.ask('scancel', '1_2');
    cluster.ask('scontrol', 'release', '1');
    await drained();
    expect(savedIn(out)).toHaveLength(4);

    rmSync(savedIn(out)[0]);
    expect(submit().message).toMatch(/submitted .* 3 of 6 runs are done/);
    await drained();
    expect(submit()).toMatchObject({ status: 'ok', host: { ran: 0, reused: 6 } });
    expect(resultsIn(join(folder, out))).toEqual(expected);
    expect(
      readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('/made') || path === 'made'),
    ).toEqual([]);
  });
});
