import { expect, it } from 'vitest';
import { Comparison } from '../../src/experiments/compare/comparison.ts';
import { dynamicVoq } from '../../src/experiments/studies/dynamic-voq.ts';
import { priorityRouter } from '../../src/experiments/studies/priority-router.ts';
import { planSweep } from '../../src/experiments/sweep/plan.ts';

it.each([priorityRouter, dynamicVoq])('$name asks only for runs that can be made, and needs them', async (study) => {
  const results = {};
  for (const [part, experiment] of Object.entries(study.experiments(false))) {
    const sweep = await planSweep(experiment);
    expect(sweep.points.filter(({ refusal }) => refusal !== undefined)).toEqual([]);
    results[part] = new Comparison(sweep, new Map());
  }
  expect(new Set(study.claims(results, false).map(({ verdict }) => verdict))).toEqual(new Set(['differs', 'constant']));
  expect(study.plots(results, false).length).toBeGreaterThan(2);
});
