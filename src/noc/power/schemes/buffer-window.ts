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
  const { firstDomain } = domains.layout;
  /** By channel: the slot that is read next. */
  const readSlot = fabric.state.int32('readSlot', wiring.routerChannels);
  const closures = fabric.counters.get('windowClosures');
  const depthOf = (channel: number): number => domains.zoneOf(firstDomain[channel]).bufferFlits;
  for (let channel = 0; channel < wiring.routerChannels; channel++) {
    if (!governs(channel)) continue;
    for (let slot = 0; slot < Math.min(windowFlits, depthOf(channel)); slot++)
      domains.startOn(firstDomain[channel] + slot);
  }
  events.on('sent', (channel) => {
    if (!governs(channel)) return;
    const first = firstDomain[channel];
    const depth = depthOf(channel);
    const written = domains.gateOf[channel];
    domains.use(written);
    domains.claim(
      first + ((written - first + Math.min(windowFlits, depth)) % depth),
      events.cycle + domains.flight[written],
    );
    const next = first + ((written - first + 1) % depth);
    domains.moveGate(channel, next);
    if (domains.readyAt(next) > events.cycle + 1 + domains.flight[next]) closures.value++;
  });
  events.on('left', (channel) => {
    if (!governs(channel)) return;
    domains.release(firstDomain[channel] + readSlot[channel]);
    readSlot[channel] = (readSlot[channel] + 1) % depthOf(channel);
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
