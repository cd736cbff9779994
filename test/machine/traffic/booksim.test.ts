// The fixtures are our own measurements of an unmodified BookSim 2. `npm run bench:booksim` checks all of results.csv.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compareWithRow, referenceRows } from '../../../bench/booksim-reference.ts';
import { scratchFolder } from '../../support/tools.ts';
import { traffic } from './support.ts';

const fixtures = new URL('fixtures', import.meta.url).pathname;
const log = join(scratchFolder(), 'log.csv');

describe('a BookSim file', () => {
  it.each(readdirSync(fixtures).filter((name) => name.endsWith('.packets.csv')))('replays %s to the cycle', (name) => {
    const trace = join(fixtures, name);
    const result = traffic('', trace.replace('.packets.csv', '.cfg'), '--trace', trace, '--packet-log', log);
    expect(readFileSync(log, 'utf8')).toBe(readFileSync(trace, 'utf8'));
    expect(result.notes.join(' ')).toContain('open-loop');
  });

  it.each([
    ['mesh4-uniform', '0.180'],
    ['mesh8-transpose', '1.000'],
    ['torus8-uniform', '0.170'],
  ])("gives BookSim's figures for %s at load %s", (config, offered) => {
    const row = referenceRows().find((each) => each.config.startsWith(config) && each.offered === offered);
    const comparisons = compareWithRow(row, [1, 2]);
    expect(comparisons.length).toBeGreaterThanOrEqual(3);
    expect(comparisons.filter(({ agrees }) => !agrees)).toEqual([]);
  });

  it("has its saturation search end at BookSim's knee and throughput", () => {
    const file = join(fixtures, 'mesh4-uniform-v1b4-p1-4stage-sif-wt0.cfg');
    const { saturation } = traffic('--saturation', file, 'sample_period=3000');
    expect(saturation.load).toBeCloseTo(0.24, 1.8);
    expect(saturation.throughput).toBeCloseTo(0.24958, 2);
    expect(saturation.zeroLoadLatency).toBeCloseTo(19.54, -0.3);
  });
});
