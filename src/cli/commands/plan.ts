import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { Catalog, type Named } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import { real } from '../../base/setting-types.ts';
import { SettingsReader } from '../../base/settings.ts';
import { alignedRows } from '../../base/text.ts';
import { FailedTrial, type Fit, fit } from '../../experiments/fitting.ts';
import { requireWritable } from '../../formats/files.ts';
import { SETTINGS_SCHEMA, writeSettingsFile } from '../../formats/settings-file.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { RULE_NAMES, type RuleName } from '../../noc/routing/paths/rules.ts';
import { fleePlanner } from '../../planning/flee.ts';
import { placementPlanner } from '../../planning/placement.ts';
import type { Planner } from '../../planning/planner.ts';
import { predictorPlanner } from '../../planning/predictors.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { type BuffersOptions, buffersKind } from '../plan/buffers.ts';
import { fitLines } from '../plan/report.ts';
import { programSubject, type Subject, taskSubject, traceSubject } from '../plan/subjects.ts';
import {
  addProgramOptions,
  addSimulationOptions,
  misplacedOption,
  type RunOptions,
  splitAtProgram,
} from '../run/options.ts';
import { EXIT_STATUS } from '../run/supervise.ts';

const RESULT_SCHEMA = 1;
const BUDGET = real(10, { min: 0, max: 1e6, unit: 'seconds' }, '');
/** A program's run would refuse that key, so the file cannot hold it. */
const REPLAY = 'To replay the trace under it, add --set trace.ends=ranks.';
const LINK_COST = real(1, { min: 0, max: 1e18 }, '');

interface PlanOptions extends RunOptions, BuffersOptions {
  tasks?: string;
  trace?: string;
  budget?: string;
  out?: string;
  rule?: RuleName;
  linkCost?: string;
  ignoreVolumes?: boolean;
}

interface Kind extends Named {
  readonly options: readonly Option[];
  readonly examples: readonly string[];
  /** The options of the run before the plan, if they are not the user's. */
  baseline?(options: PlanOptions): PlanOptions;
  /** Refuses a network that it cannot plan for, before anything is run. */
  planner(network: NetworkPlan, options: PlanOptions): Planner;
}

const KINDS: Catalog<Kind> = new Catalog<Kind>('plan', [
  {
    name: 'placement',
    summary: 'Place the ranks for the fewest hops; with --routing vc-free, also set the rings',
    options: [],
    examples: ['-n 16 fft', '-n 36 --preset vc-free-torus cannon', '--topology spidergon --tasks graph.csv'],
    planner: placementPlanner,
  },
  {
    name: 'routes',
    summary: 'Give heavy flows the short routes, and lead the others round them (flee)',
    options: [
      new Option(
        '--rule <name>',
        'what keeps the routes free of deadlock (default west-first where it applies)',
      ).choices(RULE_NAMES),
      new Option('--link-cost <volume>', 'what an idle link costs; more gives fewer detours (default 1)'),
      new Option('--ignore-volumes', 'count every flow as 1'),
    ],
    examples: ['streams fork-join', '--set topology.missingLinks=5-6 --tasks graph.csv'],
    planner: (network, { rule, linkCost, ignoreVolumes }): Planner =>
      fleePlanner(network, {
        rule,
        linkCost: new SettingsReader({ '--link-cost': linkCost }).read('--link-cost', LINK_COST),
        ignoresVolumes: ignoreVolumes,
      }),
  },
  {
    name: 'predictors',
    summary: 'Make each input of a prediction router guess its most used output',
    options: [],
    examples: ['--router prediction lu', '--preset prediction-cmp --tasks graph.csv'],
    baseline: (options): PlanOptions =>
      [options.router, options.preset, options.config].some(Boolean) ? options : { ...options, router: 'prediction' },
    planner: predictorPlanner,
  },
  buffersKind,
]);

function overview(): string {
  const rows = alignedRows(KINDS.entries.map(({ name, summary }) => [`  ${name}`, summary]));
  return [
    'Usage: manymips plan KIND [options] PROGRAM [ARGS]',
    '',
    "Fit the network to a program's traffic, and write settings that --config reads.",
    '',
    ...rows,
    '',
    '"manymips plan KIND --help" lists the options.',
  ].join('\n');
}

function commandFor({ name, summary, options, examples }: Kind): Command {
  const command = newCommand(`plan ${name}`, `${summary}.`)
    .usage('[options] <program> [arguments...]')
    .argument('[program]', 'a built-in program, an ELF or a .c file; it is run before and after')
    .option('--tasks <csv>', 'plan for a task graph or a traffic matrix instead')
    .option('--trace <csv>', 'plan for a trace instead, in the columns cycle,source,destination,flits')
    .option('--budget <seconds>', 'the most that the search may take (default 10)')
    .option('--out <file>', `where to write the settings (default ${name}.yaml, or the next free name)`)
    .addHelpText('after', ['', 'Examples:', ...examples.map((words) => `  manymips plan ${name} ${words}`)].join('\n'));
  for (const option of options) command.addOption(option);
  return addProgramOptions(addSimulationOptions(command));
}

function freeName(stem: string): string {
  let path = `${stem}.yaml`;
  for (let copy = 2; existsSync(path); copy++) path = `${stem}-${copy}.yaml`;
  return path;
}

function subjectOf(options: PlanOptions, program: string | undefined, guestArgs: readonly string[]): Promise<Subject> {
  const { tasks, trace } = options;
  if ([program, tasks, trace].filter((named) => named !== undefined).length === 1) {
    if (program !== undefined) return programSubject(options, program, guestArgs);
    if (tasks !== undefined) return taskSubject(options, tasks);
    if (trace !== undefined) return traceSubject(options, trace);
  }
  throw new InputError('a plan is for one kind of traffic. Name a program, --tasks FILE or --trace FILE.');
}

function resultOf({ before, after, proposal, searchSeconds, timedOut }: Fit, file: string): object {
  const { settings: _planned, ...search } = proposal;
  return {
    schema: RESULT_SCHEMA,
    status: 'ok',
    message: null,
    file,
    config: { schema: SETTINGS_SCHEMA, ...after.config },
    search,
    before: before.figures,
    after: after.figures,
    host: { searchSeconds, timedOut },
  };
}

function reportFailure({ status, message: cause }: FailedTrial, { json }: PlanOptions): number {
  const message = `no plan was written, since a run did not end well: ${cause}`;
  if (json) printJson({ schema: RESULT_SCHEMA, status, message });
  console.error(`manymips: ${message}`);
  return EXIT_STATUS[status] ?? ExitStatus.BadInput;
}

export async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined || ['--help', '-h'].includes(name)) {
    console.log(overview());
    return ExitStatus.Ok;
  }
  const kind = KINDS.get(name);
  const command = commandFor(kind);
  const [ours, guestArgs] = splitAtProgram(command, args);
  const options = parseCommandLine<PlanOptions>(command, ours);
  const misplaced = misplacedOption(command, guestArgs);
  if (misplaced !== undefined) console.error(`manymips: warning: ${misplaced}`);
  const seconds = new SettingsReader({ '--budget': options.budget }).read('--budget', BUDGET);
  const path = options.out ?? freeName(kind.name);
  requireWritable(path, 'the settings file');
  const subject = await subjectOf(kind.baseline?.(options) ?? options, command.args[0], guestArgs);
  const planner = kind.planner(subject.network, options);
  try {
    const found = await fit(subject.given, subject.measure, planner, seconds);
    writeSettingsFile(path, found.settings);
    if (options.json) printJson(resultOf(found, path));
    else console.log([...fitLines(found, subject.name, path), ...(options.trace ? [REPLAY] : [])].join('\n'));
    return ExitStatus.Ok;
  } catch (error) {
    if (error instanceof FailedTrial) return reportFailure(error, options);
    throw error;
  }
}
