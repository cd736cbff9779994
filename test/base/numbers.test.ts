import { expect, test } from 'vitest';
import { geometricMean, greatest, indices, mean, percentAbove, percentBelow, sum } from '../../src/base/numbers.ts';

test('a list that is too long to spread has a sum and a greatest value', () => {
  const values = indices(500_001);
  expect([sum(values), greatest(values), mean(values)]).toEqual([(500_000 * 500_001) / 2, 500_000, 250_000]);
});

test('a failed run stays NaN in every figure that is made from it', () => {
  const values = [1, Number.NaN, 2];
  for (const figure of [sum, greatest, mean, geometricMean]) expect(figure(values)).toBeNaN();
});

test('a percentage is of the base', () => {
  expect([percentAbove(6, 4), percentBelow(3, 4)]).toEqual([50, 25]);
});
