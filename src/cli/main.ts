import { didYouMean, InputError, quote } from '../base/errors.ts';
import { packageVersion } from '../toolchain/package-files.ts';
import { HelpShown, printJson, wantsJson } from './command-line.ts';
import { commands } from './commands.ts';
import { ExitStatus } from './exit-status.ts';

function overview(): string {
  const rows = commands.entries.map(({ name, summary }) => `  ${name.padEnd(11)}${summary}`);
  return [
    'Usage: manymips COMMAND [options]',
    '',
    'Runs compiled MPI programs on MIPS32 cores over a cycle-accurate network-on-chip.',
    '',
    'Commands:',
    ...rows,
    '',
    'Try "manymips run -n 16 hello".',
    '"manymips COMMAND --help" lists the options of a command, and --version gives the release.',
  ].join('\n');
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help']);
  if (name === undefined || ['help', '--help', '-h'].includes(name)) {
    console.log(overview());
    return ExitStatus.Ok;
  }
  if (['--version', '-V', '-v'].includes(name)) {
    console.log(packageVersion());
    return ExitStatus.Ok;
  }
  if (name.startsWith('-')) {
    const guess = didYouMean(name, ['--help', '--version']);
    throw new InputError(
      `unknown option ${quote(name)}.${guess} Name a command first, as in "manymips run -n 16 hello".`,
    );
  }
  return (await commands.get(name).load()).main(args);
}

/** Runs one command line, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early. That ends the command, and is no error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`manymips: cannot write the output: ${error.message}`);
    process.exit(error.code === 'EPIPE' ? ExitStatus.Ok : ExitStatus.BadInput);
  });
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof HelpShown) return ExitStatus.Ok;
    const expected = (await import('../toolchain/plugins/known-designs.ts')).asInputError(error);
    const message = expected ? expected.message : `internal error, please report it: ${(error as Error).stack}`;
    if (wantsJson(args)) printJson({ schema: 1, status: 'error', message });
    console.error(`manymips: ${message}`);
    return expected ? ExitStatus.BadInput : ExitStatus.Internal;
  }
}
