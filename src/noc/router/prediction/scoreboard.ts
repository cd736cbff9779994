// What is counted of predictions: for the chip in its counters, and for each input.
import { percent } from '../../../base/text.ts';
import type { Counter, DeclaredCounters } from '../../kernel/counters.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import { mostPorts } from '../../topology/topology.ts';

export const PREDICTION_COUNTERS: DeclaredCounters = {
  heads: 'Heads that came to the front of a buffer',
  guesses: 'Heads whose output was guessed',
  hits: 'Guesses that were right',
  predictedTraversals: 'Hits that found the output free, and crossed at once',
  deadFlits: 'Heads that crossed to a wrong output, and were killed there',
  bestCustomHits: "Heads that took their input's most used output",
  predictorChanges: 'Rounds after which adaptive selection followed another predictor',
  predictedFlits: 'Flits that passed an input with a predictor',
  mispredictedFlits: 'Those of them whose head was guessed wrong',
};

export function summarise({ heads, guesses, hits, predictedTraversals }: Readonly<Record<string, number>>): string[][] {
  if (guesses === 0) return [];
  const text = `${percent(hits / heads)} of heads were guessed right, and ${percent(predictedTraversals / heads)} crossed at once`;
  return [['prediction', text]];
}

/** A counter of the chip, and its part at each input. */
class Tally {
  readonly byInput: Float64Array;
  private readonly sum: Counter;

  constructor({ state, wiring, counters }: Fabric, name: string) {
    this.byInput = state.scope('scoreboard').float64(name, wiring.routerPorts);
    this.sum = counters.get(name);
  }

  add(input: number): void {
    this.byInput[input]++;
    this.sum.value++;
  }
}

export interface InputFigures {
  readonly router: number;
  readonly input: number;
  /** The link that ends at the input. */
  readonly link: string;
  readonly heads: number;
  readonly guesses: number;
  readonly hits: number;
  readonly predictedTraversals: number;
  readonly deadFlits: number;
  /** The heads that took each output. */
  readonly outputs: readonly number[];
}

export class Scoreboard {
  readonly heads: Tally;
  readonly guesses: Tally;
  readonly hits: Tally;
  readonly predictedTraversals: Tally;
  readonly deadFlits: Tally;
  readonly predictedFlits: Counter;
  readonly mispredictedFlits: Counter;
  private readonly bestCustomHits: Tally;
  private readonly width: number;
  /** By input and output. */
  private readonly histogram: Float64Array;

  constructor(private readonly fabric: Fabric) {
    this.heads = new Tally(fabric, 'heads');
    this.guesses = new Tally(fabric, 'guesses');
    this.hits = new Tally(fabric, 'hits');
    this.predictedTraversals = new Tally(fabric, 'predictedTraversals');
    this.deadFlits = new Tally(fabric, 'deadFlits');
    this.bestCustomHits = new Tally(fabric, 'bestCustomHits');
    this.predictedFlits = fabric.counters.get('predictedFlits');
    this.mispredictedFlits = fabric.counters.get('mispredictedFlits');
    this.width = mostPorts(fabric.wiring.topology);
    this.histogram = fabric.state.scope('scoreboard').float64('histogram', fabric.wiring.routerPorts * this.width);
  }

  took(input: number, output: number): void {
    if (++this.histogram[input * this.width + output] > this.bestCustomHits.byInput[input]) {
      this.bestCustomHits.add(input);
    }
  }

  /** Of the inputs that have had a head. */
  byInput(): InputFigures[] {
    const { wiring } = this.fabric;
    const used = [...wiring.routerOf.entries()].filter(([port]) => this.heads.byInput[port] > 0);
    return used.map(([port, router]) => ({
      router,
      input: port - wiring.firstPort[router],
      link: wiring.linkName(port),
      heads: this.heads.byInput[port],
      guesses: this.guesses.byInput[port],
      hits: this.hits.byInput[port],
      predictedTraversals: this.predictedTraversals.byInput[port],
      deadFlits: this.deadFlits.byInput[port],
      outputs: [...this.histogram.subarray(port * this.width).subarray(0, wiring.topology.routers[router].ports)],
    }));
  }
}
