import { Command, CommanderError, type Option } from 'commander';
import { didYouMean, InputError, printable, unknownName } from '../base/errors.ts';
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

/** As for every other name, letter case does not matter, and a slip gets a suggestion. */
function chosen({ long, argChoices = [] }: Option, typed: string): string {
  const choice = argChoices.find((each) => each === typed.toLowerCase());
  if (choice === undefined) throw unknownName(`value of ${long}`, typed, argChoices);
  return choice;
}

/** Parses `args`, and turns commander's complaints into one-line errors. */
export function parseCommandLine<Options extends object>(command: Command, args: string[]): Options {
  for (const option of command.options) if (option.argChoices) option.argParser((typed) => chosen(option, typed));
  try {
    command.parse(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) throw new HelpShown();
    const reason = printable(error.message.replace(/^error: /, '').replace(/\s*\n/g, ' ')).replace(/\.$/, '');
    // Commander makes no guess where a dash is missing.
    const [, typed = ''] = /^unknown option '(-\w[^'=]+)[^']*'$/.exec(reason) ?? [];
    const guess = didYouMean(
      typed,
      command.options.flatMap(({ long }) => long ?? []),
    );
    throw new InputError(`${reason}.${guess} See "${command.name()} --help".`);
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
