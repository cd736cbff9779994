import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { refuseEarly } from '../../src/experiments/sweep/early-refusal.ts';
import { axisOf, combinations } from '../../src/experiments/sweep/experiment.ts';
import { fit, takesKey } from '../../src/experiments/sweep/fit.ts';
import { Recipes } from '../../src/experiments/sweep/recipe.ts';

const experimentOf = (axes, settings) => ({
  dimensions: axes.map(([key, values]) => [axisOf(key, values)]),
  settings,
});
const upTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

async function refusal(experiment) {
  const recipes = new Recipes(experiment);
  const looks = vi.spyOn(recipes, 'at');
  const error = await refuseEarly(experiment, combinations(experiment), recipes).catch((thrown) => thrown);
  return { error, points: looks.mock.calls.length };
}

async function isHopeless(experiment) {
  const recipes = new Recipes(experiment);
  const all = await Promise.all(combinations(experiment).map((at) => recipes.at(at)));
  const fits = all.map(({ settings, work }) => fit(settings, work));
  const lacking = fits.flatMap((each) => each.lacking);
  return (
    fits.every(({ machine }) => machine instanceof InputError) ||
    lacking.some(({ key }) => !fits.some((each) => takesKey(each, key)))
  );
}

test.each([
  ['a misspelt key', 'router.bufferFlits', { 'router.vsc': 2 }, 'Did you mean router.vcs?', 1],
  ['a misspelt key that is varied', 'router.buferFlits', {}, 'Did you mean router.bufferFlits?', 1],
  ['a bad value', 'router.bufferFlits', { 'traffic.load': 'much' }, 'cannot be "much"', 1 + 9 + 19 + 39],
])('%s is refused after a look at a few of 8,000 points', async (_, key, settings, reason, most) => {
  const axes = [
    ['router.vcs', upTo(10)],
    [key, upTo(20)],
    ['seed', upTo(40)],
  ];
  const { error, points } = await refusal(experimentOf(axes, settings));
  expect(error.message).toContain(reason);
  expect(points).toBeLessThanOrEqual(most);
});

test('a sweep is refused early only if planning all its points would refuse it', async () => {
  const axes = Object.entries({
    'router.name': ['ideal', 'ibr3', 'dsb'],
    'router.vcs': [0, 2, 'many'],
    'router.bufferFlits': [0, 4],
    'router.memories': [0, 3],
    'router.vsc': [1, 2],
    'topology.name': ['mesh', 'torus'],
    'routing.name': ['xy', 'dateline'],
    'power.gating': ['none', 'naive'],
    'power.wakeupCycles': [1, 2],
  }).map(([key, values]) => fc.tuple(fc.constant(key), fc.shuffledSubarray(values, { minLength: 1 })));
  const chosen = fc.shuffledSubarray(axes, { minLength: 1, maxLength: 4 }).chain((some) => fc.tuple(...some));
  const outcomes = new Set();
  const agrees = fc.asyncProperty(chosen, async (varied) => {
    const experiment = experimentOf(varied, { size: '3x3' });
    const { error } = await refusal(experiment);
    outcomes.add(error === undefined);
    if (error === undefined) return;
    expect(error).toBeInstanceOf(InputError);
    expect(await isHopeless(experiment)).toBe(true);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 200 });
  expect(outcomes.size).toBe(2);
});

test('one point that can run is found behind those with a bad value on either axis', async () => {
  const axes = [
    ['router.vcs', [0, 2]],
    ['router.bufferFlits', [0, 4]],
  ];
  expect(await refusal(experimentOf(axes, {}))).toEqual({ error: undefined, points: 4 });
});
