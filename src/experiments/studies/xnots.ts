// The paper gives throughput as orderings, so those tolerances are ours.
import { percentBelow } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped } from '../../base/text.ts';
import { STREAMING_WORMHOLE } from '../../machine/presets.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart } from '../report/charts.ts';
import { allPairs, meanFlitPj } from './shared/all-pairs.ts';
import {
  boundClaim,
  type Contenders,
  latencyCurves,
  leastBisection,
  measuredCycles,
  throughput,
  uniformExperiments,
} from './shared/contenders.ts';
import { atLeast, atMost, type Claim, constant, near, type ResultsByName, type Study } from './study.ts';

const SIZE = '4x4x4';
/** Of the pairs of 64 nodes, those within one pillar. */
const SAME_PILLAR_SHARE = 3 / 63;

function network(vcs: number, settings: GivenSettings): GivenSettings {
  return { ...STREAMING_WORMHOLE, 'energy.table': '180nm-xnots', size: SIZE, 'router.vcs': vcs, ...settings };
}

function stackOf(name: string): GivenSettings {
  return { 'topology.name': 'xnots', 'tier.topology.name': name };
}

function trees(upLinks: number): GivenSettings {
  const anyFreeWay = { 'routing.tier': 'adaptive', 'routing.selection': 'random' };
  return network(1, { ...stackOf('fat-tree'), 'tier.topology.upLinks': upLinks, ...anyFreeWay });
}

const NETWORKS = {
  'X-ft141': trees(1),
  'X-ft241': trees(2),
  'X-ft441': trees(4),
  'X-mesh': network(1, stackOf('mesh')),
  'X-torus': network(2, stackOf('torus')),
  '3D-mesh': network(1, {}),
  '3D-torus': network(2, { 'topology.name': 'torus' }),
} satisfies Contenders;
type Name = keyof typeof NETWORKS;

const MISCOUNT =
  "The paper's figure charges a tier router to packets within a pillar, which by its own routing pass none.";

function structureClaims(): Claim[] {
  const printed: [Name, number, number][] = [
    ['X-ft441', 64, 2.48],
    ['X-mesh', 32, 3.54],
    ['X-torus', 64, 3.03],
    ['3D-mesh', 32, 4.81],
    ['3D-torus', 64, 4.05],
  ];
  return printed.flatMap(([name, channels, routers]) => {
    const pillars = name.startsWith('X-') ? 2 - SAME_PILLAR_SHARE : 0;
    const measured = allPairs(NETWORKS[name]).hops - pillars;
    return [
      near({
        claim: `The bisection of ${name}`,
        paper: channels,
        measured: leastBisection(NETWORKS[name]),
        unit: ' channels',
        within: 0,
      }),
      near({
        claim: `Tier routers that a packet passes in ${name}`,
        paper: routers,
        measured,
        unit: ' routers',
        within: 0.01,
        cause: `${MISCOUNT} Counted that way, ours is ${(measured + SAME_PILLAR_SHARE).toFixed(2)}.`,
      }),
    ];
  });
}

function flitEnergy(name: Name, pitchMm: number = 1.5): number {
  return meanFlitPj({ ...NETWORKS[name], 'energy.pitchMm': pitchMm });
}

function energyClaims(): Claim[] {
  const saving = (name: Name, other: Name, paper: number): Claim => {
    const { energy, activity } = allPairs(NETWORKS[name]);
    const [own, base] = [energy.perFlitPj ?? Number.NaN, flitEnergy(other)];
    const miscounted = (SAME_PILLAR_SHARE * energy.components.routers.dynamicPj) / activity.routerFlits;
    return near({
      claim: `A flit costs less in ${name} than in ${other}`,
      paper,
      measured: percentBelow(own + miscounted, base),
      unit: '%',
      within: 0.5,
      note: `With the paper's count of routers. By the routes themselves it is ${percentBelow(own, base).toFixed(1)}%.`,
    });
  };
  return [
    saving('X-mesh', '3D-mesh', 14.3),
    saving('X-torus', '3D-torus', 12),
    near({
      claim: 'A flit costs about as much in 3D-mesh as in 3D-torus',
      paper: 1,
      measured: flitEnergy('3D-mesh') / flitEnergy('3D-torus'),
      unit: 'x',
      within: 0.1,
    }),
    atLeast({
      claim: 'With nodes 3 mm apart, long wires make a flit cost more in X-ft441 than in X-mesh',
      paper: 'more',
      measured: flitEnergy('X-ft441', 3) / flitEnergy('X-mesh', 3),
      unit: 'x',
      least: 1,
    }),
  ];
}

function throughputClaims(results: ResultsByName): Claim[] {
  const ratio = (name: Name, other: Name): { claim: string; measured: number; unit: string } => ({
    claim: `Uniform throughput of ${name} against ${other}`,
    measured: throughput(results, name, SIZE) / throughput(results, other, SIZE),
    unit: 'x',
  });
  return [
    near({ ...ratio('X-mesh', '3D-mesh'), paper: 1, within: 0.2 }),
    near({ ...ratio('X-torus', '3D-torus'), paper: 1, within: 0.2 }),
    near({ ...ratio('X-ft441', '3D-torus'), paper: 1, within: 0.25 }),
    atLeast({ ...ratio('X-ft441', 'X-ft241'), paper: 'higher', least: 1 }),
    atLeast({ ...ratio('X-ft241', 'X-ft141'), paper: 'higher', least: 1 }),
    atMost({
      claim: 'Uniform throughput of X-ft141, in flits per node per cycle',
      paper: 'its bound',
      measured: throughput(results, 'X-ft141', SIZE),
      unit: '',
      most: 0.5,
    }),
    boundClaim(results, NETWORKS, [SIZE]),
  ];
}

function plots(results: ResultsByName): Plot[] {
  const names = Object.keys(NETWORKS) as Name[];
  return [
    ...latencyCurves(results, NETWORKS),
    barChart(
      { name: 'throughput', caption: 'Accepted uniform load.', axis: 'flits per node per cycle' },
      names.map((label) => ({ panel: '', label, value: throughput(results, label, SIZE) })),
    ),
    barChart(
      { name: 'energy', caption: 'Energy of a flit, by the distance between nodes.', axis: 'pJ' },
      [1.5, 3].flatMap((mm) => names.map((label) => ({ panel: `${mm} mm`, label, value: flitEnergy(label, mm) }))),
    ),
  ];
}

export const xnots: Study = {
  name: 'xnots',
  summary: 'Stacks whose tiers are joined by one crossbar for each pillar, against the 3-D mesh and torus',
  paper: 'Matsutani, Koibuchi and Amano, "Crossbar-Connected Multi-Layer Topologies for 3-D Network-on-Chips"',
  method: (quick) =>
    'Four tiers of 16 nodes. Hops and energy are exact means over all pairs. Throughput is what is accepted at full ' +
    `load, with 16-flit packets, over ${grouped(measuredCycles(quick))} cycles. X-ft241 has the fat tree (2,4,1) on each tier, ` +
    'and so on. The tori have two VCs and the rest one. A VC holds 5 flits, so that a packet streams at 3 cycles a ' +
    'hop. A pillar takes a hop like any router, and the interfaces of the 3-D networks take none.',
  experiments: (quick) => uniformExperiments(NETWORKS, [SIZE], quick),
  claims: (results) => [
    ...structureClaims(),
    ...energyClaims(),
    ...throughputClaims(results),
    constant({ claim: 'X-mesh is smaller than 3D-mesh', paper: '3.4%', note: 'From synthesis.' }),
    constant({ claim: 'X-torus is smaller than 3D-torus', paper: '12.3%', note: 'From synthesis.' }),
  ],
  plots,
};
