// The kinds of value that a setting can take. Each reads the text of `--set` as well as a typed value from a file,
// and carries its default, a line of help and a description of what it accepts, for errors and the docs.
import * as z from 'zod';

export type Setting<Value> = z.ZodType<Value>;

/** Settings by name, such as those of one design. */
export type SettingsOf<Values> = { readonly [Name in keyof Values]: Setting<Values[Name]> };

export interface SettingInfo {
  readonly help: string;
  /** Completes "must be ...", with the unit. */
  readonly accepts: string;
}

const described: WeakMap<Setting<unknown>, SettingInfo> = new WeakMap();

export function infoOf(setting: Setting<unknown>): SettingInfo {
  return described.get(setting) ?? { help: setting.description ?? '', accepts: 'a valid value' };
}

/** A setting of any shape. `fromText` reads a string; what it returns is then checked against `schema`. */
export function custom<Value>(
  schema: z.ZodType<Value>,
  fallback: Value,
  info: SettingInfo,
  fromText: (text: string) => unknown,
): Setting<Value> {
  const read = (given: unknown): unknown => (typeof given === 'string' ? fromText(given.trim()) : (given ?? fallback));
  const setting = z.preprocess(read, schema);
  described.set(setting, info);
  return setting;
}

/** Reads 4096, 4_096, 4e3, 0.5 and 0x1000. Anything else gives NaN, which no schema accepts. */
export function numberFromText(text: string): number {
  return text === '' ? Number.NaN : Number(text.replace(/(?<=\d)_(?=\d)/g, ''));
}

/** Also reads the range's own unit after the number, GHz for MHz, and 1,000,000. But 64,128 might be a list. */
function quantityFromText(text: string, { unit }: Range): number {
  if (unit === 'MHz' && /ghz$/i.test(text))
    return Number((numberFromText(text.slice(0, -3).trim()) * 1000).toPrecision(12));
  const hasUnit = unit !== undefined && text.toLowerCase().endsWith(unit.toLowerCase());
  const digits = hasUnit ? text.slice(0, -unit.length).trim() : text;
  return numberFromText(/^[1-9]\d{0,2}(,\d{3})*,000$/.test(digits) ? digits.replaceAll(',', '') : digits);
}

/** Reads a count of bytes with an optional unit. K, KB and KiB all mean 1,024, and so on up. */
export function bytesFromText(text: string): number {
  const [, digits, prefix] = /^([\d._]+)\s*(?:([kmg])i?)?(?:b|bytes?)?$/i.exec(text) ?? [];
  if (digits === undefined) return numberFromText(text);
  if (prefix === undefined) return numberFromText(digits);
  return Math.round(numberFromText(digits) * 1024 ** ('kmg'.indexOf(prefix.toLowerCase()) + 1));
}

/** 524288 as "512 KB". A size that is no whole number of units gets one decimal. */
export function formatBytes(count: number): string {
  const units = ['bytes', 'KB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, count)) / 10));
  return `${Number((count / 1024 ** power).toFixed(1))} ${units[power]}`;
}

interface Range {
  readonly min: number;
  readonly max: number;
  readonly unit?: string;
}

function rangeText(noun: string, { min, max, unit }: Range): string {
  return `${noun}${unit === undefined ? '' : ` of ${unit}`} from ${min} to ${max}`;
}

export function integer(fallback: number, range: Range, help: string): Setting<number> {
  const schema = z.number().int().min(range.min).max(range.max);
  return custom(schema, fallback, { help, accepts: rangeText('a whole number', range) }, (text) =>
    quantityFromText(text, range),
  );
}

export function real(fallback: number, range: Range, help: string): Setting<number> {
  const schema = z.number().min(range.min).max(range.max);
  return custom(schema, fallback, { help, accepts: rangeText('a number', range) }, (text) =>
    quantityFromText(text, range),
  );
}

export function bytes(fallback: number, { min, max }: Range, help: string): Setting<number> {
  const accepts = `a size from ${formatBytes(min)} to ${formatBytes(max)}`;
  return custom(z.number().int().min(min).max(max), fallback, { help, accepts }, bytesFromText);
}

export function flag(fallback: boolean, help: string): Setting<boolean> {
  const fromText = (text: string): unknown =>
    /^(true|yes|on|1)$/i.test(text) || (/^(false|no|off|0)$/i.test(text) ? false : text);
  return custom(z.boolean(), fallback, { help, accepts: 'true or false' }, fromText);
}

export function choice<const Name extends string>(
  fallback: NoInfer<Name>,
  names: readonly Name[],
  help: string,
): Setting<Name> {
  const fromText = (text: string): string | undefined =>
    names.find((name) => name.toLowerCase() === text.toLowerCase());
  return custom<Name>(z.literal(names), fallback, { help, accepts: `one of ${names.join(', ')}` }, fromText);
}
