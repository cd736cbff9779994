// The host's side of the RTL mesh: a queue of packets at each terminal, and the flits that come out.
import { type MeshPorts, mesh } from '../../rtl/designs/router/mesh.ts';
import { type FlitShape, shapesOf } from '../../rtl/designs/router/parameters.ts';
import { Simulator, widthOf } from '../../rtl/index.ts';
import type { RtlNetwork } from './network-match.ts';

/** An odd number whose multiples look random in every bit of the widest flit. */
const SCRAMBLER = 0x9e3779b97f4a7c15n ** 8n;

export interface Packet {
  /** Its number, in order of creation. */
  readonly serial: number;
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export type Flit = { readonly [Field in keyof FlitShape]: Field extends 'data' ? bigint : number };

export interface Arrival extends Flit {
  readonly vc: number;
}

interface Queue {
  readonly packets: Packet[];
  /** The place in `packets` of the one that is being sent, and how many of its flits have gone. */
  front: number;
  sent: number;
}

export class MeshDriver {
  readonly simulator: Simulator<MeshPorts>;
  private readonly queues: Queue[];
  private readonly goals: bigint[];
  private readonly goalBits: bigint;

  constructor(private readonly network: RtlNetwork) {
    const { layout, parameters } = network;
    const place = 2 ** parameters.placeBits;
    this.simulator = new Simulator(mesh(layout, parameters));
    this.queues = layout.terminals.map(() => ({ packets: [], front: 0, sent: 0 }));
    this.goals = layout.terminals.map(({ router, port }) =>
      BigInt((router % layout.width) + place * (Math.floor(router / layout.width) + place * port)),
    );
    this.goalBits = BigInt(widthOf(shapesOf(parameters).goal));
  }

  /** A head holds its goal and its packet's number. Every other flit holds a hash of that number and its own. */
  flitOf({ serial, destination, flits }: Packet, index: number): Flit {
    const bits =
      index === 0
        ? (BigInt(serial) << this.goalBits) | this.goals[destination]
        : (BigInt(serial) * 4099n + BigInt(index)) * SCRAMBLER;
    return {
      head: Number(index === 0),
      tail: Number(index === flits - 1),
      data: BigInt.asUintN(this.network.parameters.dataBits, bits),
    };
  }

  offer(packet: Packet): void {
    this.queues[packet.source].packets.push(packet);
  }

  /** The flit that reaches a terminal in this cycle. */
  arrivalAt(terminal: number): Arrival | undefined {
    const { valid, vc, flit } = this.simulator.ports.received[terminal];
    if (valid.get() === 0) return undefined;
    return { vc: vc.get(), head: flit.head.get(), tail: flit.tail.get(), data: flit.data.getBig() };
  }

  /** Sends a flit from each terminal that has one and is ready, and ends the cycle. */
  step(): void {
    const { ports } = this.simulator;
    const sends = this.queues.map((queue, terminal) => queue.packets.length > 0 && ports.ready[terminal].get() === 1);
    for (const [terminal, send] of ports.send.entries()) {
      send.valid.set(Number(sends[terminal]));
      if (!sends[terminal]) continue;
      const { head, tail, data } = this.take(this.queues[terminal]);
      send.flit.head.set(head);
      send.flit.tail.set(tail);
      send.flit.data.set(data);
    }
    this.simulator.step();
  }

  private take(queue: Queue): Flit {
    const flit = this.flitOf(queue.packets[queue.front], queue.sent++);
    if (flit.tail === 0) return flit;
    queue.sent = 0;
    if (++queue.front * 2 >= queue.packets.length) {
      queue.packets.splice(0, queue.front);
      queue.front = 0;
    }
    return flit;
  }
}
