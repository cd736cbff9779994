// What the studies of topologies share: networks under one kind of traffic, and the bound that their bisections set.
import type { GivenSettings } from '../../../base/settings.ts';
import { bisectionChannels } from '../../../noc/topology/bisection.ts';
import type { Plot } from '../../report/blocks.ts';
import { latencyLoadChart } from '../../report/charts.ts';
import { axisOf, type Experiment } from '../../sweep/experiment.ts';
import { atMost, type Claim, type ResultsByName } from '../study.ts';
import { idealNetwork } from './all-pairs.ts';
import { measuring, overLoads, packetsToOthers } from './measuring.ts';

/** Networks by the names that a paper gives them. */
export type Contenders = Readonly<Record<string, GivenSettings>>;

const FULL_LOAD = 1;
const CURVE_LOADS = [0.02, 0.05, 0.12, 0.2, 0.3, 0.4];
const CURVE_CYCLES = 10_000;
/** Past this a latency curve is a wall. */
const MOST_LATENCY = 250;

export function measuredCycles(quick: boolean): number {
  return quick ? 4000 : 20_000;
}

function sweep(
  settings: GivenSettings,
  sizes: readonly string[],
  loads: readonly number[],
  cycles: number,
): Experiment {
  return {
    dimensions: [[axisOf('size', sizes)], overLoads(loads)],
    settings: {
      ...settings,
      ...packetsToOthers(16),
      ...measuring(cycles / 4, cycles),
    },
  };
}

/** An experiment for each network, under its name. */
export function fullLoadExperiments(
  contenders: Contenders,
  sizes: readonly string[],
  quick: boolean,
): Record<string, Experiment> {
  return Object.fromEntries(
    Object.entries(contenders).map(([name, settings]) => [
      name,
      sweep(settings, sizes, [FULL_LOAD], measuredCycles(quick)),
    ]),
  );
}

/** The same, and unless it is quick, NAME-curve at rising loads. */
export function uniformExperiments(
  contenders: Contenders,
  sizes: readonly string[],
  quick: boolean,
): Record<string, Experiment> {
  const curves = Object.entries(quick ? {} : contenders).map(([name, settings]) => [
    `${name}-curve`,
    sweep(settings, sizes, CURVE_LOADS, CURVE_CYCLES),
  ]);
  return { ...fullLoadExperiments(contenders, sizes, quick), ...Object.fromEntries(curves) };
}

/** Flits per node per cycle that a network accepts at full load. */
export function throughput(results: ResultsByName, name: string, size: string): number {
  return results[name].row({ size }).mean('accepted_load');
}

/** The channels of the narrowest cut into halves, along any dimension. */
export function leastBisection(settings: GivenSettings): number {
  const { topology } = idealNetwork(settings);
  return Math.min(...topology.shape.map((_, dimension) => bisectionChannels(topology, dimension)));
}

export function boundClaim(results: ResultsByName, contenders: Contenders, sizes: readonly string[]): Claim {
  const shares = Object.entries(contenders).flatMap(([name, settings]) =>
    sizes.map((size) => {
      const nodes = results[name].row({ size }).machine?.nodes ?? Number.NaN;
      return throughput(results, name, size) / ((2 * leastBisection({ ...settings, size })) / nodes);
    }),
  );
  return atMost({
    claim: 'No network accepts more than its bisection allows',
    paper: '2 Bc / N',
    measured: Math.max(...shares),
    unit: 'x',
    most: 1,
    note: 'The highest share of the bound.',
  });
}

export function latencyCurves(results: ResultsByName, contenders: Contenders): Plot[] {
  const points = Object.keys(contenders).flatMap((series) =>
    (results[`${series}-curve`]?.rows ?? []).map((row) => ({
      panel: String(row.machine?.config.size),
      series,
      x: row.mean('offered_load'),
      y: row.mean('packet_latency_cycles'),
    })),
  );
  const caption = 'Latency against uniform load. A curve ends where the network saturates.';
  return points.length === 0 ? [] : [latencyLoadChart(caption, MOST_LATENCY, points)];
}
