import type { Command } from 'commander';
import type { SettingsTree } from '../../base/settings.ts';
import { alignedRows, wrap } from '../../base/text.ts';
import type { Kind } from '../kinds.ts';
import { screen } from '../screen.ts';
import type { TrafficOptions } from '../traffic/options.ts';
import { PATTERN_HELP } from '../traffic/options.ts';

export interface Answer {
  readonly config: SettingsTree;
  /** The same for programs, and for people. */
  readonly figures: object;
  readonly lines: readonly string[];
}

export interface Model extends Kind {
  /** Those beside the options that choose the machine. */
  addOptions(command: Command): Command;
  apply(options: TrafficOptions): Promise<Answer>;
}

export function addTrafficChoice(command: Command): Command {
  return command
    .option('--pattern <name>', PATTERN_HELP)
    .option('--tasks <csv>', 'a task graph or a traffic matrix, in place of a pattern')
    .option('--packet-flits <count>', 'the length of packets (default 4)');
}

/** After a blank line, with all columns but the first to the right. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  return ['', ...alignedRows([headings, ...rows], [...headings.keys()].slice(1)).map((row) => `  ${row}`)];
}

export function paragraph(text: string): string[] {
  return ['', ...wrap(text, screen().width)];
}
