// Section 5.3 of the thesis. Its text gives the results as orderings, so the tolerances here are ours.
import { geometricMean, percentAbove } from '../../base/numbers.ts';
import type { Comparison } from '../compare/comparison.ts';
import { scalingPlot } from '../compare/plots.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart } from '../report/charts.ts';
import { axisOf, type Dimension, type Experiment, valuesAt } from '../sweep/experiment.ts';
import { atLeast, atMost, type Claim, near, type Study } from './study.ts';

type Results = Record<'kernels' | 'allToAll' | 'lengths' | 'applications', Comparison>;

interface Design {
  readonly router: string;
  readonly vcs: number;
}

export const THESIS_ROUTERS = ['ibr5', 'ibr3', 'dsb', 'dsb-bypass2'];
const KERNELS = ['one-to-one', 'one-to-all', 'all-to-one'];
const APPLICATIONS = ['bitonic', 'cannon', 'stencil', 'nqueens'];
const SMALL_APPLICATIONS = ['bitonic 8192', 'cannon 64', 'stencil 128 4', 'nqueens 10'];

/** Each has 160 flits of storage, so an IBR's VCs hold 8 or 4 flits, and a DSB's hold 4. */
const IBR3: Design = { router: 'ibr3', vcs: 4 };
const SHALLOW_IBR3: Design = { router: 'ibr3', vcs: 8 };
const BYPASS: Design = { router: 'dsb-bypass2', vcs: 4 };
const OTHER_SHALLOW: Design[] = [{ router: 'ibr5', vcs: 8 }, SHALLOW_IBR3, { router: 'dsb', vcs: 4 }];
const DESIGNS: Design[] = [{ router: 'ibr5', vcs: 4 }, IBR3, ...OTHER_SHALLOW, BYPASS];

/** The thesis's library has a three-way handshake for every message. */
const MACHINE = { 'memory.bytes': '2MB', 'mpi.eagerBytes': 0 };

function sizesOf(quick: boolean): string[] {
  return quick ? ['4x4', '8x8'] : ['4x4', '8x8', '16x16'];
}

function designs(all: readonly Design[]): Dimension {
  const [routers, vcs] = [all.map((design) => design.router), all.map((design) => design.vcs)];
  return [axisOf('router.name', routers, 'router'), axisOf('router.vcs', vcs, 'vcs')];
}

function experiment(programs: string[], sizes: string[], ...dimensions: Dimension[]): Experiment {
  return { dimensions: [[axisOf('program', programs)], [axisOf('size', sizes)], ...dimensions], settings: MACHINE };
}

function experiments(quick: boolean): Record<keyof Results, Experiment> {
  const sizes = sizesOf(quick);
  const kernelSizes = quick ? sizes.slice(0, 1) : sizes;
  const routers = axisOf('router.name', THESIS_ROUTERS, 'router');
  return {
    kernels: experiment(KERNELS, kernelSizes, designs(DESIGNS)),
    allToAll: experiment(['all-to-all'], sizes.slice(0, -1), designs(DESIGNS)),
    lengths: experiment(KERNELS, kernelSizes, designs([BYPASS]), [axisOf('nic.packetFlits', [4, 8, 16], 'flits')]),
    applications: experiment(quick ? SMALL_APPLICATIONS : APPLICATIONS, sizes, [routers]),
  };
}

/** The cycles of the run with these further values, for one program on one mesh. */
type Cycles = (values: object) => number;

/** A figure for each program on each mesh, or on one. */
function inEachCase(results: Comparison, figure: (cycles: Cycles) => number, onlySize?: string): number[] {
  const [[programs], [sizes]] = results.dimensions;
  return programs.values.flatMap((program) =>
    (onlySize === undefined ? sizes.values : [onlySize]).map((size) =>
      figure((values) => results.row({ program, size, ...values }).mean('region_cycles')),
    ),
  );
}

function kernelClaims({ kernels, allToAll }: Results): Claim[] {
  const bestOf = (all: Design[], cycles: Cycles): number => Math.min(...all.map(cycles));
  const spreadOf = (cycles: Cycles): number => Math.max(...DESIGNS.map(cycles)) / bestOf(DESIGNS, cycles);
  const allToAllSpread = 100 * (Math.max(...inEachCase(allToAll, spreadOf)) - 1);
  return [
    atMost({
      claim: 'Finding 1: in one-to-one, one-to-all and all-to-one, ibr3 is the fastest',
      paper: 'fastest',
      measured: Math.max(...inEachCase(kernels, (cycles) => cycles(IBR3) / bestOf(DESIGNS, cycles))),
      unit: 'x',
      most: 1.01,
      note: 'Its cycles over those of the best router, in its worst case.',
    }),
    near({
      claim: 'Finding 1: in those kernels, dsb-bypass2 equals ibr3 with 8 VCs of 4 flits',
      paper: 1,
      measured: geometricMean(inEachCase(kernels, (cycles) => cycles(BYPASS) / cycles(SHALLOW_IBR3))),
      unit: 'x',
      within: 0.03,
      note: 'The geometric mean of the ratio of their cycles.',
    }),
    atMost({
      claim: 'Finding 1: among routers with 4-flit buffers, dsb-bypass2 is the best',
      paper: 'best',
      measured: Math.max(...inEachCase(kernels, (cycles) => cycles(BYPASS) / bestOf(OTHER_SHALLOW, cycles))),
      unit: 'x',
      most: 1.01,
      note: 'Its cycles over those of the best other one, in its worst case.',
    }),
    near({
      claim: 'Finding 2: in all-to-all with 8-flit packets, dsb-bypass2 is level with ibr3',
      paper: 1,
      measured: geometricMean(inEachCase(allToAll, (cycles) => cycles(BYPASS) / cycles(IBR3))),
      unit: 'x',
      within: 0.05,
      note: `The geometric mean of the ratio of their cycles. All six designs are within ${allToAllSpread.toFixed(1)}% of the best.`,
    }),
  ];
}

function lengthClaims({ lengths }: Results): Claim[] {
  const saving = (from: number, to: number): number =>
    100 * (1 - geometricMean(inEachCase(lengths, (cycles) => cycles({ flits: to }) / cycles({ flits: from }))));
  const note = 'The mean saving in cycles over the three kernels, with dsb-bypass2.';
  return [
    atLeast({
      claim: 'Finding 3: packets of 8 flits clearly beat packets of 4',
      paper: 'clearly',
      measured: saving(4, 8),
      unit: '%',
      least: 20,
      note,
    }),
    atMost({
      claim: 'Finding 3: packets of 16 flits add little',
      paper: 'little',
      measured: saving(8, 16),
      unit: '%',
      most: 10,
      note,
    }),
  ];
}

interface Order {
  readonly router: string;
  readonly place: string;
  /** The routers that should be behind it. */
  readonly rest: readonly string[];
  readonly cause?: string;
}

const A_TIE =
  'It is a tie with ibr5. The applications mostly compute, so gaps this small turn on which messages happen to meet, ' +
  'and a few cycles more or less in MPI reverse them.';
const SHALLOW_BUFFERS =
  'ibr5 is just ahead. Its VCs hold a whole packet, while those of dsb-bypass2 hold half of one, so long messages ' +
  "wait for credits. That costs more than the bypass saves, since our MPI's own work hides most of a hop's latency.";

function orderClaim(applications: Comparison, { router, place, rest, cause }: Order): Claim {
  const [, [{ values: sizes }]] = applications.dimensions;
  const over = (other: string, size: string): number =>
    geometricMean(inEachCase(applications, (cycles) => cycles({ router }) / cycles({ router: other }), size));
  return atMost({
    claim: `Finding 4: in the applications, ${router} is ${place}`,
    paper: place,
    measured: Math.max(...sizes.flatMap((size) => rest.map((other) => over(other, size)))),
    unit: 'x',
    most: 1,
    note: 'Its cycles over those of the best of the rest, as a geometric mean of the applications, on its worst mesh.',
    cause,
  });
}

function growthClaims(applications: Comparison, sizes: string[]): Claim[] {
  const spreadOf = (cycles: Cycles): number => {
    const all = THESIS_ROUTERS.map((router) => cycles({ router }));
    return Math.max(...all) / Math.min(...all);
  };
  const spreads = sizes.map((size) => 100 * (geometricMean(inEachCase(applications, spreadOf, size)) - 1));
  const spreadsByMesh = spreads.map((spread, mesh) => `${spread.toFixed(1)}% on ${sizes[mesh]}`).join(', ');
  const byMesh = sizes.map((size) => inEachCase(applications, (cycles) => cycles({ router: BYPASS.router }), size));
  const speedUps = byMesh
    .slice(1)
    .flatMap((larger, mesh) => larger.map((cycles, program) => byMesh[mesh][program] / cycles));
  return [
    atLeast({
      claim: 'Finding 4: the spread between the routers grows with the mesh',
      paper: 'grows',
      measured: Math.min(...spreads.slice(1).map((spread, mesh) => spread / spreads[mesh])),
      unit: 'x',
      least: 1.05,
      note: `The least growth from one mesh to the next. The slowest router is behind the fastest by ${spreadsByMesh}.`,
    }),
    atLeast({
      claim: 'Finding 5: every application gets faster on each larger mesh',
      paper: 'faster',
      measured: Math.min(...speedUps),
      unit: 'x',
      least: 1.05,
      note: 'The least speed-up from one mesh to the next, with dsb-bypass2.',
    }),
  ];
}

function claims(results: Results, quick: boolean): Claim[] {
  const { applications } = results;
  const sizes = sizesOf(quick);
  return [
    ...kernelClaims(results),
    ...lengthClaims(results),
    orderClaim(applications, { router: 'ibr3', place: 'first', rest: ['ibr5', 'dsb', 'dsb-bypass2'], cause: A_TIE }),
    orderClaim(applications, { router: 'dsb-bypass2', place: 'second', rest: ['ibr5', 'dsb'], cause: SHALLOW_BUFFERS }),
    ...growthClaims(applications, sizes),
  ];
}

/** As in the thesis's figures, each router's cycles are relative to those of dsb-bypass2. */
function relativePlot(name: string, what: string, results: Comparison): Plot {
  const bars = results.rows.map((row) => {
    const [[, program], [, size]] = valuesAt(results.dimensions, row.at);
    const bypass = results.row({ program, size, router: BYPASS.router });
    return {
      panel: row.work,
      label: row.design,
      value: percentAbove(row.mean('region_cycles'), bypass.mean('region_cycles')),
    };
  });
  return barChart(
    { name, caption: `${what}, relative to dsb-bypass2.`, axis: 'more cycles (%)', sharedScale: true },
    bars,
  );
}

function plots({ kernels, allToAll, lengths, applications }: Results): Plot[] {
  const byLength = lengths.rows.map((row) => ({
    panel: row.work,
    label: `${row.machine?.config['nic.packetFlits']} flits`,
    value: row.mean('region_cycles'),
  }));
  return [
    relativePlot('kernels', 'Cycles of the kernels without contention', kernels),
    relativePlot('all-to-all', 'Cycles of all-to-all', allToAll),
    barChart(
      { name: 'packet-lengths', caption: 'Cycles by packet length, with dsb-bypass2.', axis: 'cycles' },
      byLength,
    ),
    relativePlot('applications', 'Cycles of the applications', applications),
    ...scalingPlot(applications),
  ];
}

export const mCore: Study<keyof Results> = {
  name: 'm-core',
  summary: 'The five findings of the evaluation of M-Core Advanced',
  paper: 'Sato, "Design of a Manycore Processor on a Novel RTL Modeling Method", 2014, section 5.3',
  method: (quick) =>
    `Meshes of ${sizesOf(quick).join(', ')}, with 160 flits of storage in each router, 2 MB in each node and a ` +
    'handshake for every message. Kernels send 1 KB in 8-flit packets. ' +
    (quick
      ? `They run on the first mesh only, and the applications are cut down to ${SMALL_APPLICATIONS.join(', ')}.`
      : "All-to-all leaves out the largest mesh, and the applications have the thesis's sizes."),
  experiments,
  claims,
  plots,
};
