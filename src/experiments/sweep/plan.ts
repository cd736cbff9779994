// Turns an experiment into points and the jobs that they need. All that can be refused is refused here, before any run.
import { InputError, quote } from '../../base/errors.ts';
import { type GivenSettings, SettingsReader } from '../../base/settings.ts';
import { groupBy, listed } from '../../base/text.ts';
import { layerSettings } from '../../machine/presets.ts';
import { overridesOf } from '../../noc/overrides.ts';
import { packageVersion } from '../../toolchain/package-files.ts';
import { installedPlugins } from '../../toolchain/plugins/known-designs.ts';
import { buildDigest, digest } from './digest.ts';
import { refuseEarly } from './early-refusal.ts';
import { type Coordinates, combinations, type Experiment } from './experiment.ts';
import { type Fit, fit, type Machine, strayError, takesKey } from './fit.ts';
import type { Job } from './job.ts';
import { type Recipe, Recipes } from './recipe.ts';

export const IDEAL = 'ideal';
export const JITTER_KEY = 'core.startJitterCycles';
/** About the time of a short message, which is enough to change every later race. */
const USUAL_JITTER_CYCLES = 200;
const SEEDS = 2 ** 32;

export interface Point {
  readonly at: Coordinates;
  /** From 0. */
  readonly repeat: number;
  readonly recipe: Recipe;
  /** A point has a machine and a job, or else a refusal. */
  readonly machine?: Machine;
  readonly job?: Job;
  readonly refusal?: string;
  /** The same with the ideal router. */
  readonly idealJob?: Job;
}

export interface Sweep {
  readonly experiment: Experiment;
  readonly points: readonly Point[];
  /** What a reader must know about how the settings were applied. */
  readonly notes: readonly string[];
}

/** Whether a setting picks a class of the run's hot loop. Numbers and lists are only data to it. */
function picksClass([key, value]: [string, unknown]): boolean {
  return /^(router|routing|power)\./.test(key) && (typeof value === 'string' || typeof value === 'boolean');
}

class Planner {
  readonly fits: Fit[] = [];
  private readonly version: string = digest(
    packageVersion(),
    buildDigest(),
    ...installedPlugins().map(({ code }) => code),
  );

  constructor(private readonly experiment: Experiment) {}

  pointsAt(at: Coordinates, recipe: Recipe): Point[] {
    const { repeats = 1 } = this.experiment;
    const isPerturbed = repeats > 1 && recipe.work.kind === 'program';
    const first = fit(
      layerSettings([isPerturbed ? { [JITTER_KEY]: USUAL_JITTER_CYCLES } : {}, recipe.settings]),
      recipe.work,
    );
    const { machine, settings } = first;
    this.fits.push(first);
    return Array.from({ length: repeats }, (_, repeat) => {
      if (machine instanceof InputError) return { at, repeat, recipe, refusal: machine.message };
      const seeded = layerSettings([settings, { seed: (machine.seed + repeat) % SEEDS }]);
      const own = this.runOf(layerSettings([seeded, this.clockOf(machine.router)]), recipe);
      const idealJob = this.experiment.withIdeal ? this.runOf(withIdealRouter(seeded), recipe).job : undefined;
      return { at, repeat, recipe, ...own, idealJob: machine.router === IDEAL ? own.job : idealJob };
    });
  }

  private clockOf(router: string): GivenSettings {
    const clock = this.experiment.clocks?.get(router);
    return clock === undefined ? {} : { 'clock.coreMHz': clock, 'clock.nocMHz': clock };
  }

  private runOf(given: GivenSettings, { work, workDigest }: Recipe): Pick<Point, 'machine' | 'job' | 'refusal'> {
    const { settings, machine } = fit(given, work);
    if (machine instanceof InputError) return { refusal: machine.message };
    const { config, nodes, ranks } = machine;
    const job: Job = {
      key: digest(this.version, workDigest, JSON.stringify(config), work.kind === 'program' ? work.engine : ''),
      settings,
      work,
      design: JSON.stringify([work.kind, Object.entries(config).filter(picksClass)]),
      likeness: `${workDigest} ${ranks} ${config['traffic.load']}`,
      nodes,
    };
    return { machine, job };
  }
}

/** It has no buffers, so what was said of those is left out. */
function withIdealRouter(settings: GivenSettings): GivenSettings {
  const others = Object.entries(settings).filter(([key]) => !/^((router|power|classes)\.|overrides$)/i.test(key));
  const overrides = overridesOf(new SettingsReader(settings), 'tier');
  return { ...Object.fromEntries(others), overrides, 'router.name': IDEAL };
}

/** A key must fit some point. */
function lackingNotes(fits: readonly Fit[]): string[] {
  const lacks = fits.flatMap(({ lacking, machine }) => lacking.map((error) => ({ error, machine })));
  return [...groupBy(lacks, ({ error }) => error.key)].map(([key, places]) => {
    if (!fits.some((each) => takesKey(each, key))) throw strayError(key, fits);
    const nameKey = `${key.split('.')[0].toLowerCase()}.name`;
    const designs = places.flatMap(({ machine }) =>
      machine instanceof InputError ? [] : [String(machine.config[nameKey] ?? machine.description)],
    );
    return `${key} is applied where it fits, and left out for ${listed([...new Set(designs)]) || 'the other points'}.`;
  });
}

/** A value that is idle at one point is still worth giving if another point uses it. */
function idleNotes(fits: readonly Fit[]): string[] {
  const machines = fits.flatMap(({ machine }) => (machine instanceof InputError ? [] : [machine]));
  const idle = machines.flatMap(({ idle, config }) =>
    idle.map((each) => ({ ...each, value: String(config[each.key]) })),
  );
  return [...groupBy(idle, ({ warning }) => warning)].flatMap(([warning, places]) => {
    const [{ key }] = places;
    const values = new Set(places.map(({ value }) => value));
    const uses = ({ config, idle }: Machine): boolean =>
      values.has(String(config[key])) && !idle.some((each) => each.key === key);
    return machines.some(uses) ? [] : [warning];
  });
}

function checkClocks({ clocks }: Experiment, fits: readonly Fit[]): void {
  const routers = new Set(
    fits.map(({ settings, machine }) => (machine instanceof InputError ? settings['router.name'] : machine.router)),
  );
  const stray = [...(clocks?.keys() ?? [])].find((router) => !routers.has(router));
  if (stray === undefined) return;
  throw new InputError(
    `a clock is given for ${quote(stray)}, and no point has that router. Leave it out, or vary it in.`,
  );
}

export async function planSweep(experiment: Experiment): Promise<Sweep> {
  const places = combinations(experiment);
  const recipes = new Recipes(experiment);
  await refuseEarly(experiment, places, recipes);
  const planner = new Planner(experiment);
  const points: Point[] = [];
  for (const at of places) points.push(...planner.pointsAt(at, await recipes.at(at)));
  if (points.every(({ job }) => job === undefined)) throw new InputError(points[0].refusal);
  checkClocks(experiment, planner.fits);
  return { experiment, points, notes: [...lackingNotes(planner.fits), ...idleNotes(planner.fits)] };
}

/** Each job once, in an order that every machine agrees on: the largest chips first. */
export function jobsOf(sweeps: readonly Sweep[]): Job[] {
  const all = sweeps.flatMap(({ points }) => points.flatMap(({ job, idealJob }) => [job, idealJob]));
  const distinct = new Map(all.filter((job) => job !== undefined).map((job) => [job.key, job]));
  // Within a size they go design by design, so that every shard gets its share of each.
  const byDesign = [...groupBy(distinct.values(), ({ design }) => design).values()].flat();
  return byDesign.sort((a, b) => b.nodes - a.nodes);
}

/** The part of the jobs that falls to shard number `index`, from 1, of `count`. */
export function shardOf(jobs: readonly Job[], index: number, count: number): Job[] {
  return jobs.filter((_, place) => place % count === index - 1);
}
