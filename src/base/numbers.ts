// Arithmetic on lists of any length. `Math.max(...values)` overflows the stack on a long one.

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function sumOf<Item>(items: Iterable<Item>, amountOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += amountOf(item);
  return total;
}

export function product(values: readonly number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

/** NaN for no values. */
export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

/** Never below 0, which is also what no values give. */
export function greatest(values: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < values.length; index++) most = Math.max(most, values[index]);
  return most;
}

/** 0, 1, and on to `count - 1`. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** 25 for 5 against 4. */
export function percentAbove(value: number, base: number): number {
  return 100 * (value / base - 1);
}

/** 20 for 4 against 5. */
export function percentBelow(value: number, base: number): number {
  return 100 * (1 - value / base);
}
