// Settings that are long lists, such as a graph's links. They often come from a file, so an error names its item.
import * as z from 'zod';
import { InputError, quote } from './errors.ts';
import { custom, numberFromText, type Setting, type SettingInfo } from './setting-types.ts';

/** Where a list was read. */
export interface Origin {
  readonly file: string;
  /** By item, where they are known. */
  readonly lines: readonly number[];
}

/** The origin rides on the array, so it survives layering and a trip to a worker, and is left out of JSON. */
export function withOrigin<Item>(items: Item[], origin: Origin): Item[] {
  return Object.assign(items, { origin });
}

/** Something is wrong with an item of the list `key`, or without `index` with the list as a whole. */
export class ItemError extends InputError {
  constructor(
    readonly key: string,
    readonly index: number | undefined,
    message: string,
  ) {
    super(message);
  }

  /** The same error with its place, if `given`, the list as the user gave it, came from a file. */
  placedIn(given: unknown): InputError {
    const { origin } = (given ?? {}) as { origin?: Origin };
    if (origin === undefined) return this;
    const line = this.index === undefined ? undefined : origin.lines[this.index];
    const item = this.index === undefined ? '' : `, item ${this.index + 1} of ${this.key}`;
    return new InputError(`${quote(origin.file)}${line === undefined ? item : `, line ${line}`}: ${this.message}`);
  }
}

/** The numbers in "0-1", "0 1", "0,1" or "0 -> 1". */
export function numbersIn(text: string): number[] {
  return text.split(/\s*(?:->|[-,>\s])\s*/).map(numberFromText);
}

/** Items of `least` to `most` whole numbers, written as a list or as text. */
export function wholeNumbers(least: number, most: number): z.ZodType<number[]> {
  const schema = z.array(z.number().int().min(0)).min(least).max(most);
  return z.preprocess((item) => (typeof item === 'string' ? numbersIn(item.trim()) : item), schema);
}

/** A list that is empty by default. As text, its items are divided by `separator`. `info.accepts` describes one item. */
export function list<Item>(item: z.ZodType<Item>, info: SettingInfo, separator: RegExp = /[;,]/): Setting<Item[]> {
  const fromText = (text: string): string[] => (/^(none)?$/i.test(text) ? [] : text.split(separator));
  return custom(z.array(item), [], { help: info.help, accepts: `a list of ${info.accepts}` }, fromText);
}
