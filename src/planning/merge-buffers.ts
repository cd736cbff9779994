// Chen's merging of buffers (see noc/router/merged-buffer.ts). In each router the lightest inputs share a unit, for as
// long as their loads together fit one link. The thesis does not consider deadlock; the safe mode does.
import { InputError } from '../base/errors.ts';
import { sum, sumOf } from '../base/numbers.ts';
import { counted, groupBy } from '../base/text.ts';
import { placedFlows } from '../machine/traffic/tasks.ts';
import { Wiring } from '../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { MOST_CHECKED_POSITIONS } from '../noc/router/merged-buffer.ts';
import type { Topology } from '../noc/topology/topology.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import { networkCost } from '../noc/units/unit-costs.ts';
import { type Pair, UnitGraph } from '../noc/units/unit-graph.ts';
import { type Merge, mergeText, unitsByRouter } from '../noc/units/unit-map.ts';
import type { Budget } from './budget.ts';
import type { Planner, Profile, Proposal } from './planner.ts';
import { byEnds, surveyRoutes } from './route-survey.ts';

export const MERGE_MODES = ['safe', 'paper'] as const;

export interface MergeOptions {
  readonly mode?: (typeof MERGE_MODES)[number];
  /** What one link carries, in the unit of the volumes. */
  readonly capacity?: number;
  /** Whether the units must be free of deadlock for all pairs, and not only for those of the profile. */
  readonly anyTraffic?: boolean;
}

/** The thesis breaks ties between the inputs of a mesh's router in this order: the node, -y, +y, +x, -x. */
const GRID_TIES = [4, 3, 2, 0, 1];
/** One step of the deadlock check takes about as long as this many of a budget's. */
const STEP_COST = 2;
const BITS_PER_BYTE = 8;

/** By router and input, the volume that comes in there. `flows` join terminals. */
export function inputLoads(network: NetworkPlan, flows: readonly Flow[]): number[][] {
  const { routers, links, terminals } = network.topology;
  const loads = routers.map(({ ports }) => new Array<number>(ports).fill(0));
  for (const { source, volume } of flows) loads[terminals[source].router][terminals[source].port] += volume;
  surveyRoutes(network, flows).loads.forEach((volume, link) => {
    loads[links[link].to][links[link].toPort] += volume;
  });
  return loads;
}

/** The groups of two or more that the thesis makes of one router's inputs, by their places in `loads`. */
export function groupInputs(loads: readonly number[], capacity: number): number[][] {
  const waiting = [...loads.keys()].sort((a, b) => loads[a] - loads[b]);
  const groups: number[][] = [];
  while (waiting.length > 1) {
    const group = waiting.splice(0, 1);
    let sum = loads[group[0]];
    // Idle inputs cost nothing, so they join even one that fills a link alone.
    while (waiting.length > 0 && (sum === 0 || sum + loads[waiting[0]] <= capacity)) {
      sum += loads[waiting[0]];
      group.push(...waiting.splice(0, 1));
    }
    if (group.length === 1) break;
    groups.push(group);
  }
  return groups;
}

function wantedMerges({ grid }: Topology, loads: readonly number[][], capacity: number): Merge[] {
  return loads.flatMap((own, router) => {
    const first = grid?.shape.length === 2 ? GRID_TIES : [];
    const order = [...new Set([...first, ...own.keys()])];
    const groups = groupInputs(
      order.map((port) => own[port]),
      capacity,
    );
    return groups.map((group) => ({ router, ports: group.map((place) => order[place]) }));
  });
}

/** No unit takes more than a link's load, unless it is of one input. */
function leastUnits(loads: readonly number[][], capacity: number): number {
  const filled = loads.map((own) => sumOf(own, (load) => Math.min(load, capacity)));
  return sumOf(filled, (load) => Math.max(1, Math.ceil(load / capacity)));
}

/** Between terminals. A task graph's rows without a volume count too, and so do its packets to random tasks. */
function pairsOf({ flows, settings, nodeOfRank }: Profile): Pair[] {
  const rows = (settings['tasks.flows'] ?? []) as number[][];
  const tasks = Number(settings['tasks.randomShare']) > 0 ? [...nodeOfRank.keys()] : [];
  const silent = [...rows, ...tasks.flatMap((source) => tasks.map((destination) => [source, destination]))];
  const all = [...flows, ...silent.map(([source, destination]) => ({ source, destination, volume: 0 }))];
  const placed = placedFlows(all, nodeOfRank).filter(({ source, destination }) => source !== destination);
  const distinct = groupBy(placed.sort(byEnds), ({ source, destination }) => `${source} ${destination}`);
  return Array.from(distinct.values(), ([{ source, destination }]) => [source, destination]);
}

function flowsText(pairs: readonly Pair[]): string[] {
  const bySource = groupBy(pairs, ([source]) => source);
  return Array.from(bySource, ([source, own]) => `${source}>${own.map(([, destination]) => destination).join(' ')}`);
}

function safeMerges(graph: UnitGraph, wanted: readonly Merge[], budget: Budget): { merges: Merge[]; notes: string[] } {
  const merges: Merge[] = [];
  let [refused, unchecked] = [0, 0];
  for (const merge of wanted) {
    if (budget.stepsLeft === 0) {
      unchecked++;
      continue;
    }
    const before = graph.steps;
    const safe = graph.joinSafely(merge);
    budget.spend(STEP_COST * (graph.steps - before));
    refused += merge.ports.length - safe.ports.length;
    if (safe.ports.length > 1) merges.push(safe);
  }
  const notes = [
    refused > 0 ? `To keep it free of deadlock, ${counted(refused, 'input')} did not join a unit.` : '',
    unchecked > 0 ? `The budget ran out, so the last ${counted(unchecked, 'group')} stayed apart.` : '',
  ];
  return { merges, notes: notes.filter(Boolean) };
}

function hardwareOf(
  { topology }: NetworkPlan,
  merges: readonly Merge[],
  unitFlits: number,
): Required<Proposal>['hardware'] {
  const [before, after] = [[], merges].map((each) => {
    const byRouter = unitsByRouter(topology, each);
    const units = sum(byRouter);
    return { units, flits: units * unitFlits, ...networkCost(byRouter) };
  });
  const labels = {
    units: 'buffer units',
    flits: 'flits of storage',
    areaUm2: "area by Chen's table, um^2",
    powerMw: "power by Chen's table, mW",
  };
  return Object.entries(labels).flatMap(([key, label]) => {
    const [old, now] = [before, after].map((figures) => figures[key as keyof typeof labels]);
    return old === undefined || now === undefined ? [] : [{ label, before: old, after: now }];
  });
}

function loadNotes(
  { network, cycles }: Profile,
  loads: readonly number[][],
  capacity: number,
  given: boolean,
): string[] {
  const { links, terminals } = network.topology;
  const all = loads.flat();
  const unit = cycles !== undefined ? ' flits in the time of the run' : given ? '' : " MB/s, taken as the graph's unit";
  const overloaded = all.filter((load) => load > capacity).length;
  const unfed = all.length - links.length - terminals.length;
  return [
    `A link carries ${Math.round(capacity * 100) / 100}${unit}; a lower --capacity merges less.`,
    overloaded > 0 ? `Warning: ${counted(overloaded, 'input')} would have to carry more than that.` : '',
    unfed > 0 ? `Before, ${counted(unfed, 'unit')} stood at inputs that nothing feeds.` : '',
  ].filter(Boolean);
}

function planMerges(profile: Profile, budget: Budget, options: MergeOptions): Proposal {
  const { network, settings, flows, nodeOfRank, cycles } = profile;
  const { topology, routing, vcs, flitBits, clockMHz } = network;
  const capacity = options.capacity ?? cycles ?? (flitBits * clockMHz) / BITS_PER_BYTE;
  const loads = inputLoads(network, placedFlows(flows, nodeOfRank));
  const wanted = wantedMerges(topology, loads, capacity);
  const known = pairsOf(profile);
  const pairs = options.anyTraffic || known.length === 0 ? undefined : known;
  const graph = UnitGraph.of(new Wiring(topology, vcs), routing, pairs, MOST_CHECKED_POSITIONS);
  if (graph === undefined) {
    throw new InputError('there are too many routes to check for deadlock. Use a smaller chip, or fewer VCs.');
  }
  const { merges, notes } =
    options.mode === 'paper' ? { merges: wanted, notes: [] } : safeMerges(graph, wanted, budget);
  const circle = graph.circleUnder(merges);
  const scope =
    pairs === undefined ? 'any traffic' : `the ${counted(pairs.length, 'pair')} that talked; a run warns of any other`;
  const verdict =
    circle === undefined
      ? `It is free of deadlock for ${scope}.`
      : `Warning: it can deadlock, so the file allows that. There can be ${circle}.`;
  const depth = Number(settings['router.bufferFlits']);
  const hardware = hardwareOf(network, merges, vcs * depth);
  const [cost, lowerBound] = [hardware[0].after, leastUnits(loads, capacity)];
  return {
    settings: {
      'router.vcs': vcs,
      'router.bufferFlits': depth,
      'router.units': merges.length === 0 ? 'none' : merges.map(mergeText),
      'router.flows': flowsText(pairs ?? []),
      ...(circle !== undefined && { allowDeadlock: true }),
    },
    objective: 'number of buffer units',
    cost,
    lowerBound,
    optimal: cost <= lowerBound,
    notes: [...loadNotes(profile, loads, capacity, options.capacity !== undefined), ...notes, verdict],
    hardware,
  };
}

export function mergePlanner({ names }: NetworkPlan, options: MergeOptions = {}): Planner {
  if (names['router.name'] === 'merged-buffer') return (profile, budget) => planMerges(profile, budget, options);
  throw new InputError(
    `only the router merged-buffer can merge buffers, not ${names['router.name']}. Leave out --router.`,
  );
}
