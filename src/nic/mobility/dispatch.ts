// The sending side of the protocol: it addresses the tasks' packets, and empties the outboxes.
import type { Network, Terminals } from '../../noc/network.ts';
import type { PacketTable } from '../../noc/packets.ts';
import type { Framing } from '../fabric.ts';
import { Fate, type Label, type Ledger, type Message, type Outbox, Signal } from './ledger.ts';
import type { Sites } from './plan.ts';
import type { Signalling, Tasks } from './signalling.ts';

export const CONTROL_FLITS = 2;
/** Forwarded packets, packets that are sent again and a task's state take turns, after any control message. */
const QUEUES = 3;

export interface MobilityWiring {
  readonly network: Pick<Network, 'offer' | 'consume'>;
  readonly packets: PacketTable;
  /** It hears of packets by their home addresses. */
  readonly terminals: Terminals;
  readonly tasks: Tasks;
  readonly framing: Framing;
  /** The cycle that is being simulated, by the clock of the NICs and by the network's. */
  cycle(): number;
  networkCycle(): number;
}

export class Dispatch {
  private readonly packets: PacketTable;

  constructor(
    private readonly sites: Sites,
    private readonly ledger: Ledger,
    private readonly signalling: Signalling,
    private readonly wiring: MobilityWiring,
  ) {
    this.packets = wiring.packets;
  }

  step(networkCycle: number): void {
    const { outboxes } = this.ledger;
    for (const [terminal, outbox] of outboxes) {
      outbox.sending ??= this.nextPacket(terminal, outbox, networkCycle);
      const { sending, control, proxied, retries, state } = outbox;
      if (sending === undefined && state === undefined && control.length + proxied.length + retries.length === 0)
        outboxes.delete(terminal);
    }
  }

  /** Sends a packet from its origin: to a binding that is cached there, or else to the receiver's home. */
  launch(packet: number, label: Label): void {
    const { sites } = this;
    const careOf = this.signalling.lookUp(sites.of(label.origin), sites.of(label.receiver));
    if (careOf !== undefined) this.ledger.counts.cacheHits++;
    label.isForwarded = false;
    this.address(packet, label, label.origin, careOf);
  }

  private address(packet: number, label: Label, source: number, careOf: number | undefined): void {
    const { packets, sites } = this;
    label.fate = Fate.Open;
    label.isToCareOf = careOf !== undefined;
    if (label.isToCareOf) this.signalling.groupOf(sites.of(label.receiver)).underWay++;
    packets.source[packet] = source;
    packets.destination[packet] = careOf === undefined ? label.receiver : sites.twin(label.receiver, careOf);
    this.wiring.network.offer(packet);
  }

  /** Offers the next packet of an outbox, if it has one that may go. */
  private nextPacket(terminal: number, outbox: Outbox, networkCycle: number): number | undefined {
    const message = outbox.control.shift();
    if (message !== undefined) return this.post(message, CONTROL_FLITS, networkCycle);
    for (let tries = 0; tries < QUEUES; tries++) {
      const turn = (outbox.turn + 1 + tries) % QUEUES;
      const packet =
        turn === 0
          ? this.forward(terminal, outbox, networkCycle)
          : turn === 1
            ? this.retry(outbox, networkCycle)
            : this.postState(terminal, outbox, networkCycle);
      if (packet === undefined) continue;
      outbox.turn = turn;
      return packet;
    }
    return undefined;
  }

  private forward(home: number, { proxied }: Outbox, networkCycle: number): number | undefined {
    if (proxied.length === 0) return undefined;
    const { isHeld, careOf } = this.signalling.groupOf(this.sites.of(home));
    if (isHeld) return undefined;
    const packet = proxied.shift() as number;
    const label = this.renew(packet, networkCycle);
    label.isForwarded = true;
    this.ledger.counts.forwards++;
    this.address(packet, label, home, careOf);
    return packet;
  }

  private retry({ retries }: Outbox, networkCycle: number): number | undefined {
    if (retries.length === 0 || retries[0].dueAt > this.wiring.cycle()) return undefined;
    const [{ packet }] = retries.splice(0, 1);
    this.launch(packet, this.renew(packet, networkCycle));
    return packet;
  }

  private renew(packet: number, networkCycle: number): Label {
    this.packets.hops[packet] = 0;
    this.packets.createdAt[packet] = networkCycle;
    return this.ledger.labels.get(packet) as Label;
  }

  private postState(source: number, outbox: Outbox, networkCycle: number): number | undefined {
    const { state } = outbox;
    if (state === undefined) return undefined;
    const { headerFlits, flitBytes, payloadBytes } = this.wiring.framing;
    const flits = headerFlits + Math.ceil(Math.min(state.bytes, payloadBytes) / flitBytes);
    state.bytes -= payloadBytes;
    if (state.bytes <= 0) outbox.state = undefined;
    this.ledger.counts.statePackets++;
    this.ledger.counts.stateFlits += flits;
    return this.post(
      { signal: Signal.State, source, destination: state.destination, group: state.group },
      flits,
      networkCycle,
    );
  }

  private post(message: Message, flits: number, networkCycle: number): number {
    const packet = this.packets.create(message.source, message.destination, flits, networkCycle);
    this.ledger.messages.set(packet, message);
    this.wiring.network.offer(packet);
    return packet;
  }
}
