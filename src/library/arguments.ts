// Scripts in JavaScript have no compiler to catch a near miss.
import { InputError, quote, unknownName } from '../base/errors.ts';
import { isTree } from '../base/settings.ts';

/** Refuses what is no object, and a key that is not `known`, if those are given. */
export function requireOptions(what: string, options: unknown, known?: readonly string[]): void {
  if (!isTree(options)) throw new InputError(`${what} cannot be ${quote(options)}: give an object with keys.`);
  const stray = known && Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknownName('option', stray, known ?? []);
}

/** A list of texts, for which one value may stand. */
export function listOf(values: readonly unknown[] | undefined): string[] {
  return [values ?? []].flat().map(String);
}
