// Matsutani, Koibuchi, Nakamura and Amano, "Evaluations of Run-Time Power-Gating of On-Chip Routers for CMP". Just
// before a packet, its terminal sends the destination alone into a faster network, and this wakes each input on the way.
import { InputError } from '../../../base/errors.ts';
import { sum } from '../../../base/numbers.ts';
import { integer, real } from '../../../base/setting-types.ts';
import { movementPj } from '../../energy.ts';
import { activityReader } from '../../kernel/activity.ts';
import { Room } from '../../kernel/admission.ts';
import { bitsFor } from '../../kernel/bits.ts';
import {
  type BufferGateValues,
  bufferGateSettings,
  type EarlyTiming,
  earlyTiming,
  type GatedFabric,
  type GatingDesign,
} from '../gating.ts';
import { offersChoices } from '../route-walk.ts';
import { WAKEUP_NETWORK_COUNTERS, WakeupNetwork } from '../wakeup-network.ts';

interface WakeupPacketValues extends BufferGateValues {
  headStartCycles: number;
  networkUw: number;
  timing: EarlyTiming;
}

/** The cycles of a wake-up that are hidden at a packet's `hop`th router, if a hop takes `stages`. */
export function hiddenByWakeupPacket(hop: number, stages: number): number {
  return (stages - 1) * (hop - 1) + 1;
}

/** Keeps each packet at its terminal for some cycles after its wake-up packet has left. */
function holdBackData({ wiring, state, events, admission, demand }: GatedFabric, cycles: number): void {
  const heldUntil = state.float64('heldUntil', wiring.topology.terminals.length).fill(-1);
  const changeRoom = (terminal: number, change: number): void => {
    const first = wiring.receiver[wiring.terminalPort(terminal)] << wiring.vcShift;
    for (let vc = 0; vc < wiring.vcs; vc++) admission.room[first + vc] += change;
  };
  demand.onDeparture((terminal) => {
    heldUntil[terminal] = events.cycle + cycles;
    changeRoom(terminal, -Room.Closed);
  });
  events.on('injecting', (terminal) => {
    if (heldUntil[terminal] === events.cycle) changeRoom(terminal, Room.Closed);
  });
}

/** A wake-up packet holds a destination, and a VC if each is gated. Its bits cost what those of data do. */
function chargeNetwork({ wiring, energy }: GatedFabric, values: WakeupPacketValues, network?: WakeupNetwork): void {
  const { topology } = wiring;
  const bits = bitsFor(topology.terminals.length) + (values.domain === 'vc' ? wiring.vcShift : 0);
  const microwatts = energy.technology.bufferUwPerBit === 0 ? 0 : values.networkUw * topology.routers.length;
  const activity = network && activityReader(wiring, network.carried);
  const component = energy.component('wakeupNetwork');
  energy.adjust((cycle) => {
    component.leakagePj = energy.leakedPj(microwatts, cycle);
    const parts = activity === undefined ? [] : Object.values(movementPj(activity(), bits, energy.technology));
    component.dynamicPj = sum(parts);
  });
  if (microwatts > 0) energy.note('The wake-up network leaks power.networkUw; the default is inferred, for 45 nm.');
}

export const wakeupPacket: GatingDesign<WakeupPacketValues> = {
  name: 'wakeup-packet',
  summary: 'A tiny packet runs ahead of the data on a second network, and wakes each input on the way',
  settings: {
    ...bufferGateSettings,
    headStartCycles: integer(0, { min: 0, max: 64, unit: 'cycles' }, 'How long data waits to give it a greater lead.'),
    networkUw: real(24.8, { min: 0, max: 1e6, unit: 'uW' }, 'Leakage of the wake-up network at each router.'),
    timing: earlyTiming,
  },
  counters: WAKEUP_NETWORK_COUNTERS,
  domain: ({ domain }) => domain,
  plan(values, { wiring, routing, routingDesign }): (fabric: GatedFabric) => void {
    if (offersChoices(wiring, routing)) {
      const cause = `under ${routingDesign.name} routing a packet chooses its way as it goes`;
      const other = routing.attach === undefined ? 'look-ahead' : 'naive';
      throw new InputError(
        `wakeup-packet gating must know a whole route in advance, and ${cause}. Use power.gating=${other}, or a routing with fixed routes.`,
      );
    }
    return (fabric) => {
      const { demand, governs } = fabric;
      if (values.headStartCycles > 0) holdBackData(fabric, values.headStartCycles);
      if (values.timing === 'formula') {
        demand.foresee((channel, hop) =>
          governs(channel) ? hiddenByWakeupPacket(hop, demand.hopCyclesTo(channel)) : 0,
        );
      }
      chargeNetwork(fabric, values, values.timing === 'signals' ? new WakeupNetwork(fabric) : undefined);
    };
  },
};
