// The runs of the study of the prediction router, and the figures that are read from them.
import { percentBelow } from '../../../base/numbers.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { presets } from '../../../machine/presets.ts';
import { type HitRates, hitRatesOf, zeroLoadCycles } from '../../../noc/router/prediction/hit-rates.ts';
import { pathsOf } from '../../../planning/predictors.ts';
import type { Row } from '../../compare/row.ts';
import { axisOf, type Dimension, type Experiment } from '../../sweep/experiment.ts';
import { idealNetwork } from '../shared/all-pairs.ts';
import { latencyFromFirstRouter, measuring } from '../shared/measuring.ts';
import { taskSettings } from '../shared/planned-runs.ts';

export const PACKET_FLITS = 4;
export const MESH_SIZES = ['4x4', '8x8', '16x16'];
export const PATTERNS = ['uniform', 'bit-complement', 'bit-reverse', 'transpose'];
/** The pipelines of the first case, from the slowest to the fastest that the paper expects. */
export const PIPELINES = [
  { name: '4 cycles', stages: 4, predictor: 'none' },
  { name: '3 cycles', stages: 3, predictor: 'none' },
  { name: '2 cycles', stages: 2, predictor: 'none' },
  { name: 'ss', stages: 3, predictor: 'ss' },
  { name: '1 cycle', stages: 1, predictor: 'none' },
];

export const caseOf = (name: string, more: GivenSettings = {}): GivenSettings => ({
  ...presets.get(`prediction-${name}`).settings,
  ...more,
});

const predictors = (...names: string[]): Dimension => [axisOf('router.predictor', names, 'predictor')];

function run(
  settings: GivenSettings,
  dimensions: Dimension[],
  load: number,
  cycles: number,
  warmup: number,
): Experiment {
  const window = measuring(Math.round(warmup), Math.round(cycles));
  return { dimensions, settings: { 'traffic.sendToSelf': false, 'traffic.load': load, ...window, ...settings } };
}

export const onMeshes = (quick: boolean): string[] => ['ss', 'lp', 'fcm', ...(quick ? [] : ['random'])];

/** Each node of an 8x8 mesh to each of its neighbours. */
function oneHop(): GivenSettings {
  const { links } = idealNetwork({ size: '8x8' }).topology;
  return taskSettings(links.map(({ from, to }) => ({ source: from, destination: to, volume: 1 })));
}

export function predictionRuns(quick: boolean): Record<string, Experiment> {
  const scale = quick ? 0.2 : 1;
  /** Only heads are guessed, so these packets have no more. */
  const hits = (settings: GivenSettings, dimensions: Dimension[], cycles: number): Experiment =>
    run({ ...settings, 'traffic.packetFlits': 1 }, dimensions, 0.02, scale * cycles, 0);
  const alone = (settings: GivenSettings, names: string[], cycles: number): Experiment =>
    run(settings, [predictors(...names)], 0.0005, scale * cycles, 0.25 * scale * cycles);
  const full = (settings: GivenSettings, dimensions: Dimension[]): Experiment =>
    run(settings, dimensions, 0.25, quick ? 800 : 4000, quick ? 400 : 1000);
  const pipelines = [
    axisOf(
      'router.stages',
      PIPELINES.map(({ stages }) => stages),
      'stages',
    ),
    ...predictors(...PIPELINES.map(({ predictor }) => predictor)),
  ];
  const learning = predictors('ss', 'lp', 'fcm');
  const meshes = MESH_SIZES.map((size, index) => [
    size,
    hits(caseOf('mesh', { size }), [predictors(...onMeshes(quick))], [150_000, 35_000, 15_000][index]),
  ]);
  const inTree = quick ? ['lru-lp'] : ['lru', 'lru-lp'];
  const { 'router.predictor': _, ...overlapped } = caseOf('mesh', { 'router.name': 'ibr5' });
  return {
    ...Object.fromEntries(meshes),
    clearing: hits(caseOf('mesh', { 'router.fcmShift': 5 }), [predictors('fcm')], 6000),
    'mesh-latency': alone(caseOf('mesh'), ['ss'], 250_000),
    throughput: full(caseOf('mesh'), [pipelines]),
    overlapped: full(overlapped, []),
    patterns: hits(caseOf('cmp'), [[axisOf('pattern.name', PATTERNS, 'pattern')], learning], 8000),
    'one-hop': hits(caseOf('cmp', oneHop()), [predictors('ss', 'lp')], 50_000),
    tree: hits(caseOf('fat-tree'), [predictors(...inTree)], 15_000),
    'tree-latency': alone(caseOf('fat-tree'), inTree, 250_000),
    spidergon: hits(caseOf('spidergon'), [quick ? predictors('ss') : learning], 20_000),
    'large-spidergon': hits(caseOf('spidergon', { size: '256' }), [predictors('ss')], 3000),
    'spidergon-latency': alone(caseOf('spidergon'), ['ss'], 800_000),
  };
}

export function hitRate(row: Row): number {
  return (100 * row.counter('hits')) / row.counter('heads');
}

/** In percent, against the original router's latency over the same paths, which tests show to be the paper's formula. */
export function latencyCut(row: Row): number {
  return percentBelow(latencyFromFirstRouter(row), zeroLoadCycles(row.mean('hops'), 0, PACKET_FLITS, 0));
}

/** By counting the paths of uniform traffic, in percent. */
export function modelled(settings: GivenSettings): HitRates['rates'] {
  const shape = Object.entries(settings).filter(([key]) => !key.startsWith('router.'));
  const { rates } = hitRatesOf(...pathsOf(idealNetwork(Object.fromEntries(shape))));
  return Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, 100 * rate]));
}
