// Scripts in JavaScript have no compiler to catch a near miss.
import { InputError, quote, unknownName } from '../base/errors.ts';

export interface OptionType {
  readonly accepts: string;
  has(value: unknown): boolean;
}

export type OptionTypes = Readonly<Record<string, OptionType>>;

const ofType = (accepts: string, ...types: string[]): OptionType => ({
  accepts,
  has: (value) => types.includes(typeof value),
});

export const TEXT: OptionType = ofType('a string', 'string');
export const VALUE: OptionType = ofType('a string or a number', 'string', 'number');
export const FLAG: OptionType = ofType('true or false', 'boolean');
export const FUNCTION: OptionType = ofType('a function', 'function');
export const LIST: OptionType = {
  accepts: 'a list of strings or numbers',
  has: (value) => [value].flat().every((each) => VALUE.has(each) || FLAG.has(each)),
};
export const BYTES: OptionType = {
  accepts: 'a string or a Uint8Array',
  has: (value) => TEXT.has(value) || value instanceof Uint8Array,
};
/** Neither a list nor a `Map`, whose entries are not its keys. */
export const OBJECT: OptionType = {
  accepts: 'a plain object with keys',
  has: (value) => typeof value === 'object' && value !== null && !(Symbol.iterator in value),
};

export function requireType(what: string, value: unknown, { accepts, has }: OptionType): void {
  if (has(value)) return;
  const isInstance =
    typeof value === 'object' && value !== null && !['Object', 'Array'].includes(value.constructor?.name);
  throw new InputError(
    `${what} cannot be ${isInstance ? `a ${value.constructor?.name}` : quote(value)}: give ${accepts}.`,
  );
}

/** Refuses what is no object, a key that `types` lacks, and a value of another type. */
export function requireOptions(what: string, options: object, types: OptionTypes): void {
  requireType(what, options, OBJECT);
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(types, key)) throw unknownName('option', key, Object.keys(types));
    if (value !== undefined) requireType(`the option ${key}`, value, types[key]);
  }
}

/** A list of texts, for which one value may stand. */
export function listOf(values: readonly unknown[] | undefined): string[] {
  return [values ?? []].flat().map(String);
}
