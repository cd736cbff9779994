// `overrides: [{where, set}]` gives some parts of a network other settings than the rest.
import * as z from 'zod';
import { didYouMean, InputError, quote } from '../base/errors.ts';
import { greatest } from '../base/numbers.ts';
import { custom, type Setting, type SettingsOf } from '../base/setting-types.ts';
import { flattenSettings, type GivenSettings, SettingsReader } from '../base/settings.ts';
import { floorplanOf } from './topology/floorplan.ts';
import type { Topology } from './topology/topology.ts';

type OneOrMore = number | number[];

export interface Override {
  /** The routers that meet all of these. */
  readonly where: { readonly tier?: OneOrMore; readonly router?: OneOrMore; readonly pillar?: boolean };
  /** Settings, nested or by dotted key. */
  readonly set: Record<string, unknown>;
}

const index = z.number().int().min(0);
const oneOrMore = z.union([index, z.array(index)]).optional();
const override = z.strictObject({
  where: z
    .strictObject({ tier: oneOrMore, router: oneOrMore, pillar: z.boolean().optional() })
    .refine((where) => Object.keys(where).length > 0),
  set: z.record(z.string(), z.unknown()).refine((set) => Object.keys(set).length > 0),
});

function fromJson(text: string): unknown {
  if (/^(none)?$/i.test(text)) return [];
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export const overridesSetting: Setting<Override[]> = custom<Override[]>(
  z.array(override),
  [],
  {
    help: 'Other settings for some routers or tiers. A later entry beats an earlier one.',
    accepts:
      'a list such as [{"where": {"router": [5, 6]}, "set": {"router.bufferFlits": 16}}]; or use "tier" or "pillar"',
  },
  fromJson,
);

const isIn = (section: string, key: string): boolean => key.toLowerCase().startsWith(`${section}.`);

/** The overrides that set keys of one section, each with only those keys. */
export function overridesOf(settings: SettingsReader, section: string): (Override & { set: GivenSettings })[] {
  return settings.read('overrides', overridesSetting).flatMap(({ where, set }) => {
    const own = Object.entries(flattenSettings(set)).filter(([key]) => isIn(section, key));
    return own.length === 0 ? [] : [{ where, set: Object.fromEntries(own) }];
  });
}

function overriddenKeys(settings: SettingsReader): string[] {
  return settings.read('overrides', overridesSetting).flatMap(({ set }) => Object.keys(flattenSettings(set)));
}

/** Whether a key may have another value in some part of the network. */
export function isOverridden(settings: SettingsReader, key: string): boolean {
  return overriddenKeys(settings).some((each) => each.toLowerCase() === key.toLowerCase());
}

/** Refuses an override of a key that lies in none of the sections that can differ within this network. */
export function requireOverridable(settings: SettingsReader, sections: readonly string[]): void {
  const stray = overriddenKeys(settings).find((key) => !sections.some((section) => isIn(section, key)));
  if (stray === undefined) return;
  throw new InputError(
    `overrides cannot set ${quote(stray)} here.${didYouMean(stray.split('.')[0], sections)} Use keys under: ${sections.join(', ')}.`,
  );
}

export function requireBelow(kind: string, named: OneOrMore | undefined, count: number): void {
  const absent = [named ?? []].flat().find((number) => number >= count);
  if (absent !== undefined) throw new InputError(`overrides names ${kind} ${absent}: make it from 0 to ${count - 1}.`);
}

/** A pillar router lies on no tier. */
function routersAt({ tier, router, pillar }: Override['where'], topology: Topology): number[] {
  const tierOf = floorplanOf(topology).routers.map(([, , z]) => Math.round(z));
  requireBelow('tier', tier, 1 + greatest(tierOf));
  requireBelow('router', router, tierOf.length);
  const chosen = [...new Set([router ?? [...tierOf.keys()]].flat())].filter((each) => {
    const isPillar = topology.routers[each].role === 'pillar';
    return (
      (tier === undefined || (!isPillar && [tier].flat().includes(tierOf[each]))) && (pillar ?? isPillar) === isPillar
    );
  });
  if (chosen.length > 0) return chosen;
  throw new InputError(`overrides names no router with ${quote({ tier, router, pillar })}. Widen it, or remove it.`);
}

/** The values of one section of the settings at each router. Routers that nothing overrides share `usual`. */
export interface ByRouter<Values> {
  readonly usual: Values;
  /** Every value that `at` gives, with `usual` first. */
  readonly variants: readonly Values[];
  at(router: number): Values;
}

/** Lays the overrides over `usual`. Only the keys in `local`, each with its declaration, may differ by router. */
export function readByRouter<Values extends object>(
  settings: SettingsReader,
  topology: Topology,
  section: string,
  usual: Values,
  local: Partial<SettingsOf<Values>>,
): ByRouter<Values> {
  const byRouter = new Map<number, Values>();
  for (const { where, set } of overridesOf(settings, section)) {
    const own = new SettingsReader(set);
    const given = Object.entries(local as SettingsOf<object>).filter(([name]) => own.has(`${section}.${name}`));
    const changes = own.section<object>(section, Object.fromEntries(given));
    const [stray] = own.unread();
    if (stray !== undefined) {
      const keys = Object.keys(local).map((name) => `${section}.${name}`);
      const remedy = keys.length > 0 ? `Choose from: ${keys.join(', ')}.` : `This ${section} is the same everywhere.`;
      throw new InputError(
        `overrides cannot set ${quote(stray)} for some routers only.${didYouMean(stray, keys)} ${remedy}`,
      );
    }
    const changed = new Map<Values, Values>();
    for (const router of routersAt(where, topology)) {
      const before = byRouter.get(router) ?? usual;
      changed.set(before, changed.get(before) ?? { ...before, ...changes });
      byRouter.set(router, changed.get(before) as Values);
    }
  }
  return { usual, variants: [usual, ...new Set(byRouter.values())], at: (router) => byRouter.get(router) ?? usual };
}
