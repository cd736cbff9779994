import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.ts';
import { real } from '../../base/setting-types.ts';
import { FailedTrial, type Fit, fit } from '../../experiments/fitting.ts';
import { requireWritable } from '../../formats/files.ts';
import { withSchema, writeSettingsFile } from '../../formats/settings-file.ts';
import { parseCommandLine, printJson, warn } from '../command-line.ts';
import { ExitStatus, STATUS_OF_ENDING } from '../exit-status.ts';
import { chooseKind } from '../kinds.ts';
import { optionValue } from '../machine-options.ts';
import { type PlanKind, type PlanOptions, planKinds } from '../plan/kinds.ts';
import { fitLines } from '../plan/report.ts';
import { programSubject, type Subject, taskSubject, traceSubject } from '../plan/subjects.ts';
import { addProgramOptions, addSimulationOptions, misplacedOption, splitAtProgram } from '../run/options.ts';

const RESULT_SCHEMA = 1;
const BUDGET = real(10, { min: 0, max: 1e6, unit: 'seconds' }, '');

const PLANS = {
  kinds: planKinds,
  usage: '[options] [program] [arguments...]',
  description: "Fit the network to a program's traffic, and write settings that --config reads.",
};

function addPlanOptions(command: Command, { name, options }: PlanKind): void {
  command
    .argument('[program]', 'a built-in program, an ELF or a .c file; it is run without and with the plan')
    .option('--tasks <csv>', 'plan for a task graph or a traffic matrix, in place of a program')
    .option('--trace <csv>', 'plan for a trace, whose ends are ranks unless trace.ends=nodes')
    .option('--budget <seconds>', 'the most that the search may take (default 10)')
    .option('--out <file>', `where to write the settings (default ${name}.yaml, or the next free name)`);
  for (const option of options) command.addOption(option);
  addProgramOptions(addSimulationOptions(command));
}

function freeName(stem: string): string {
  let path = `${stem}.yaml`;
  for (let copy = 2; existsSync(path); copy++) path = `${stem}-${copy}.yaml`;
  return path;
}

function subjectOf(
  kind: PlanKind,
  typed: PlanOptions,
  program: string | undefined,
  guestArgs: readonly string[],
): Promise<Subject> {
  const options = kind.baseline?.(typed) ?? typed;
  const { tasks, trace } = options;
  if ([program, tasks, trace].filter((named) => named !== undefined).length === 1) {
    if (program !== undefined) return programSubject(options, program, guestArgs);
    if (tasks !== undefined) return taskSubject(options, tasks);
    if (trace !== undefined) return traceSubject(options, trace, kind.movesRanks === true);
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
    config: withSchema(after.config),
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
  return STATUS_OF_ENDING[status] ?? ExitStatus.BadInput;
}

export async function main([name, ...args]: string[]): Promise<number> {
  const [kind, command] = chooseKind(PLANS, name);
  addPlanOptions(command, kind);
  const [ours, guestArgs] = splitAtProgram(command, args);
  const options = parseCommandLine<PlanOptions>(command, ours);
  warn(misplacedOption(command, guestArgs));
  const seconds = optionValue('--budget', options.budget, BUDGET);
  const path = options.out ?? freeName(kind.name);
  requireWritable(path, 'the settings file');
  const subject = await subjectOf(kind, options, command.args[0], guestArgs);
  const planner = kind.planner(subject.network, options);
  try {
    const found = await fit(subject.given, subject.measure, planner, seconds);
    writeSettingsFile(path, found.settings);
    if (options.json) printJson(resultOf(found, path));
    else console.log(fitLines(found, subject, path).join('\n'));
    return ExitStatus.Ok;
  } catch (error) {
    if (error instanceof FailedTrial) return reportFailure(error, options);
    throw error;
  }
}
