import type { GivenSettings } from '../base/settings.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import type { Budget } from './budget.ts';

/** What is known of a program's or a task graph's traffic, and of the chip that it ran on. */
export interface Profile {
  readonly network: NetworkPlan;
  /** Every setting of that chip, by dotted key. */
  readonly settings: GivenSettings;
  readonly nodeOfRank: readonly number[];
  /** Between ranks. An end from `network.nodes` up is the terminal of a memory controller. */
  readonly flows: readonly Flow[];
  /** The network cycles in which those were sent, if their volumes are flits. */
  readonly cycles?: number;
}

export interface Proposal {
  /** To be laid over the profile's. */
  readonly settings: GivenSettings;
  /** What the search makes small. */
  readonly objective: string;
  readonly cost: number;
  /** No answer can cost less. */
  readonly lowerBound: number;
  readonly optimal: boolean;
  readonly notes: readonly string[];
  /** What the plan does to the hardware, for the table of before and after. */
  readonly hardware?: readonly { readonly label: string; readonly before: number; readonly after: number }[];
}

export type Planner = (profile: Profile, budget: Budget) => Proposal;
