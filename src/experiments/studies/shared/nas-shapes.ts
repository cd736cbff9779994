// Who talks to whom in the NAS Parallel Benchmarks, as task graphs. They stand in for traces of the real programs.
import { coordinatesOf, indexAt } from '../../../noc/topology/grid.ts';
import type { Flow } from '../../../noc/traffic/task-graph.ts';

type Partners = (rank: number) => [rank: number, volume: number][];

function graphOf(ranks: number, partnersOf: Partners): Flow[] {
  const flows = Array.from({ length: ranks }, (_, source) =>
    partnersOf(source).map(([destination, volume]) => ({ source, destination, volume })),
  );
  return flows.flat().filter(({ source, destination }) => source !== destination);
}

function shifted(rank: number, shape: readonly number[], offsets: readonly number[]): number {
  const moved = coordinatesOf(rank, shape).map((at, axis) => (at + offsets[axis] + shape[axis]) % shape[axis]);
  return indexAt(moved, shape);
}

function powersBelow(limit: number): number[] {
  return Array.from({ length: Math.log2(limit) }, (_, power) => 2 ** power);
}

/** BT and SP: the four neighbours on a cyclic square, and two along its diagonal. */
export function btShape(ranks: number): Flow[] {
  const shape = [Math.sqrt(ranks), Math.sqrt(ranks)];
  const offsets = [1, -1].flatMap((step) => [
    [step, 0],
    [0, step],
    [step, -step],
  ]);
  return graphOf(ranks, (rank) => offsets.map((offset) => [shifted(rank, shape, offset), 1]));
}

/** CG: sums along each row by recursive doubling, and a transpose. A row may be twice as long as a column. */
export function cgShape(ranks: number): Flow[] {
  const rows = 2 ** Math.floor(Math.log2(ranks) / 2);
  const pairing = ranks / rows ** 2;
  return graphOf(ranks, (rank) => {
    const block = Math.floor(rank / pairing);
    const transposed = pairing * ((block % rows) * rows + Math.floor(block / rows)) + (rank % pairing);
    return [transposed, ...powersBelow(ranks / rows).map((bit) => rank ^ bit)].map((partner) => [partner, 1]);
  });
}

/** MG: faces exchanged in a cyclic box. A grid that is twice as coarse has a quarter of the face. */
export function mgShape(ranks: number): Flow[] {
  const shape = [2, 1, 0].map((rounding) => 2 ** Math.floor((Math.log2(ranks) + rounding) / 3));
  const steps = shape.flatMap((length, axis) =>
    powersBelow(length).flatMap((stride) => [stride, -stride].map((step) => ({ axis, step }))),
  );
  return graphOf(ranks, (rank) =>
    steps.map(({ axis, step }) => [shifted(rank, shape, [0, 0, 0].with(axis, step)), 16 / step ** 2]),
  );
}

/** IS: all to all. */
export function isShape(ranks: number): Flow[] {
  return graphOf(ranks, () => Array.from({ length: ranks }, (_, partner) => [partner, 1]));
}

/** Those in which a rank has few partners. IS is uniform traffic. */
export const SPARSE_SHAPES = { BT: btShape, CG: cgShape, MG: mgShape };
