import { expect, test } from 'vitest';
import { fineGrainedPowerGating } from '../../src/experiments/studies/fine-grained-power-gating.ts';
import { wiresByInput } from '../../src/experiments/studies/look-ahead-wakeup/wires.ts';
import { lookAheadWakeup } from '../../src/experiments/studies/look-ahead-wakeup.ts';
import { variablePipeline } from '../../src/experiments/studies/variable-pipeline.ts';
import { fastestMHz, LEAST_MILLIVOLTS, leastMillivolts } from '../../src/noc/router/variable-pipeline/power-model.ts';
import { studyResults } from './support.ts';

test.each([
  ['xy', [5, 5, 1, 1], 12 * 25 - 24 * 5 + 4],
  ['west-first', [5, 7, 4, 4], 20 * 25 - 40 * 5 + 10],
  ['opt-y', [7, 7, 7, 7], 28 * 25 - 56 * 5 + 16],
])(
  'under %s the inputs from east, west, north and south have %j wake-up wires, and a 5x5 mesh %i',
  (routing, middle, all) => {
    const wires = wiresByInput(routing, 5);
    expect([wires[12], wires.flat().reduce((sum, each) => sum + each)]).toEqual([middle, all]);
  },
);

test.each([
  [lookAheadWakeup, /wires|wiring/],
  [fineGrainedPowerGating, /^$/],
])(
  'a study of gating asks only for runs that can be made, and holds nothing without them but counts (%#)',
  async (study, counted) => {
    const results = await studyResults(study);
    for (const { claim, verdict } of study.claims(results, true).filter(({ verdict }) => verdict !== 'constant')) {
      expect([claim, verdict]).toEqual([claim, counted.test(claim) ? 'holds' : 'differs']);
    }
  },
);

test("the variable-pipeline study starts from the model's lowest supply, and power grows as clock times supply squared", async () => {
  const claims = variablePipeline.claims(await studyResults(variablePipeline), true);
  const { measured, note } = claims.find(({ claim }) => /2.5 times the load, if mode 1 is kept/.test(claim));
  const raised = leastMillivolts(1, 2.5 * fastestMHz(1, LEAST_MILLIVOLTS));
  expect(measured / (250 * (raised / LEAST_MILLIVOLTS) ** 2)).toBeCloseTo(1, 2);
  expect(note).toContain(`on ${LEAST_MILLIVOLTS / 1000} V`);
});
