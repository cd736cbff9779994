// Fits the network to some traffic: measures it, plans, and measures it again under the plan.
import { InputError } from '../base/errors.ts';
import { indices } from '../base/numbers.ts';
import { flattenSettings, type GivenSettings, type SettingsTree } from '../base/settings.ts';
import { layerSettings } from '../machine/presets.ts';
import type { MachinePlan } from '../machine/settings.ts';
import { sectionOf, type TrafficPlan } from '../machine/traffic/plan.ts';
import type { TrafficPoint } from '../machine/traffic/result.ts';
import { placedFlows } from '../machine/traffic/tasks.ts';
import type { TrafficRun } from '../machine/traffic/traffic-run.ts';
import { TrafficMatrix } from '../machine/traffic-matrix.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';
import { Budget } from '../planning/budget.ts';
import type { Planner, Profile, Proposal } from '../planning/planner.ts';
import { surveyRoutes } from '../planning/route-survey.ts';
import type { RunResult } from './run-result.ts';
import { runToEnd } from './traffic-runs.ts';

/** A plan is for one chip, so these are written even if nobody named them. */
const ALWAYS_WRITTEN = ['ranks', 'size', 'topology.name', 'routing.name'];
/** These describe the traffic, and a program's run would refuse them. */
const TRAFFIC_SECTIONS = ['tasks', 'traffic', 'injection', 'reply', 'measure', 'trace'];

/** A program has the first three, a trace the first and third, and a task graph the next two. Links are those between routers. */
export interface Figures {
  readonly cycles?: number;
  readonly regionCycles?: number;
  readonly packetLatency?: number | null;
  readonly throughput?: number;
  readonly zeroLoadLatency?: number | null;
  /** Weighted by flits or volume. */
  readonly meanLinks: number;
  /** The flits or volume on the busiest link. */
  readonly largestLoad: number;
  readonly relayedPackets?: number;
}

export interface Trial {
  readonly profile: Profile;
  readonly config: SettingsTree;
  readonly figures: Figures;
}

export interface Fit {
  readonly before: Trial;
  readonly after: Trial;
  readonly proposal: Proposal;
  /** What was given and what was planned, without the defaults. */
  readonly settings: GivenSettings;
  readonly searchSeconds: number;
  readonly timedOut: boolean;
}

/** A run that did not end well, and so measures nothing. */
export class FailedTrial extends Error {
  constructor(
    readonly status: RunResult['status'],
    message: string,
  ) {
    super(message);
  }
}

function flowsIn(matrix: TrafficMatrix, nodeOfRank: readonly number[]): Flow[] {
  return matrix.byRank(nodeOfRank).map(({ flits, ...flow }) => ({ ...flow, volume: flits }));
}

export function programTrial(plan: MachinePlan, result: RunResult, matrix: TrafficMatrix): Trial {
  if (result.status !== 'ok') throw new FailedTrial(result.status, result.message ?? '');
  const { network, nodeOfRank, config } = plan;
  const { flits, flitHops, packetLatency, busiestLink, counters } = result.network;
  const flows = flowsIn(matrix, nodeOfRank);
  const figures = {
    cycles: result.cycles,
    regionCycles: result.region.cycles,
    packetLatency,
    // A flit passes one router more than it crosses links, and one more each time that it is relayed.
    meanLinks: (flitHops - flits - (counters.relayedFlits ?? 0)) / Math.max(1, flits),
    largestLoad: busiestLink?.flits ?? 0,
    relayedPackets: counters.relayedPackets,
  };
  const cycles = (result.cycles * plan.clock.nocMHz) / plan.clock.coreMHz;
  return { profile: { network, settings: flattenSettings(config), nodeOfRank, flows, cycles }, config, figures };
}

export function taskProfile({ setup, config, taskGraph, nodeOfTask }: TrafficPlan): Profile {
  return {
    network: setup.network,
    settings: flattenSettings(config),
    nodeOfRank: nodeOfTask,
    flows: taskGraph?.flows ?? [],
  };
}

/** `plan` is a search for saturation. Its first two runs, at the heaviest load and the lightest, are all that is needed. */
export function taskTrial(plan: TrafficPlan): Trial {
  const points: TrafficPoint[] = [];
  for (let run = plan.nextRun(points); run !== undefined; run = points.length < 2 ? plan.nextRun(points) : undefined) {
    points.push(runToEnd(run));
  }
  const { status, message } = plan.result(points);
  if (status !== 'ok') throw new FailedTrial(status, message ?? '');
  const profile = taskProfile(plan);
  const { meanLinks, largestLoad } = surveyRoutes(profile.network, placedFlows(profile.flows, profile.nodeOfRank));
  const figures = { throughput: points[0].accepted, zeroLoadLatency: points[1].packetLatency, meanLinks, largestLoad };
  return { profile, config: plan.config, figures };
}

/** `plan` is one replay. If the trace names nodes, each node stands for a rank. */
export function traceTrial(plan: TrafficPlan): Trial {
  const matrix = new TrafficMatrix();
  const run = plan.nextRun([], matrix.record) as TrafficRun;
  const { status, message, cycles, packetLatency, counters } = runToEnd(run);
  if (status !== 'ok') throw new FailedTrial(status, message ?? '');
  const { nodeOfTask, setup } = plan;
  const nodeOfRank = nodeOfTask.length > 0 ? nodeOfTask : indices(setup.network.nodes);
  const betweenNodes = flowsIn(matrix, []);
  const isIdle = (end: number): boolean => end < setup.network.nodes && !nodeOfRank.includes(end);
  if (betweenNodes.some(({ source, destination }) => isIdle(source) || isIdle(destination))) {
    throw new InputError(`the trace names more than ${nodeOfRank.length} ranks. Give their number with -n.`);
  }
  const { meanLinks, largestLoad } = surveyRoutes(setup.network, betweenNodes);
  const figures = { cycles, packetLatency, meanLinks, largestLoad, relayedPackets: counters.relayedPackets };
  return {
    profile: { ...taskProfile(plan), nodeOfRank, flows: flowsIn(matrix, nodeOfRank), cycles },
    config: plan.config,
    figures,
  };
}

/** The resolved values of the keys that were given, since those may have been typed as text. */
function worthWriting(given: GivenSettings, resolved: GivenSettings): GivenSettings {
  const keys = new Set([...ALWAYS_WRITTEN, ...Object.keys(given).map((key) => key.toLowerCase())]);
  const isWritten = (key: string): boolean => keys.has(key.toLowerCase()) && !TRAFFIC_SECTIONS.includes(sectionOf(key));
  // A trace of nodes leaves these unread, but the plan suits a program only if its ranks stay where they were.
  const unread = Object.entries(given).filter(([key]) => ['ranks', 'placement'].includes(key) && !(key in resolved));
  return Object.fromEntries([...Object.entries(resolved).filter(([key]) => isWritten(key)), ...unread]);
}

export async function fit(
  given: GivenSettings,
  measure: (settings: GivenSettings) => Promise<Trial>,
  planner: Planner,
  budgetSeconds: number,
): Promise<Fit> {
  const before = await measure(given);
  const startedAt = performance.now();
  const budget = new Budget(budgetSeconds);
  const proposal = planner(before.profile, budget);
  const searchSeconds = (performance.now() - startedAt) / 1000;
  // Naming the designs that were defaults keeps the topology when the routing changes, and drops the old routing's settings.
  const chip = Object.entries(before.profile.settings).filter(([key]) => ALWAYS_WRITTEN.includes(key));
  const planned = layerSettings([given, Object.fromEntries(chip), proposal.settings]);
  const after = await measure(planned);
  const settings = worthWriting(planned, after.profile.settings);
  return { before, after, proposal, settings, searchSeconds, timedOut: budget.timedOut };
}
