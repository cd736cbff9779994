// He, Sasaki, Miwa and Nakamura, "McRouter: Multicast within a Router for High Performance Network-on-Chips", as
// section 2.4.2 of Sato's thesis describes it. While the crossbar is idle, an arriving head crosses it to every output
// at once, beside its routing and VC allocation. The wrong copies never reach a link, so only the right one is modelled.
import type { Allocator } from '../datapath/allocator.ts';
import type { Shortcut } from '../datapath/input-buffered.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Counter } from '../kernel/counters.ts';
import { Flit, packetOf } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { PortWork } from '../kernel/port-work.ts';
import { FIVE_STAGES, planInputBuffered } from './recipe.ts';
import { bufferFlits, type RouterDesign, type RouterPlan, type VcValues, vcDepthOf, vcs } from './router.ts';

/** A flit that takes the shortcut crosses the switch in this cycle, and not in the next as a winner of it does. */
const A_CYCLE_EARLY = -1;

class Multicast implements Shortcut {
  /** By router: the last cycle in which ordinary allocation has its crossbar. */
  private readonly crossbarTakenAt: Float64Array;
  /** By channel: 1 if every flit of its packet so far has taken the shortcut. */
  private readonly streaming: Uint8Array;
  /** The ports with a flit that was taken in this cycle, and by port its channel and the flit. */
  private readonly taken: PortWork;
  private readonly takenChannel: Int32Array;
  private readonly takenFlit: Int32Array;
  private readonly multicasts: Counter;
  private readonly cancelled: Counter;
  private readonly shortcuts: Counter;

  constructor(private readonly fabric: Fabric) {
    const { wiring, counters } = fabric;
    const state = fabric.state.scope('multicast');
    this.crossbarTakenAt = state.float64('crossbarTakenAt', wiring.topology.routers.length).fill(-1);
    this.streaming = state.uint8('streaming', wiring.routerChannels);
    this.taken = new PortWork(state.scope('taken'), fabric);
    this.takenChannel = new Int32Array(wiring.routerPorts);
    this.takenFlit = new Int32Array(wiring.routerPorts);
    this.multicasts = counters.get('multicasts');
    this.cancelled = counters.get('cancelledMulticasts');
    this.shortcuts = counters.get('shortcutFlits');
  }

  readonly takes = (channel: number, flit: number, cycle: number): boolean => {
    const { wiring, buffers } = this.fabric;
    const port = channel >> wiring.vcShift;
    const mayTry = flit & Flit.Head ? buffers.count[channel] === 0 : this.streaming[channel] === 1;
    this.streaming[channel] = 0;
    if (!mayTry || this.crossbarTakenAt[wiring.routerOf[port]] === cycle) return false;
    this.taken.add(port);
    this.takenChannel[port] = channel;
    this.takenFlit[port] = flit;
    return true;
  };

  readonly step = (cycle: number): void => {
    const { taken } = this;
    for (let i = 0, count = taken.routers.begin(); i < count; i++) {
      const router = taken.routers.items[i];
      this.cross(this.fabric.wiring.firstPort[router], taken.take(router), cycle);
    }
  };

  granted({ grantedOutput }: Allocator, grants: number, cycle: number): void {
    const { routerOf } = this.fabric.wiring;
    for (let at = 0; at < grants; at++) this.crossbarTakenAt[routerOf[grantedOutput[at]]] = cycle + 1;
  }

  /** Body flits go first, each to its own output. A head needs all outputs, so only one can go, and alone. */
  private readonly cross = (firstPort: number, inputs: number, cycle: number): void => {
    const { buffers, routes, admission } = this.fabric;
    let usedOutputs = 0;
    let heads = 0;
    for (let rest = inputs; rest !== 0; rest &= rest - 1) {
      const port = firstPort + lowestBit(rest);
      const channel = this.takenChannel[port];
      const flit = this.takenFlit[port];
      const output = 1 << (routes.output[channel] - firstPort);
      if (flit & Flit.Head) {
        heads |= rest & -rest;
      } else if (usedOutputs & output || admission.room[buffers.target[channel]] <= 0) {
        buffers.accept(channel, flit);
      } else {
        usedOutputs |= output;
        buffers.store(channel, flit);
        this.forward(channel);
      }
    }
    for (let rest = heads; rest !== 0; rest &= rest - 1) {
      const port = firstPort + lowestBit(rest);
      const isClear = usedOutputs === 0 && rest === heads;
      if (!isClear || !this.multicast(port, cycle)) buffers.accept(this.takenChannel[port], this.takenFlit[port]);
    }
  };

  /** Returns whether the head got a VC at the right output, and has gone. */
  private readonly multicast = (port: number, cycle: number): boolean => {
    const { buffers, routes, admission } = this.fabric;
    const channel = this.takenChannel[port];
    const flit = this.takenFlit[port];
    routes.compute(channel, packetOf(flit));
    if (routes.undecided[channel]) routes.select(channel, packetOf(flit), cycle);
    const open = admission.openVcs(buffers.receiverOf(channel), routes.vcs[channel], packetOf(flit));
    this.multicasts.value++;
    if (open === 0) {
      this.cancelled.value++;
      return false;
    }
    buffers.store(channel, flit);
    buffers.grantOpenVc(channel);
    this.forward(channel);
    return true;
  };

  private forward(channel: number): void {
    this.fabric.buffers.forward(channel, A_CYCLE_EARLY);
    this.streaming[channel] = 1;
    this.shortcuts.value++;
  }
}

export const mcrouter: RouterDesign<VcValues> = {
  name: 'mcrouter',
  summary: 'ibr5 that multicasts a head across its idle crossbar: 2 cycles a hop when it is quiet, else 5',
  settings: { vcs, bufferFlits },
  counters: {
    ...SWITCH_COUNTERS,
    multicasts: 'Heads that were multicast across an idle crossbar',
    cancelledMulticasts: 'Multicasts that came to nothing for want of a VC',
    shortcutFlits: 'Flits that crossed a router in 2 cycles',
  },
  plan: (values, { radix }): RouterPlan<VcValues> =>
    planInputBuffered({
      ...FIVE_STAGES,
      vcs: values.vcs,
      bufferFlits: vcDepthOf(values, radix),
      shortcut: (fabric) => new Multicast(fabric),
    }),
};
