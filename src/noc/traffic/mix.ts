// A mix is a weighted choice among whole numbers, such as packet sizes. It is written "4", "1,5" or "1:3,5:1", and
// "0-3" stands for "0,1,2,3".
import * as z from 'zod';
import type { Random } from '../../base/random.ts';
import { custom, numberFromText, type Setting } from '../../base/setting-types.ts';

/** The highest priority, and the highest class of messages. */
export const MOST_LABEL = 255;
const MOST_IN_A_RANGE = 4096;

/** A mix as settings hold it: a lone number, or the text of several. */
export type MixSetting = number | string;

export class Mix {
  readonly values: readonly number[];
  readonly mean: number;
  /** For each value, the chance of it or an earlier one. */
  private readonly thresholds: readonly number[];

  constructor(setting: MixSetting) {
    const entries = entriesOf(setting);
    const total = entries.reduce((sum, { weight }) => sum + weight, 0);
    let reached = 0;
    this.values = entries.map(({ value }) => value);
    this.mean = entries.reduce((sum, { value, weight }) => sum + value * weight, 0) / total;
    this.thresholds = entries.map(({ weight }) => {
      reached += weight;
      return reached / total;
    });
  }

  draw(random: Random): number {
    if (this.values.length === 1) return this.values[0];
    const fraction = random.fraction();
    let index = 0;
    while (fraction >= this.thresholds[index]) index++;
    return this.values[index];
  }
}

function valuesOf(text: string): number[] {
  const [, first, last] = (/^(\d+) *(?:-|\.\.) *(\d+)$/.exec(text) ?? []).map(Number);
  const length = last - first + 1;
  if (length >= 1 && length <= MOST_IN_A_RANGE) return Array.from({ length }, (_, index) => first + index);
  return [numberFromText(text)];
}

function entriesOf(setting: MixSetting): { value: number; weight: number }[] {
  return String(setting)
    .split(',')
    .flatMap((entry) => {
      const [values, weight = '1', ...extra] = entry.split(':').map((part) => part.trim());
      return (extra.length === 0 ? valuesOf(values) : [Number.NaN]).map((value) => ({
        value,
        weight: numberFromText(weight),
      }));
    });
}

/** A setting that holds a mix of numbers from `min` to `max`. A file may give it as a list. */
export function mix(
  fallback: MixSetting,
  { min, max }: { min: number; max: number },
  help: string,
  respell: (text: string) => string = String,
): Setting<MixSetting> {
  const isSound = (setting: MixSetting): boolean => {
    const entries = entriesOf(setting);
    const inRange = entries.every(({ value }) => Number.isInteger(value) && value >= min && value <= max);
    return inRange && entries.every(({ weight }) => weight > 0 && weight <= 1e9);
  };
  const part = z.union([z.number(), z.string()]);
  const schema = z.union([part, z.array(part).transform((parts) => parts.join(','))]).refine(isSound);
  const accepts = `a whole number from ${min} to ${max}, several such as "1,5" or "1-4", or several with weights such as "1:3,5:1"`;
  return custom(schema, fallback, { help, accepts }, (text) => (/^\d+$/.test(text) ? Number(text) : respell(text)));
}

/** A mix of priorities or of classes. One number has no use for a weight, so "0:15" alone is a range, as in a load. */
export function labelMix(help: string): Setting<MixSetting> {
  return mix(0, { min: 0, max: MOST_LABEL }, help, (text) => text.replace(/^(\d+) *: *(\d+)$/, '$1-$2'));
}
