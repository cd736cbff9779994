// Recovery from deadlock, which Matsutani, Koibuchi and Amano name in "The Study of Fat H-tree Topology for
// Network-on-chips" as a way to do with fewer VCs. A router throws away a packet whose head has waited too long for a
// VC, one flit a cycle, and when the tail has gone the source sends it again.
import { InputError } from '../base/errors.ts';
import { integer, type Setting } from '../base/setting-types.ts';
import { Chance } from './kernel/chance.ts';
import type { DeclaredCounters } from './kernel/counters.ts';
import { Flit, packetOf } from './kernel/flit.ts';
import type { Fabric } from './kernel/flit-network.ts';
import { Target } from './kernel/input-buffers.ts';
import { WorkList } from './kernel/work-list.ts';
import type { RouterPlan } from './router/router.ts';
import type { Routing } from './routing/routing.ts';

export const dropCyclesSetting: Setting<number> = integer(
  0,
  { min: 0, max: 1e6, unit: 'cycles' },
  'Drop and resend a packet whose head has waited for a VC for this long, or up to twice as long; 0 for never.',
);

export const RECOVERY_COUNTERS: DeclaredCounters = {
  droppedPackets: 'Times that a router threw a packet away, for its source to send again',
  droppedFlits: 'The flits of those packets',
};

export function requireRecoverable(router: RouterPlan, routing: Routing, isGated: boolean): void {
  const need = [
    [router.bufferFlits === 0, 'a router with buffers. Use --router ibr3'],
    [
      !router.onePacketPerVc,
      'VCs that hold one packet at a time. Use --router ibr3 with router.waitForTailCredit=true',
    ],
    [
      (router.recipe?.switch.cycles ?? 1) > 1,
      'a switch that is allocated in one cycle. Use router.switchAllocCycles=1',
    ],
    [
      isGated,
      'buffers that stay on, since a dropped packet would keep those on that it had woken. Leave out power.gating',
    ],
    [routing.ordered !== undefined, 'a routing that does not promise order. Use another --routing'],
  ].find(([isUnmet]) => isUnmet);
  if (need !== undefined) throw new InputError(`recovery.dropCycles needs ${need[1]}.`);
}

export function attachRecovery(fabric: Fabric, dropCycles: number): void {
  const { wiring, buffers, events, endpoints, packets, counters } = fabric;
  const state = fabric.state.scope('recovery');
  /** Waits differ by chance, or else all packets of a circle would be dropped together, and meet again. */
  const chance = new Chance(fabric.seed, state);
  const dropAt = state.float64('dropAt', wiring.routerChannels);
  const dropping = new WorkList(state.scope('dropping'), wiring.routerChannels, fabric.reorder);
  const [droppedPackets, droppedFlits] = [counters.get('droppedPackets'), counters.get('droppedFlits')];

  function giveUpOnHeads(cycle: number): void {
    for (let i = 0; i < buffers.heads.count; i++) {
      const channel = buffers.heads.items[i];
      if (buffers.target[channel] !== Target.Wanted || cycle < dropAt[channel]) continue;
      buffers.target[channel] = Target.Unrouted;
      dropping.add(channel);
    }
  }

  /** Returns the packets whose tails have gone. */
  function discardFlits(): number[] {
    const gone: number[] = [];
    for (let i = 0, count = dropping.begin(); i < count; i++) {
      const channel = dropping.items[i];
      const flit = buffers.count[channel] > 0 ? buffers.remove(channel) : 0;
      if (flit & Flit.Tail) {
        gone.push(packetOf(flit));
        dropping.drop(channel);
      } else dropping.keep(channel);
    }
    return gone;
  }

  events.on('asking', (channel) => {
    dropAt[channel] = events.cycle + dropCycles + chance.below(dropCycles, channel, events.cycle);
  });
  events.on('cycleEnds', (cycle) => {
    giveUpOnHeads(cycle);
    if (dropping.count === 0) return;
    for (const packet of discardFlits().sort((a, b) => packets.injectedAt[a] - packets.injectedAt[b])) {
      droppedPackets.value++;
      droppedFlits.value += packets.flits[packet];
      endpoints.resend(packet);
    }
  });
}
