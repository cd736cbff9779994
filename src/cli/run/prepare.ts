// What to run, and on which chip: from the options, or from a checkpoint.
import { InputError, quote } from '../../base/errors.ts';
import { flattenSettings, type GivenSettings, SettingsReader, type SettingsTree } from '../../base/settings.ts';
import { listed } from '../../base/text.ts';
import { findProgram } from '../../experiments/program-source.ts';
import { type Checkpoint, readCheckpoint } from '../../formats/checkpoint.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import { fileSupply, newVolume, prepareOutputFolder } from '../../formats/guest-files.ts';
import { layerSettings } from '../../machine/presets.ts';
import { type MachinePlan, planMachine } from '../../machine/settings.ts';
import { covers, MEMORY_START } from '../../memory/address-map.ts';
import { MOVES_KEY, moveFromText, readMoves } from '../../nic/mobility/plan.ts';
import { loadProgram } from '../../program/elf.ts';
import type { FileSupply } from '../../runtime/host/file-system.ts';
import type { Launch } from '../../runtime/host/process-image.ts';
import { installedPlugins, knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { compilerFlags, guestEnvironment, simulationSettings, timeoutSeconds } from './options.ts';
import { flagOf, outputsOf, type SessionOptions } from './session-options.ts';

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
function withMoves(settings: GivenSettings, { migrate }: SessionOptions): GivenSettings {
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
  refuseOverwriting(outputsOf(options), [name, ...source, ...config, ...input]);
  const settings = withMoves(await simulationSettings(options), options);
  const plan = planMachine(settings, knownDesigns().network);
  const environment = guestEnvironment(options);
  const timeout = timeoutSeconds(options);
  const supply = fileSupply(input, plan.io.fileBytes);
  const request = { name, moreSources: source, compilerFlags: compilerFlags(options) };
  const { elf, program, command } = await findProgram(request, plan.ranks);
  if (options.outputDir !== undefined) prepareOutputFolder(options.outputDir);
  return { settings, plan, elf, launch: { program, args: [command, ...guestArgs], environment }, supply, timeout };
}

/** The options that a checkpoint has settled. */
const SETTLED = [
  ...['ranks', 'size', 'topology', 'routing', 'router', 'seed', 'preset', 'config', 'set'],
  ...['allowDeadlock', 'check', 'env', 'input', 'source', 'cflags'],
];

function requireNoneSettled(options: SessionOptions): void {
  const settled = Object.keys(options).find((name) => SETTLED.includes(name));
  if (settled === undefined) return;
  throw new InputError(
    `the checkpoint holds the program, its input and the chip, so ${flagOf(settled)} cannot change them. Leave it out.`,
  );
}

function requirePlugins({ plugins }: Checkpoint, path: string): void {
  if (installedPlugins().length >= plugins.length) return;
  const names = listed(plugins.map((plugin) => quote(plugin.path)));
  throw new InputError(
    `the run in ${quote(path)} had plug-ins, which a checkpoint does not hold. Give ${names} with --plugin.`,
  );
}

/** A limit that the run has reached is lifted, since the user wants to go on. */
async function restoredSettings(options: SessionOptions, { settings, cycle }: Checkpoint): Promise<GivenSettings> {
  const isSpent = Number(settings.maxCycles) <= cycle;
  return withMoves(
    { ...settings, ...(isSpent ? { maxCycles: 0 } : {}), ...(await simulationSettings(options)) },
    options,
  );
}

/** The order in which settings are read depends on which are given, and a result should not. */
function inOrderOf(model: GivenSettings, config: SettingsTree): SettingsTree {
  const [values, ordered] = [flattenSettings(config), new SettingsReader({})];
  for (const key of [...Object.keys(model), ...Object.keys(values)])
    if (key in values) ordered.resolve(key, values[key]);
  return ordered.finish();
}

export async function prepareRestored(options: SessionOptions, path: string): Promise<PreparedRun> {
  requireNoneSettled(options);
  refuseOverwriting(outputsOf({ ...options, save: undefined }), [path]);
  const checkpoint = readCheckpoint(path);
  requirePlugins(checkpoint, path);
  const { name, elf, args, environment, inputs, writes } = checkpoint;
  const settings = await restoredSettings(options, checkpoint);
  const planned = planMachine(settings, knownDesigns().network);
  const plan = { ...planned, config: inOrderOf(checkpoint.settings, planned.config) };
  const memoryEnd = MEMORY_START + plan.memoryBytes;
  const isSound = (write: (typeof writes)[number]): boolean =>
    write.rank < plan.ranks &&
    ('register' in write || covers({ start: MEMORY_START, end: memoryEnd }, write.address, write.bytes.length));
  if (!writes.every(isSound))
    throw new InputError(`${quote(path)} writes to memory that its chip lacks. Save it again.`);
  const launch = { program: loadProgram(name, elf), args, environment };
  if (options.outputDir !== undefined) prepareOutputFolder(options.outputDir);
  return { settings, plan, elf, launch, supply: { inputs, newVolume }, timeout: timeoutSeconds(options), checkpoint };
}
