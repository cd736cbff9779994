// Hit rates under uniform traffic as formulas, for each kind of input. They are the paper's, except where its printed
// equations disagree with a count of the paths: see docs/prediction.md.
import { sumOf } from '../../../base/numbers.ts';

export interface ClosedForm {
  readonly input: string;
  /** Of guessing one output for ever: straight on, up, or where there is no such way the most used. */
  readonly fixed: number;
  readonly lp?: number;
  readonly random?: number;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}

function sumOfSquares(values: readonly number[]): number {
  return sumOf(values, (value) => value ** 2);
}

/** A k-ary n-cube with dimension-order routing, where half-way ties split evenly. `k` is 3 or more. */
export function torusForms(k: number, n: number): ClosedForm[] {
  const paths = (k ** (n - 1) * (k ** 2 - (k % 2))) / 8;
  const straight = k % 2 === 1 ? (k - 3) / (k + 1) : ((k - 2) / k) ** 2;
  const toNode = (dimension: number): number => ((k - 1) / 2) * k ** (dimension - 1);
  const dimensions = range(1, n).map((i): ClosedForm => {
    const turns = range(i + 1, n).map((j) => (((k - 1) / 2) ** 2 * k ** (n + i - j - 1)) / paths);
    const lp = straight ** 2 + (toNode(i) / paths) ** 2 + 2 * sumOfSquares(turns);
    return { input: `dimension ${i}`, fixed: straight, lp, random: 1 / (2 * (n - i) + (straight > 0 ? 2 : 1)) };
  });
  const first = range(1, n).map((j) => toNode(j) / (k ** n - 1));
  return [...dimensions, { input: 'node', fixed: first[n - 1], lp: 2 * sumOfSquares(first), random: 1 / (2 * n) }];
}

/** A mesh of `k` nodes a side with dimension-order routing, over all inputs from links. */
export function meshForms(k: number): ClosedForm[] {
  return [{ input: 'any dimension', fixed: (k - 2) / (k + 1) }];
}

/** A fat tree of `ranks` ranks whose routers have `q` links down. Any link up counts as right. */
export function fatTreeForms(q: number, ranks: number): ClosedForm[] {
  const fromBelow = range(1, ranks - 1).map((i): ClosedForm => {
    const beyond = q ** ranks - q ** (i - 1);
    const up = (q ** ranks - q ** i) / beyond;
    return { input: `rank ${i}, from below`, fixed: up, lp: up ** 2 + (q - 1) * (q ** (i - 1) / beyond) ** 2 };
  });
  const root = { input: `rank ${ranks}`, fixed: 1 / (q - 1), lp: 1 / (q - 1) };
  return [...fromBelow, root, ...(ranks > 1 ? [{ input: 'from above', fixed: 1 / q, lp: 1 / q }] : [])];
}
