// The runs of the flee study: each task graph, placement, network and routing that the paper compares.
import { sumOf } from '../../../base/numbers.ts';
import { Random } from '../../../base/random.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { StateRegistry } from '../../../base/state.ts';
import type { Flow } from '../../../noc/traffic/task-graph.ts';
import { fleePlanner } from '../../../planning/flee.ts';
import { placementPlanner } from '../../../planning/placement.ts';
import type { Experiment } from '../../sweep/experiment.ts';
import { loadSweep } from '../shared/measuring.ts';
import { isShape } from '../shared/nas-shapes.ts';
import { heaviestWeight, ONE_VC, profileOf, proposed, surveyOf, taskSettings } from '../shared/planned-runs.ts';
import { forkJoin, sharedServices, twoChains } from './stream-shapes.ts';

const PLANNING_SECONDS = 0.5;
const CHIP = { ...ONE_VC, size: '4x4', ranks: 16, 'traffic.packetFlits': 259 };

const GRAPHS = {
  'shared-link': [4, 5].map((source): Flow => ({ source, destination: source + 2, volume: 100 })),
  uniform: isShape(16).map((flow): Flow => ({ ...flow, volume: 1000 })),
  chains: twoChains,
  'fork-join': forkJoin,
  services: sharedServices,
};

export type Graph = keyof typeof GRAPHS;
/** A number is up-down's mesh, with so many links missing. */
export type Net = 'mesh' | 'torus' | number;
export type Method = 'xy' | 'random' | 'balanced' | 'flee' | 'flee-in';
/** A number is the seed of a random one. */
export type Placement = 'linear' | 'planned' | number;

export interface Case {
  readonly graph: Graph;
  readonly placement: Placement;
  readonly net: Net;
}

export const STREAMS: readonly Graph[] = ['fork-join', 'services'];

export function scopeOf(quick: boolean): { seeds: number[]; faults: number[]; cycles: number } {
  return quick
    ? { seeds: [1, 2], faults: [0], cycles: 20_000 }
    : { seeds: [1, 2, 3, 4], faults: [0, 1, 2], cycles: 40_000 };
}

export function nameOf({ graph, placement, net }: Case, method: Method): string {
  const place = typeof placement === 'number' ? `shuffled${placement}` : placement;
  return [graph, place, typeof net === 'number' ? `missing${net}` : net, method].join('_');
}

export function methodsOn(net: Net): Method[] {
  return typeof net === 'number' ? ['random', 'balanced', 'flee', 'flee-in'] : ['xy', 'flee', 'flee-in'];
}

function casesOf(quick: boolean): Case[] {
  const { seeds, faults } = scopeOf(quick);
  const nets: Net[] = ['mesh', 'torus', ...faults];
  return [
    { graph: 'shared-link', placement: 'linear', net: 'mesh' },
    { graph: 'uniform', placement: 'linear', net: 'mesh' },
    { graph: 'uniform', placement: 'linear', net: 'torus' },
    ...['chains' as const, ...STREAMS].map((graph): Case => ({ graph, placement: 'planned', net: 'mesh' })),
    ...STREAMS.flatMap((graph) => nets.flatMap((net) => seeds.map((placement) => ({ graph, placement, net })))),
  ];
}

function upDown(paths: Method): GivenSettings {
  return { 'routing.name': 'up-down', 'routing.paths': paths };
}

/** Drawn from the quarter of the links that carry the most under balanced routes. No two share a router, so none is cut off. */
function drawFaults(settings: GivenSettings, count: number): number[][] {
  const intact = { ...settings, ...upDown('balanced') };
  const { loads } = surveyOf(intact);
  const { links } = profileOf(intact).network.topology;
  const loadBack = (from: number, to: number): number =>
    loads[links.findIndex((link) => link.from === to && link.to === from)];
  const busiest = links
    .flatMap(({ from, to }, link) => (from < to ? { ends: [from, to], load: loads[link] + loadBack(from, to) } : []))
    .sort((a, b) => b.load - a.load)
    .slice(0, links.length / 2 / 4);
  const faults: number[][] = [];
  for (const pick of new Random(1, new StateRegistry('faults')).permutation(busiest.length)) {
    const { ends } = busiest[pick];
    if (!faults.flat().some((router) => ends.includes(router))) faults.push(ends);
  }
  return faults.slice(0, count);
}

function chipOf({ graph, placement, net }: Case): GivenSettings {
  const mesh = { ...CHIP, ...taskSettings(GRAPHS[graph]) };
  const placed = {
    ...mesh,
    ...(placement === 'planned' && proposed(mesh, placementPlanner, PLANNING_SECONDS)),
    ...(typeof placement === 'number' && { placement: 'shuffled', seed: placement }),
  };
  if (typeof net === 'number') return { ...placed, 'topology.missingLinks': drawFaults(placed, net) };
  return net === 'torus' ? { ...placed, 'topology.name': 'torus', 'router.vcs': 2 } : placed;
}

function routingOf(method: Method, net: Net, chip: GivenSettings): GivenSettings {
  if (method === 'xy') return {};
  if (method === 'random' || method === 'balanced') return upDown(method);
  const rule = typeof net === 'number' ? 'up-down' : 'west-first';
  return proposed(
    chip,
    (network) => fleePlanner(network, { rule, ignoresVolumes: method === 'flee-in' }),
    PLANNING_SECONDS,
  );
}

export function fleeExperiments(quick: boolean): Record<string, Experiment> {
  const entries = casesOf(quick).flatMap((each) => {
    const chip = chipOf(each);
    // The load at which the busiest task sends all the time.
    const fullLoad = 1 / heaviestWeight(GRAPHS[each.graph]);
    const loads = [Math.floor(1000 * fullLoad) / 1000];
    return methodsOn(each.net).map((method) => [
      nameOf(each, method),
      loadSweep({ ...chip, ...routingOf(method, each.net, chip) }, loads, scopeOf(quick).cycles),
    ]);
  });
  return Object.fromEntries(entries);
}

/** The most volume that one task sends or receives, which no routing can spread. */
export function largestPortLoad(graph: Graph): number {
  const flows = GRAPHS[graph];
  const totalAt = (end: 'source' | 'destination', task: number): number =>
    sumOf(flows, (flow) => (flow[end] === task ? flow.volume : 0));
  return Math.max(
    ...flows.flatMap(({ source, destination }) => [totalAt('source', source), totalAt('destination', destination)]),
  );
}
