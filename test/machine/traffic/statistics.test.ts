import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.ts';
import { StateRegistry } from '../../../src/base/state.ts';
import { Batches, Histogram } from '../../../src/machine/traffic/statistics.ts';

describe('the histogram', () => {
  it('gives exact percentiles of small values', () => {
    const histogram = new Histogram(new StateRegistry());
    for (let value = 1000; value > 0; value--) histogram.add(value);
    expect([50, 90, 99, 100].map((percent) => histogram.percentile(percent))).toEqual([500, 900, 990, 1000]);
    expect([histogram.min, histogram.max]).toEqual([1, 1000]);
  });

  it.each([1024, 1025, 54_321, 2 ** 33 + 12_345, Number.MAX_SAFE_INTEGER])('holds %i to 0.2%', (value) => {
    const histogram = new Histogram(new StateRegistry());
    for (const sample of [1, value, value]) histogram.add(sample);
    expect(histogram.percentile(50)).toBeLessThanOrEqual(value);
    expect(histogram.percentile(50)).toBeGreaterThan(0.998 * value);
  });
});

describe('batch means', () => {
  it('gives the textbook interval for independent samples', () => {
    const batches = new Batches(new StateRegistry());
    for (let time = 0; time < 10; time++) batches.add(time, time);
    // 0 to 9 have the standard deviation 3.02765, and t for 9 degrees of freedom is 2.262.
    expect(batches.meanInterval()).toBeCloseTo((2.262 * 3.02765) / Math.sqrt(10), 2);
    expect(batches.rateInterval(10)).toBe(batches.meanInterval());
  });

  it('covers the true mean of a strongly correlated series about 95 times in 100', () => {
    const random = new Random(1, new StateRegistry());
    let covered = 0;
    for (let trial = 0; trial < 300; trial++) {
      const batches = new Batches(new StateRegistry());
      let [value, sum] = [0, 0];
      for (let time = 0; time < 3000; time++) {
        value = 0.9 * value + random.fraction() - 0.5;
        sum += value;
        batches.add(time, value);
      }
      if (Math.abs(sum / 3000) <= batches.meanInterval()) covered++;
    }
    expect(covered / 300).toBeGreaterThan(0.9);
    expect(covered / 300).toBeLessThan(0.98);
  });

  it('gives no interval from a handful of samples', () => {
    const batches = new Batches(new StateRegistry());
    for (let time = 0; time < 5; time++) batches.add(time, time);
    expect(batches.meanInterval()).toBeNull();
  });
});
