import { indices } from '../../src/base/numbers.ts';
import { flattenSettings } from '../../src/base/settings.ts';
import { Budget } from '../../src/planning/budget.ts';
import { plan } from '../noc/support.ts';

/** "0>1:30 0>2:20" as flows. */
export function flowsOf(text) {
  return text.split(' ').map((flow) => {
    const [source, destination, volume] = flow.split(/[>:]/).map(Number);
    return { source, destination, volume };
  });
}

export function allToAll(nodes, volume = 1) {
  return indices(nodes).flatMap((source) =>
    indices(nodes).flatMap((destination) => (source === destination ? [] : { source, destination, volume })),
  );
}

export function randomFlows(random, nodes, count) {
  return indices(count).map(() => {
    const source = random.below(nodes);
    return { source, destination: (source + 1 + random.below(nodes - 1)) % nodes, volume: 1 + random.below(100) };
  });
}

/** Plans with a clock that stands still, so that only the steps of the budget count. */
export function propose(plannerFor, given, flows, { seconds = 10, ranks, ...options } = {}) {
  const network = plan(given);
  const settings = { seed: 1, ...flattenSettings(network.config) };
  const profile = { network, settings, flows, nodeOfRank: indices(ranks ?? network.nodes) };
  return plannerFor(network, options)(profile, new Budget(seconds, () => 0));
}

/** One VC of 4 flits, and 3 cycles a hop. */
export const ONE_VC = { 'router.vcs': 1, 'router.bufferFlits': 4, 'router.waitForTailCredit': false };
