// The network alone: from settings to a plan, and from a plan to its points.
import type { GivenSettings } from '../base/settings.ts';
import { TraceFile } from '../formats/trace-file.ts';
import { TrafficPlan } from '../machine/traffic/plan.ts';
import type { TrafficPoint } from '../machine/traffic/result.ts';
import type { PacketObserver, TrafficRun } from '../machine/traffic/traffic-run.ts';
import { builtInNetworkDesigns } from '../noc/designs.ts';
import { patterns } from '../noc/traffic/patterns.ts';
import type { Trace } from '../noc/traffic/trace.ts';
import { knownDesigns } from '../toolchain/plugins/known-designs.ts';

/** A trace's temporary file stays open until the process ends. */
export function planTraffic(given: GivenSettings): TrafficPlan {
  return new TrafficPlan(given, knownDesigns(), (path, terminals) => new TraceFile(path, terminals));
}

/** The same for a process that goes on: the trace is closed after `work`. */
export function withTrafficPlan<Result>(given: GivenSettings, work: (plan: TrafficPlan) => Result): Result {
  let trace: TraceFile | undefined;
  const open = (path: string, terminals: number): TraceFile => {
    trace = new TraceFile(path, terminals);
    return trace;
  };
  try {
    return work(new TrafficPlan(given, knownDesigns(), open));
  } finally {
    trace?.close();
  }
}

/** With no plug-ins and no files. `trace` stands for whatever `trace.file` names. */
export function planBuiltIn(given: GivenSettings, trace?: Trace): TrafficPlan {
  return new TrafficPlan(given, { network: builtInNetworkDesigns, patterns }, () => {
    if (trace === undefined) throw new Error('these settings name a trace, and none was given');
    return trace;
  });
}

export function runToEnd(run: TrafficRun): TrafficPoint {
  run.runUntil(Number.POSITIVE_INFINITY);
  return run.result();
}

/** Makes the runs of a plan one after another. `finish` takes each to its end. */
export function runEach(
  plan: TrafficPlan,
  observer?: PacketObserver,
  finish: (run: TrafficRun) => TrafficPoint = runToEnd,
): TrafficPoint[] {
  const points: TrafficPoint[] = [];
  for (let run = plan.nextRun(points, observer); run !== undefined; run = plan.nextRun(points, observer)) {
    points.push(finish(run));
  }
  return points;
}
