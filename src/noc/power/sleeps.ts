// The lengths of sleeps, and what they save. All sums are of whole numbers, so their order does not matter.
import type { StateRegistry } from '../../base/state.ts';

export const SLEEP_MODELS = ['step', 'gradual'] as const;
export const MOST_BREAK_EVEN_CYCLES = 200;

export interface SleepRules {
  breakEvenCycles: number;
  sleepModel: (typeof SLEEP_MODELS)[number];
}

/** Sleeps are counted by their exact length below this, by when leakage has faded under any rules. */
const EXACT_LENGTHS = 256;
const LONGEST_BITS = 53;

/**
 * Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based Networks": a sleep of N
 * cycles saves FADE * aL * N^2 / 2 cycles of leakage, and switching costs SWITCH / aL. FADE is DIBL / (m Vt) * Vdd /
 * (1 + 2 CD / CS), and SWITCH twice the share of the area that the power switch takes. We fit aL to the break-even time.
 */
const FADE = 0.1 / (1.3 * 0.025) / 2;
const SWITCH = 0.2;

/** What a sleep costs, in cycles of its domain's leakage. */
export interface SleepPrices {
  /** Of switching off and on again. */
  readonly overhead: number;
  /** What still leaks in a sleep of some length. */
  residue(cycles: number): number;
}

export function pricesOf({ breakEvenCycles, sleepModel }: SleepRules): SleepPrices {
  if (sleepModel === 'step' || breakEvenCycles === 0) return { overhead: breakEvenCycles, residue: () => 0 };
  const aL = Math.sqrt((2 * SWITCH) / FADE) / breakEvenCycles;
  const fadeCycles = 1 / (FADE * aL);
  return {
    overhead: SWITCH / aL,
    residue: (cycles) => (cycles < fadeCycles ? cycles - cycles ** 2 / (2 * fadeCycles) : fadeCycles / 2),
  };
}

/** The sleeps of some domains that are alike. It hears only of transitions, so time in which none happens is free. */
export class Sleeps {
  /** The domains that are asleep, and the sum of the cycles in which they fell asleep. */
  sleepers: number = 0;
  startSum: number = 0;
  /** The sleeps that have ended, and the sum of their lengths. */
  ended: number = 0;
  endedCycles: number = 0;
  /** Those by the number of bits in their length, so that entry 3 counts the lengths from 4 to 7. */
  readonly byBits: Float64Array;
  readonly prices: SleepPrices;
  readonly breakEvenCycles: number;
  /** The last entry counts all longer ones too. */
  private readonly byLength: Float64Array;

  constructor(rules: SleepRules, state: StateRegistry) {
    this.prices = pricesOf(rules);
    this.breakEvenCycles = rules.breakEvenCycles;
    this.byLength = state.float64('byLength', EXACT_LENGTHS);
    this.byBits = state.float64('byBits', LONGEST_BITS + 1);
    state.track<Sleeps>(this, 'sleepers', 'startSum', 'ended', 'endedCycles');
  }

  begin(cycle: number): void {
    this.sleepers++;
    this.startSum += cycle;
  }

  end(start: number, length: number): void {
    this.sleepers--;
    this.startSum -= start;
    this.ended++;
    this.endedCycles += length;
    this.byLength[Math.min(length, EXACT_LENGTHS - 1)]++;
    this.byBits[length < 2 ** 32 ? 32 - Math.clz32(length) : 64 - Math.clz32(length / 2 ** 32)]++;
  }

  /** Summed over the domains, in the first `cycle` cycles. */
  asleepCycles(cycle: number): number {
    return this.endedCycles + this.sleepers * cycle - this.startSum;
  }

  /** The cycles of leakage that were saved. A sleep's residue and overhead are charged when it ends. */
  savedCycles(cycle: number): number {
    return this.byLength.reduce(
      (saved, sleeps, length) => saved - sleeps * this.prices.residue(length),
      this.asleepCycles(cycle),
    );
  }

  get overheadCycles(): number {
    return this.ended * this.prices.overhead;
  }
}
