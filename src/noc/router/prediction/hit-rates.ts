// The paper's analytic model: a hit rate is the share of paths whose output is guessed, if packets are independent.
import { sum } from '../../../base/numbers.ts';
import { membersOf } from '../../kernel/bits.ts';
import type { Wiring } from '../../kernel/wiring.ts';
import type { InputPaths } from './paths.ts';
import type { PredictorDesign } from './predictor.ts';
import { BUILT_IN_PREDICTORS } from './predictors.ts';

/** What a head takes in a router when it is guessed right, and when it is not. */
const [HIT_CYCLES, MISS_CYCLES] = [1, 3];

/** Of the paths through one input. */
export function hitsAt(wiring: Wiring, input: number, paths: InputPaths, { model }: PredictorDesign): number {
  const { total, taken, allowed, byChoice } = paths;
  if (total === 0 || model === undefined) return 0;
  const guesses = model({ wiring, input, shares: taken.map((count) => count / total), allowed });
  return sum([...byChoice].map(([right, count]) => count * sum(membersOf(right).map((output) => guesses[output]))));
}

export interface HitRates {
  /** The routers that a packet visits on average, both ends included. */
  readonly hops: number;
  /** Right guesses over those visits, for each predictor that has a model. */
  readonly rates: Readonly<Record<string, number>>;
}

export function hitRatesOf(wiring: Wiring, inputs: readonly InputPaths[]): HitRates {
  const visits = sum(inputs.map(({ total }) => total));
  const packets = sum(inputs.map(({ sent }) => sent));
  const rates = BUILT_IN_PREDICTORS.filter(({ model }) => model !== undefined).map((design) => [
    design.name,
    sum(inputs.map((paths, input) => hitsAt(wiring, input, paths, design))) / visits,
  ]);
  return { hops: visits / packets, rates: { ...Object.fromEntries(rates), oracle: 1 } };
}

/** The paper's formula, which counts from a packet's first router. A simulated packet takes `INJECTION_CYCLES` more. */
export function zeroLoadCycles(hops: number, hitRate: number, flits: number, linkCycles: number): number {
  return linkCycles * (hops - 1) + hops * (HIT_CYCLES * hitRate + MISS_CYCLES * (1 - hitRate)) + flits;
}
