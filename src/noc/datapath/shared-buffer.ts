// The distributed shared-buffer (DSB) router of Ramanujam, Soteriou, Lin and Peh, with the bypasses of Sato, Sasakawa
// and Kise, "Enhancement of Pipeline Bypassing Method for Distributed Shared-Buffer NoC Router". Stage 1 stamps a
// flit with the cycle in which it will cross the second crossbar, and stage 2 finds it a middle memory to wait in.
import { bitRange, lowestBit } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Datapath, Fabric } from '../kernel/flit-network.ts';
import { Target } from '../kernel/input-buffers.ts';
import { PortWork } from '../kernel/port-work.ts';
import { MiddleMemories } from './middle-memories.ts';

export const SHARED_BUFFER_COUNTERS: DeclaredCounters = {
  stamps: 'Timestamps given to flits',
  voidStamps: 'Timestamps that went unused, because the flit or the one ahead of it found no middle memory',
  bypassedFlits: 'Flits that took a bypass wire, and not a middle memory',
};

export interface SharedBufferRules {
  readonly memories: number;
  readonly memoryFlits: number;
  /** The stages that a flit skips while the router is quiet: 0, 1 or 2. */
  readonly bypassStages: number;
}

export const enum Stamp {
  /** How far ahead of stage 1 the earliest stamp lies for a flit that goes through a memory. */
  Lead = 3,
}

export class SharedBufferDatapath implements Datapath {
  private readonly memories: MiddleMemories;
  private readonly allMemories: number;
  /** The latest stamp given for each output (the paper's LAT), and in each router. */
  private readonly lastStamp: Float64Array;
  private readonly lastInRouter: Float64Array;
  /** By channel: the cycle in which it was last stamped, and the last in which its flit found no memory. */
  private readonly usedAt: Float64Array;
  private readonly failedAt: Float64Array;
  /** The inputs that ask for a stamp in this cycle, and by port the VC with a target that each has picked. */
  private readonly asking: PortWork;
  private readonly picked: Int32Array;
  /** Each router's heads that could have a VC now, as a list that is linked by channel, least recently used first. */
  private readonly firstHead: Int32Array;
  private readonly nextHead: Int32Array;
  /** The inputs that have a flit in stage 2, and by port its channel and stamp. */
  private readonly staged: PortWork;
  private readonly stagedChannel: Int32Array;
  private readonly stagedStamp: Float64Array;
  private readonly stamps: Counter;
  private readonly voidStamps: Counter;
  private readonly bypassed: Counter;

  constructor(
    private readonly fabric: Fabric,
    private readonly rules: SharedBufferRules,
  ) {
    const { wiring, state, counters } = fabric;
    const routers = wiring.topology.routers.length;
    this.memories = new MiddleMemories(state.scope('memories'), routers, Stamp.Lead + rules.memoryFlits);
    this.allMemories = bitRange(0, rules.memories);
    this.lastStamp = state.float64('lastStamp', wiring.routerPorts);
    this.lastInRouter = state.float64('lastInRouter', routers);
    this.usedAt = state.float64('usedAt', wiring.routerChannels).fill(-1);
    this.failedAt = state.float64('failedAt', wiring.routerChannels).fill(-1);
    this.asking = new PortWork(state.scope('asking'), fabric);
    this.picked = new Int32Array(wiring.routerPorts).fill(Id.None);
    this.firstHead = new Int32Array(routers).fill(Id.None);
    this.nextHead = new Int32Array(wiring.routerChannels);
    this.staged = new PortWork(state.scope('staged'), fabric);
    this.stagedChannel = state.int32('stagedChannel', wiring.routerPorts);
    this.stagedStamp = state.float64('stagedStamp', wiring.routerPorts);
    this.stamps = counters.get('stamps');
    this.voidStamps = counters.get('voidStamps');
    this.bypassed = counters.get('bypassedFlits');
  }

  readonly accept = (channel: number, flit: number): void => {
    this.fabric.buffers.accept(channel, flit);
  };

  /** Stage 2 goes first, so that stage 1 finds the flit behind a stamped one at the front of its VC. */
  readonly step = (cycle: number): void => {
    const { staged, asking } = this;
    for (let i = 0, count = staged.routers.begin(); i < count; i++)
      this.resolveConflicts(staged.routers.items[i], cycle);
    this.pickSenders(cycle);
    this.listHeads(cycle);
    for (let i = 0, count = asking.routers.begin(); i < count; i++) {
      const router = asking.routers.items[i];
      this.pickHeads(router);
      this.stampInputs(router, cycle);
    }
  };

  /** A memory takes one write and one read a cycle. Each flit gets the first that is legal. */
  private readonly resolveConflicts = (router: number, cycle: number): void => {
    const firstPort = this.fabric.wiring.firstPort[router];
    let unwritten = this.allMemories;
    for (let rest = this.staged.take(router); rest !== 0; rest &= rest - 1) {
      const input = lowestBit(rest);
      const channel = this.stagedChannel[firstPort + input];
      const stamp = this.stagedStamp[firstPort + input];
      const legal = unwritten & ~this.memories.readAt(router, stamp);
      if (stamp < cycle - 1 + Stamp.Lead) {
        this.bypassed.value++;
        this.depart(router, input, channel, stamp, cycle);
      } else if (legal !== 0) {
        unwritten ^= legal & -legal;
        this.depart(router, lowestBit(legal), channel, stamp, cycle);
      } else {
        this.voidStamps.value++;
        this.failedAt[channel] = cycle;
      }
    }
  };

  /** Each input picks the least recently used of its VCs that have a target, a flit and a credit. */
  private readonly pickSenders = (cycle: number): void => {
    const { picked, usedAt } = this;
    const { buffers, admission, wiring } = this.fabric;
    const { senders } = buffers;
    for (let i = 0, count = senders.begin(); i < count; i++) {
      const channel = senders.items[i];
      const target = buffers.target[channel];
      if (buffers.count[channel] === 0 || target < 0) {
        senders.drop(channel);
        continue;
      }
      senders.keep(channel);
      // Stage 1 does not know yet that the front flit has failed stage 2, and goes on to the one behind it.
      const ahead = this.failedAt[channel] === cycle ? 1 : 0;
      if (buffers.count[channel] <= ahead || admission.room[target] <= ahead) continue;
      const port = channel >> wiring.vcShift;
      if (picked[port] === Id.None || usedAt[channel] < usedAt[picked[port]]) picked[port] = channel;
      this.asking.add(port);
    }
  };

  private readonly listHeads = (cycle: number): void => {
    const { buffers, wiring } = this.fabric;
    buffers.reviewHeads(cycle);
    for (let i = 0; i < buffers.heads.count; i++) {
      const channel = buffers.heads.items[i];
      const port = channel >> wiring.vcShift;
      if (this.picked[port] !== Id.None || buffers.openVcsFor(channel) === 0) continue;
      this.insertHead(wiring.routerOf[port], channel);
      this.asking.add(port);
    }
  };

  private insertHead(router: number, channel: number): void {
    const { usedAt, nextHead } = this;
    let previous: number = Id.None;
    let next = this.firstHead[router];
    while (next !== Id.None && (usedAt[next] - usedAt[channel] || next - channel) < 0) {
      previous = next;
      next = nextHead[next];
    }
    nextHead[channel] = next;
    if (previous === Id.None) this.firstHead[router] = channel;
    else nextHead[previous] = channel;
  }

  /** An input with nothing else to send picks a head, but only one that is sure of its VC: an output gives one a cycle. */
  private pickHeads(router: number): void {
    const { routes, wiring } = this.fabric;
    let promised = 0;
    for (let channel = this.firstHead[router]; channel !== Id.None; channel = this.nextHead[channel]) {
      const port = channel >> wiring.vcShift;
      const output = 1 << (routes.output[channel] - wiring.firstPort[router]);
      if (this.picked[port] !== Id.None || promised & output) continue;
      this.picked[port] = channel;
      promised |= output;
    }
    this.firstHead[router] = Id.None;
  }

  private readonly stampInputs = (router: number, cycle: number): void => {
    const { routes, wiring } = this.fabric;
    const firstPort = wiring.firstPort[router];
    const bypassStamp = cycle + Stamp.Lead - this.rules.bypassStages;
    const earliest = this.lastInRouter[router] < bypassStamp ? bypassStamp : cycle + Stamp.Lead;
    const horizon = cycle + Stamp.Lead + this.rules.memoryFlits;
    for (let rest = this.asking.take(router); rest !== 0; rest &= rest - 1) {
      const port = firstPort + lowestBit(rest);
      const channel = this.picked[port];
      if (channel === Id.None) continue;
      this.picked[port] = Id.None;
      const output = routes.output[channel];
      const stamp = Math.max(this.lastStamp[output] + 1, earliest);
      if (stamp >= horizon) continue;
      this.lastStamp[output] = stamp;
      this.lastInRouter[router] = Math.max(this.lastInRouter[router], stamp);
      this.issue(router, port, channel, stamp, cycle);
    }
  };

  /** A head gets its VC here: it was sure of one, so it makes no difference whether that takes stage 1 or stage 2. */
  private readonly issue = (router: number, port: number, channel: number, stamp: number, cycle: number): void => {
    const { buffers, wiring } = this.fabric;
    this.stamps.value++;
    this.usedAt[channel] = cycle;
    if (buffers.target[channel] === Target.Wanted) buffers.grantOpenVc(channel);
    if (this.failedAt[channel] === cycle) {
      this.voidStamps.value++;
    } else if (stamp === cycle + 1) {
      this.bypassed.value++;
      this.depart(router, port - wiring.firstPort[router], channel, stamp, cycle);
    } else {
      this.staged.add(port);
      this.stagedChannel[port] = channel;
      this.stagedStamp[port] = stamp;
    }
  };

  private readonly depart = (router: number, memory: number, channel: number, stamp: number, cycle: number): void => {
    this.memories.book(router, stamp, memory);
    this.fabric.buffers.forward(channel, (stamp - cycle) | 0);
  };
}
