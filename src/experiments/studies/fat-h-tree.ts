// Section 6 of the paper. It gives throughput as orderings, so those tolerances are ours.
import { geometricMean, percentBelow } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped } from '../../base/text.ts';
import { STREAMING_WORMHOLE } from '../../machine/presets.ts';
import { floorplanOf, wirePitches } from '../../noc/topology/floorplan.ts';
import { placementPlanner } from '../../planning/placement.ts';
import type { Plot } from '../report/blocks.ts';
import { type Bar, barChart } from '../report/charts.ts';
import { allPairs, idealNetwork, meanFlitPj } from './shared/all-pairs.ts';
import {
  boundClaim,
  type Contenders,
  fullLoadExperiments,
  latencyCurves,
  measuredCycles,
  throughput,
  uniformExperiments,
} from './shared/contenders.ts';
import { settingsOf } from './shared/measuring.ts';
import { SPARSE_SHAPES } from './shared/nas-shapes.ts';
import { proposed, surveyOf, taskSettings } from './shared/planned-runs.ts';
import { atLeast, atMost, type Claim, constant, near, type ResultsByName, type Study } from './study.ts';

const [SMALL, MEDIUM, LARGE] = ['4x4', '8x8', '16x16'];
const SIMULATED = [SMALL, MEDIUM];
const CHIP_MM = 12;

function network(vcs: number, settings: GivenSettings): GivenSettings {
  return { ...STREAMING_WORMHOLE, 'energy.table': '180nm', 'router.vcs': vcs, ...settings };
}

const FIXED = { 'routing.paths': 'balanced' };
const FT1 = { 'topology.name': 'fat-tree', ...FIXED };
const FT2 = { ...FT1, 'topology.nodePorts': 2 };

/** The paper's simulations give a second VC to the networks that need it against deadlock. */
const NETWORKS = {
  Torus: network(2, { 'topology.name': 'torus' }),
  TOR: network(2, { 'routing.name': 'tor', ...FIXED }),
  DTR: network(2, { 'routing.name': 'dtr', ...FIXED }),
  FT2: network(1, FT2),
  Mesh: network(1, {}),
  FT1: network(1, FT1),
  HT: network(1, { 'topology.name': 'h-tree' }),
} satisfies Contenders;
type Name = keyof typeof NETWORKS;

/** These show how much of a difference is owed to VCs. They run at 16 nodes only. */
const WITH_MORE_VCS = {
  'FT2-2VCs': network(2, FT2),
  'TOR-4VCs': { ...NETWORKS.TOR, 'router.vcs': 4 },
  'Torus-4VCs': { ...NETWORKS.Torus, 'router.vcs': 4 },
} satisfies Contenders;

function nodesOf(size: string): number {
  return Number.parseInt(size, 10) ** 2;
}

function at(name: Name, size: string, more: GivenSettings = {}): GivenSettings {
  return { ...NETWORKS[name], size, 'energy.pitchMm': CHIP_MM / Math.sqrt(nodesOf(size)), ...more };
}

/** A route through a Fat H-Tree visits one more router or interface than it has links. */
function meanLinks(routing: string, size: string, shift: number = 1): number {
  return allPairs({ 'routing.name': routing, size, 'topology.shift': shift, 'routing.tooFewVcs': 'avoid' }).hops - 1;
}

function hopClaims(): Claim[] {
  const printed = { str: [3.2, 5.02, 6.9], dtr: [3.2, 4.84, 6.78], tor: [3.2, 5.65, 10.83] };
  return Object.entries(printed).flatMap(([routing, means]) =>
    [SMALL, MEDIUM, LARGE].map((size, index) =>
      near({
        claim: `Mean links of a route under ${routing}, at ${nodesOf(size)} nodes`,
        paper: means[index],
        measured: meanLinks(routing, size),
        unit: ' links',
        within: 0.01,
        cause:
          size === LARGE
            ? `The paper's table does not follow from its construction, which shifts the black tree by 1. With topology.shift=3 it is ${meanLinks(routing, size, 3).toFixed(3)}.`
            : undefined,
      }),
    ),
  );
}

function wireClaims(): Claim[] {
  const length = (name: Name, size: string, tiers: number): number =>
    wirePitches(floorplanOf(idealNetwork(at(name, size, { 'topology.tiers': tiers })).topology));
  // A link has 32 wires each way.
  const metres = (name: Name): number => (64 * length(name, MEDIUM, 1) * (CHIP_MM / 8)) / 1000;
  const claims: [string, number, number, string][] = [
    [
      'Four tiers shorten the wires of a Fat H-Tree of 16 nodes',
      44.4,
      percentBelow(length('DTR', SMALL, 4), length('DTR', SMALL, 1)),
      '%',
    ],
    [
      'Four tiers shorten the wires of a Fat H-Tree of 256 nodes',
      49.8,
      percentBelow(length('DTR', LARGE, 4), length('DTR', LARGE, 1)),
      '%',
    ],
    [
      'On four tiers, a Fat H-Tree of 64 nodes has less wire than FT2',
      21.9,
      percentBelow(length('DTR', MEDIUM, 4), length('FT2', MEDIUM, 4)),
      '%',
    ],
    ['The wire of a flat Fat H-Tree of 64 nodes', 37.6, metres('DTR'), ' m'],
    ['The wire of a flat FT2 of 64 nodes', 36.9, metres('FT2'), ' m'],
  ];
  return claims.map(([claim, paper, measured, unit]) => near({ claim, paper, measured, unit, within: 0.1 }));
}

function flitEnergy(name: Name, size: string, more: GivenSettings = {}): number {
  return meanFlitPj(at(name, size, more));
}

function savedByTiers(name: Name, size: string): number {
  return percentBelow(flitEnergy(name, size, { 'topology.tiers': 4 }), flitEnergy(name, size));
}

function energyClaims(): Claim[] {
  const belowFatTree = (size: string, more?: GivenSettings): number =>
    percentBelow(flitEnergy('DTR', size, more), flitEnergy('FT2', size));
  return [
    near({
      claim: 'Four tiers cut the energy of a flit in a fat tree, at best',
      paper: 36,
      measured: Math.max(...SIMULATED.map((size) => savedByTiers('FT2', size))),
      unit: '%',
      within: 0.1,
    }),
    near({
      claim: 'Four tiers cut the energy of a flit in a Fat H-Tree, at best',
      paper: 25.6,
      measured: Math.max(...SIMULATED.map((size) => savedByTiers('DTR', size))),
      unit: '%',
      within: 5.6,
      note: 'It depends on which shortest routes are kept, which the paper does not say.',
    }),
    ...SIMULATED.map((size) =>
      near({
        claim: `A flit costs less in a flat Fat H-Tree than in a fat tree, at ${nodesOf(size)} nodes`,
        paper: 6.85,
        measured: belowFatTree(size),
        unit: '%',
        within: 1,
        note: 'The paper gives 6.7% to 7.0% for its two sizes.',
        cause:
          "We charge the lengths of the paper's wire table, which overstate the links at a fold, and at this size those are many. " +
          `With topology.lengths=placed it is ${belowFatTree(size, { 'topology.lengths': 'placed' }).toFixed(1)}%.`,
      }),
    ),
  ];
}

const ONE_LANE =
  'In a Fat H-Tree every packet sets out on VC 0 and most stay there, so they queue as if there were no VCs.';
/** Mean links times nodes over channels: 3.2 x 16 / 64, against 3.6 x 16 / 96 and 2.13 x 16 / 64. */
const BUSIER_LINKS = 'For each flit that a node sends, TOR puts 0.8 on each channel that it uses';

function throughputClaims(results: ResultsByName): Claim[] {
  const withFour = throughput(results, 'TOR-4VCs', SMALL) / throughput(results, 'Torus-4VCs', SMALL);
  const oneLane = `${ONE_LANE} With four VCs in both, the ratio is ${withFour.toFixed(2)}.`;
  const ratio = (name: string, other: string, size: string, paper: string, least: number, cause?: string): Claim =>
    atLeast({
      claim: `Uniform throughput of ${name} against ${other}, at ${nodesOf(size)} nodes`,
      paper,
      measured: throughput(results, name, size) / throughput(results, other, size),
      unit: 'x',
      least,
      cause,
    });
  return [
    ratio('DTR', 'FT2', SMALL, 'higher', 0.95),
    ratio('TOR', 'FT2', SMALL, 'higher', 0.95, `${BUSIER_LINKS}, and FT2 0.6.`),
    ratio('TOR', 'Torus', SMALL, 'comparable', 0.85, `${BUSIER_LINKS}, and the torus 0.53. ${oneLane}`),
    ratio('FT2', 'FT1', SMALL, 'higher', 1),
    ratio('FT1', 'HT', SMALL, 'higher', 1),
    ratio('TOR', 'DTR', MEDIUM, 'higher', 1),
    ratio('FT2', 'DTR', MEDIUM, 'higher', 1),
    ratio('DTR', 'FT2-2VCs', SMALL, 'higher, if FT2 had 2 VCs', 0.95, `${ONE_LANE} A fat tree may use both.`),
    boundClaim(results, NETWORKS, SIMULATED),
  ];
}

const BENCHMARKED = ['Torus', 'DTR', 'TOR'] as const;

/** Each benchmark on each network, placed for the fewest hops there. The all-to-all of IS is uniform traffic. */
function benchmarkNetworks(size: string): Contenders {
  const seconds = size === SMALL ? 0.1 : 1;
  const entries = Object.entries(SPARSE_SHAPES).flatMap(([benchmark, shapeOf]) =>
    BENCHMARKED.map((name) => {
      const settings = { ...NETWORKS[name], size, ...taskSettings(shapeOf(nodesOf(size))) };
      // Balancing takes long, and changes no route's length.
      const unbalanced = name === 'Torus' ? settings : { ...settings, 'routing.paths': 'first' };
      return [`${name}-${benchmark}-${size}`, { ...settings, ...proposed(unbalanced, placementPlanner, seconds) }];
    }),
  );
  const networks: Contenders = Object.fromEntries(entries);
  const controls = ['DTR', 'Torus'].map((name) => [
    `${name}-MG-4VCs-${size}`,
    { ...networks[`${name}-MG-${size}`], 'router.vcs': 4 },
  ]);
  return { ...networks, ...(size === MEDIUM && Object.fromEntries(controls)) };
}

function benchmarkSizes(quick: boolean): string[] {
  return quick ? [SMALL] : SIMULATED;
}

function benchmarkThroughput(results: ResultsByName, name: Name, benchmark: string, size: string): number {
  return throughput(results, benchmark === 'IS' ? name : `${name}-${benchmark}-${size}`, size);
}

function benchmarkClaims(results: ResultsByName, size: string): Claim[] {
  const over = (name: Name, other: Name, benchmark: string): number =>
    benchmarkThroughput(results, name, benchmark, size) / benchmarkThroughput(results, other, benchmark, size);
  const overTorus = (benchmark: string): { claim: string; measured: number; unit: string; note: string } => {
    const links = (name: Name): string => {
      const settings = settingsOf(results[`${name}-${benchmark}-${size}`]);
      return surveyOf(name === 'Torus' ? settings : { ...settings, 'routing.paths': 'first' }).meanLinks.toFixed(2);
    };
    return {
      claim: `Throughput of DTR against Torus on the pattern of ${benchmark}, at ${nodesOf(size)} nodes`,
      measured: over('DTR', 'Torus', benchmark),
      unit: 'x',
      note: `A route has ${links('DTR')} links against ${links('Torus')}.`,
    };
  };
  const withFour = size === MEDIUM ? over('DTR', 'Torus', 'MG-4VCs').toFixed(2) : undefined;
  const cause = withFour && `${ONE_LANE} With four VCs in both, the ratio is ${withFour}.`;
  return [
    atLeast({ ...overTorus('BT'), paper: 'comparable', least: 0.85 }),
    atLeast({ ...overTorus('MG'), paper: 'comparable', least: 0.85, cause }),
    atMost({
      ...overTorus('CG'),
      paper: 'not comparable',
      most: 0.85,
      cause:
        "The paper's trace of CG and its placements are not published. Our task graph stands in for them, and suits both networks alike.",
    }),
    atLeast({
      claim: `Throughput of DTR against TOR on those three patterns, at ${nodesOf(size)} nodes`,
      paper: 'often higher',
      measured: geometricMean(Object.keys(SPARSE_SHAPES).map((benchmark) => over('DTR', 'TOR', benchmark))),
      unit: 'x',
      least: 1,
      note: 'The geometric mean.',
    }),
  ];
}

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const names = Object.keys(NETWORKS) as Name[];
  const bars = (value: (name: Name, size: string) => number): Bar[] =>
    SIMULATED.flatMap((panel) => names.map((label) => ({ panel, label, value: value(label, panel) })));
  return [
    ...latencyCurves(results, NETWORKS),
    barChart(
      { name: 'throughput', caption: 'Accepted uniform load.', axis: 'flits per node per cycle' },
      bars((name, size) => throughput(results, name, size)),
    ),
    barChart(
      {
        name: 'benchmarks',
        caption: 'Accepted load on the patterns of the NAS benchmarks.',
        axis: 'flits per node per cycle',
        sharedScale: true,
      },
      [...Object.keys(SPARSE_SHAPES), 'IS'].flatMap((benchmark) =>
        benchmarkSizes(quick).flatMap((size) =>
          BENCHMARKED.map((label) => ({
            panel: `${benchmark}, ${size}`,
            label,
            value: benchmarkThroughput(results, label, benchmark, size),
          })),
        ),
      ),
    ),
    barChart({ name: 'energy', caption: 'Energy of a flit on a flat chip.', axis: 'pJ' }, bars(flitEnergy)),
  ];
}

export const fatHTree: Study = {
  name: 'fat-h-tree',
  summary: 'Two shifted H-trees that form a torus, against fat trees: hops, wires, energy and throughput',
  paper: 'Matsutani, Koibuchi and Amano, "The Study of Fat H-tree Topology for Network-on-chips", 2007',
  method: (quick) =>
    'Hops, wires and energy are exact means over all pairs. Throughput is what is accepted at full load, with 16-flit ' +
    `packets and balanced fixed routes, over ${grouped(measuredCycles(quick))} cycles. HT, FT1 and FT2 are the fat trees ` +
    '(1,4,1), (2,4,1) and (2,4,2). The torus and the Fat H-Tree have two VCs and the rest one. A VC holds 5 flits, so ' +
    'that a packet streams at 3 cycles a hop. Task graphs of the same shapes stand in for the traces of the NAS benchmarks' +
    `${quick ? ', at 16 nodes only' : ''}.`,
  experiments: (quick) => ({
    ...uniformExperiments(NETWORKS, SIMULATED, quick),
    ...fullLoadExperiments(WITH_MORE_VCS, [SMALL], quick),
    ...Object.assign(
      {},
      ...benchmarkSizes(quick).map((size) => fullLoadExperiments(benchmarkNetworks(size), [size], quick)),
    ),
  }),
  claims: (results, quick) => [
    ...hopClaims(),
    ...wireClaims(),
    ...energyClaims(),
    ...throughputClaims(results),
    ...benchmarkSizes(quick).flatMap((size) => benchmarkClaims(results, size)),
    constant({ claim: 'A Fat H-Tree needs fewer gates than FT2', paper: '20.5% to 28.1%', note: 'From synthesis.' }),
  ],
  plots,
};
