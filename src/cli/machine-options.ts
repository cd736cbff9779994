// The options that choose the machine, which are the same on every command.
import type { Command } from 'commander';
import { InputError, quote } from '../base/errors.ts';
import type { Setting } from '../base/setting-types.ts';
import { type GivenSettings, SettingsReader } from '../base/settings.ts';
import { withFilesRead } from '../formats/named-files.ts';
import { readSettingsFile } from '../formats/settings-file.ts';
import { layerSettings, presets } from '../machine/presets.ts';
import { compilePlugin } from '../toolchain/plugins/compile.ts';
import { installPlugin } from '../toolchain/plugins/known-designs.ts';

export interface MachineOptions {
  ranks?: string;
  size?: string;
  topology?: string;
  routing?: string;
  router?: string;
  seed?: string;
  preset?: string;
  config?: string[];
  set?: string[];
}

/** The options that stand for one setting each. */
export const KEY_OF_OPTION = {
  ranks: 'ranks',
  size: 'size',
  topology: 'topology.name',
  routing: 'routing.name',
  router: 'router.name',
  seed: 'seed',
} as const;

/** Gathers the values of an option that may repeat. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Reads what an option was given as if it were a setting, so that both are refused in the same words. */
export function optionValue<Value>(flag: string, given: unknown, setting: Setting<Value>): Value {
  return new SettingsReader({ [flag]: given }).read(flag, setting);
}

function addPlugin(path: string): void {
  installPlugin(compilePlugin(path));
}

export function addMachineOptions(command: Command, usualSize: string = '4x4'): Command {
  return command
    .optionsGroup('The chip:')
    .option('-n, --ranks <count>', 'number of ranks (also -np); without --size, it picks the smallest near-square chip')
    .option('--size <WxH>', `nodes along each side, such as 8x8 or 4x4x4 (default ${usualSize})`)
    .option('--topology <name>', 'such as mesh or torus; see "manymips list topologies"')
    .option('--routing <name>', 'such as xy or adaptive; see "manymips list routing"')
    .option('--router <name>', 'such as ibr3 or dsb; see "manymips list routers"')
    .option('--preset <name>', 'start from a named set of settings; see "manymips list presets"')
    .option('--config <file>', 'settings in YAML or JSON, or the result of an earlier run; may repeat', repeatable)
    .option('--set <key=value>', 'one setting; may repeat; see "manymips list settings"', repeatable)
    .option('--plugin <file>', 'TypeScript or JavaScript that adds designs of your own; may repeat', addPlugin)
    .option('--seed <number>', 'seed of all random choices (default 1)');
}

/** mpiexec's `-np` is one word, which commander would read as `-n p`. */
export function spellOutNp(args: string[]): string[] {
  return args.map((word) => (/^--?np$/.test(word) ? '-n' : word));
}

function splitAssignment(assignment: string): [string, string] {
  const at = assignment.indexOf('=');
  if (at < 1) throw new InputError(`--set ${quote(assignment)} has no value: write KEY=VALUE, as in router.vcs=2.`);
  return [assignment.slice(0, at).trim(), assignment.slice(at + 1)];
}

/** An option beats a file, a file beats a preset, and a preset beats `beneath`. */
export async function settingsFromOptions(
  options: MachineOptions,
  ...beneath: GivenSettings[]
): Promise<GivenSettings> {
  const preset = options.preset === undefined ? {} : presets.get(options.preset).settings;
  const files = await Promise.all((options.config ?? []).map(readSettingsFile));
  const named = Object.entries(KEY_OF_OPTION)
    .map(([option, key]) => [key, options[option as keyof typeof KEY_OF_OPTION]])
    .filter(([, value]) => value !== undefined);
  const typed = Object.fromEntries([...(options.set ?? []).map(splitAssignment), ...named]);
  return withFilesRead(layerSettings([...beneath, preset, ...files, typed]));
}
