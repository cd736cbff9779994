// A router that is a built-in one with some of its parts replaced.
import type { Named } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import type { SettingsOf } from '../../base/setting-types.ts';
import { builtInNetworkDesigns } from '../designs.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import { type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import type { RouterDesign, RouterPlan } from './router.ts';

/** The routers that are nothing but a recipe. */
const BASES = ['ibr5', 'ibr4', 'ibr3', 'wormhole', 'single-cycle', 'mcrouter'] as const;

export interface RouterExtension<Values> extends Named {
  /** Beside those of the base, which all stay. */
  readonly settings?: SettingsOf<Values>;
  readonly counters?: DeclaredCounters;
  /** The parts that replace those of `recipe`, which is what the base has made of its own settings. */
  parts(recipe: InputBufferedRecipe, values: Values): Partial<InputBufferedRecipe>;
}

export function extendRouter<Values extends object>(
  baseName: (typeof BASES)[number],
  { name, summary, settings, counters, parts }: RouterExtension<Values>,
): RouterDesign {
  if (!BASES.includes(baseName)) {
    throw new InputError(`extendRouter cannot start from ${baseName}. Choose from: ${BASES.join(', ')}.`);
  }
  const base = builtInNetworkDesigns.routers.get(baseName);
  return {
    name,
    summary,
    settings: { ...base.settings, ...settings },
    counters: { ...base.counters, ...counters },
    localSettings: base.localSettings,
    plan(values, topology, context): RouterPlan {
      const { recipe, resolved } = base.plan(values, topology, context) as Required<RouterPlan>;
      const plan = planInputBuffered({ ...recipe, ...parts(recipe, values as Values) });
      return { ...plan, resolved };
    },
  };
}
