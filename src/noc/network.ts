// What terminals and observers see of a network, whatever its topology and routers. All times are network cycles.
import type { StateRegistry } from '../base/state.ts';
import type { NetworkClock } from './clock.ts';
import type { Controls } from './controls.ts';
import type { EnergyMeter } from './energy.ts';
import type { NetworkInspector } from './inspection.ts';
import type { PacketTable } from './packets.ts';

/** Whatever sits at a network's terminals and injects and consumes packets: the NICs, or a source of traffic. */
export interface Terminals {
  /**
   * Flits that a terminal can hold for each VC. If it is given, a flit keeps its place until the terminal calls
   * `consume`. If not, a terminal has a router's depth and consumes each flit as it is delivered.
   */
  readonly bufferFlits?: number;
  /** The tail of the oldest packet offered at `terminal` has left it. */
  sent(terminal: number, packet: number): void;
  /**
   * Flit number `index` of `packet` has arrived on `vc`. A packet's flits come in order, but packets on different
   * VCs interleave, and `ideal` may deliver several flits in one cycle. The terminal frees the packet's row once it
   * is done with the tail, which is after `consume` if it calls that.
   */
  deliver(terminal: number, packet: number, index: number, vc: number): void;
}

/** Sums since cycle 0, over the packets whose tails have been delivered. */
export interface NetworkTotals {
  packets: number;
  flits: number;
  /** Flits times the routers that they passed. */
  flitHops: number;
  /** Routers visited. */
  hops: number;
  /** Cycles from creation to the delivery of the tail. */
  packetCycles: number;
  /** The same by the network's clock, which may change on the way. Whole numbers add up alike in any order. */
  packetPicoseconds: number;
  /** Cycles from the head leaving its terminal to the delivery of the tail. */
  networkCycles: number;
  longestPacketCycles: number;
}

export function emptyTotals(): NetworkTotals {
  return {
    packets: 0,
    flits: 0,
    flitHops: 0,
    hops: 0,
    packetCycles: 0,
    packetPicoseconds: 0,
    networkCycles: 0,
    longestPacketCycles: 0,
  };
}

export interface LinkLoad {
  /** The link's ends for people, such as "(3,4) -> (4,4)". */
  readonly name: string;
  /** Flits carried since cycle 0. */
  readonly flits: number;
}

/** The events that cost energy, since cycle 0. */
export interface NetworkActivity {
  /** Flits that have entered a router, a plain network interface, and an interface that can forward. */
  routerFlits: number;
  interfaceFlits: number;
  forwarderFlits: number;
  /** Flits times the node pitches of wire that they crossed, and times the tiers that they pierced. */
  wireFlitPitches: number;
  viaFlits: number;
}

export interface Network {
  readonly packets: PacketTable;
  readonly clock: NetworkClock;
  readonly controls: Controls;
  readonly energy: EnergyMeter;
  /** Whether a packet's `messageClass` decides its VC. */
  readonly pinsClasses: boolean;
  /** False when no flit or credit is on its way and no packet waits. Cycles may then be skipped. */
  readonly busy: boolean;
  /**
   * Queues a packet at its source. Packets leave a terminal in order, each whole before the next, at one flit a cycle
   * and no faster than `packets.readyFlits` grows. The head can leave in the next call of `step`.
   */
  offer(packet: number): void;
  /** The terminal has taken the oldest flit, which belongs to `packet`, out of its buffer for `vc`. */
  consume(terminal: number, vc: number, packet: number, index: number): void;
  /** Simulates one cycle. While the network is busy, each call's `cycle` is one more than the last. */
  step(cycle: number): void;
  totals(): NetworkTotals;
  /** The links between routers, in the topology's order. */
  linkLoads(): LinkLoad[];
  /** Takes one pass over the links. */
  activity(): NetworkActivity;
  /** The counters that the router's design declares, summed over all routers since cycle 0. */
  counters(): Record<string, number>;
  /** What else its parts report, as plain data, when `cycle` cycles have passed. */
  details(cycle: number): Record<string, unknown>;
  /**
   * One line that names a circle of channels which wait for one another for ever, or undefined if there is none,
   * however congested the network is. It takes one pass over the buffers, and changes nothing.
   */
  findDeadlock(): string | undefined;
  /** Builds an observer's view of the network, which stays valid for the whole run. */
  inspect(): NetworkInspector;
}

/** What a network is built into. Build it before the first packet is created. */
export interface NetworkContext {
  readonly state: StateRegistry;
  readonly seed: number;
  readonly terminals: Terminals;
  readonly packets: PacketTable;
  /** Tells the user, in a sentence, of something that puts the run at risk. Say each thing once. */
  readonly warn?: (text: string) => void;
  /** Whether whole buffers wake at once, for measuring what a packet takes apart from that. */
  readonly wakesAtOnce?: boolean;
  /** Rearranges, in place, the things that a phase of a cycle is about to visit. No result may depend on it. */
  readonly reorder?: (items: Int32Array) => void;
}
