import { mean, sumOf } from '../../base/numbers.ts';
import { studentT } from '../../machine/traffic/statistics.ts';

/** Half the width of the 95% confidence interval of the mean. It is NaN for one value. */
export function confidence(values: readonly number[]): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  const variance = sumOf(values, (value) => (value - centre) ** 2) / (values.length - 1);
  return studentT(values.length - 1) * Math.sqrt(variance / values.length);
}
