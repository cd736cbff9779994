// From a point's coordinates to the settings and the program that it stands for. Each file is read, and each program
// compiled, once for the whole sweep.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { InputError, quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { splitWords } from '../../base/text.ts';
import { fileSupply } from '../../formats/guest-files.ts';
import { hashFile } from '../../formats/hash-file.ts';
import { withFilesRead } from '../../formats/named-files.ts';
import { readSettingsFile } from '../../formats/settings-file.ts';
import { layerSettings, presets } from '../../machine/presets.ts';
import type { EngineName } from '../../machine/program-run.ts';
import type { Files } from '../../runtime/host/file-system.ts';
import { findExecutable } from '../program-source.ts';
import { digest, filesDigest } from './digest.ts';
import { ARGUMENT_KEY, type Coordinates, type Experiment, runsPrograms, valuesAt } from './experiment.ts';
import type { Executable, ProgramWork, TrafficWork } from './job.ts';

const MAX_INPUT_BYTES = 2 ** 30;
const PROGRAM_KEYS = ['program', 'args', 'cflags', 'input', 'env', 'engine'];

export interface Recipe {
  readonly settings: GivenSettings;
  readonly work: ProgramWork | TrafficWork;
  /** Of all that the work depends on. */
  readonly workDigest: string;
}

type Values = ReadonlyMap<string, string>;

function isOfProgram(key: string): boolean {
  return PROGRAM_KEYS.includes(key) || ARGUMENT_KEY.test(key);
}

function remembered<Value>(memory: Map<string, Value>, about: unknown, make: () => Value): Value {
  const key = JSON.stringify(about);
  if (!memory.has(key)) memory.set(key, make());
  return memory.get(key) as Value;
}

function withVariedArguments(args: readonly string[], values: Values): string[] {
  const varied = [...args];
  for (const [key, value] of values) {
    const position = ARGUMENT_KEY.exec(key)?.[1];
    if (position !== undefined) varied[Number(position) - 1] = value;
  }
  const gap = varied.findIndex((_, place) => !(place in varied));
  if (gap < 0) return varied;
  throw new InputError(
    `argument ${varied.length} is varied, but there is no argument ${gap + 1}. Put it after the program.`,
  );
}

export class Recipes {
  private readonly executables: Map<string, Promise<Executable>> = new Map();
  private readonly inputs: Map<string, { files: Files; digest: string }> = new Map();
  private readonly files: Map<string, Promise<GivenSettings>> = new Map();
  private readonly traces: Map<string, string> = new Map();

  constructor(private readonly experiment: Experiment) {
    const stray = runsPrograms(experiment)
      ? undefined
      : experiment.dimensions.flat().find(({ key }) => isOfProgram(key));
    if (stray !== undefined) throw new InputError(`${quote(stray.name)} is varied, but no program is named. Name one.`);
  }

  async at(coordinates: Coordinates): Promise<Recipe> {
    const { experiment } = this;
    const values = new Map(valuesAt(experiment.dimensions, coordinates).map(([{ key }, value]) => [key, value]));
    const settings = await withFilesRead(await this.settings(values));
    return { settings, ...(runsPrograms(experiment) ? await this.program(values) : this.traffic(settings)) };
  }

  private async settings(values: Values): Promise<GivenSettings> {
    const { beneath = {}, settings = {} } = this.experiment;
    const [preset, config] = [values.get('preset'), values.get('config')];
    const varied = [...values].filter(([key]) => !isOfProgram(key) && key !== 'preset' && key !== 'config');
    return layerSettings([
      preset === undefined ? {} : presets.get(preset).settings,
      beneath,
      config === undefined ? {} : await remembered(this.files, config, () => readSettingsFile(config)),
      { ...layerSettings([settings]), ...Object.fromEntries(varied) },
    ]);
  }

  private traffic(settings: GivenSettings): Omit<Recipe, 'settings'> {
    if (settings['trace.file'] === undefined) return { work: { kind: 'traffic' }, workDigest: 'synthetic' };
    const path = String(settings['trace.file']);
    const sha256 = remembered(this.traces, path, () => hashFile(path, 'the trace'));
    return { work: { kind: 'traffic', trace: { path, sha256 } }, workDigest: sha256 };
  }

  private async program(values: Values): Promise<Omit<Recipe, 'settings'>> {
    const { experiment } = this;
    const listed = (key: string): string[] => (values.has(key) ? [values.get(key) as string] : []);
    const [name, ...ownArgs] = this.commandAt(values);
    const sharedArgs = values.has('args') ? listed('args').flatMap(splitWords) : (experiment.args ?? []);
    const args = withVariedArguments([...ownArgs, ...sharedArgs], values);
    const flags = [...(experiment.compilerFlags ?? []), ...listed('cflags').flatMap(splitWords)];
    const executable = await remembered(this.executables, [name, flags], () => this.build(name, flags));
    const paths = [...(experiment.inputs ?? []), ...listed('input')];
    const inputs = remembered(this.inputs, paths, () => {
      const files = fileSupply(paths, MAX_INPUT_BYTES).inputs;
      return { files, digest: filesDigest(files) };
    });
    const environment = [...listed('env'), ...(experiment.environment ?? [])];
    const engine = (values.get('engine') as EngineName | undefined) ?? experiment.engine ?? 'fast';
    const translation = experiment.translation ?? 'hot';
    return {
      work: { kind: 'program', executable, args, environment, inputs: inputs.files, engine, translation },
      workDigest: digest(executable.sha256, inputs.digest, JSON.stringify([executable.command, args, environment])),
    };
  }

  /** A value of the axis `program` may bring arguments, as in "nqueens 10". */
  private commandAt(values: Values): string[] {
    const varied = values.get('program');
    if (varied === undefined) return [this.experiment.program as string];
    return existsSync(varied) || varied.trim() === '' ? [varied] : splitWords(varied);
  }

  private async build(name: string, compilerFlags: string[]): Promise<Executable> {
    const { elf, command } = await findExecutable({ name, moreSources: this.experiment.sources, compilerFlags });
    return { name, command, elf, sha256: createHash('sha256').update(elf).digest('hex') };
  }
}
