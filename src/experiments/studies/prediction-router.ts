import { percentAbove } from '../../base/numbers.ts';
import { listed } from '../../base/text.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart, lineChart } from '../report/charts.ts';
import {
  caseOf,
  hitRate,
  latencyCut,
  MESH_SIZES,
  modelled,
  onMeshes,
  PACKET_FLITS,
  PATTERNS,
  PIPELINES,
  predictionRuns,
} from './prediction-router/cases.ts';
import { programClaims, programPlot } from './prediction-router/programs.ts';
import { latencyFromFirstRouter } from './shared/measuring.ts';
import type { ResultsByName } from './study.ts';
import { atLeast, atMost, between, type Claim, constant, near, type Study } from './study.ts';

/** By a count of the paths and the paper's formula, in percent. */
const TREE_CUTS: Record<string, number> = { lru: 23.2, 'lru-lp': 31.2 };
const PLOTTED_SIDES = [4, 6, 8, 10, 12, 14, 16];

/** In points. A short run is noisier, and spends more of its time learning. */
const toleranceOf = (quick: boolean): number => (quick ? 1.5 : 0.5);

function rateIn(results: ResultsByName, name: string, predictor: string): number {
  return hitRate(results[name].row({ predictor }));
}

function cutIn(results: ResultsByName, name: string, predictor: string): number {
  return latencyCut(results[name].row({ predictor }));
}

function throughputs({ throughput }: ResultsByName): number[] {
  return PIPELINES.map(({ stages, predictor }) => throughput.row({ stages, predictor }).mean('accepted_load'));
}

function hitClaims(results: ResultsByName, quick: boolean): Claim[] {
  const within = toleranceOf(quick);
  const models = MESH_SIZES.map((size) => modelled({ size }));
  const shortfalls = (name: string): number[] =>
    MESH_SIZES.map((size, index) => models[index][name] - rateIn(results, size, name));
  const steps = ['ss', 'lp', 'fcm'].flatMap((name) =>
    MESH_SIZES.slice(1).map((size, index) => rateIn(results, size, name) - rateIn(results, MESH_SIZES[index], name)),
  );
  const lead = (other: string): number => rateIn(results, '16x16', 'ss') - rateIn(results, '16x16', other);
  const points = { unit: ' points', least: 0 };
  const exact = onMeshes(quick).filter((name) => name !== 'fcm');
  return [
    near({
      claim: 'The hit rate of ss on a 16x16 mesh',
      paper: 80.5,
      measured: rateIn(results, '16x16', 'ss'),
      unit: '%',
      within,
    }),
    atMost({
      claim: `On meshes, ${listed(exact)} hit as often as a count of the paths says`,
      paper: 'very similar',
      measured: Math.max(...exact.flatMap(shortfalls).map(Math.abs)),
      unit: ' points',
      most: within,
      note: 'The widest gap, at 4x4, 8x8 and 16x16.',
    }),
    atMost({
      claim: 'Counters of 4 bits cost fcm little',
      paper: 'similar',
      measured: Math.max(...shortfalls('fcm')),
      unit: ' points',
      most: within + 1,
      note: 'The most that it falls short of the best fixed guess.',
    }),
    atLeast({
      claim: 'Hit rates grow with the mesh',
      paper: 'grow',
      measured: Math.min(...steps),
      ...points,
      note: 'The least step of ss, lp and fcm.',
    }),
    atLeast({ claim: 'On a 16x16 mesh ss beats lp', paper: 'higher', measured: lead('lp'), ...points }),
    atLeast({
      claim: 'On a 16x16 mesh ss beats fcm',
      paper: 'higher',
      measured: lead('fcm'),
      ...points,
      cause:
        'fcm learns the straight output where that is the most used, and a better one at the edges, so it loses only if ' +
        `it forgets. The papers do not say what a full counter does. If it clears them all, and does not halve them, fcm hits ${rateIn(results, 'clearing', 'fcm').toFixed(1)}%.`,
    }),
  ];
}

function speedClaims(results: ResultsByName, quick: boolean): Claim[] {
  const [four, three, two, predicted, one] = throughputs(results);
  const gainOver = (baseline: number): number => percentAbove(predicted, baseline);
  const lone = results['mesh-latency'].row({ predictor: 'ss' });
  return [
    near({
      claim: 'On a 16x16 mesh, ss cuts the zero-load latency',
      paper: 48.2,
      measured: cutIn(results, 'mesh-latency', 'ss'),
      unit: '%',
      within: toleranceOf(quick),
    }),
    near({
      claim: 'It then acts as a router of 1.4 cycles',
      paper: 1.4,
      measured: (latencyFromFirstRouter(lone) - PACKET_FLITS) / lone.mean('hops'),
      unit: ' cycles',
      within: 0.05,
    }),
    atLeast({
      claim: 'Throughput rises from 4 cycles to 3, 2, ss and 1',
      paper: 'in that order',
      measured: Math.min(three / four, two / three, (1.03 * predicted) / two, one / predicted),
      unit: 'x',
      least: 1,
      note: 'The least step. ss is allowed 3% against 2 cycles.',
    }),
    between({
      claim: 'ss carries clearly more than the 4-cycle router',
      paper: 'higher',
      measured: predicted / four,
      unit: 'x',
      least: 1.2,
      most: 1.6,
      note: 'The range is ours.',
    }),
    near({
      claim: 'The gain in throughput of ss over the 4-cycle router',
      paper: 30.4,
      measured: gainOver(four),
      unit: '%',
      within: 5,
      cause:
        'The paper does not say for how long its 4-cycle router leaves an output idle between two packets. Ours does so ' +
        'through VC and switch allocation. Against ibr5 in 4 cycles, which frees the output a cycle sooner, the gain is ' +
        `${gainOver(results.overlapped.rows[0].mean('accepted_load')).toFixed(0)}%.`,
    }),
  ];
}

function patternClaims(results: ResultsByName, quick: boolean): Claim[] {
  const rate = (claim: string, paper: number, measured: number, note: string): Claim =>
    near({ claim, paper, measured, unit: '%', within: toleranceOf(quick), note });
  const counted = 'The figure is a count of the paths, and not in the paper.';
  const synthetic = PATTERNS.map((pattern) =>
    Math.max(...['ss', 'lp', 'fcm'].map((predictor) => hitRate(results.patterns.row({ pattern, predictor })))),
  );
  return [
    rate('On traffic between neighbours, the hit rate of ss', 14.3, rateIn(results, 'one-hop', 'ss'), counted),
    rate('On traffic between neighbours, the hit rate of lp', 64.3, rateIn(results, 'one-hop', 'lp'), counted),
    near({
      claim: 'On uniform traffic, random is right about a third of the time',
      paper: 35,
      measured: quick ? modelled({ size: '8x8' }).random : rateIn(results, '8x8', 'random'),
      unit: '%',
      within: 5,
      note: 'The 35% is exact on a torus; the edges of a mesh leave fewer outputs.',
    }),
    ...programClaims(synthetic, quick),
  ];
}

function treeClaims(results: ResultsByName, quick: boolean): Claim[] {
  const model = modelled(caseOf('fat-tree'));
  const gaps = results.tree.rows.flatMap(({ machine }) => {
    const name = String(machine?.config['router.predictor']);
    return [rateIn(results, 'tree', name) - model[name], cutIn(results, 'tree-latency', name) - TREE_CUTS[name]];
  });
  const [measured, percent] = [rateIn(results, 'tree', 'lru-lp'), { unit: '%', within: 1.5 }];
  return [
    near({ claim: 'On the fat tree (4,4,4), the hit rate of lru-lp', paper: 55.8, measured, ...percent }),
    near({
      claim: 'There lru-lp cuts the zero-load latency',
      paper: 30.7,
      measured: cutIn(results, 'tree-latency', 'lru-lp'),
      ...percent,
    }),
    atLeast({
      claim: 'There lru-lp beats lru',
      paper: 'higher',
      measured: measured - (quick ? model.lru : rateIn(results, 'tree', 'lru')),
      unit: ' points',
      least: 0,
    }),
    atMost({
      claim: 'There hit rates and cuts in latency are as a count of the paths says',
      paper: 'the same tendency',
      measured: Math.max(...gaps.map(Math.abs)),
      unit: ' points',
      most: toleranceOf(quick),
    }),
  ];
}

function spidergonClaims(results: ResultsByName, quick: boolean): Claim[] {
  const model = modelled(caseOf('spidergon'));
  const ss = rateIn(results, 'spidergon', 'ss');
  const [lp, fcm] = ['lp', 'fcm'].map((name) => (quick ? model[name] : rateIn(results, 'spidergon', name)));
  const percent = { unit: '%', within: toleranceOf(quick) };
  const large = rateIn(results, 'large-spidergon', 'ss');
  return [
    near({
      claim: 'On a spidergon of 64 nodes, the hit rate of ss',
      paper: 80.5,
      measured: ss,
      ...percent,
      note: 'The paper says over 80%.',
    }),
    near({
      claim: 'On one of 256 nodes, the hit rate of ss',
      paper: 94.4,
      measured: large,
      ...percent,
      note: 'The paper says 94% or more.',
    }),
    near({
      claim: 'On 64 nodes, ss cuts the zero-load latency',
      paper: 46.9,
      measured: cutIn(results, 'spidergon-latency', 'ss'),
      ...percent,
    }),
    atMost({
      claim: 'There ss is level with fcm',
      paper: 'about equal',
      measured: Math.abs(fcm - ss),
      unit: ' points',
      most: 2,
    }),
    atLeast({
      claim: 'There both beat lp',
      paper: 'higher',
      measured: Math.min(ss, fcm) - lp,
      unit: ' points',
      least: 0,
    }),
  ];
}

const CIRCUITS: readonly Claim[] = [
  ['Area, with ss and no VCs', '+10.1%'],
  ['Critical path, with ss and no VCs', '+6.2%'],
  ["A flit's switching energy there, on a hit and on a miss", '+6.4%, +13.6%'],
  ['Area with 2 VCs, for ss and lp, and with fcm too', '+6.4%, +15.9%'],
  ['Switching energy of the latter at 70% hits', '+9.5%'],
  ['Area with lru and lp, and switching energy at 55% hits', '+7.8%, +9.0%'],
].map(([claim, paper]) => constant({ claim, paper, note: 'Synthesised at 65 nm.' }));

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const curves = PLOTTED_SIDES.flatMap((side) => {
    const rates = modelled({ size: `${side}x${side}` });
    return ['ss', 'lp', 'fcm', 'random'].map((series) => ({ panel: 'counted', series, x: side, y: rates[series] }));
  });
  const simulated = MESH_SIZES.flatMap((size) =>
    results[size].rows.map((row) => ({
      panel: 'simulated',
      series: String(row.machine?.config['router.predictor']),
      x: Number.parseInt(size, 10),
      y: hitRate(row),
    })),
  );
  const bars = throughputs(results).map((value, index) => ({ panel: '', label: PIPELINES[index].name, value }));
  const caption = 'Hit rates on a mesh under uniform traffic.';
  return [
    lineChart({ name: 'hit-rates', caption, xAxis: 'nodes a side', yAxis: 'hit rate (%)' }, [...curves, ...simulated]),
    barChart({ name: 'throughput', caption: 'Throughput of a 16x16 mesh.', axis: 'flits per node per cycle' }, bars),
    programPlot(quick),
  ];
}

export const predictionRouter: Study = {
  name: 'prediction-router',
  summary: "Guessing a packet's output ahead of time, on meshes, a fat tree and a spidergon",
  paper:
    'Matsutani, Koibuchi, Amano and Yoshinaga, "Prediction Router: Yet Another Low Latency On-Chip Router Architecture", ' +
    '2009, and "Evaluations of Prediction Router for Low-latency On-chip Networks", 2009',
  method: (quick) =>
    'The four presets prediction-*, with packets of 4 flits, none to its own node. A hit rate is over all visits to routers, ' +
    'and is measured with heads alone at a load of 0.02. Latency counts from the first router, at a load of 0.0005. ' +
    `Throughput is what is accepted of 0.25. Our own MPI programs, on ${quick ? 16 : 64} ranks, stand in for the NAS traces, ` +
    'so those figures carry over only as trends. The first packets of their regions of interest are replayed for each predictor.' +
    (quick
      ? ' The runs are a fifth as long, with wider tolerances, and there are three programs. Random on meshes, lru, and the rivals of ss on the spidergon are counted and not simulated.'
      : ''),
  experiments: predictionRuns,
  claims: (results, quick) => [
    ...[hitClaims, speedClaims, patternClaims, treeClaims, spidergonClaims].flatMap((part) => part(results, quick)),
    ...CIRCUITS,
  ],
  plots,
};
