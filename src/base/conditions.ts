// Settings that a design has, but uses only with certain values of others. Giving one in vain earns a warning. It is no
// error, because a preset or an earlier result may have brought it along.
import { custom, infoOf, type Setting } from './setting-types.ts';
import type { SettingsReader } from './settings.ts';
import { listed } from './text.ts';

export interface Condition {
  /** The setting that decides. Without one, `phrase` names something that cannot be known before the run. */
  readonly key?: string;
  /** What follows the key in a sentence. */
  readonly phrase: string;
  holds(value: unknown): boolean;
}

export interface IdleSetting {
  readonly key: string;
  readonly warning: string;
}

/** By setting, what it needs: all of the outer list, and any one of each inner list. */
const needs: WeakMap<Setting<unknown>, readonly (readonly Condition[])[]> = new WeakMap();

export function isOneOf(key: string, ...values: readonly (string | number | boolean)[]): Condition {
  return {
    key,
    phrase: `is ${listed(values.map(String), 'or')}`,
    holds: (value) => values.some((each) => each === value),
  };
}

export function isNot(key: string, unwanted: string | number): Condition {
  return { key, phrase: `is other than ${unwanted}`, holds: (value) => value !== unwanted };
}

export function isAbove(key: string, limit: number): Condition {
  return { key, phrase: `is above ${limit}`, holds: (value) => Number(value) > limit };
}

function textOf(conditions: readonly Condition[], prefix: string): string {
  return conditions.map(({ key, phrase }) => (key === undefined ? phrase : `${prefix}${key} ${phrase}`)).join(', or ');
}

/** The same setting, which has an effect only if one of the conditions holds. Nest it to need two things. */
export function onlyIf<Value>(conditions: Condition | readonly Condition[], setting: Setting<Value>): Setting<Value> {
  const anyOf = [conditions].flat();
  const { help, accepts } = infoOf(setting);
  const info = { help: `${help} Only if ${textOf(anyOf, '')}.`, accepts };
  const conditional = custom(setting, setting.parse(undefined), info, (text) => text);
  needs.set(conditional, [anyOf, ...(needs.get(setting) ?? [])]);
  return conditional;
}

/**
 * Of the settings that have been read, those that were given another value than their default to no effect. A key that
 * `varies` within the chip is taken to meet every condition somewhere.
 */
export function idleSettings(reader: SettingsReader, varies: (key: string) => boolean): IdleSetting[] {
  const declarations = reader.declarations();
  const values = new Map(declarations.map(({ key, value }) => [key, value]));
  return declarations.flatMap(({ key, setting, value }) => {
    const needed = needs.get(setting);
    if (needed === undefined || !reader.has(key)) return [];
    if (JSON.stringify(value) === JSON.stringify(setting.parse(undefined))) return [];
    // A design's keys have two parts, and may stand under another, as in tier.topology.bypass.
    const prefix = key.replace(/[^.]+\.[^.]+$/, '');
    const isMet = ({ key: other, holds }: Condition): boolean =>
      other !== undefined && (varies(prefix + other) || holds(values.get(prefix + other)));
    const unmet = needed.find((anyOf) => !anyOf.some(isMet));
    return unmet === undefined ? [] : [{ key, warning: `${key} has no effect unless ${textOf(unmet, prefix)}.` }];
  });
}
