// The recipe for the custom predictor: each input guesses the output that most of its packets took in a profile.
import { InputError } from '../base/errors.ts';
import { percent } from '../base/text.ts';
import { placedFlows } from '../machine/traffic/tasks.ts';
import { membersOf } from '../noc/kernel/bits.ts';
import { Wiring } from '../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { hitRatesOf } from '../noc/router/prediction/hit-rates.ts';
import { countPaths, type Demand, type InputPaths, tooManyPaths } from '../noc/router/prediction/paths.ts';
import { mostUsed } from '../noc/router/prediction/predictor.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import type { Planner, Proposal } from './planner.ts';

function requireCountable({ topology, routing }: NetworkPlan): void {
  const need = tooManyPaths(topology.terminals.length, routing);
  if (need !== undefined) throw new InputError(`the model of hit rates needs ${need}. Use a smaller chip.`);
}

/** `flows` join terminals. */
export function demandOf(flows: readonly Flow[], terminals: number): Demand {
  const packets = new Float64Array(terminals ** 2);
  for (const flow of flows) packets[flow.source * terminals + flow.destination] += flow.packets ?? flow.volume;
  return (source, destination) => packets[source * terminals + destination];
}

/** Of uniform traffic, or of what `demandFor` gives once the chip is known to be small enough. */
export function pathsOf(network: NetworkPlan, demandFor?: (terminals: number) => Demand): [Wiring, InputPaths[]] {
  requireCountable(network);
  const wiring = new Wiring(network.topology, network.routedVcs);
  const uniform = countPaths(wiring, network.routing, () => 1);
  const demand = demandFor?.(network.topology.terminals.length);
  const own = demand === undefined ? uniform : countPaths(wiring, network.routing, demand);
  // What the routing allows does not depend on the traffic.
  const inputs = own.map((paths, input) => ({ ...paths, allowed: uniform[input].allowed }));
  if (inputs.some(({ total }) => total > 0)) return [wiring, inputs];
  throw new InputError('no packet goes from one node to another, so there is nothing to predict. Use other traffic.');
}

export function predictorPlanner(first: NetworkPlan): Planner {
  if (first.names['router.name'] !== 'prediction') {
    throw new InputError(`${first.names['router.name']} has no predictors to plan. Use --router prediction.`);
  }
  requireCountable(first);
  return ({ network, flows, nodeOfRank }): Proposal => {
    const [wiring, inputs] = pathsOf(network, (terminals) => demandOf(placedFlows(flows, nodeOfRank), terminals));
    const customPorts = inputs.flatMap(({ total, taken }, port) => {
      const router = wiring.routerOf[port];
      return total === 0 ? [] : [[router, port - wiring.firstPort[router], mostUsed(taken)]];
    });
    const { custom, ss } = hitRatesOf(wiring, inputs).rates;
    const cost = 100 * (1 - custom);
    const optimal = inputs.every(({ byChoice }) =>
      [...byChoice.keys()].every((right) => membersOf(right).length === 1),
    );
    return {
      settings: { 'router.name': 'prediction', 'router.predictor': 'custom', 'router.customPorts': customPorts },
      objective: 'percentage of wrong guesses',
      cost,
      lowerBound: optimal ? cost : 0,
      optimal,
      notes: [`ss would miss about ${percent(1 - ss)}. A predictor that learns can beat any table: try lp too.`],
    };
  };
}
