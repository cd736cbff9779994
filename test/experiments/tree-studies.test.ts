import { expect, test } from 'vitest';
import { studies } from '../../src/experiments/studies/studies.ts';
import { studyResults } from './support.ts';

test.each(['fat-h-tree', 'xnots'])(
  'the study %s asks only for runs that can be made, with all their settings',
  async (name) => {
    const points = Object.values(await studyResults(studies.get(name))).flatMap(({ sweep }) =>
      sweep.points.map(({ machine }) =>
        Object.keys(sweep.experiment.settings).filter((key) => !(key in machine.config)),
      ),
    );
    expect(points.length).toBeGreaterThanOrEqual(7);
    expect(points.flat()).toEqual([]);
  },
);

test("the study xnots confirms the paper's energy without simulating, and nothing about throughput", async () => {
  const claims = studies.get('xnots').claims(await studyResults(studies.get('xnots')), true);
  const verdictsOn = (words) => new Set(claims.filter(({ claim }) => words.test(claim)).map(({ verdict }) => verdict));
  expect(verdictsOn(/A flit costs/)).toEqual(new Set(['holds']));
  expect(verdictsOn(/throughput/)).toEqual(new Set(['differs']));
});

test.each([
  ['flee-routing', /^shared-link/, [/twice the throughput/, /Without their volumes/], /uniform traffic/],
  ['tree-adaptive-activation', /^142_(NoPG|.Port)_usual/, [/In \(1,4,2\), both/], /against NoPG/],
  ['vc-free-torus-mapping', /^BT-9_(mesh|vc-free)/, [/BT-9, it is not below/, /On IS-16/], /BT-16/],
])('the study %s holds the claims whose runs were made, and no others', async (name, isRun, held, unrun) => {
  const study = studies.get(name);
  const results = await studyResults(study, { isRun });
  const claims = study.claims(results, true);
  const verdictOn = (words) => claims.find(({ claim }) => words.test(claim)).verdict;
  expect([...held, unrun].map(verdictOn)).toEqual([...held.map(() => 'holds'), 'differs']);
  expect(study.plots(results, true).length).toBeGreaterThan(0);
});
