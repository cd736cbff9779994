// A mix is a weighted choice among whole numbers, such as packet sizes. It is written "4", "1,5" or "1:3,5:1".
import * as z from 'zod';
import type { Random } from '../../base/random.ts';
import { custom, numberFromText, type Setting } from '../../base/setting-types.ts';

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

function entriesOf(setting: MixSetting): { value: number; weight: number }[] {
  return String(setting)
    .split(',')
    .map((entry) => {
      const [value, weight = 1, ...extra] = entry.split(':').map((part) => numberFromText(part.trim()));
      return { value: extra.length === 0 ? value : Number.NaN, weight };
    });
}

/** A setting that holds a mix of numbers from `min` to `max`. A file may give it as a list. */
export function mix(
  fallback: MixSetting,
  { min, max }: { min: number; max: number },
  help: string,
): Setting<MixSetting> {
  const isSound = (setting: MixSetting): boolean => {
    const entries = entriesOf(setting);
    const inRange = entries.every(({ value }) => Number.isInteger(value) && value >= min && value <= max);
    return inRange && entries.every(({ weight }) => weight > 0 && weight <= 1e9);
  };
  const part = z.union([z.number(), z.string()]);
  const schema = z.union([part, z.array(part).transform((parts) => parts.join(','))]).refine(isSound);
  const accepts = `a whole number from ${min} to ${max}, several such as "1,5", or several with weights such as "1:3,5:1"`;
  return custom(schema, fallback, { help, accepts }, (text) => (/^\d+$/.test(text) ? Number(text) : text));
}
