import { type Command, Option } from 'commander';
import { InputError, printable, quote } from '../../base/errors.ts';
import { real } from '../../base/setting-types.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { splitWords } from '../../base/text.ts';
import type { Translation } from '../../cpu-mips/processors.ts';
import { layerSettings } from '../../machine/presets.ts';
import { ENGINE_NAMES, type EngineName } from '../../machine/program-run.ts';
import {
  addMachineOptions,
  type MachineOptions,
  optionValue,
  repeatable,
  settingsFromOptions,
  spellOutNp,
} from '../machine-options.ts';

export interface SimulationOptions extends MachineOptions {
  engine: EngineName;
  translate: Translation;
  maxCycles?: string;
  timeout?: string;
  allowDeadlock?: boolean;
  check?: boolean;
  json?: boolean;
}

export interface ProgramOptions {
  env?: string[];
  input?: string[];
  source?: string[];
  cflags?: string[];
}

export interface RunOptions extends SimulationOptions, ProgramOptions {
  packetLog?: string;
  tagOutput?: boolean;
  quiet?: boolean;
  migrate?: string[];
  outputDir?: string;
}

export function addSimulationOptions(command: Command, usualSize?: string): Command {
  return addMachineOptions(command, usualSize)
    .optionsGroup('The simulation:')
    .addOption(
      new Option('--engine <name>', 'reference is slower, and gives the same result')
        .choices(ENGINE_NAMES)
        .default('fast'),
    )
    .addOption(
      new Option('--translate <when>', 'which code the fast engine translates; only its speed changes')
        .choices(['hot', 'always', 'never'])
        .default('hot'),
    )
    .option('--max-cycles <count>', 'stop after this many cycles, with exit status 124')
    .option('--timeout <seconds>', 'the same after this much real time (also MPIEXEC_TIMEOUT)')
    .option('--allow-deadlock', 'run a network even though its routes can deadlock')
    .option('--check', 'make standard sends synchronous, and report misuse of MPI');
}

/** How a program is built, and what it is given. */
export function addProgramOptions(command: Command): Command {
  return command
    .optionsGroup('The program (each may repeat):')
    .option(
      '-x, --env <name[=value]>',
      'an environment variable for the program; without a value, it gets yours',
      repeatable,
    )
    .option('--input <path>', 'a file or folder that the program may read', repeatable)
    .option('--source <file>', 'a further C file of the program', repeatable)
    .option('--cflags <flags>', 'flags for the compiler, if the program is a .c file', repeatable);
}

export function addRunOptions(command: Command): Command {
  addSimulationOptions(command).option(
    '--migrate <rank:node@cycle>',
    'move a running rank to a free node; may repeat',
    repeatable,
  );
  return addProgramOptions(command)
    .optionsGroup('Output:')
    .option('-q, --quiet', 'no progress line and no summary')
    .option('--tag-output', 'start each line of output with its rank')
    .option('--output-dir <folder>', 'where to keep the files that the program writes')
    .option('--packet-log <csv>', 'write a row for each packet, which "traffic --trace" can replay');
}

function optionNamed(command: Command, word: string): Option | undefined {
  const [flag] = spellOutNp([word.split('=')[0]]);
  return command.options.find(({ short, long }) => flag === short || flag === long);
}

/** Splits a command line after the program's name. The rest is the guest's, whatever it looks like. */
export function splitAtProgram(command: Command, args: string[]): [ours: string[], guest: string[]] {
  let index = 0;
  while (index < args.length && args[index].startsWith('-') && args[index] !== '--') {
    index += optionNamed(command, args[index])?.required && !args[index].includes('=') ? 2 : 1;
  }
  const end = index + (args[index] === '--' ? 2 : 1);
  return [spellOutNp(args.slice(0, end)), args.slice(end)];
}

/** A warning if the guest is about to get what was probably meant for us. */
export function misplacedOption(command: Command, guestArgs: readonly string[]): string | undefined {
  const word = guestArgs.find((each) => /^(-np?$|--)/.test(each) && optionNamed(command, each) !== undefined);
  if (word === undefined) return undefined;
  return `${quote(word)} follows the program's name, so it goes to the program. If it is meant for manymips, put it before the name.`;
}

/** The same for a further C file, as in "run main.c util.c". */
export function misplacedSource(program: string, guestArgs: readonly string[]): string | undefined {
  const word = guestArgs.find((each) => each.endsWith('.c'));
  if (word === undefined || !program.endsWith('.c')) return undefined;
  return `${quote(word)} follows the program's name, so it goes to the program. To compile it too, put --source ${printable(word)} before the name.`;
}

export async function simulationSettings(
  options: SimulationOptions,
  ...beneath: GivenSettings[]
): Promise<GivenSettings> {
  const typed = { maxCycles: options.maxCycles, allowDeadlock: options.allowDeadlock, 'mpi.check': options.check };
  const given = Object.entries(typed).filter(([, value]) => value !== undefined);
  return layerSettings([await settingsFromOptions(options, ...beneath), Object.fromEntries(given)]);
}

export function timeoutSeconds({ timeout }: SimulationOptions): number {
  const [name, given] =
    timeout === undefined ? ['MPIEXEC_TIMEOUT', process.env.MPIEXEC_TIMEOUT || undefined] : ['--timeout', timeout];
  return optionValue(name, given, real(0, { min: 0, max: 1e9, unit: 'seconds' }, '')) || Number.POSITIVE_INFINITY;
}

/** The guest sees only these variables, so that the host's do not change a run unnoticed. */
export function guestEnvironment({ env = [] }: ProgramOptions): string[] {
  const pairs = env.map((entry): [string, string] => {
    const [name] = entry.split('=');
    const value = entry.includes('=') ? entry.slice(name.length + 1) : process.env[name];
    if (name === '' || value === undefined)
      throw new InputError(`--env ${quote(entry)} names no variable that is set. Write NAME=VALUE.`);
    return [name, value];
  });
  return [...new Map(pairs)].map(([name, value]) => `${name}=${value}`);
}

export function compilerFlags({ cflags = [] }: ProgramOptions): string[] {
  return cflags.flatMap(splitWords);
}
