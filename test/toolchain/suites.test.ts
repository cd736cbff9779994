import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { GCC_SOURCES, runCase, suites } from '../../scripts/suites/suites.ts';
import { describeWith, scratchFolder } from '../support/tools.ts';

const scratch = scratchFolder();

/** The cases that do not pass, among every `step`th. `npm run suites` runs them all. */
async function failuresInSample(suite, step, translation) {
  mkdirSync(join(scratch, suite));
  const sample = (await suites[suite](join(scratch, suite))).filter((_, index) => index % step === 0);
  expect(sample.length).toBeGreaterThan(3);
  const failures = [];
  for (const test of sample) {
    const verdict = await runCase(test, scratch, translation);
    if (verdict !== 'passes') failures.push(`${test.name}: ${verdict}`);
  }
  return failures;
}

const tools = ['mipsel-linux-gnu-gcc', 'qemu-mipsel', 'csmith', ...(existsSync(GCC_SOURCES) ? [] : ['gcc-12-source'])];

describeWith(tools, "other people's tests of compilers", () => {
  it("passes a sample of GCC's torture tests", async () => {
    expect(await failuresInSample('torture', 83, 'always')).toEqual([]);
  });

  it("gives qemu's checksum for a sample of csmith's programs", async () => {
    expect(await failuresInSample('csmith', 62, 'hot')).toEqual([]);
  });
});
