import { studentT } from '../../machine/traffic/statistics.ts';

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

/** Half the width of the 95% confidence interval of the mean. It is NaN for one value. */
export function confidence(values: readonly number[]): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  const variance = values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1);
  return studentT(values.length - 1) * Math.sqrt(variance / values.length);
}
