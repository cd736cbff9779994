import { mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { layerSettings } from '../../src/machine/presets.ts';
import { manymips, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const TEXT = 'export default { patterns: [] };';

test.each([
  ['run --plugin mine.js --vcd mine.js hello', 'mine.js'],
  ['run --input data --profile-csv data/a.csv hello', 'data/a.csv'],
  ['run --packet-log typed hello', 'typed'],
  ['run --save mine.c --at-cycle 5 hello', 'mine.c'],
  ['rtl emit counter --out data', 'data/counter.v'],
])('%s leaves %s alone', (line, victim) => {
  mkdirSync(join(folder, 'data'), { recursive: true });
  for (const name of [victim, 'typed']) writeFileSync(join(folder, name), TEXT);
  const stdio = [openSync(join(folder, 'typed'), 'r'), 'pipe', 'pipe'];
  const { status, stderr } = manymips(line.split(' '), { cwd: folder, stdio });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/another (name|folder)\.\n$/)]);
  expect(readFileSync(join(folder, victim), 'utf8')).toBe(TEXT);
});

test("a table of energy in a file replaces the constants of an earlier result's", () => {
  const result = { 'energy.table': '180nm', 'energy.volts': 1.8, seed: 2 };
  const typed = { 'energy.file': 'mine.yaml', 'energy.pitchMm': 2 };
  expect(layerSettings([result, typed])).toEqual({ seed: 2, ...typed });
});
