// An input-buffered network whose routers differ in their buffers and their stages' delays.
import { InputError } from '../../base/errors.ts';
import type { StageWait } from '../kernel/input-buffers.ts';
import type { Site } from '../kernel/site.ts';
import type { ByRouter } from '../overrides.ts';
import type { InputBufferedRecipe } from './recipe.ts';

type Size = 'vcs' | 'bufferFlits' | 'routeCycles' | 'flightCycles';

/** One recipe that stands for all. It has the largest buffers and the shortest stages, and each router adds its own wait. */
export function unevenRecipe<Values>(
  { usual, variants, at }: ByRouter<Values>,
  recipeOf: (values: Values) => InputBufferedRecipe,
): InputBufferedRecipe {
  const recipes = new Map(variants.map((values) => [values, recipeOf(values)]));
  const base = recipes.get(usual) as InputBufferedRecipe;
  if (variants.length === 1) return base;
  if ([...recipes.values()].some((recipe) => recipe.routeWait ?? recipe.switch.traversalWait)) {
    throw new InputError('routers whose stages work in batches must all be alike. Use router.pipelinedStages=true.');
  }
  const recipeAt = (router: number): InputBufferedRecipe => recipes.get(at(router)) as InputBufferedRecipe;
  const all = (size: Size): number[] => [...recipes.values()].map((recipe) => recipe[size]);
  const spread = (size: Size): number => Math.max(...all(size)) - Math.min(...all(size));
  const waitFor =
    (size: Size) =>
    ({ wiring }: Site): StageWait => {
      const least = Math.min(...all(size));
      const extra = Uint8Array.from(wiring.routerOf, (router) => recipeAt(router)[size] - least);
      return { longest: spread(size), cyclesFor: (channel) => extra[channel >> wiring.vcShift] };
    };
  return {
    ...base,
    vcs: Math.max(...all('vcs')),
    bufferFlits: Math.max(...all('bufferFlits')),
    buffersAt: recipeAt,
    routeCycles: Math.min(...all('routeCycles')),
    routeWait: waitFor('routeCycles'),
    flightCycles: Math.min(...all('flightCycles')),
    longestHold: spread('flightCycles'),
    switch: { ...base.switch, traversalWait: waitFor('flightCycles') },
  };
}
