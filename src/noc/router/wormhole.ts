// The two routers without VCs in Sato's thesis, "Design of a Manycore Processor on a Novel RTL Modeling Method". In
// both, the head that wins an output holds it until its tail has passed.
import { InputError } from '../../base/errors.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import { INJECTION_CYCLES, TERMINAL_SIGNAL_CYCLES } from '../kernel/links.ts';
import { onOff } from '../kernel/on-off.ts';
import { FIVE_STAGES, type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import { type Automatic, bufferFlits, depthOf, FAIR_FLITS, type RouterDesign, type RouterPlan } from './router.ts';

interface WormholeValues {
  bufferFlits: Automatic;
}

const NO_VCS: Omit<InputBufferedRecipe, 'bufferFlits'> = {
  ...FIVE_STAGES,
  vcs: 1,
  waitForTailCredit: false,
  headsBid: true,
  vcPolicy: vcWithSwitch,
};

export const wormhole: RouterDesign<WormholeValues> = {
  name: 'wormhole',
  summary: 'No VCs, 4 cycles a hop: route, switch, crossbar, link',
  settings: { bufferFlits },
  counters: SWITCH_COUNTERS,
  plan: (values, { radix }): RouterPlan<WormholeValues> =>
    planInputBuffered({ ...NO_VCS, bufferFlits: depthOf(values.bufferFlits, FAIR_FLITS, radix) }),
};

export const singleCycle: RouterDesign<WormholeValues> = {
  name: 'single-cycle',
  summary: "M-Core's router: no VCs, Xon/Xoff flow control, and the whole hop in 1 cycle",
  settings: { bufferFlits },
  counters: SWITCH_COUNTERS,
  plan(values, { radix, links }): RouterPlan<WormholeValues> {
    const roundTrip = links.reduce(
      (most, link) => Math.max(most, 2 * link.cycles),
      INJECTION_CYCLES + TERMINAL_SIGNAL_CYCLES,
    );
    const depth = depthOf(values.bufferFlits, Math.max(FAIR_FLITS, roundTrip * radix), radix);
    if (depth < roundTrip) {
      const cause = `${roundTrip} flits can arrive before an Xoff takes effect`;
      throw new InputError(`router.bufferFlits cannot be ${depth}, because ${cause}: make it ${roundTrip} or more.`);
    }
    return planInputBuffered({
      ...NO_VCS,
      bufferFlits: depth,
      admission: onOff,
      routeCycles: 0,
      flightCycles: 1,
      signalCycles: 1,
    });
  },
};
