// Matsutani, Koibuchi, Wang and Amano, "A Look-Ahead Router Architecture for Dynamic On/Off Control of Channels". A
// router that routes a head one hop early knows which input it will enter two hops on, and wakes that over a wire.
import { isOneOf, onlyIf } from '../../../base/conditions.ts';
import { InputError } from '../../../base/errors.ts';
import { sumOf } from '../../../base/numbers.ts';
import { choice, integer } from '../../../base/setting-types.ts';
import {
  type BufferGateValues,
  bufferGateSettings,
  type EarlyTiming,
  earlyTiming,
  type GatedFabric,
  type GatingContext,
  type GatingDesign,
} from '../gating.ts';
import { NextRoutes, PICK_COUNTERS, type PickRules } from '../next-routes.ts';
import { twoHopReach } from '../route-walk.ts';

interface LookAheadValues extends BufferGateValues, PickRules {
  timing: EarlyTiming;
}

/** `details.wakeupWires`: those that span two links. Those of terminals and their inputs are not counted, nor those that name a VC. */
export interface WireFigures {
  readonly wakeup: number;
  /** Those that run back, for stateful selection. */
  readonly busy: number;
}

/** The cycles of a wake-up that are hidden at a packet's `hop`th router, if a hop takes `stages`. */
export function hiddenByLookAhead(hop: number, stages: number, wireCycles: number): number {
  return hop === 1 ? 1 : 2 * stages - wireCycles - 1;
}

/** Null on a chip with too many routes to follow. */
function wireFigures(values: LookAheadValues, context: GatingContext, fabric: GatedFabric): WireFigures | null {
  const reach = twoHopReach(context.wiring, context.routing, (port) => fabric.governs(port << fabric.wiring.vcShift));
  if (reach === undefined) return null;
  const wakeup = sumOf(reach.values(), ({ size }) => size);
  return { wakeup, busy: values.selection === 'stateful' ? wakeup : 0 };
}

export const lookAhead: GatingDesign<LookAheadValues> = {
  name: 'look-ahead',
  summary: 'A router wakes the input two hops ahead of a packet, which hides 4 cycles if a hop takes 3',
  settings: {
    ...bufferGateSettings,
    wireCycles: integer(
      1,
      { min: 0, max: 64, unit: 'cycles' },
      'What a wake-up wire takes, after the cycle of routing.',
    ),
    selection: choice(
      'stateless',
      ['stateless', 'stateful'],
      "How the next router's output is picked: by chance, or by chance among those with a free VC.",
    ),
    commitment: onlyIf(
      isOneOf('power.timing', 'signals'),
      choice('flexible', ['flexible', 'inflexible'], 'Whether a head may leave a pick that has no free VC.'),
    ),
    timing: earlyTiming,
  },
  counters: PICK_COUNTERS,
  domain: ({ domain }) => domain,
  plan(values, context): (fabric: GatedFabric) => void {
    const { name, usesEscapes } = context.routingDesign;
    if (values.commitment === 'inflexible' && usesEscapes) {
      const cause = 'a head that is held to its pick may never reach an escape VC';
      throw new InputError(
        `${name} routing can deadlock with power.commitment=inflexible, because ${cause}. Use power.commitment=flexible, or --routing west-first.`,
      );
    }
    if (context.routing.attach !== undefined) {
      const cause = `with these settings, ${name} routing chooses each output by what it finds there`;
      throw new InputError(`look-ahead gating picks outputs a hop early, and ${cause}. Use power.gating=naive.`);
    }
    return (fabric) => {
      const { demand, governs } = fabric;
      let wires: WireFigures | null | undefined;
      fabric.details.set('wakeupWires', () => {
        if (wires === undefined) wires = wireFigures(values, context, fabric);
        return wires;
      });
      if (values.timing === 'signals') new NextRoutes(fabric, values);
      else {
        demand.foresee((channel, hop) =>
          governs(channel) ? hiddenByLookAhead(hop, demand.hopCyclesTo(channel), values.wireCycles) : 0,
        );
      }
    };
  },
};
