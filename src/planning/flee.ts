// Matsutani, Koibuchi, Yamada, Jouraku and Amano, "Non-minimal Routing Strategy for Networks-on-Chips". Heavy flows
// choose their routes first, and lighter ones flee from the links that are then loaded, even by detours.
import { InputError } from '../base/errors.ts';
import { greatest } from '../base/numbers.ts';
import { counted } from '../base/text.ts';
import { placedFlows } from '../machine/traffic/tasks.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { LegalRoutes } from '../noc/routing/paths/legal-routes.ts';
import { type RuleName, ruleNamed, usualRule } from '../noc/routing/paths/rules.ts';
import { needsForwarding } from '../noc/routing/routing.ts';
import { neighboursOf, type Topology } from '../noc/topology/topology.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import type { Budget } from './budget.ts';
import { CheapestRoutes } from './cheapest-route.ts';
import type { Planner, Profile, Proposal } from './planner.ts';
import { byEnds, mergedFlows } from './route-survey.ts';

export interface FleeOptions {
  /** By default, west-first where it applies. */
  readonly rule?: RuleName;
  /** What a link costs before it carries anything. The higher it is, the fewer the detours. */
  readonly linkCost?: number;
  /** The paper's incomplete record: every flow counts as 1. */
  readonly ignoresVolumes?: boolean;
}

/** Some link carries the heaviest flow, and some link of each router its share of all that leaves or enters there. */
function leastLargestLoad(topology: Topology, flows: readonly Flow[]): number {
  const degrees = neighboursOf(topology).map(({ length }) => length);
  const [leaving, entering] = [new Float64Array(degrees.length), new Float64Array(degrees.length)];
  for (const { source, destination, volume } of flows) {
    leaving[source] += volume;
    entering[destination] += volume;
  }
  return flows.reduce(
    (most, { source, destination, volume }) =>
      Math.max(most, volume, leaving[source] / degrees[source], entering[destination] / degrees[destination]),
    0,
  );
}

function planRoutes(
  profile: Profile,
  budget: Budget,
  { rule, linkCost, ignoresVolumes }: Required<FleeOptions>,
): Proposal {
  const { topology } = profile.network;
  const root = Number(profile.settings['routing.root'] ?? 0);
  const legal = new LegalRoutes(topology, ruleNamed(rule, topology, root));
  const routerOfTerminal = topology.terminals.map(({ router }) => router);
  const record = mergedFlows(placedFlows(placedFlows(profile.flows, profile.nodeOfRank), routerOfTerminal));
  if (ignoresVolumes) record.sort(byEnds);

  const costs = new Float64Array(topology.links.length).fill(linkCost);
  const loads = new Float64Array(topology.links.length);
  const search = new CheapestRoutes(legal, costs);
  let [detours, unsearched] = [0, 0];
  const routes = record.map(({ source, destination, volume }) => {
    const isSearched = budget.stepsLeft > 0;
    const route = isSearched ? search.between(source, destination, budget) : legal.walk(source, destination);
    if (!isSearched) unsearched++;
    if (route.length > legal.hops(source, destination)) detours++;
    for (const position of route) {
      costs[legal.linkOf(position)] += ignoresVolumes ? 1 : volume;
      loads[legal.linkOf(position)] += volume;
    }
    return [source, ...route.map((position) => legal.routerOf(position))].join(' ');
  });

  const cost = greatest(loads);
  const lowerBound = leastLargestLoad(topology, record);
  const notes = [`${counted(routes.length, 'route')} under the rule ${rule}, with ${counted(detours, 'detour')}.`];
  if (unsearched > 0) notes.push(`The budget ran out, so the last ${counted(unsearched, 'flow')} got shortest routes.`);
  return {
    settings: { 'routing.name': 'source', 'routing.rule': rule, 'routing.root': root, 'routing.routes': routes },
    objective: 'volume on the busiest link',
    cost,
    lowerBound,
    optimal: cost <= lowerBound,
    notes,
  };
}

export function fleePlanner({ topology, vcs }: NetworkPlan, options: FleeOptions = {}): Planner {
  const need = needsForwarding(topology);
  if (need !== undefined)
    throw new InputError(`flee needs ${need}. Use topology.nodePorts=1 and topology.bypass=none, or another topology.`);
  const { rule = usualRule(topology, vcs), linkCost = 1, ignoresVolumes = false } = options;
  const { vcClasses } = new LegalRoutes(topology, ruleNamed(rule, topology, 0)).rule;
  if (vcs < vcClasses) {
    throw new InputError(`the rule ${rule} needs ${vcClasses} VCs here. Use --rule up-down, or a router with more.`);
  }
  return (profile, budget) => planRoutes(profile, budget, { rule, linkCost, ignoresVolumes });
}
