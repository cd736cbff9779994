// A study is the runs that test a paper's claims, and the claims. It is one file here, listed in studies.ts, and a large
// one has further parts in a folder of its name. What several studies need is in shared/.
import type { Named } from '../../base/design.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Plot } from '../report/blocks.ts';
import type { Experiment } from '../sweep/experiment.ts';

export interface Claim {
  readonly claim: string;
  /** The paper's figure or, where it gives only an ordering, its words. */
  readonly paper: number | string;
  /** Null for a constant, or if a run that it needs has failed. */
  readonly measured: number | null;
  /** Of both figures: '%' or 'x', or a noun with a space before it. */
  readonly unit: string;
  /** What `measured` must be for the claim to hold. */
  readonly tolerance: string;
  /** `constant` marks a figure that is taken from the paper, because it cannot be simulated. */
  readonly verdict: 'holds' | 'differs' | 'constant';
  readonly note: string;
}

/** By the names of a study's experiments. */
export type ResultsByName = Record<string, Comparison>;

export interface Study<Name extends string = string> extends Named {
  /** Authors and title. */
  readonly paper: string;
  /** How the runs are set up, and what `quick` leaves out. */
  method(quick: boolean): string;
  /** All of them share one pool of workers. With `quick`, together they must take under a minute. */
  experiments(quick: boolean): Record<Name, Experiment>;
  /** A figure of a run that failed is NaN, and a claim that rests on it differs. */
  claims(results: Record<Name, Comparison>, quick: boolean): Claim[];
  plots(results: Record<Name, Comparison>, quick: boolean): Plot[];
}

interface Evidence {
  readonly claim: string;
  readonly measured: number;
  readonly unit: string;
  /** How the figure is measured. */
  readonly note?: string;
  /** Why the model and the paper disagree. It is shown only if they do. */
  readonly cause?: string;
}

const SIGNIFICANT_DIGITS = 5;

function judged(evidence: Evidence, paper: Claim['paper'], tolerance: string, holds: boolean): Claim {
  const { claim, measured, unit, note, cause } = evidence;
  const isKnown = Number.isFinite(measured);
  const why = isKnown ? cause : 'A run that this needs has failed.';
  return {
    claim,
    paper,
    measured: isKnown ? Number(measured.toPrecision(SIGNIFICANT_DIGITS)) : null,
    unit,
    tolerance,
    verdict: isKnown && holds ? 'holds' : 'differs',
    note: [note, isKnown && holds ? '' : why].filter(Boolean).join(' '),
  };
}

/** Holds if the measured figure is no further from the paper's than `within`, in their unit. */
export function near(evidence: Evidence & { paper: number; within: number }): Claim {
  const { paper, within, measured, unit } = evidence;
  return judged(
    evidence,
    paper,
    `within ${within}${unit === '%' ? ' points' : unit}`,
    Math.abs(measured - paper) <= within,
  );
}

export function atLeast(evidence: Evidence & { paper: Claim['paper']; least: number }): Claim {
  const { paper, least, measured, unit } = evidence;
  return judged(evidence, paper, `at least ${least}${unit}`, measured >= least);
}

export function atMost(evidence: Evidence & { paper: Claim['paper']; most: number }): Claim {
  const { paper, most, measured, unit } = evidence;
  return judged(evidence, paper, `at most ${most}${unit}`, measured <= most);
}

export function between(evidence: Evidence & { paper: Claim['paper']; least: number; most: number }): Claim {
  const { paper, least, most, measured, unit } = evidence;
  return judged(evidence, paper, `${least} to ${most}${unit}`, measured >= least && measured <= most);
}

/** A figure of the paper's that no simulation can give, such as a synthesised area. */
export function constant({ claim, paper, note }: Pick<Claim, 'claim' | 'paper' | 'note'>): Claim {
  return { claim, paper, measured: null, unit: '', tolerance: '', verdict: 'constant', note };
}
