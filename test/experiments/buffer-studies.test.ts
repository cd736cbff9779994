import { expect, test } from 'vitest';
import { bufferSizing } from '../../src/experiments/studies/buffer-sizing.ts';
import { linkSharing } from '../../src/experiments/studies/link-sharing.ts';
import { rearrangeableNoc } from '../../src/experiments/studies/rearrangeable-noc.ts';
import { studyResults } from './support.ts';

/** The claims that need no run, and so are all that can hold when none has been made. */
async function heldWithoutRuns(study) {
  const results = await studyResults(study);
  return study.claims(results, true).filter(({ verdict }) => verdict === 'holds');
}

test('link-sharing asks only for runs that can be made, and counts transistors without them', async () => {
  expect((await heldWithoutRuns(linkSharing)).map(({ paper }) => paper)).toEqual([5, 14.3, 1.96, 216]);
});

test('over random placements, merging saves 43% of the area, or 39% if it is safe', async () => {
  const held = await heldWithoutRuns(bufferSizing);
  expect(held).toHaveLength(7);
  expect(Math.abs(held[0].measured - 43)).toBeLessThan(2);
  expect(Math.abs(held[2].measured - 39)).toBeLessThan(2);
});

test("rearrangeable-noc's model gives the paper's periods, reach, latency and energy", async () => {
  const held = await heldWithoutRuns(rearrangeableNoc);
  expect(held.map(({ paper }) => paper)).toEqual([19.5, 24.2, 3.1, 1, 1, 1.5, 2, 2.5, 29.4, 14.5]);
  expect(held[8].note).toMatch(/15\.67 cycles.* 11\.07/);
  expect(held[9].note).toMatch(/250\.9 pJ to 215\.6/);
});
