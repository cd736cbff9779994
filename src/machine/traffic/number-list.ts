import * as z from 'zod';
import { custom, numberFromText, type Setting } from '../../base/setting-types.ts';

const MAX_VALUES = 1000;

/** FROM:TO:STEP, both ends included. A range may start at 0, which it then leaves out. */
function expandRange(from: number, to: number, step: number): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (!(step > 0 && count >= 1 && count <= MAX_VALUES + 1)) return [Number.NaN];
  return Array.from({ length: count }, (_, index) => Number((from + index * step).toPrecision(12))).filter(Boolean);
}

function listFromText(text: string): number[] {
  return text.split(',').flatMap((entry) => {
    const parts = entry.split(':').map((part) => numberFromText(part.trim()));
    if (parts.length === 3) return expandRange(parts[0], parts[1], parts[2]);
    return parts.length === 1 ? parts : [Number.NaN];
  });
}

/** A setting that holds one or more numbers, each once and in rising order. */
export function numberList(
  fallback: number,
  { min, max }: { min: number; max: number },
  help: string,
): Setting<number[]> {
  const value = z.number().min(min).max(max);
  const schema = z
    .union([value.transform((only) => [only]), z.array(value).min(1).max(MAX_VALUES)])
    .transform((values) => [...new Set(values)].sort((a, b) => a - b));
  const accepts = `a number above 0 (${min} to ${max}), a list such as "0.1,0.2", or FROM:TO:STEP, with at most ${MAX_VALUES} values`;
  return custom(schema, [fallback], { help, accepts }, listFromText);
}
