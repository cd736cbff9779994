// From the command line of `compare`, and the experiment file that it may name, to an experiment.
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { didYouMean, InputError, quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { THESIS_ROUTERS } from '../../experiments/studies/m-core.ts';
import type { Axis, Dimension, Experiment } from '../../experiments/sweep/experiment.ts';
import { type AxisEntry, type ExperimentFile, readExperimentFile } from '../../formats/experiment-file.ts';
import { layerSettings } from '../../machine/presets.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { repeatable, settingsFromOptions } from '../machine-options.ts';
import {
  addProgramOptions,
  addSimulationOptions,
  compilerFlags,
  guestEnvironment,
  type ProgramOptions,
  type SimulationOptions,
  simulationSettings,
} from '../run/options.ts';
import { addWorkloadOptions, type TrafficOptions, trafficSettings } from '../traffic/options.ts';
import { keyOf, parseAxis, readAxis, splitList } from './axes.ts';
import { countOption } from './options.ts';

export const MOST_REPEATS = 1_000_000;
const MOST_MHZ = 100_000;
const TRAFFIC_KEY = /^(traffic|pattern|injection|trace|tasks|measure|reply)\./i;

export type ExperimentOptions = SimulationOptions &
  ProgramOptions &
  TrafficOptions & {
    experiment?: string;
    repeats?: string;
    baseline?: string[];
    clock?: string[];
    ideal: boolean;
  };

/** Collects --vary and --with, whose order matters. */
export class TypedDimensions {
  private readonly texts: string[][] = [];

  readonly vary = (text: string): void => {
    this.texts.push([text]);
  };

  readonly with = (text: string): void => {
    const last = this.texts.at(-1);
    if (last === undefined) throw new InputError('--with moves together with the --vary before it. Put one there.');
    last.push(text);
  };

  /** Only once the whole command line is read, since a later --plugin may bring the designs that they name. */
  get all(): Axis[][] {
    return this.texts.map((texts) => texts.map((text, place) => parseAxis(place === 0 ? '--vary' : '--with', text)));
  }
}

export function addExperimentOptions(command: Command, typed: TypedDimensions): Command {
  command
    .optionsGroup('What to compare:')
    .option(
      '--vary <key=A,B>',
      'try each value of an option or setting; also "all", FROM:TO:STEP and FROM:TO:xFACTOR; may repeat',
      typed.vary,
    )
    .option('--with <key=A,B>', 'change this in step with the --vary before it', typed.with)
    .option('--experiment <file>', 'read the comparison from YAML or JSON; options beat the file')
    .option('--baseline <value>', 'the design that speed-ups refer to (default: the first)', repeatable)
    .option('--clock <router=MHz>', "the chip's clock with that router; may repeat", repeatable)
    .option('--repeats <count>', 'run each point with this many seeds and start times, for confidence intervals')
    .option('--no-ideal', 'leave out the extra runs with the ideal router');
  return addWorkloadOptions(addProgramOptions(addSimulationOptions(command)));
}

export function isExperimentFile(word: string | undefined): boolean {
  return /\.(ya?ml|json)$/i.test(word ?? '');
}

function axisFromFile([name, values]: AxisEntry): Axis {
  return readAxis(name, Array.isArray(values) ? values : splitList(values));
}

function overFile(options: ExperimentOptions, file: ExperimentFile | undefined): ExperimentOptions {
  if (file === undefined) return options;
  const joined = (['config', 'clock', 'source', 'cflags', 'input', 'env'] as const).map((name) => [
    name,
    [...file[name], ...(options[name] ?? [])],
  ]);
  return {
    preset: file.preset,
    repeats: file.repeats,
    baseline: file.baseline,
    ...options,
    ...Object.fromEntries(joined),
  };
}

function readClocks(texts: readonly string[]): Map<string, number> {
  const clocks = texts.flatMap(splitList).map((entry): [string, number] => {
    const [, router, clock, unit] = /^([^=]+)=\s*([\d.]+)\s*([mg]hz)?$/i.exec(entry) ?? [];
    if (router === undefined)
      throw new InputError(`--clock cannot be ${quote(entry)}: write ROUTER=MHZ, as in ibr5=1200.`);
    const megahertz = Math.round(Number(clock) * (unit?.toLowerCase() === 'ghz' ? 1000 : 1));
    return [knownDesigns().network.routers.get(router).name, countOption('--clock', megahertz, 1, MOST_MHZ)];
  });
  return new Map(clocks);
}

/** What is typed as a list without --vary: `--load 0.1,0.2`, or the programs `fft,stencil`. */
function impliedDimensions(settings: GivenSettings, program: string | undefined): Dimension[] {
  const lists = [
    ['load', settings['traffic.load']],
    ['time-scale', settings['trace.timeScale']],
    ['program', program === undefined || existsSync(program) ? undefined : program],
  ];
  return lists
    .filter(([, values]) => values !== undefined)
    .map(([name, values]) => [readAxis(String(name), splitList(String(values)))])
    .filter(([{ values }]) => values.length > 1);
}

/** With nothing else to vary, the thesis's routers meet the one that the settings name, if they name one. */
function usualRouters(settings: GivenSettings): Dimension {
  const named = settings['router.name'] === undefined ? [] : [String(settings['router.name']).trim().toLowerCase()];
  return [readAxis('router', [...new Set([...THESIS_ROUTERS, ...named])])];
}

export function checkWork(program: string | undefined, axes: readonly Axis[], settings: GivenSettings): void {
  const variesProgram = axes.some(({ key }) => key === 'program');
  const trafficKey = [...axes.map(({ key }) => key), ...Object.keys(settings)].find((key) => TRAFFIC_KEY.test(key));
  if (program !== undefined && variesProgram) {
    throw new InputError(
      `the program is varied, so ${quote(program)} is one too many. Put it in that list, or give arguments with --vary args=...`,
    );
  }
  const hasProgram = program !== undefined || variesProgram;
  if (hasProgram && trafficKey !== undefined) {
    const hint = trafficKey === 'traffic.packetFlits' ? "A program's packets have nic.packetFlits" : 'Leave one out';
    throw new InputError(`${trafficKey} describes synthetic traffic, and a program brings its own. ${hint}.`);
  }
  if (!hasProgram && trafficKey === undefined) {
    const guess =
      axes.map(({ name }) => didYouMean(name, ['program', 'pattern', 'trace', 'tasks'])).find(Boolean) ?? '';
    throw new InputError(
      `there is nothing to run.${guess} Name a program, as in "manymips compare fft", or traffic, as in --pattern uniform.`,
    );
  }
}

/** `words` are the program, or an experiment file, and the program's arguments. */
export async function experimentOf(
  given: ExperimentOptions,
  typed: TypedDimensions,
  words: readonly string[],
): Promise<{ experiment: Experiment; baseline: readonly string[] }> {
  const namesFile = given.experiment === undefined && isExperimentFile(words[0]);
  const path = namesFile ? words[0] : given.experiment;
  const file = path === undefined ? undefined : await readExperimentFile(path);
  const options = overFile(given, file);
  const [named, ...args] = words.length > 0 && !namesFile ? words : [file?.program, ...(file?.args ?? [])];

  const { preset, config, ...own } = options;
  const beneath = await settingsFromOptions({ preset, config });
  const settings = layerSettings([
    Object.fromEntries(Object.entries(file?.settings ?? {}).map(([name, value]) => [keyOf(name), value])),
    (await trafficSettings(own, [])).given,
    await simulationSettings(own),
  ]);
  const typedKeys = typed.all.flat().map(({ key }) => key);
  const fromFile = (file?.dimensions ?? [])
    .map((entries) => entries.map(axisFromFile))
    .filter((axes) => !axes.some(({ key }) => typedKeys.includes(key)));
  const varied = [...fromFile, ...typed.all];
  const all = layerSettings([beneath, settings]);
  checkWork(named, varied.flat(), all);
  const implied = impliedDimensions(all, named).filter(([axis]) => !varied.flat().some(({ key }) => key === axis.key));
  const experiment: Experiment = {
    dimensions: [...(varied.length > 0 ? varied : [usualRouters(all)]), ...implied],
    program: implied.some(([{ key }]) => key === 'program') ? undefined : named,
    args: args as string[],
    sources: options.source,
    compilerFlags: compilerFlags(options),
    environment: guestEnvironment(options),
    inputs: options.input,
    beneath,
    settings,
    repeats: countOption('--repeats', options.repeats, 1, MOST_REPEATS),
    clocks: readClocks(options.clock ?? []),
    withIdeal: options.ideal,
    engine: options.engine,
    translation: options.translate,
  };
  return { experiment, baseline: options.baseline ?? [] };
}
