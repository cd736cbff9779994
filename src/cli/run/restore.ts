// What to run, and on which chip, from a checkpoint.
import { InputError, quote } from '../../base/errors.ts';
import { flattenSettings, type GivenSettings, SettingsReader, type SettingsTree } from '../../base/settings.ts';
import { listed } from '../../base/text.ts';
import { type Checkpoint, readCheckpoint } from '../../formats/checkpoint.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import { newVolume, prepareOutputFolder } from '../../formats/guest-files.ts';
import { planMachine } from '../../machine/settings.ts';
import { covers, MEMORY_START } from '../../memory/address-map.ts';
import { loadProgram } from '../../program/elf.ts';
import { installedPlugins, knownDesigns, pluginPaths } from '../../toolchain/plugins/known-designs.ts';
import { simulationSettings, timeoutSeconds } from './options.ts';
import { type PreparedRun, withMoves } from './prepare.ts';
import { flagOf, outputsOf, type SessionOptions } from './session-options.ts';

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
  refuseOverwriting(outputsOf({ ...options, save: undefined }), [path, ...pluginPaths()]);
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
