// Sets our figures beside the BookSim measurements in results.csv. Each row there is the mean of three seeds.
import { readFileSync } from 'node:fs';
import type { TrafficPoint } from '../src/machine/traffic/result.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { referenceConfig, runTraffic } from './processes.ts';

const SEEDS = [1, 2, 3, 4, 5];
const RELATIVE_TOLERANCE = 0.03;
const DEVIATIONS = 3;
const COLUMN_OF_FIGURE = {
  packetLatency: 'packet_latency',
  networkLatency: 'network_latency',
  hops: 'hops',
  accepted: 'accepted',
} as const satisfies Partial<Record<keyof TrafficPoint, string>>;

export type ReferenceRow = Record<string, string>;

export interface Comparison {
  readonly figure: string;
  readonly ours: number;
  readonly theirs: number;
  /** Within 3%, or three of BookSim's standard deviations. */
  readonly agrees: boolean;
}

/** The rows at zero load, at stable loads and at saturation. The others lie at the knee, where runs scatter widely. */
export function referenceRows(): ReferenceRow[] {
  const text = readFileSync(packagePath('test/machine/traffic/fixtures/results.csv'), 'utf8');
  const [names, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows
    .map((fields) => Object.fromEntries(names.map((name, column) => [name, fields[column]])))
    .filter(({ kind }) => ['zero', 'stable', 'saturation'].includes(kind));
}

export function compareWithRow(row: ReferenceRow, seeds: readonly number[] = SEEDS): Comparison[] {
  const overrides = [`injection_rate=${row.offered}`, `sim_type=${row.sim_type}`, `sample_period=${row.sample_period}`];
  const points = seeds.map((seed) => runTraffic([referenceConfig(row.config), ...overrides, `seed=${seed}`]).point);
  return Object.entries(COLUMN_OF_FIGURE)
    .filter(([, column]) => row[column] !== '')
    .map(([figure, column]) => {
      const values = points.map((point) => point[figure as keyof typeof COLUMN_OF_FIGURE] ?? Number.NaN);
      const ours = values.reduce((sum, value) => sum + value) / values.length;
      const theirs = Number(row[column]);
      const tolerance = Math.max(RELATIVE_TOLERANCE * theirs, DEVIATIONS * Number(row[`${column}_sd`] ?? 0));
      return { figure, ours, theirs, agrees: Math.abs(ours - theirs) <= tolerance };
    });
}
