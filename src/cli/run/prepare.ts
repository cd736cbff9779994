// What to run, and on which chip, from the options.
import { InputError, quote } from '../../base/errors.ts';
import { type GivenSettings, SettingsReader } from '../../base/settings.ts';
import { findProgram } from '../../experiments/program-source.ts';
import type { Checkpoint } from '../../formats/checkpoint.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import { fileSupply, prepareOutputFolder } from '../../formats/guest-files.ts';
import { layerSettings } from '../../machine/presets.ts';
import { type MachinePlan, planMachine } from '../../machine/settings.ts';
import { MOVES_KEY, moveFromText, readMoves } from '../../nic/mobility/plan.ts';
import type { FileSupply } from '../../runtime/host/file-system.ts';
import type { Launch } from '../../runtime/host/process-image.ts';
import { knownDesigns, pluginPaths } from '../../toolchain/plugins/known-designs.ts';
import { warn } from '../command-line.ts';
import { compilerFlags, guestEnvironment, simulationSettings, timeoutSeconds } from './options.ts';
import { outputsOf, type SessionOptions } from './session-options.ts';

export interface PreparedRun {
  readonly settings: GivenSettings;
  readonly plan: MachinePlan;
  readonly elf: Uint8Array;
  readonly launch: Launch;
  readonly supply: FileSupply;
  readonly timeout: number;
  readonly checkpoint?: Checkpoint;
}

/** `--migrate` adds to the moves that the settings have. */
export function withMoves(settings: GivenSettings, { migrate }: SessionOptions): GivenSettings {
  if (migrate === undefined) return settings;
  const bad = migrate.find((text) => moveFromText(text) === undefined);
  if (bad !== undefined)
    throw new InputError(`--migrate cannot be ${quote(bad)}: write RANK:NODE@CYCLE, as in 3:15@10000.`);
  return layerSettings([settings, { [MOVES_KEY]: [...readMoves(new SettingsReader(settings)), ...migrate] }]);
}

/** Checks the options, and finds or compiles the program. */
export async function prepareRun(
  options: SessionOptions,
  name: string,
  guestArgs: readonly string[],
): Promise<PreparedRun> {
  const { source = [], config = [], input = [] } = options;
  refuseOverwriting(outputsOf(options), [name, ...source, ...config, ...input, ...pluginPaths()]);
  const settings = withMoves(await simulationSettings(options), options);
  const plan = planMachine(settings, knownDesigns().network);
  for (const { warning } of plan.network.idle) warn(warning);
  const environment = guestEnvironment(options);
  const timeout = timeoutSeconds(options);
  const supply = fileSupply(input, plan.io.fileBytes);
  const request = { name, moreSources: source, compilerFlags: compilerFlags(options) };
  const { elf, program, command } = await findProgram(request, plan.ranks);
  if (options.outputDir !== undefined) prepareOutputFolder(options.outputDir);
  return { settings, plan, elf, launch: { program, args: [command, ...guestArgs], environment }, supply, timeout };
}
