import { planMachine } from '../../machine/settings.ts';
import { bindingBits } from '../../nic/mobility/plan.ts';
import { builtInNetworkDesigns } from '../../noc/designs.ts';
import type { Comparison } from '../compare/comparison.ts';
import { loadPlots } from '../compare/plots.ts';
import type { Row } from '../compare/row.ts';
import { axisOf, type Experiment } from '../sweep/experiment.ts';
import { measuring, overLoads, throughputOf } from './shared/measuring.ts';
import { atLeast, between, type Claim, near, type Study } from './study.ts';

type Results = Record<'light' | 'curves' | 'programs', Comparison>;

const SIZES = ['4x4', '8x8'];
const OPTIMIZE = axisOf('mobility.optimize', ['true', 'false'], 'optimize');
const CURVE_LOADS = [0.01, 0.06, 0.1, 0.12, 0.14, 0.16, 0.18, 0.24, 0.3, 0.34, 0.38, 0.42];
const QUICK_CURVE_LOADS = [0.01, 0.12, 0.17, 0.38];
const PROGRAMS = ['cg', 'fft', 'is'];

/** The router of the paper's cost model. */
const COST_MODEL = {
  'topology.name': 'torus',
  'router.vcs': 2,
  'router.bufferFlits': 4,
  'link.flitBits': 64,
  'offchip.controllers': 0,
};

function scattered(size: string[], loads: number[], cycles: number, repeats: number): Experiment {
  return {
    dimensions: [[axisOf('size', size)], [OPTIMIZE], overLoads(loads)],
    settings: {
      'mobility.scatter': true,
      'traffic.packetFlits': 4,
      ...measuring(cycles / 3, cycles),
    },
    repeats,
  };
}

/** Each of 4 ranks in turn goes to the one free node of 5, which is soon another's home. */
function tour(moves: number): string {
  return Array.from({ length: moves }, (_, move) => `${move % 4}:${(move + 4) % 5}@${2000 * move}`).join();
}

function experiments(quick: boolean): Record<keyof Results, Experiment> {
  return {
    light: scattered(SIZES, [0.02], 1500, quick ? 4 : 20),
    curves: quick ? scattered(['8x8'], QUICK_CURVE_LOADS, 900, 1) : scattered(['8x8'], CURVE_LOADS, 1800, 3),
    programs: {
      dimensions: [
        [axisOf('program', PROGRAMS), axisOf('args', ['32', '16', '512'])],
        [OPTIMIZE],
        [axisOf('mobility.holdPackets', quick ? [0] : [64, 0], 'hold')],
      ],
      settings: { size: '3x2', ranks: 4, 'mobility.moves': tour(quick ? 8 : 20) },
    },
  };
}

function storageClaim(size: string, paper: number, clusters: boolean): Claim {
  const { network } = planMachine({ ...COST_MODEL, size }, builtInNetworkDesigns);
  const { mobility } = planMachine(
    { size, 'topology.name': 'cmesh', 'mobility.clusters': clusters },
    builtInNetworkDesigns,
  );
  const [bits, bufferBits] = [
    bindingBits(mobility.sites, mobility),
    network.storageBits / network.topology.routers.length,
  ];
  return near({
    claim: `With ${network.nodes} cores${clusters ? ' in clusters of 4' : ''}, the bindings add this much to a router's buffers`,
    paper,
    measured: (100 * bits) / bufferBits,
    unit: '%',
    within: 0.1,
    note: `${bits} bits beside ${bufferBits}. This is the paper's own arithmetic, on the model's tables.`,
  });
}

function isOptimized({ machine }: Row): boolean {
  return machine?.config['mobility.optimize'] === true;
}

function claims({ light, curves, programs }: Results): Claim[] {
  const links = (size: string, optimize: string): number => {
    const row = light.row({ size, optimize });
    return row.counter('taskLinks') / row.counter('taskPackets');
  };
  const throughput = (isWanted: boolean): number =>
    throughputOf({ rows: curves.rows.filter((row) => isOptimized(row) === isWanted) });
  return [
    ...SIZES.map((size) =>
      near({
        claim: `On the ${size} mesh, going by way of the home doubles the links that a packet crosses`,
        paper: 2,
        measured: links(size, 'false') / links(size, 'true'),
        unit: 'x',
        within: 0.2,
      }),
    ),
    between({
      claim: 'Without route optimisation, the throughput is halved',
      paper: 0.5,
      measured: throughput(false) / throughput(true),
      unit: 'x',
      least: 0.25,
      most: 0.55,
      note:
        "The most that the 8x8 mesh accepts at any load. The paper's half is a bound that spreads the load evenly, " +
        'whereas the way from each home to its task is one fixed route.',
    }),
    storageClaim('4x4', 3.8, false),
    storageClaim('8x8', 20, false),
    storageClaim('16x16', 100, false),
    storageClaim('16x16', 20, true),
    atLeast({
      claim: 'Tasks go on communicating while they move',
      paper: 'all',
      measured: (100 * programs.rows.filter(({ ok }) => ok).length) / programs.rows.length,
      unit: '%',
      least: 100,
      note: 'The share of runs of unchanged MPI programs that pass their own checks. This needs our acknowledgements.',
    }),
  ];
}

export const microMobility: Study<keyof Results> = {
  name: 'micro-mobility',
  summary: 'Reaching tasks that migrate, with and without route optimisation',
  paper:
    'Matsutani, Koibuchi and Amano, "Design of the On-Chip Micro Mobility Protocol Supporting Task Migration for Many-Core Chips"',
  method: (quick) =>
    'The paper has only arithmetic. Here every task of a mesh with XY routing runs at a random node, and sends 4-flit ' +
    `packets to uniformly chosen tasks. With optimisation, the binding caches start full. Hops are means over ${quick ? 4 : 20} placements, and throughputs over ${quick ? 1 : 3}.`,
  experiments,
  claims,
  plots: ({ curves }) => loadPlots(curves, (row) => (isOptimized(row) ? 'optimised' : 'by way of the home')),
};
