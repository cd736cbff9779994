// Store and forward through a terminal that is not a packet's destination. It takes the whole packet out of the
// network, which breaks any circle of waits through it, and sends it again. Whatever sits at the terminal never knows.
import type { PacketTable } from '../packets.ts';
import type { Counter, DeclaredCounters } from './counters.ts';
import { Flit, packetOf } from './flit.ts';
import type { Site } from './site.ts';
import { Wheel } from './wheel.ts';

export const RELAY_COUNTERS: DeclaredCounters = {
  relayedPackets: 'Times that a terminal on the way took a packet and sent it again',
  relayedFlits: 'The flits of those packets',
  peakRelayFlits: 'The most flits that one terminal held for others at one time',
};

export class Relay {
  private readonly packets: PacketTable;
  /** By terminal. The model sets no limit on it. */
  private readonly heldFlits: Int32Array;
  /** Pairs of a terminal and the packet that it is ready to send again. */
  private readonly ready: Wheel;
  private readonly relayedPackets: Counter;
  private readonly relayedFlits: Counter;
  private readonly peakFlits: Counter;

  constructor(
    site: Site,
    private readonly cycles: number,
  ) {
    const state = site.state.scope('relay');
    const terminals = site.wiring.topology.terminals.length;
    this.packets = site.packets;
    this.heldFlits = state.int32('heldFlits', terminals);
    this.ready = new Wheel(state.scope('ready'), 1 + cycles, terminals);
    this.relayedPackets = site.counters.get('relayedPackets');
    this.relayedFlits = site.counters.get('relayedFlits');
    this.peakFlits = site.counters.get('peakRelayFlits');
  }

  /** Whether a flit that has reached `terminal` has further to go. */
  wants(terminal: number, flit: number): boolean {
    return this.packets.destination[packetOf(flit)] !== terminal;
  }

  take(terminal: number, flit: number): void {
    this.peakFlits.value = Math.max(this.peakFlits.value, ++this.heldFlits[terminal]);
    if (!(flit & Flit.Tail)) return;
    this.count(packetOf(flit));
    this.ready.add(1 + this.cycles, terminal, packetOf(flit));
  }

  count(packet: number): void {
    this.relayedPackets.value++;
    this.relayedFlits.value += this.packets.flits[packet];
  }

  /** Begins a cycle, and queues at their terminals the packets that can now go on. */
  step(enqueue: (terminal: number, packet: number) => void): void {
    this.ready.turn();
    const { events, start, end } = this.ready;
    for (let at = start; at < end; at += 2) enqueue(events[at], events[at + 1]);
  }

  /** The tail of a packet that the terminal held has left it. */
  sent(terminal: number, packet: number): void {
    this.heldFlits[terminal] -= this.packets.flits[packet];
  }
}
