// Checks a value against its setting, and says what is wrong with it.
import type * as z from 'zod';
import { didYouMean, quote } from './errors.ts';
import { ItemError } from './lists.ts';
import { infoOf, type Setting } from './setting-types.ts';
import { grouped } from './text.ts';

type Issue = z.core.$ZodIssue;

/** zod reports every bad value, each at a cost of a kilobyte. So it is given no more than this before it has to stop. */
const MOST_VALUES_AT_ONCE = 250_000;
/** A script's value may contain itself. */
const MOST_LEVELS = 16;

const isStructure = (value: unknown): value is object => typeof value === 'object' && value !== null;

function valuesIn(value: unknown, level: number = 0): number {
  if (!isStructure(value) || level > MOST_LEVELS) return 1;
  let count = 1;
  for (const part of Array.isArray(value) ? value : Object.values(value)) {
    count += valuesIn(part, level + 1);
    if (count > MOST_VALUES_AT_ONCE) break;
  }
  return count;
}

/** A list in which "2", as a spreadsheet or a script may have quoted it, has become 2. */
function unquoted(value: unknown, level: number = 0): unknown {
  if (typeof value === 'string') return /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value;
  if (!isStructure(value) || level > MOST_LEVELS) return value;
  if (Array.isArray(value)) return value.map((part) => unquoted(part, level + 1));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, unquoted(part, level + 1)]));
}

const alternativesOf = (issue: Issue): Issue[] =>
  issue.code === 'invalid_union' ? issue.errors.flatMap((each) => each.slice(0, 10)).flatMap(alternativesOf) : [issue];

/** " Did you mean ...?" if a value misspells a word or a key that the setting knows. */
function guessFor(accepts: string, given: unknown, issues: readonly Issue[]): string {
  const all = issues.slice(0, 10).flatMap(alternativesOf);
  const [strayKey] = all.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : []));
  if (strayKey !== undefined) return didYouMean(strayKey, accepts.match(/[a-z]{2,}/g) ?? []);
  const words = all.flatMap((issue) => {
    if (issue.code === 'invalid_type' && issue.expected === 'boolean') return ['true', 'false'];
    return issue.code === 'invalid_value' ? issue.values.filter((value) => typeof value === 'string') : [];
  });
  const typed = typeof given === 'string' ? given.toLowerCase().split(/[\s,;]+/) : [];
  return didYouMean(typed.find((word) => /[a-z]/.test(word) && !words.includes(word)) ?? '', words);
}

/** `given` may be a part of a list, from the item `first` on. */
function parsedPart<Value>(key: string, setting: Setting<Value>, given: unknown, first: number = 0): Value {
  let parsed = setting.safeParse(given);
  if (!parsed.success && Array.isArray(given)) parsed = setting.safeParse(unquoted(given));
  if (parsed.success) return parsed.data;
  const { accepts } = infoOf(setting);
  const remedy = `make it ${accepts}.${guessFor(accepts, given, parsed.error.issues)}`;
  const [index] = parsed.error.issues[0].path;
  if (!Array.isArray(given) || typeof index !== 'number')
    throw new ItemError(key, undefined, `${key} cannot be ${quote(given)}: ${remedy}`);
  throw new ItemError(key, first + index, `${key} cannot hold ${quote(given[index])}: ${remedy}`);
}

function checkInParts(key: string, setting: Setting<unknown>, items: readonly unknown[]): void {
  let [first, values] = [0, 0];
  for (const [index, item] of items.entries()) {
    const own = valuesIn(item);
    if (own > MOST_VALUES_AT_ONCE)
      throw new ItemError(key, index, `an item of ${key} has over ${grouped(MOST_VALUES_AT_ONCE)} values. Use fewer.`);
    values += own;
    if (values < MOST_VALUES_AT_ONCE) continue;
    parsedPart(key, setting, items.slice(first, index + 1), first);
    [first, values] = [index + 1, 0];
  }
}

/** What `given` stands for. If it does not fit, the error is an `ItemError`. */
export function parsedValue<Value>(key: string, setting: Setting<Value>, given: unknown): Value {
  if (typeof given === 'string' && given.length > 4 * MOST_VALUES_AT_ONCE)
    throw new ItemError(
      key,
      undefined,
      `${key} is a text of over ${grouped(4 * MOST_VALUES_AT_ONCE)} characters. Write it as a list.`,
    );
  if (Array.isArray(given)) checkInParts(key, setting, given);
  return parsedPart(key, setting, given);
}
