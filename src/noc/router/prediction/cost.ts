// What the paper's syntheses found, at 65 nm, for the three kinds of router that it built.
import { sumOf } from '../../../base/numbers.ts';
import type { Site } from '../../kernel/site.ts';
import type { RouterCost } from '../router.ts';

const SOURCE = 'Matsutani and others, "Prediction Router: Yet Another Low Latency On-Chip Router Architecture"';
/** What a flit's switching energy grows by with ss in a router without VCs. The paper gives these for no other. */
const [HIT_ENERGY, MISS_ENERGY] = [0.064, 0.136];
/** What the critical path of the same router grows by. */
const DELAY = 0.062;

export interface Synthesis {
  readonly router: string;
  /** What area and leakage grow by. */
  readonly area: number;
  readonly delay?: number;
  /** Both of the energies above are this many times as large. */
  readonly energyScale: number;
}

/** The scale at which the two energies mix to what the paper reports at one hit rate. */
function scaleToMeet(overhead: number, hitRate: number): number {
  return overhead / (hitRate * HIT_ENERGY + (1 - hitRate) * MISS_ENERGY);
}

const ORIGINAL: Synthesis = { router: 'no predictor', area: 0, delay: 0, energyScale: 1 };
const NO_VCS: Synthesis = { router: 'ss and no VCs', area: 0.101, delay: DELAY, energyScale: 1 };
const SIMPLE: Synthesis = { router: 'ss, lp and 2 VCs', area: 0.064, energyScale: scaleToMeet(0.095, 0.7) };
const COUNTING: Synthesis = { ...SIMPLE, router: 'ss, lp, fcm and 2 VCs', area: 0.159 };
const TREE: Synthesis = { router: 'lru, lp and no VCs', area: 0.078, energyScale: scaleToMeet(0.09, 0.55) };

/** The one that comes nearest to a router with these predictors. */
export function synthesisOf(predictors: readonly string[], vcs: number): Synthesis {
  const hasOnly = (...names: string[]): boolean => predictors.every((name) => name === 'none' || names.includes(name));
  if (hasOnly()) return ORIGINAL;
  if (hasOnly('ss', 'lp', 'custom')) return vcs === 1 ? NO_VCS : SIMPLE;
  return hasOnly('lru', 'lru-lp', 'lp') ? TREE : COUNTING;
}

export function costOf({ router, area, delay }: Synthesis): RouterCost {
  const unit = 'times the 3-cycle router';
  return {
    source: SOURCE,
    process: '65 nm',
    area: { value: 1 + area, unit },
    clock: delay === undefined ? undefined : { value: Number((1 / (1 + delay)).toFixed(3)), unit },
    caveat: `That is the router with ${router}, and 4-flit buffers of 64 bits.`,
  };
}

/** Adds the component `predictors`. A flit costs a miss only if its head was guessed wrong, and so could be killed. */
export function chargePredictors({ energy, counters }: Site, { router, area, energyScale }: Synthesis): void {
  const predictors = energy.component('predictors');
  const leaking = ['buffers', 'vcControl', 'outputLatches', 'crossbars'].map((name) => energy.component(name));
  const [predicted, mispredicted] = [counters.get('predictedFlits'), counters.get('mispredictedFlits')];
  const flitPj = energy.hardware.flitBits * energy.technology.routerPjPerBit;
  energy.adjust(() => {
    const overhead = HIT_ENERGY * (predicted.value - mispredicted.value) + MISS_ENERGY * mispredicted.value;
    predictors.dynamicPj = flitPj * energyScale * overhead;
    predictors.leakagePj = area * sumOf(leaking, ({ leakagePj }) => leakagePj);
  });
  energy.note(`What prediction adds is in the proportions of a 65 nm router with ${router}.`);
}
