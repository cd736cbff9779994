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
  /** The command that runs it again, and the words that follow that command's `--config FILE`. */
  readonly rerun: readonly [command: string, ...words: string[]];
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

const PROGRAM_OPTIONS = ['env', 'input', 'source', 'cflags'] as const;

export async function programSubject(
  options: RunOptions,
  name: string,
  guestArgs: readonly string[],
): Promise<Subject> {
  const { settings: given, plan: first, launch, supply, timeout } = await prepareRun(options, name, guestArgs);
  const input: Uint8Array[] = [];
  const flags = PROGRAM_OPTIONS.flatMap((option) => (options[option] ?? []).map((value) => `--${option}=${value}`));
  return {
    name: `${printable(launch.args[0])} on ${counted(first.ranks, 'rank')}`,
    given,
    network: first.network,
    rerun: ['run', ...flags, name, ...guestArgs],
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

/** The first plan of a subject that has no program. `own` are assignments that beat the user's settings, and `usual` yield to them. */
async function planAlone(
  options: RunOptions,
  subject: string,
  own: readonly string[],
  usual: GivenSettings = {},
): Promise<{ given: GivenSettings; first: TrafficPlan }> {
  const programOnly = [...PROGRAM_OPTIONS, 'timeout' as const].find((name) => options[name] !== undefined);
  if (programOnly !== undefined)
    throw new InputError(`--${programOnly} is for a program, not ${subject}. Leave it out.`);
  const given = await simulationSettings({ ...options, set: [...(options.set ?? []), ...own] }, usual);
  const first = planTraffic(given);
  for (const { warning } of first.setup.network.idle) warn(warning);
  return { given, first };
}

export async function taskSubject(options: RunOptions, path: string): Promise<Subject> {
  const { given, first } = await planAlone(options, 'a task graph', [`tasks.file=${path}`, 'traffic.saturation=true']);
  return {
    name: counted(first.nodeOfTask.length, 'task'),
    given,
    network: first.setup.network,
    rerun: ['traffic', '--tasks', path, '--saturation'],
    measure: async (settings): Promise<Trial> => taskTrial(settings === given ? first : planTraffic(settings)),
  };
}

/** A plan that `movesRanks` needs a trace of ranks. */
export async function traceSubject(options: RunOptions, path: string, movesRanks: boolean): Promise<Subject> {
  const { given, first } = await planAlone(options, 'a trace', [`trace.file=${path}`], { 'trace.ends': 'ranks' });
  if (first.runs !== 1) throw new InputError('a plan measures one replay. Give trace.timeScale one value.');
  const ranks = first.nodeOfTask.length;
  if (ranks === 0 && movesRanks) {
    throw new InputError('a placement moves ranks, and this trace is said to name nodes. Use --set trace.ends=ranks.');
  }
  return {
    name: `${printable(path)} on ${ranks > 0 ? counted(ranks, 'rank') : counted(first.setup.network.nodes, 'node')}`,
    given,
    network: first.setup.network,
    // A program's run would refuse trace.ends, so the settings file cannot hold it.
    rerun: ['traffic', '--trace', path, ...(ranks > 0 ? ['--set', 'trace.ends=ranks'] : [])],
    measure: async (settings): Promise<Trial> => traceTrial(settings === given ? first : planTraffic(settings)),
  };
}
