import { InputError, quote } from '../../base/errors.ts';
import { counted } from '../../base/text.ts';
import { saveOutputs } from '../../formats/guest-files.ts';
import type { MachinePlan } from '../../machine/settings.ts';
import type { Files } from '../../runtime/host/file-system.ts';
import { newCommand, parseCommandLine, printJson, warn } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import { addRunOptions, misplacedOption, misplacedSource, type RunOptions, splitAtProgram } from '../run/options.ts';
import { type PreparedRun, prepareRun } from '../run/prepare.ts';
import { runSession } from '../run/session.ts';
import { addSessionOptions, checkCombination, type SessionOptions } from '../run/session-options.ts';
import { summaryLines } from '../run/summary.ts';
import type { Finished } from '../run/supervise.ts';

const EXAMPLES = `
What follows the program's name belongs to the program.

Examples:
  manymips run -n 16 hello
  manymips run --size 8x8 --router ibr5 nqueens 12
  manymips run -n 64 --input data.txt mine.c data.txt
  manymips run -n 16 --save fft.ckpt --at-cycle 50000 fft
  manymips run --restore fft.ckpt --gdb 1234`;

function unsavedFiles(files: Files): string[] {
  const [first] = files.keys();
  if (first === undefined) return [];
  const others = files.size > 1 ? ` and ${counted(files.size - 1, 'more file')}` : '';
  return [
    `manymips: warning: the program wrote ${quote(first.slice(1))}${others}. To keep what it writes, add --output-dir FOLDER.`,
  ];
}

/** Keeps the program's files, prints the result, and returns the exit status. */
export function reportRun(
  { result, exitStatus, files }: Finished,
  plan: MachinePlan,
  options: RunOptions,
  terminal: HostTerminal,
): number {
  const lost = options.outputDir === undefined ? [] : saveOutputs(options.outputDir, files);
  terminal.say(...(options.outputDir === undefined ? unsavedFiles(files) : lost.map((line) => `manymips: ${line}`)));

  if (options.json) printJson(result);
  else if (!options.quiet && result.status === 'ok') terminal.say(...summaryLines(result, plan));
  if (result.message !== null) terminal.say(`manymips: ${result.message}`);
  return exitStatus === ExitStatus.Ok && lost.length > 0 ? ExitStatus.BadInput : exitStatus;
}

export async function main(args: string[]): Promise<number> {
  const command = addSessionOptions(addRunOptions(newCommand('run', 'Run a program on every rank of the chip.')))
    .usage('[options] <program> [arguments...]')
    .argument('[program]', 'a built-in program (see "manymips list"), an ELF or a .c file')
    .addHelpText('after', EXAMPLES);
  const [ours, guestArgs] = splitAtProgram(command, args);
  const options = parseCommandLine<SessionOptions>(command, ours);
  const [name] = command.args;
  checkCombination(options);
  if (options.restore !== undefined) {
    if (name !== undefined)
      throw new InputError(`the checkpoint holds its program, so ${quote(name)} cannot be run. Leave it out.`);
    const { prepareRestored } = await import('../run/restore.ts');
    return runPrepared(await prepareRestored(options, options.restore), options);
  }
  if (name === undefined) throw new InputError(`missing required argument 'program'. See "manymips run --help".`);
  warn(misplacedOption(command, guestArgs) ?? misplacedSource(name, guestArgs));
  return runProgram(options, name, guestArgs);
}

export async function runProgram(options: SessionOptions, name: string, guestArgs: readonly string[]): Promise<number> {
  return runPrepared(await prepareRun(options, name, guestArgs), options);
}

async function runPrepared(prepared: PreparedRun, options: SessionOptions): Promise<number> {
  const terminal = new HostTerminal({ echo: !options.json, tagged: options.tagOutput === true });
  return reportRun(await runSession(prepared, options, terminal), prepared.plan, options, terminal);
}
