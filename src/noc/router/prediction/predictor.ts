// What a predictor is. Inputs are numbered over the whole chip, as `Wiring` numbers ports, and outputs within a router.
import type { Named } from '../../../base/design.ts';
import { sum } from '../../../base/numbers.ts';
import type { StateRegistry } from '../../../base/state.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import type { Wiring } from '../../kernel/wiring.ts';
import type { Routing } from '../../routing/routing.ts';

/** What a predictor may answer in place of an output. */
export const enum Guess {
  None = -1,
  /** Whichever output is right, which only an oracle can know. */
  Right = -2,
}

/** The predictors of one kind at all inputs. Each sees the heads of its input one at a time, whatever their VCs. */
export interface Predictor {
  /** The output that the next head will want. It changes nothing. */
  guess(input: number): number;
  /** A head goes to `output`. `allowed` is the set of outputs that would have been right, if the routing gave a choice. */
  learn?(input: number, output: number, allowed: number): void;
}

export interface PredictorSettings {
  fcmOrder: number;
  fcmBits: number;
  fcmShift: number;
  spmHistory: number;
  spmSuffix: number;
  candidates: string[];
  roundPackets: number;
}

export interface PredictorSite {
  readonly fabric: Fabric;
  /** For all that the predictor remembers. */
  readonly state: StateRegistry;
  readonly settings: PredictorSettings;
  /** By input: the output that settings or a program have chosen, or `Guess.None`. */
  readonly customPorts: Int8Array;
  /** Builds a predictor of another kind, for this one's own use. */
  part(name: string): Predictor;
}

/** What is known of an input when packets are independent of one another. */
export interface InputModel {
  readonly wiring: Wiring;
  readonly input: number;
  /** By output: the share of the input's packets that leave by it. */
  readonly shares: readonly number[];
  /** The set of outputs that the routing allows to any packet from here. */
  readonly allowed: number;
}

export interface PredictorDesign extends Named {
  /** What it needs that this network is not, or undefined if it can work there. */
  unmetNeed?(terminals: number, routing: Routing): string | undefined;
  build(site: PredictorSite): Predictor;
  /** For the analytic model: by output, how often that is the guess in the long run. */
  model?(input: InputModel): readonly number[];
}

/** The model of a predictor that draws evenly from a set of outputs. */
export function evenlyAmong(outputs: number, { shares }: InputModel): number[] {
  const members = shares.map((_, output) => (outputs >> output) & 1);
  const count = sum(members);
  return members.map((member) => member / Math.max(1, count));
}

/** The output with the largest share, and of several the lowest. Shares are sums of fractions, so near ties are ties. */
export function mostUsed(shares: readonly number[]): number {
  const most = Math.max(...shares);
  return shares.findIndex((share) => share >= most * (1 - 1e-9));
}

export function isRight(guess: number, allowed: number): boolean {
  return guess === Guess.Right || (guess >= 0 && ((allowed >> guess) & 1) === 1);
}
