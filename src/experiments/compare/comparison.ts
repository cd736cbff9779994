// The results of a sweep, arranged: the rows that did the same work form a contest, in which designs are ranked.
import { didYouMean, InputError, printable, quote } from '../../base/errors.ts';
import { groupBy } from '../../base/text.ts';
import {
  type Axis,
  type Coordinates,
  changesWork,
  type Dimension,
  runsPrograms,
  valuesAt,
} from '../sweep/experiment.ts';
import { IDEAL, type Point, type Sweep } from '../sweep/plan.ts';
import { Contest } from './contest.ts';
import { type Measures, withoutRun } from './measures.ts';
import { LATENCY, type Merit, Row, RUN_TIME, type Run, THROUGHPUT } from './row.ts';

/** For some dimensions, the place of the baseline's value. */
export type BaselineChoice = ReadonlyMap<number, number>;

/** Values of these keys speak for themselves. Others are shown as KEY=VALUE. */
const SELF_EVIDENT = /^(program|size|preset|config|cflags|env|.*\.name)$/;
const SUGGESTED_BASELINES = 30;

function valueLabel([{ name, key }, value]: [Axis, string]): string {
  if (key === 'ranks') return `${value} ${value === '1' ? 'rank' : 'ranks'}`;
  if (key === 'power.gating') return value.toLowerCase() === 'none' ? 'no gating' : value;
  return SELF_EVIDENT.test(key) && value !== '' ? value : `${name}=${value}`;
}

function labelsOf(
  dimensions: readonly Dimension[],
  at: Coordinates,
  include: (dimension: Dimension) => boolean,
): string[] {
  const picked = new Set(dimensions.filter(include).flat());
  return valuesAt(dimensions, at)
    .filter(([axis]) => picked.has(axis))
    .map(valueLabel);
}

/** Names a point by the dimensions that `include` picks. */
export function labelOf(
  dimensions: readonly Dimension[],
  at: Coordinates,
  include: (dimension: Dimension) => boolean,
): string {
  return labelsOf(dimensions, at, include).join(', ');
}

/** Such as "ibr3 (router.vcs=2, torus)", which can stand in a sentence. */
function designOf(dimensions: readonly Dimension[], at: Coordinates): string {
  const [first = '', ...others] = labelsOf(dimensions, at, (dimension) => !changesWork(dimension));
  return others.length === 0 ? first : `${first} (${others.join(', ')})`;
}

/** Reads the baseline from values such as "ibr3" or "router.vcs=2". */
export function chooseBaseline(dimensions: readonly Dimension[], wanted: readonly string[]): BaselineChoice {
  const candidates = dimensions.flatMap((axes, dimension) =>
    changesWork(axes)
      ? []
      : axes.flatMap(({ name, values }) => values.map((value, place) => ({ name, value, dimension, place }))),
  );
  const choices = wanted.map((text): [number, number] => {
    const found = candidates.find(({ name, value }) =>
      [value, `${name}=${value}`].some((spelling) => spelling.toLowerCase() === text.trim().toLowerCase()),
    );
    if (found !== undefined) return [found.dimension, found.place];
    const names = [...new Set(candidates.map(({ value }) => value))].slice(0, SUGGESTED_BASELINES).join(', ');
    const guess = didYouMean(
      text,
      candidates.map(({ value }) => value),
    );
    const remedy = names === '' ? 'No design is varied, so leave it out' : `Choose from: ${printable(names)}`;
    throw new InputError(`the baseline ${quote(text)} is not among the designs that are compared.${guess} ${remedy}.`);
  });
  return new Map(choices);
}

function runOf(point: Point, results: ReadonlyMap<string, Measures>): Run {
  const [own, ideal] = [point.job, point.idealJob].map((job) => job && results.get(job.key));
  const measures = own ?? withoutRun('refused', point.refusal ?? '');
  return { ...measures, point, ideal: ideal?.status === 'ok' ? ideal : undefined };
}

export class Comparison {
  readonly dimensions: readonly Dimension[];
  readonly kind: 'program' | 'traffic';
  /** In the order of the sweep. */
  readonly runs: readonly Run[];
  readonly rows: readonly Row[];
  /** None if only the work is varied. */
  readonly contests: readonly Contest[];
  /** For all rows together. A contest may have another. */
  readonly merit: Merit;
  private readonly contestsByRow: ReadonlyMap<Row, Contest>;

  /** `results` holds every job of the sweep, by key. */
  constructor(
    readonly sweep: Sweep,
    results: ReadonlyMap<string, Measures>,
    choice: BaselineChoice = new Map(),
  ) {
    const { dimensions } = sweep.experiment;
    this.dimensions = dimensions;
    this.kind = runsPrograms(sweep.experiment) ? 'program' : 'traffic';
    this.runs = sweep.points.map((point) => runOf(point, results));
    this.rows = [...groupBy(this.runs, ({ point }) => point.at.join()).values()].map((runs) => {
      const { at } = runs[0].point;
      return new Row(runs, designOf(dimensions, at), labelOf(dimensions, at, changesWork));
    });
    this.merit = this.meritOf(this.rows);
    this.contests = this.groupedAlong((dimension) => !changesWork(dimension))
      .filter((rows) => rows.length > 1)
      .map((rows) => new Contest(rows, this.meritOf(rows), this.baselineOf(rows, choice)));
    this.contestsByRow = new Map(this.contests.flatMap((contest) => contest.rows.map((row) => [row, contest])));
  }

  /** The sets of rows that differ only in the dimensions that `varies` picks. */
  groupedAlong(varies: (dimension: Dimension) => boolean): Row[][] {
    const isFixed = this.dimensions.map((dimension) => !varies(dimension));
    return [...groupBy(this.rows, ({ at }) => at.filter((_, dimension) => isFixed[dimension]).join()).values()];
  }

  /** The first row that has these values, by the axes' names. */
  row(values: Readonly<Record<string, string | number>>): Row {
    const wanted = Object.entries(values);
    const found = this.rows.find(({ at }) => {
      const own = valuesAt(this.dimensions, at);
      return wanted.every(([name, value]) => own.some(([axis, has]) => axis.name === name && has === String(value)));
    });
    if (found === undefined) throw new Error(`the sweep has no point with ${JSON.stringify(values)}`);
    return found;
  }

  contestOf(row: Row): Contest | undefined {
    return this.contestsByRow.get(row);
  }

  fromIdeal(row: Row): number {
    return row.fromIdeal(this.contestOf(row)?.merit ?? this.merit);
  }

  private meritOf(rows: readonly Row[]): Merit {
    if (this.kind === 'program') return RUN_TIME;
    const real = rows.filter(({ ok, isIdeal }) => ok && !isIdeal);
    const searches = rows.some(({ machine }) => machine?.config['traffic.saturation'] === true);
    return searches || (real.length > 0 && real.every(({ isSaturated }) => isSaturated)) ? THROUGHPUT : LATENCY;
  }

  /** Of the rows that fit the user's choice, the first that ran and could be built. */
  private baselineOf(rows: readonly Row[], choice: BaselineChoice): Row {
    const chosen = rows.filter(({ at }) => [...choice].every(([dimension, place]) => at[dimension] === place));
    return chosen.find(({ machine }) => machine !== undefined && machine.router !== IDEAL) ?? chosen[0];
  }
}
