// What a plan is made for: a program, a task graph or a trace.
import { InputError, printable } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { counted } from '../../base/text.ts';
import { programTrial, type Trial, taskTrial, traceTrial } from '../../experiments/fitting.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import { planMachine } from '../../machine/settings.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { TrafficMatrix } from '../../machine/traffic-matrix.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { warn } from '../command-line.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import { type RunOptions, simulationSettings } from '../run/options.ts';
import { prepareRun } from '../run/prepare.ts';
import { supervise } from '../run/supervise.ts';

export interface Subject {
  readonly name: string;
  readonly given: GivenSettings;
  readonly network: NetworkPlan;
  measure(settings: GivenSettings): Promise<Trial>;
}

/** Gives each run the same standard input. */
class ReplayingTerminal extends HostTerminal {
  private reads: number = 0;

  constructor(private readonly input: Uint8Array[]) {
    super({ echo: false, tagged: false });
  }

  override read(): Uint8Array {
    this.input[this.reads] ??= super.read();
    return this.input[this.reads++];
  }
}

export async function programSubject(
  options: RunOptions,
  name: string,
  guestArgs: readonly string[],
): Promise<Subject> {
  const { settings: given, plan: first, launch, supply, timeout } = await prepareRun(options, name, guestArgs);
  const input: Uint8Array[] = [];
  return {
    name: `${printable(launch.args[0])} on ${counted(first.ranks, 'rank')}`,
    given,
    network: first.network,
    async measure(settings): Promise<Trial> {
      const plan = settings === given ? first : planMachine(settings, knownDesigns().network);
      const matrix = new TrafficMatrix();
      const { result } = await supervise(plan, launch, {
        engine: options.engine,
        translation: options.translate,
        terminal: new ReplayingTerminal(input),
        files: supply,
        onPacket: matrix.record,
        timeoutSeconds: timeout,
        showsProgress: true,
      });
      return programTrial(plan, result, matrix);
    },
  };
}

/** The settings for a subject that has no program, with those that `more` assigns. */
function networkSettings(options: RunOptions, subject: string, ...more: string[]): Promise<GivenSettings> {
  const programOnly = (['env', 'input', 'source', 'cflags', 'timeout'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (programOnly !== undefined)
    throw new InputError(`--${programOnly} is for a program, not ${subject}. Leave it out.`);
  return simulationSettings({ ...options, set: [...(options.set ?? []), ...more] });
}

function firstPlan(given: GivenSettings): TrafficPlan {
  const plan = planTraffic(given);
  for (const { warning } of plan.setup.network.idle) warn(warning);
  return plan;
}

export async function taskSubject(options: RunOptions, path: string): Promise<Subject> {
  const given = await networkSettings(options, 'a task graph', `tasks.file=${path}`, 'traffic.saturation=true');
  const first = firstPlan(given);
  return {
    name: counted(first.nodeOfTask.length, 'task'),
    given,
    network: first.setup.network,
    measure: async (settings): Promise<Trial> => taskTrial(settings === given ? first : planTraffic(settings)),
  };
}

export async function traceSubject(options: RunOptions, path: string): Promise<Subject> {
  const given = await networkSettings(options, 'a trace', `trace.file=${path}`, 'trace.ends=ranks');
  const first = firstPlan(given);
  if (first.runs !== 1) throw new InputError('a plan measures one replay. Give trace.timeScale one value.');
  return {
    name: `${printable(path)} on ${counted(first.nodeOfTask.length, 'rank')}`,
    given,
    network: first.setup.network,
    measure: async (settings): Promise<Trial> => traceTrial(settings === given ? first : planTraffic(settings)),
  };
}
