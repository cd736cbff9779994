/** Multiplies the length of every run. Below 1, start-up weighs more than the targets allow for. */
const SCALE = Number(process.env.BENCH_SCALE ?? 1);

export function scaled(amount: number): number {
  return Math.ceil(amount * SCALE);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** One row of results: a figure beside its target. */
export function printRatio(
  what: string,
  ratio: number,
  bound: 'at least' | 'at most',
  target: number,
  detail: string,
): void {
  const met = bound === 'at least' ? ratio >= target : ratio <= target;
  const verdict = `(${bound} ${target}${met ? '' : ', MISSED'})`;
  console.log(`  ${what.padEnd(28)}${ratio.toFixed(2).padStart(7)} ${verdict.padEnd(23)} ${detail}`);
}
