import { greatest } from '../../../base/numbers.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { placedFlows } from '../../../machine/traffic/tasks.ts';
import type { NetworkPlan } from '../../../noc/plan.ts';
import { type Flow, taskSenders } from '../../../noc/traffic/task-graph.ts';
import { Budget } from '../../../planning/budget.ts';
import type { Planner, Profile } from '../../../planning/planner.ts';
import { type Survey, surveyRoutes } from '../../../planning/route-survey.ts';
import { taskProfile } from '../../fitting.ts';
import { planBuiltIn } from '../../traffic-runs.ts';

/** Wormhole switching with no VCs, 4-flit buffers and 3 cycles a hop. */
export const ONE_VC: GivenSettings = {
  'router.name': 'ibr3',
  'router.vcs': 1,
  'router.bufferFlits': 4,
  'router.waitForTailCredit': false,
};

export function taskSettings(flows: readonly Flow[]): GivenSettings {
  return { 'tasks.flows': flows.map(({ source, destination, volume }) => [source, destination, volume]) };
}

export function profileOf(settings: GivenSettings): Profile {
  return taskProfile(planBuiltIn(settings));
}

export function surveyOf(settings: GivenSettings): Survey {
  const { network, flows, nodeOfRank } = profileOf(settings);
  return surveyRoutes(network, placedFlows(flows, nodeOfRank));
}

/** What a planner adds to `settings`. Its clock stands still, so that a slow computer gets the same plan. */
export function proposed(
  settings: GivenSettings,
  plannerFor: (network: NetworkPlan) => Planner,
  seconds: number,
): GivenSettings {
  const profile = profileOf(settings);
  return plannerFor(profile.network)(profile, new Budget(seconds, () => 0)).settings;
}

/** What the busiest task sends, as a multiple of the load. */
export function heaviestWeight(flows: readonly Flow[]): number {
  const { senders, weightOf } = taskSenders(flows, [], 0);
  return greatest(senders.map(weightOf));
}
