const PREFIXES = ['', 'k', 'M', 'G', 'T'];

/** Three digits and a prefix: 0.42, 812, 12.3k, 1.20M. */
export function compact(value: number): string {
  if (Number.isInteger(value) && value < 1000) return String(value);
  if (value < 1) return value.toFixed(value < 0.1 ? 3 : 2);
  const rounded = Number(value.toPrecision(3));
  const power = Math.min(PREFIXES.length - 1, Math.floor(Math.log10(rounded) / 3));
  return `${(rounded / 1000 ** power).toPrecision(3)}${PREFIXES[power]}`;
}

/** A whole percentage, which is 0% only for nothing at all. */
export function roughPercent(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${Math.round(100 * share)}%`;
}

export function fixed(value: number | null | undefined, digits: number): string {
  return value?.toFixed(digits) ?? '-';
}

/** A whole number as people type it: 12000, 12,000, 12k, 1.5M or 1e6. */
export function parseCount(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?(?:e\d+)?)([kmg]?)$/.exec(text.toLowerCase().replace(/[,_\s]/g, ''));
  const count = match && Math.round(Number(match[1]) * 1000 ** ['', 'k', 'm', 'g'].indexOf(match[2]));
  return Number.isSafeInteger(count) ? (count as number) : undefined;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
