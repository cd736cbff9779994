// When a node creates packets. The gaps between them are drawn, so a cycle without a packet costs nothing.
import { Catalog, type Named } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import type { Random } from '../../base/random.ts';
import { real, type SettingsOf } from '../../base/setting-types.ts';
import type { StateRegistry } from '../../base/state.ts';

/** One node's next cycle of creation after `previous`, which is -1 at first. */
export type CreationTimes = (previous: number) => number;

/** Starts the process at one node. */
export type InjectionProcess = (random: Random, state: StateRegistry) => CreationTimes;

export interface InjectionDesign<Values = unknown> extends Named {
  /** Read from `injection.*`. */
  readonly settings: SettingsOf<Values>;
  /** The highest mean rate that it can offer, in packets per cycle. */
  maxRate(settings: Values): number;
  /** `rate` is in packets per cycle, above 0 and at most `maxRate`. */
  create(rate: number, settings: Values): InjectionProcess;
}

/** Draws how many trials it takes to the first success, that one included. */
function trialsUntilSuccess(chance: number): (random: Random) => number {
  if (chance >= 1) return () => 1;
  const logOfFailure = Math.log1p(-chance);
  return (random) => 1 + Math.floor(Math.log(1 - random.fraction()) / logOfFailure);
}

const bernoulli: InjectionDesign = {
  name: 'bernoulli',
  summary: 'The same chance of a packet in every cycle',
  settings: {},
  maxRate: () => 1,
  create(rate): InjectionProcess {
    const gap = trialsUntilSuccess(rate);
    return (random) => (previous) => previous + gap(random);
  },
};

interface Bursts {
  onCycles: number;
  offCycles: number;
  onRate: number;
}

/** Works out whichever of the three is 0 from the mean rate. */
function solveBursts(rate: number, { onCycles, offCycles, onRate }: Bursts): Bursts {
  if (onRate === 0) return { onCycles, offCycles, onRate: (rate * (onCycles + offCycles)) / onCycles };
  if (offCycles === 0) return { onCycles, offCycles: (onCycles * (onRate - rate)) / rate, onRate };
  return { onCycles: (offCycles * rate) / (onRate - rate), offCycles, onRate };
}

const SPELL = { min: 0, max: 1e9, unit: 'cycles' };

const bursty: InjectionDesign<Bursts> = {
  name: 'bursty',
  summary: 'A two-state Markov process: bursts of Bernoulli traffic, and silence between them',
  settings: {
    onCycles: real(50, SPELL, 'The mean length of a burst; 0 works it out from the load'),
    offCycles: real(150, SPELL, 'The mean length of a silence; 0 works it out from the load'),
    onRate: real(0, { min: 0, max: 1 }, 'Packets per cycle during a burst; 0 works it out from the load'),
  },
  maxRate({ onCycles, offCycles, onRate }): number {
    if ([onCycles, offCycles, onRate].filter((value) => value === 0).length !== 1) {
      const keys = 'injection.onCycles, injection.offCycles and injection.onRate';
      throw new InputError(`the load fixes one of ${keys}. Set exactly one of them to 0.`);
    }
    if ([onCycles, offCycles].some((cycles) => cycles > 0 && cycles < 1)) {
      throw new InputError('a burst or a silence lasts at least 1 cycle. Raise injection.onCycles or offCycles.');
    }
    if (onRate === 0) return onCycles / (onCycles + offCycles);
    return offCycles === 0 ? (onRate * onCycles) / (onCycles + 1) : onRate;
  },
  create(rate, settings): InjectionProcess {
    const { onCycles, offCycles, onRate } = solveBursts(rate, settings);
    if (onCycles < 1) {
      throw new InputError('at this load a burst would last under 1 cycle. Raise injection.offCycles or the load.');
    }
    const [burst, silence, gap] = [1 / onCycles, 1 / offCycles, onRate].map(trialsUntilSuccess);
    return (random, state) => {
      // The first cycle after the latest burst. A node starts in a burst as often as it is in one later.
      const burstEnd = state.float64('burstEnd', 1);
      if (random.fraction() * onRate < rate) burstEnd[0] = burst(random);
      return (previous) => {
        let next = previous + gap(random);
        while (next >= burstEnd[0]) {
          const start = burstEnd[0] + silence(random);
          burstEnd[0] = start + burst(random);
          next = start - 1 + gap(random);
        }
        return next;
      };
    };
  },
};

export const injectionProcesses: Catalog<InjectionDesign> = new Catalog<InjectionDesign>('injection process', [
  bernoulli,
  bursty,
]);
