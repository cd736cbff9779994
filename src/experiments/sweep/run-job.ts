import { quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { Diagnosis } from '../../debug/diagnosis.ts';
import { newVolume } from '../../formats/guest-files.ts';
import { hashFile } from '../../formats/hash-file.ts';
import { withSchema } from '../../formats/settings-file.ts';
import { ProgramRun } from '../../machine/program-run.ts';
import { planMachine } from '../../machine/settings.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { loadProgram } from '../../program/elf.ts';
import { asInputError, knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { type Explanation, NetworkWatch } from '../explain/network-watch.ts';
import { resultOf } from '../run-result.ts';
import { runEach, withTrafficPlan } from '../traffic-runs.ts';
import { filesDigest } from './digest.ts';
import { type Job, type Outcome, type ProgramWork, RECORD_SCHEMA, type RunRecord, type TrafficWork } from './job.ts';

/** How often a run of traffic looks at the host's clock. */
const TRAFFIC_SLICE_CYCLES = 1024;

class Deadline {
  wasMissed: boolean = false;
  private readonly startedAt: number = performance.now();

  constructor(private readonly limitSeconds: number) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get cause(): string {
    return `the run has reached its timeout of ${this.limitSeconds} s`;
  }

  readonly hasTime = (): boolean => {
    this.wasMissed = this.seconds >= this.limitSeconds;
    return !this.wasMissed;
  };
}

function runProgram(settings: GivenSettings, work: ProgramWork, deadline: Deadline): Outcome {
  const { executable, args, environment, engine, translation } = work;
  const plan = planMachine(settings, knownDesigns().network);
  const watch = new NetworkWatch(plan.network, plan.seed);
  const program = loadProgram(executable.name, executable.elf);
  const run: ProgramRun = new ProgramRun(
    plan,
    { program, args: [executable.command, ...args], environment },
    {
      engine,
      translation,
      files: { inputs: work.inputs, newVolume },
      onPacket: watch.onPacket,
      onRegion: (edge): void => void watch[edge](run.chip.interconnect.network),
    },
  );
  run.runWhile(deadline.hasTime);
  if (!run.finished) run.interrupt(deadline.cause);
  const result = resultOf(run, new Diagnosis(run.chip));
  const { interconnect, host } = run.chip;
  const { start, cycles, network } = result.region;
  const networkCycles = interconnect.networkCyclesBefore(start + cycles) - interconnect.networkCyclesBefore(start);
  return {
    ...result,
    kind: 'program',
    explanation: watch.explain(interconnect.network, network, networkCycles),
    filesDigest: filesDigest(host.files.outputs()),
  };
}

function measureTraffic(plan: TrafficPlan, deadline: Deadline): Outcome {
  const watch = plan.runs === 1 ? new NetworkWatch(plan.setup.network, plan.setup.seed) : undefined;
  let explanation: Explanation | null = null;
  const points = runEach(plan, watch?.onPacket, (run) => {
    while (!run.finished && deadline.hasTime())
      run.runUntil(run.cycle + Math.max(TRAFFIC_SLICE_CYCLES, run.cycle >>> 4));
    const point = run.result();
    explanation = watch?.explain(run.network, point, point.cycles) ?? null;
    return run.finished ? point : { ...point, status: 'limit', message: deadline.cause };
  });
  const result = plan.result(points);
  return { ...result, config: withSchema(result.config), kind: 'traffic', explanation };
}

function runTraffic(settings: GivenSettings, { trace }: TrafficWork, deadline: Deadline): Outcome {
  if (trace !== undefined && hashFile(trace.path, 'the trace') !== trace.sha256) {
    throw new Error(`the trace ${quote(trace.path)} has changed since the sweep began`);
  }
  return withTrafficPlan(settings, (plan) => measureTraffic(plan, deadline));
}

function outcomeOf({ settings, work }: Job, deadline: Deadline): Outcome {
  try {
    return work.kind === 'program' ? runProgram(settings, work, deadline) : runTraffic(settings, work, deadline);
  } catch (error) {
    const refusal = asInputError(error);
    if (refusal === undefined) throw error;
    return { kind: 'none', status: 'refused', message: refusal.message };
  }
}

/** Runs a job to its end in this thread. */
export function runJob(job: Job, timeoutSeconds: number): RunRecord {
  const deadline = new Deadline(timeoutSeconds);
  const outcome = outcomeOf(job, deadline);
  const host = { seconds: deadline.seconds, ...(deadline.wasMissed && { timeoutSeconds }) };
  return { ...outcome, schema: RECORD_SCHEMA, key: job.key, host };
}
