import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { splitWords } from '../../src/base/text.ts';
import { manymips, scratchFolder } from '../support/tools.ts';

const cwd = scratchFolder();
const run = (words) => manymips(words.split(' '), { cwd });
const json = (words) => JSON.parse(run(words).stdout);

test.each([
  ['placement', '-n 9 --size 5x2 --preset vc-free-torus'],
  ['routes', '-n 9 --set topology.missingLinks=4-5'],
])('the settings that plan %s writes rerun the program as it reported', (kind, chip) => {
  const planned = json(`plan ${kind} --json --budget 0.2 ${chip} nqueens 6`);
  const rerun = json(`run --json --config ${kind}.yaml nqueens 6`);
  expect([rerun.status, rerun.cycles, rerun.config]).toEqual(['ok', planned.after.cycles, planned.config]);
  expect(planned.search.cost).toBeCloseTo(
    kind === 'routes' ? rerun.network.busiestLink.flits : rerun.network.flitHops - rerun.network.flits,
    -2,
  );
});

test("a run's traffic matrix holds all its flits by rank, and drives the network as a task graph", () => {
  const result = json('run --json -n 3 --size 4x4 --set placement=15,3,9 --traffic-matrix matrix.csv nqueens 5');
  const [header, ...rows] = readFileSync(join(cwd, 'matrix.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  expect(header).toEqual(['source', 'destination', 'flits', 'packets']);
  expect(new Set(rows.map(([source]) => source))).toEqual(new Set(['0', '1', '2']));
  expect(rows.reduce((sum, row) => sum + Number(row[2]), 0)).toBe(result.network.flits);
  expect(json('traffic --json --tasks matrix.csv --measure 500').config.tasks.flows).toEqual(
    rows.map((row) => row.slice(0, 3).map(Number)),
  );
});

test('a task graph sends in its proportions, from where it is placed', () => {
  writeFileSync(join(cwd, 'fork.csv'), 'source,destination,volume\n0,1,30\n0,2,10\n2,1,20\n');
  const { points } = json(
    'traffic --json --tasks fork.csv --size 4x1 --set placement=0,3,1 --load 0.3 --traffic-matrix sent.csv',
  );
  const flits = readFileSync(join(cwd, 'sent.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[2]));
  const total = flits.reduce((sum, each) => sum + each);
  for (const [flow, share] of [3 / 6, 1 / 6, 2 / 6].entries())
    expect(Math.abs(flits[flow] / total - share)).toBeLessThan(0.03);
  expect(points[0].accepted).toBeCloseTo(0.3, 1);
  expect(points[0].hops).toBeCloseTo((3 * 4 + 2 + 2 * 3) / 6, 1);
});

test('a plan for a task graph prints before and after, says that it is optimal, and overwrites nothing', () => {
  writeFileSync(join(cwd, 'pair.csv'), 'source,destination,volume\n4,6,100\n5,7,100\n');
  writeFileSync(join(cwd, 'routes.yaml'), 'mine');
  const { stdout } = run('plan routes --size 4x4 --set measure.cycles=1000 --tasks pair.csv');
  expect(stdout).toMatch(
    /busiest link +200 +100 +-50.0%[\s\S]*throughput \d+\.\d% higher[\s\S]*That is optimal[\s\S]*routes-2.yaml/,
  );
  expect(readFileSync(join(cwd, 'routes.yaml'), 'utf8')).toBe('mine');
});

test('a run that fails gives its own exit status, and no plan', () => {
  const { status, stderr } = run('plan placement -n 4 --max-cycles 100 --out never.yaml nqueens 5');
  expect([status, existsSync(join(cwd, 'never.yaml'))]).toEqual([124, false]);
  expect(stderr).toMatch(/no plan was written/);
});

test('a placement that is planned for a trace moves its ranks in a replay', () => {
  writeFileSync(join(cwd, 'far.csv'), 'cycle,source,destination,flits\n0,0,3,4\n50,3,0,4\n100,1,3,2\n');
  const { before, after, search } = json('plan placement --json --size 4x1 --trace far.csv --out near.yaml');
  expect([before.meanLinks, after.meanLinks, search.optimal]).toEqual([2.8, 1, true]);
  const [point] = json('traffic --json --config near.yaml --trace far.csv --set trace.ends=ranks').points;
  expect([point.hops, point.packetLatency]).toEqual([2, after.packetLatency]);
});

test('the summary says what the plan did to the run, and ends with a command that repeats that run', () => {
  const words = ['plan', 'routes', '-n', '4', '-x', 'A=b c', '--out', 'my plan.yaml', 'nqueens', '5'];
  const { stdout } = manymips(words, { cwd });
  const [before, after] = /cycles +([\d,]+) +([\d,]+)/
    .exec(stdout)
    .slice(1)
    .map((text) => Number(text.replaceAll(',', '')));
  expect(Math.abs(after / before - 1)).toBeLessThan(0.005);
  expect(stdout).toContain('hardly any difference to the run');
  const [, command, ...rest] = splitWords(stdout.trim().split('\n').at(-1));
  expect(rest).toEqual(['--config', 'my plan.yaml', '--env=A=b c', 'nqueens', '5']);
  expect(JSON.parse(manymips([command, '--json', ...rest], { cwd }).stdout).cycles).toBe(after);
});

test('a trace of nodes is not placed once more, and its plan keeps the placement', () => {
  writeFileSync(join(cwd, 'nodes.csv'), 'cycle,source,destination,flits\n0,0,1,4\n');
  const chip = '--size 4x1 -n 2 --set placement=0,3 --trace nodes.csv --json';
  expect(json(`plan routes ${chip} --out ranks.yaml`).before.meanLinks).toBe(3);
  expect(json(`plan routes ${chip} --set trace.ends=nodes --out nodes.yaml`).before.meanLinks).toBe(1);
  expect(json('run --json --config nodes.yaml hello').config).toMatchObject({ ranks: 2, placement: [0, 3] });
  expect(json(`plan placement ${chip} --set trace.ends=nodes`).message).toMatch(/a placement moves ranks/);
});
