// For the commands whose first word picks a kind: `plan` and `model`.
import type { Command } from 'commander';
import type { Catalog, Named } from '../base/design.ts';
import { alignedRows } from '../base/text.ts';
import { HelpShown, newCommand } from './command-line.ts';

export interface Kind extends Named {
  /** The words that follow its name. */
  readonly examples: readonly string[];
}

interface Family<Entry extends Kind> {
  /** Its `kind` is the command's name. */
  readonly kinds: Catalog<Entry>;
  /** What follows KIND. */
  readonly usage: string;
  readonly description: string;
}

function overview({ kinds, usage, description }: Family<Kind>): string {
  return [
    `Usage: manymips ${kinds.kind} KIND ${usage}`,
    '',
    description,
    '',
    ...alignedRows(kinds.entries.map(({ name, summary }) => [`  ${name}`, summary])),
    '',
    `"manymips ${kinds.kind} KIND --help" lists the options.`,
  ].join('\n');
}

/** The kind that `name` picks, and a command for it with no options yet. Without a name, it shows them all. */
export function chooseKind<Entry extends Kind>(family: Family<Entry>, name: string | undefined): [Entry, Command] {
  if (name === undefined || ['--help', '-h'].includes(name)) {
    console.log(overview(family));
    throw new HelpShown();
  }
  const kind = family.kinds.get(name);
  const title = `${family.kinds.kind} ${kind.name}`;
  const examples = kind.examples.map((words) => `  manymips ${title} ${words}`);
  const command = newCommand(title, `${kind.summary}.`)
    .usage(family.usage)
    .addHelpText('after', ['', 'Examples:', ...examples].join('\n'));
  return [kind, command];
}
