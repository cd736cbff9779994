// What a sweep is asked to do, and the points that this comes to.
import { InputError, quote } from '../../base/errors.ts';
import { product } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { counted, grouped } from '../../base/text.ts';
import type { Translation } from '../../cpu-mips/processors.ts';
import type { EngineName } from '../../machine/program-run.ts';

export const MOST_POINTS = 10_000;

export interface Axis {
  /** As the user typed it. It heads a column of results.csv. */
  readonly name: string;
  /** A setting's key, or one of program, args, arg1 and on, cflags, input, env, preset, config and engine. */
  readonly key: string;
  readonly values: readonly string[];
}

/** Axes that move together, and so have as many values as one another. */
export type Dimension = readonly Axis[];

/** With no program, here or on an axis, the network runs alone. */
export interface Experiment {
  readonly dimensions: readonly Dimension[];
  readonly program?: string;
  readonly args?: readonly string[];
  readonly sources?: readonly string[];
  readonly compilerFlags?: readonly string[];
  readonly environment?: readonly string[];
  readonly inputs?: readonly string[];
  /** From presets and files. Where an axis replaces a design that they name, their settings for it are dropped. */
  readonly beneath?: GivenSettings;
  /** Applied at every point whose designs have them. */
  readonly settings?: GivenSettings;
  readonly repeats?: number;
  /** The chip's clock in MHz, by the name of the router. */
  readonly clocks?: ReadonlyMap<string, number>;
  /** Whether each point is also run with the ideal router. */
  readonly withIdeal?: boolean;
  readonly engine?: EngineName;
  readonly translation?: Translation;
}

/** One value's place for each dimension. */
export type Coordinates = readonly number[];

export function axisOf(key: string, values: readonly (string | number)[], name: string = key): Axis {
  return { name, key, values: values.map(String) };
}

export const ARGUMENT_KEY = /^arg([1-9]\d{0,2})$/;

export function changesProblem({ key }: Axis): boolean {
  return ['program', 'args', 'input'].includes(key) || ARGUMENT_KEY.test(key);
}

export function changesScale({ key }: Axis): boolean {
  return key === 'ranks' || key === 'size';
}

/** Whether a dimension changes the work to be done. The others change the design that does it, and are ranked. */
export function changesWork(dimension: Dimension): boolean {
  const isWork = (axis: Axis): boolean =>
    changesProblem(axis) ||
    changesScale(axis) ||
    /^(seed|env|(traffic|pattern|injection|trace|tasks|reply)\..*)$/.test(axis.key);
  return dimension.some(isWork);
}

export function runsPrograms({ program, dimensions }: Experiment): boolean {
  return program !== undefined || dimensions.flat().some(({ key }) => key === 'program');
}

export function tooManyPoints(count: number, detail: string): InputError {
  const limit = `the limit is ${grouped(MOST_POINTS)}`;
  return new InputError(`this sweep has ${counted(count, 'point')} (${detail}), and ${limit}. Vary less, or split it.`);
}

function checkDimensions(dimensions: readonly Dimension[]): void {
  const axes = dimensions.flat();
  const twice = axes.find(
    (axis, index) => axes.findIndex(({ key }) => key.toLowerCase() === axis.key.toLowerCase()) < index,
  );
  if (twice !== undefined) throw new InputError(`${quote(twice.name)} is varied twice. Give all its values at once.`);
  for (const [first, ...others] of dimensions) {
    const uneven = others.find(({ values }) => values.length !== first.values.length);
    if (uneven !== undefined) {
      const counts = `${counted(uneven.values.length, 'value')} and ${quote(first.name)} has ${first.values.length}`;
      throw new InputError(`${quote(uneven.name)} has ${counts}. To move together, they need as many as each other.`);
    }
    const rows = first.values.map((_, place) => [first, ...others].map(({ values }) => values[place]).join(' '));
    const repeated = rows.find((row, place) => rows.indexOf(row) < place);
    if (repeated !== undefined) {
      throw new InputError(`${quote(first.name)} takes the value ${quote(repeated)} twice. Give it once.`);
    }
  }
}

/** Every combination, with the last dimension moving fastest. */
export function combinations({ dimensions, repeats = 1 }: Experiment): Coordinates[] {
  const lengths = dimensions.map(([{ values }]) => values.length);
  const count = repeats * product(lengths);
  if (count > MOST_POINTS) throw tooManyPoints(count, [...lengths, ...(repeats > 1 ? [repeats] : [])].join(' x '));
  checkDimensions(dimensions);
  return lengths.reduce<Coordinates[]>(
    (earlier, length) => earlier.flatMap((start) => Array.from({ length }, (_, place) => [...start, place])),
    [[]],
  );
}

/** Each axis with its value at a point. */
export function valuesAt(dimensions: readonly Dimension[], at: Coordinates): [Axis, string][] {
  return dimensions.flatMap((axes, dimension) =>
    axes.map((axis): [Axis, string] => [axis, axis.values[at[dimension]]]),
  );
}
