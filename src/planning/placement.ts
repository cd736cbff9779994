// Places ranks so that their traffic crosses the fewest links. On the VC-free torus, that also settles which
// wrap-around links are off and where the break nodes are.
import { InputError } from '../base/errors.ts';
import { placedFlows } from '../machine/traffic/tasks.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { type Ties, TorusRings } from '../noc/routing/torus-rings.ts';
import { distancesFrom, neighboursOf } from '../noc/topology/topology.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import type { Budget } from './budget.ts';
import { DistanceTally, type Tally } from './placement/layout.ts';
import { RingTally } from './placement/ring-tally.ts';
import { type PlacementProblem, searchPlacement } from './placement/search.ts';
import type { Planner, Profile, Proposal } from './planner.ts';
import { mergedFlows, routeFollower } from './route-survey.ts';

const MOST_NODES = 1024;
/** A routing with more start states than this goes by way of random routers, so none of its routes is typical. */
const MOST_START_STATES = 16;

type Costs = Pick<PlacementProblem, 'sketches' | 'newTally' | 'stepCost'>;

function distanceTable(nodes: number, distance: (from: number, to: number) => number): Uint16Array {
  return new Uint16Array(nodes * nodes).map((_, pair) => distance(Math.floor(pair / nodes), pair % nodes));
}

function routeCosts(network: NetworkPlan): Costs {
  const { nodes, topology, routing } = network;
  const follow = routeFollower(network);
  const neighbours = neighboursOf(topology);
  const shortest: Int32Array[] = [];
  const distances = distanceTable(nodes, (from, to) => {
    if (routing.startStates <= MOST_START_STATES) return follow(from, to).length;
    shortest[from] ??= distancesFrom(neighbours, topology.terminals[from].router);
    return shortest[from][topology.terminals[to].router];
  });
  return { sketches: [distances], newTally: () => new DistanceTally(distances, nodes), stepCost: 1 };
}

/** The true cost lies between those of the torus and the mesh, which are far quicker to work out. */
function ringCosts(rings: TorusRings, flows: readonly Flow[]): Costs {
  const { width, height, all } = rings;
  const sketches = [0, 1].map((off) => {
    const isOff = new Uint8Array(all.length).fill(off);
    return distanceTable(width * height, (from, to) => {
      const along = rings.leg(rings.rowRing(0), from % width, to % width, isOff);
      return (
        Math.abs(along) +
        Math.abs(rings.leg(rings.columnRing(0), Math.floor(from / width), Math.floor(to / width), isOff))
      );
    });
  });
  const surcharge = flows[flows.length - 1].volume / (1000 * all.length);
  return { sketches, newTally: () => new RingTally(rings, surcharge), stepCost: 2 + (width + height) / 4 };
}

function tallied<Kind extends Tally>(tally: Kind, flows: readonly Flow[]): Kind {
  for (const { source, destination, volume } of flows) tally.add(source, destination, volume);
  return tally;
}

/** The switches and break nodes under which `flows`, between nodes, neither deadlock nor are relayed. */
export function configureRings(
  rings: TorusRings,
  flows: readonly Flow[],
): Pick<Proposal, 'settings' | 'cost' | 'notes'> {
  const tally = tallied(new RingTally(rings), flows);
  const wrapsOff = rings.all.filter((_, ring) => tally.isOff(ring)).map(({ name }) => name);
  const breaks = rings.all.flatMap(({ name }, ring) =>
    rings.canClose(ring) && !tally.isOff(ring) ? `${name}:${tally.unmarkedNodes(ring)[0]}` : [],
  );
  return {
    settings: { 'routing.wrapsOff': wrapsOff, 'routing.breaks': breaks },
    cost: tally.cost,
    notes: [
      `Wrap-around links switched off: ${wrapsOff.length} of ${rings.all.length}. Break nodes: ${breaks.length}.`,
    ],
  };
}

function planPlacement({ network, settings, nodeOfRank, flows: all }: Profile, budget: Budget): Proposal {
  const { nodes, shape } = network;
  const flows = mergedFlows(all.filter(({ source, destination }) => source < nodes && destination < nodes));
  if (flows.length === 0)
    throw new InputError('no rank sends to another, so every placement is as good. There is nothing to plan.');
  const rings =
    settings['routing.name'] === 'vc-free' ? new TorusRings(shape, settings['routing.ties'] as Ties) : undefined;
  const costs = rings === undefined ? routeCosts(network) : ringCosts(rings, flows);
  const problem = { ...costs, nodes, flows, start: nodeOfRank, seed: Number(settings.seed) };
  const { placement, lowerBound, optimal } = searchPlacement(problem, budget);
  const placed = placedFlows(flows, placement);
  const outcome = rings
    ? configureRings(rings, placed)
    : { settings: {}, cost: tallied(costs.newTally(), placed).cost, notes: [] };
  return {
    ...outcome,
    settings: { placement, ...outcome.settings },
    objective: 'volume times links crossed',
    lowerBound: optimal ? outcome.cost : lowerBound,
    optimal,
  };
}

export function placementPlanner({ nodes }: NetworkPlan): Planner {
  if (nodes <= MOST_NODES) return planPlacement;
  throw new InputError(`a placement is planned for at most ${MOST_NODES} nodes. Use a smaller chip.`);
}
