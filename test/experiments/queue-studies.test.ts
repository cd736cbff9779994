import { expect, it } from 'vitest';
import { dynamicVoq } from '../../src/experiments/studies/dynamic-voq.ts';
import { priorityRouter } from '../../src/experiments/studies/priority-router.ts';
import { studyResults } from './support.ts';

it.each([priorityRouter, dynamicVoq])('$name asks only for runs that can be made, and needs them', async (study) => {
  const results = await studyResults(study, { quick: false });
  expect(new Set(study.claims(results, false).map(({ verdict }) => verdict))).toEqual(new Set(['differs', 'constant']));
  expect(study.plots(results, false).length).toBeGreaterThan(2);
});
