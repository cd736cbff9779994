import { Command, CommanderError } from 'commander';
import { InputError, printable } from '../base/errors.ts';
import { shellWord } from '../base/shell.ts';

/** Thrown once `--help` has been answered. */
export class HelpShown extends Error {}

/** What the last parse found. After it, a `--json` among the guest's arguments no longer counts as ours. */
let parsedJson: boolean | undefined;

/** Every such command has --json. */
export function newCommand(name: string, description: string): Command {
  return new Command(`manymips ${name}`)
    .description(description)
    .option('--json', 'print the result as one JSON document')
    .helpOption('-h, --help', 'show this help')
    .exitOverride()
    .configureOutput({ outputError: () => {} });
}

/** Parses `args`, and turns commander's complaints into one-line errors. */
export function parseCommandLine<Options extends object>(command: Command, args: string[]): Options {
  try {
    command.parse(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) throw new HelpShown();
    const reason = printable(error.message.replace(/^error: /, '').replace(/\s*\n/g, ' ')).replace(/\.$/, '');
    throw new InputError(`${reason}. See "${command.name()} --help".`);
  }
  parsedJson = command.opts().json === true;
  return command.opts() as Options;
}

export function wantsJson(args: string[]): boolean {
  return parsedJson ?? args.includes('--json');
}

export function printJson(document: object): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

export function warn(warning: string | undefined): void {
  if (warning !== undefined) console.error(`manymips: warning: ${warning}`);
}

/** A word as this system's shell reads it back. */
function forShell(word: string): string {
  if (process.platform === 'win32') return /^[\w@+=:,./\\-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : shellWord(word);
}

export function commandText(words: readonly string[]): string {
  return words.map(forShell).join(' ');
}
