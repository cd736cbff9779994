import { expect, test } from 'vitest';
import { fineGrainedPowerGating } from '../../src/experiments/studies/fine-grained-power-gating.ts';
import { wiresByInput } from '../../src/experiments/studies/look-ahead-wakeup/wires.ts';
import { lookAheadWakeup } from '../../src/experiments/studies/look-ahead-wakeup.ts';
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
