import { percent } from '../../base/text.ts';
import type { AdmissionMaker, BufferRules } from '../kernel/admission.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import type { Links } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import type { RouterPlan } from '../router/router.ts';
import { SharedSlots, type Sharing } from './shared-slots.ts';

export const OCCUPANCY_COUNTERS: DeclaredCounters = {
  bufferedFlitCycles: 'Cycles that flits spent in input buffers, summed over the flits',
};

export const summariseOccupancy: RouterPlan['summarise'] = (_, { bufferUtilisation }) => [
  ['buffers', `${percent(bufferUtilisation as number)} full on average`],
];

/**
 * On/off flow control with no margin: each channel's signal is on exactly while a flit could be stored. Over a link of
 * one cycle that is the receiver's occupancy as a cycle begins. Over a longer one, flits on their way count as stored.
 */
class OnOffSlots extends SharedSlots {
  /** Flits in all routers' buffers. */
  stored: number = 0;
  /** By port: the set of channels whose signal is on. */
  private readonly on: Int32Array;
  private readonly flitCycles: Counter;

  constructor(site: Site, links: Links, rules: BufferRules, sharing: Sharing) {
    super(site, links, rules, sharing);
    const { wiring, state, terminals } = site;
    this.room.fill(1, 0, wiring.routerChannels);
    this.on = state.int32('on', wiring.routerPorts).fill(wiring.allVcs);
    state.track<OnOffSlots>(this, 'stored');
    this.flitCycles = site.counters.get('bufferedFlitCycles');
    // A terminal that consumes at once never signals off, however shallow the routers are.
    for (let port = wiring.routerPorts; terminals.bufferFlits === undefined && port < wiring.ports; port++) {
      const roundTrip = links.flightCycles[port] + links.signalCycles[port];
      this.room.fill(roundTrip, port << this.vcShift, (port + 1) << this.vcShift);
    }
    const pools = new Set(this.mates).size;
    const slots = wiring.routerPorts * pools * rules.bufferFlits;
    site.details.set('bufferUtilisation', (cycles) => this.flitCycles.value / (slots * Math.max(1, cycles)));
  }

  override get flowControl(): 'on/off' {
    return 'on/off';
  }

  /** The shortest queue, and the first of several. */
  override pickVc(port: number, open: number): number {
    const first = port << this.vcShift;
    let best = lowestBit(open);
    for (let rest = open & (open - 1); rest !== 0; rest &= rest - 1) {
      if (this.held[first | lowestBit(rest)] < this.held[first | best]) best = lowestBit(rest);
    }
    return best;
  }

  override arrived(): void {
    this.stored++;
    this.flitCycles.value++;
  }

  override left(channel: number, flit: number): void {
    if (channel < this.routerChannels) this.stored--;
    super.left(channel, flit);
  }

  protected override beginCycle(): void {
    this.flitCycles.value += this.stored;
  }

  protected publish(port: number, mates: number, spare: number): void {
    const on = spare > 0 ? mates : this.backed[port];
    const changed = (on ^ this.on[port]) & mates;
    this.on[port] ^= changed;
    for (let rest = changed; rest !== 0; rest &= rest - 1) {
      this.room[(port << this.vcShift) | lowestBit(rest)] += on & rest & -rest ? 1 : -1;
    }
  }
}

/** Every channel has slots of its own. */
export const UNSHARED: Sharing = { matesOf: (queue) => 1 << queue, holdsBack: false };

export function onOffSlots(sharing: Sharing): AdmissionMaker {
  return (site, links, rules) => new OnOffSlots(site, links, rules, sharing);
}
