import { expect, test } from 'vitest';
import { Comparison } from '../../src/experiments/compare/comparison.ts';
import { studies } from '../../src/experiments/studies/studies.ts';
import { planSweep } from '../../src/experiments/sweep/plan.ts';

async function withoutRuns(name) {
  const results = {};
  for (const [part, experiment] of Object.entries(studies.get(name).experiments(true))) {
    results[part] = new Comparison(await planSweep(experiment), new Map());
  }
  return results;
}

test.each(['fat-h-tree', 'xnots'])(
  'the study %s asks only for runs that can be made, with all their settings',
  async (name) => {
    const points = Object.values(await withoutRuns(name)).flatMap(({ sweep }) =>
      sweep.points.map(({ machine }) =>
        Object.keys(sweep.experiment.settings).filter((key) => !(key in machine.config)),
      ),
    );
    expect(points.length).toBeGreaterThanOrEqual(7);
    expect(points.flat()).toEqual([]);
  },
);

test("the study xnots confirms the paper's energy without simulating, and nothing about throughput", async () => {
  const claims = studies.get('xnots').claims(await withoutRuns('xnots'), true);
  const verdictsOn = (words) => new Set(claims.filter(({ claim }) => words.test(claim)).map(({ verdict }) => verdict));
  expect(verdictsOn(/A flit costs/)).toEqual(new Set(['holds']));
  expect(verdictsOn(/throughput/)).toEqual(new Set(['differs']));
});
