// The active buffer window of Chen and Peh, as Matsutani, Koibuchi, Nakamura and Amano describe it in "Evaluations of
// Run-Time Power-Gating of On-Chip Routers for CMP". A slot is on while it holds a flit or is among the next to be
// written, and each write starts to wake the slot that comes into the window.
import { integer } from '../../../base/setting-types.ts';
import { type GatedFabric, type GateValues, type GatingDesign, gateSettings } from '../gating.ts';

interface WindowValues extends GateValues {
  windowFlits: number;
}

function attachWindows(fabric: GatedFabric, windowFlits: number): void {
  const { wiring, events, domains, governs } = fabric;
  const { gateOf, flight, isOpen } = domains;
  const { firstDomain } = domains.layout;
  /** By channel: how many slots it has, or 0 if it has no window. */
  const depths = firstDomain.map((first, channel) => (governs(channel) ? domains.zoneOf(first).bufferFlits : 0));
  /** By channel: the slot that is read next. */
  const readSlot = fabric.state.adopt('readSlot', firstDomain.slice(0, wiring.routerChannels));
  const closures = fabric.counters.get('windowClosures');
  const after = (channel: number, slot: number, steps: number): number =>
    slot + steps < firstDomain[channel] + depths[channel] ? slot + steps : slot + steps - depths[channel];

  for (const [channel, depth] of depths.entries()) {
    for (let slot = 0; slot < Math.min(windowFlits, depth); slot++) domains.startOn(firstDomain[channel] + slot);
  }
  events.on('sent', (channel) => {
    if (depths[channel] === 0) return;
    const written = gateOf[channel];
    const next = after(channel, written, 1);
    const arrival = events.cycle + flight[written];
    domains.use(written);
    domains.claim(after(channel, written, Math.min(windowFlits, depths[channel])), arrival);
    domains.moveGate(channel, next);
    if (isOpen[next] === 0 && domains.readyAt(next) > arrival + 1) closures.value++;
  });
  events.on('left', (channel) => {
    if (depths[channel] === 0) return;
    domains.release(readSlot[channel]);
    readSlot[channel] = after(channel, readSlot[channel], 1);
  });
}

export const bufferWindow: GatingDesign<WindowValues> = {
  name: 'buffer-window',
  summary: 'Empty slots sleep, except the next few of each VC, so short packets never wait',
  settings: {
    ...gateSettings,
    windowFlits: integer(
      2,
      { min: 1, max: 1024, unit: 'flits' },
      'The empty slots that each VC keeps on, if it has so many.',
    ),
  },
  counters: {
    windowClosures: 'Writes after which a VC could not take a flit in the next cycle, for want of a woken slot',
  },
  domain: () => 'slot',
  plan: (values) => (fabric) => attachWindows(fabric, values.windowFlits),
};
