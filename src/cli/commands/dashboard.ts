import type { Command } from 'commander';
import { InputError } from '../../base/errors.ts';
import { builtInPrograms } from '../../toolchain/built-in-programs.ts';
import { newCommand, parseCommandLine, warn } from '../command-line.ts';
import { addDashboardOptions, type DashboardOptions, openConsole, paceOf } from '../dashboard/options.ts';
import { loadScreens, type Showing, showProgram, showTraffic, statusAfter } from '../dashboard/show.ts';
import { ExitStatus } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import { addRunOptions, misplacedOption, type RunOptions, splitAtProgram } from '../run/options.ts';
import { addTrafficOptions, type TrafficOptions } from '../traffic/options.ts';
import { runProgram } from './run.ts';
import { runTraffic } from './traffic.ts';

const TRAFFIC = { name: 'traffic', summary: 'No program: the network alone, under uniform traffic of rising load' };
const OFFERED_TRAFFIC = { load: '0.05:0.5:0.05' };

const EXAMPLES = `
Without a program, it offers the built-in ones. "dashboard traffic" takes the options of "traffic".
Without a terminal, it behaves as "run" or "traffic". Press ? for the keys.

Examples:
  manymips dashboard -n 256 stencil
  manymips dashboard -n 16 --pause-at 0 --speed 100 all-to-one
  manymips dashboard traffic --size 8x8 --pattern transpose --load 0.3`;

function programCommand(): Command {
  return addDashboardOptions(addRunOptions(newCommand('dashboard', 'Run a program, and watch the chip at work.')))
    .usage('[options] [program] [arguments...]')
    .argument('[program]', 'a built-in program (see "manymips list"), an ELF, a .c file, or "traffic"')
    .addHelpText('after', EXAMPLES);
}

function trafficCommand(): Command {
  return addDashboardOptions(addTrafficOptions(newCommand('dashboard traffic', 'Watch the network alone.')));
}

/** The words for `traffic`, if they name it in place of a program, or have an option that only it knows. */
function trafficWords(args: string[]): string[] | undefined {
  const [forProgram] = splitAtProgram(programCommand(), args);
  const traffic = trafficCommand();
  const [ours, rest] = splitAtProgram(traffic, args);
  if (ours.at(-1) === TRAFFIC.name && forProgram.length <= ours.length)
    return [...ours.slice(0, -1), ...spellOutNp(rest)];
  const flagsOf = ({ options }: Command): (string | undefined)[] => options.map(({ long }) => long);
  const known = flagsOf(programCommand());
  const own = flagsOf(traffic).filter((flag) => !known.includes(flag));
  return forProgram.some((word) => own.includes(word.split('=')[0])) ? spellOutNp(args) : undefined;
}

function showingOf(options: DashboardOptions): Showing | undefined {
  const pace = paceOf(options);
  const console = openConsole(options);
  return console && { console, pace };
}

async function offerPrograms(options: RunOptions, showing: Showing): Promise<number> {
  const { pickProgram } = await loadScreens();
  const { ranks, size, preset, config, set } = options;
  const choosesRanks =
    [ranks, size, preset, config].every((option) => option === undefined) &&
    !set?.some((word) => /^(size|ranks)=/.test(word));
  const pick = await pickProgram([...builtInPrograms.entries, TRAFFIC], choosesRanks, showing.console);
  if (typeof pick === 'string') return statusAfter(pick, ExitStatus.Ok);
  const sized = { ...options, ranks: pick.ranks?.toString() ?? ranks };
  return pick.name === TRAFFIC.name
    ? showTraffic({ ...sized, ...OFFERED_TRAFFIC }, [], showing)
    : showProgram(sized, pick.name, [], showing);
}

async function watchTraffic(args: string[]): Promise<number> {
  const command = trafficCommand();
  const options = parseCommandLine<TrafficOptions & DashboardOptions>(command, args);
  const showing = showingOf(options);
  return showing === undefined ? runTraffic(options, command.args) : showTraffic(options, command.args, showing);
}

async function watchProgram(args: string[]): Promise<number> {
  const command = programCommand();
  const [ours, guestArgs] = splitAtProgram(command, args);
  const options = parseCommandLine<RunOptions & DashboardOptions>(command, ours);
  const showing = showingOf(options);
  const [name] = command.args;
  if (name === undefined) {
    if (showing !== undefined) return offerPrograms(options, showing);
    throw new InputError(
      `without a terminal there is no list to pick from. Name a program: a .c file, an ELF, or one of: ${builtInPrograms.names.join(', ')}.`,
    );
  }
  warn(misplacedOption(command, guestArgs));
  return showing === undefined ? runProgram(options, name, guestArgs) : showProgram(options, name, guestArgs, showing);
}

export function main(args: string[]): Promise<number> {
  const traffic = trafficWords(args);
  return traffic === undefined ? watchProgram(args) : watchTraffic(traffic);
}
