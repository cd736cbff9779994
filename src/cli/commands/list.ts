import type { Named } from '../../base/design.ts';
import { unknownName } from '../../base/errors.ts';
import { infoOf, type Setting } from '../../base/setting-types.ts';
import { isTree, SettingsReader } from '../../base/settings.ts';
import { alignedRows } from '../../base/text.ts';
import { studies } from '../../experiments/studies/studies.ts';
import { presets } from '../../machine/presets.ts';
import { readMachine } from '../../machine/settings.ts';
import { builtInPrograms } from '../../toolchain/built-in-programs.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { addMachineOptions, type MachineOptions, settingsFromOptions, spellOutNp } from '../machine-options.ts';

interface SettingEntry extends Named {
  readonly value: unknown;
  readonly accepts: string;
}

interface Entry extends Named {
  readonly usage?: string;
}

function settingEntry(name: string, setting: Setting<unknown>, value: unknown): SettingEntry {
  const { help, accepts } = infoOf(setting);
  return { name, summary: help.replace(/\.$/, ''), value, accepts };
}

function designEntries(section: string, entries: readonly (Named & { settings: object })[]): Entry[] {
  return entries.map(({ name, summary, settings }) => ({
    name,
    summary,
    settings: Object.entries(settings).map(([key, setting]) =>
      settingEntry(`${section}.${key}`, setting, setting.parse(undefined)),
    ),
  }));
}

/** The settings of the machine that the options choose, with their values. */
async function machineSettings(options: MachineOptions): Promise<SettingEntry[]> {
  const reader = new SettingsReader(await settingsFromOptions(options));
  readMachine(reader, knownDesigns().network);
  reader.finish();
  return reader.declarations().map(({ key, setting, value }) => settingEntry(key, setting, value));
}

function entriesByKind(): Record<string, readonly Entry[]> {
  const { network: designs, patterns } = knownDesigns();
  return {
    programs: builtInPrograms.entries.map(({ name, summary, usage }) => ({ name, summary, usage })),
    routers: designEntries('router', designs.routers.entries),
    topologies: designEntries('topology', designs.topologies.entries),
    routing: designEntries('routing', designs.routing.entries),
    gating: designEntries('power', designs.gating.entries),
    patterns: designEntries('pattern', patterns.entries),
    presets: presets.entries,
    studies: studies.entries.map(({ name, summary }) => ({ name, summary })),
  };
}

function kindLines(kind: string): string[] {
  const rows = alignedRows(entriesByKind()[kind].map(({ name, usage, summary }) => [usage ?? name, summary]));
  return rows.length === 0 ? [] : [`${kind}:`, ...rows.map((row) => `  ${row}`), ''];
}

/** As `--set` takes it. */
function valueText(value: unknown): string {
  if (!Array.isArray(value)) return String(value);
  if (value.some(isTree)) return JSON.stringify(value);
  return value.map((item) => [item].flat().join('-')).join(',') || 'none';
}

function settingLines(settings: readonly SettingEntry[]): string[] {
  const lines = settings.flatMap(({ name, value, summary, accepts }) => [
    `${name} = ${valueText(value)}`,
    `    ${summary} (${accepts})`,
  ]);
  return [...lines, '', 'Other designs have other settings: add --router, --topology or --routing to see theirs.'];
}

export async function main(args: string[]): Promise<number> {
  const names = [...Object.keys(entriesByKind()), 'settings'];
  const command = addMachineOptions(
    newCommand('list', 'Show the built-in programs, designs, presets and studies, or the settings of a chip.'),
  ).argument('[kind]', `show only one of: ${names.join(', ')}`);
  const options = parseCommandLine<MachineOptions & { json?: boolean }>(command, spellOutNp(args));
  const kind = command.args[0]?.toLowerCase();
  if (kind !== undefined && !names.includes(kind)) throw unknownName('kind', kind, names);
  const settings = await machineSettings(options);
  if (options.json) printJson({ schema: 1, ...entriesByKind(), settings });
  else if (kind === 'settings') console.log(settingLines(settings).join('\n'));
  else
    console.log(
      [
        ...(kind === undefined ? Object.keys(entriesByKind()) : [kind]).flatMap(kindLines),
        '"manymips list settings" shows the settings.',
      ].join('\n'),
    );
  return ExitStatus.Ok;
}
