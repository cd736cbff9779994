import { InputError, quote } from '../base/errors.ts';
import { readAxis, splitList } from '../cli/sweep/axes.ts';
import { writeComparison } from '../cli/sweep/comparison-files.ts';
import { checkWork, MOST_REPEATS } from '../cli/sweep/experiment-options.ts';
import { countOption } from '../cli/sweep/options.ts';
import { Session } from '../cli/sweep/session.ts';
import { Comparison, chooseBaseline } from '../experiments/compare/comparison.ts';
import { type ComparisonDocument, comparisonDocument } from '../experiments/compare/json.ts';
import type { Axis, Experiment } from '../experiments/sweep/experiment.ts';
import { jobsOf, planSweep } from '../experiments/sweep/plan.ts';
import { FLAG, LIST, listOf, OBJECT, type OptionTypes, requireOptions, requireType, TEXT, VALUE } from './arguments.ts';
import { engineOf, environmentOf, PROGRAM_TYPES, type ProgramOptions } from './machine.ts';
import { BASE_TYPES, baseSettings, ownSettings, type Settings, type SettingsBase } from './settings.ts';

export interface SweepOptions extends ProgramOptions, SettingsBase {
  /** Values by an option's name or a setting's key, as for `--vary`. Every combination is run. */
  readonly vary: Readonly<Record<string, string | readonly (string | number | boolean)[]>>;
  /** Without one, here or in `vary`, the network runs alone. */
  readonly program?: string;
  readonly settings?: Settings;
  readonly repeats?: number;
  /** The value that speed-ups refer to, if not the first. */
  readonly baseline?: string | number;
  /** Whether each point is also run with the ideal router, as it is by default. */
  readonly ideal?: boolean;
  /** Runs at a time. By default, one for each core of this computer. */
  readonly jobs?: number;
  /** The folder for report.html, results.csv and the runs. */
  readonly out?: string;
}

const SWEEP_TYPES: OptionTypes = {
  vary: OBJECT,
  program: TEXT,
  settings: OBJECT,
  repeats: VALUE,
  baseline: VALUE,
  ideal: FLAG,
  jobs: VALUE,
  out: TEXT,
};

function variedAxis([name, values]: [string, SweepOptions['vary'][string]]): Axis {
  requireType(`the values of ${quote(name)}`, values, LIST);
  return readAxis(name, typeof values === 'string' ? splitList(values) : listOf(values));
}

async function experimentOf(options: SweepOptions): Promise<Experiment> {
  const { vary = {}, program, args, inputs, sources, compilerFlags, ideal = true } = options;
  const axes = Object.entries(vary).map(variedAxis);
  if (axes.length === 0) throw new InputError("a sweep must vary something, as in vary: { router: ['ibr5', 'dsb'] }.");
  const [beneath, settings] = [await baseSettings(options), ownSettings(options.settings ?? {})];
  checkWork(program, axes, { ...beneath, ...settings });
  return {
    dimensions: axes.map((axis) => [axis]),
    program,
    args: listOf(args),
    sources: listOf(sources),
    compilerFlags: listOf(compilerFlags),
    environment: environmentOf(options),
    inputs: listOf(inputs),
    beneath,
    settings,
    repeats: countOption('repeats', options.repeats, 1, MOST_REPEATS),
    withIdeal: ideal,
    engine: engineOf(options),
  };
}

/** Runs every combination on worker threads, and gives what `compare --json` prints. Earlier runs are reused. */
export async function sweep(options: SweepOptions): Promise<ComparisonDocument> {
  requireOptions('the options of a sweep', options, { ...SWEEP_TYPES, ...PROGRAM_TYPES, ...BASE_TYPES });
  const { out, jobs, baseline } = options;
  const session = new Session({ out, jobs: jobs?.toString(), quiet: true });
  const experiment = await experimentOf(options);
  const choice = chooseBaseline(experiment.dimensions, baseline === undefined ? [] : [String(baseline)]);
  const planned = await planSweep(experiment);
  const unfinished = await session.complete(jobsOf([planned]));
  if (unfinished !== undefined) throw new Error(`the sweep was ${unfinished.message}`);
  const comparison = new Comparison(planned, session.results, choice);
  if (out !== undefined) await writeComparison(out, comparison, session.store, `sweep(${JSON.stringify(options)})`);
  return JSON.parse(JSON.stringify(comparisonDocument(comparison)));
}
