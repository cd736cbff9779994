// The part of a network interface that moves data, after chapter 5 of Shimpei Sato, "Design of a Manycore Processor on
// a Novel RTL Modeling Method". In a cycle it makes at most one flit and drains at most one.
import { Arrival, type Fabric, Header, PacketKind, Transfer } from './fabric.ts';
import { NONE, RecordQueue } from './records.ts';
import { Command, Tag } from './registers.ts';

function copyBytes(from: Uint8Array, fromIndex: number, to: Uint8Array, toIndex: number, count: number): void {
  for (let i = 0; i < count; i++) to[toIndex + i] = from[fromIndex + i];
}

/** A node's NIC or a controller of off-chip memory. Either answers puts and gets with no help from a core. */
export abstract class DmaEngine {
  /** This engine's own transfers that have not been sent whole. */
  readonly commands: RecordQueue;
  /** Other engines' transfers that await data or an acknowledgement from this one. */
  readonly replies: RecordQueue;
  /** The packets in the receive buffer, in the order in which their heads came. */
  readonly arrivals: RecordQueue;
  /** Own transfers that await a reply. */
  outstanding: number = 0;
  /** Packets in the send buffer. */
  buffered: number = 0;
  /** The packet whose flits are being made. */
  making: number = NONE;
  /** Flits of the oldest arrival that have been drained. */
  drained: number = 0;
  /** 1 if the last packet was a reply. Replies and own commands take turns. */
  repliedLast: number = 0;
  /** It begins a packet only while fewer than this are in the send buffer. */
  sendRoom: number;

  constructor(
    protected readonly fabric: Fabric,
    private readonly engines: readonly DmaEngine[],
    readonly index: number,
    /** Its address, wherever it is. */
    readonly terminal: number,
    private readonly replyCycles: number,
  ) {
    this.sendRoom = fabric.settings.sendPackets;
    this.commands = new RecordQueue(fabric.transfers);
    this.replies = new RecordQueue(fabric.transfers);
    this.arrivals = new RecordQueue(fabric.arrivals);
  }

  /** Takes the memory's port for this cycle and returns the memory, or undefined if the port is not free. */
  protected abstract claimMemory(writing: boolean, bytes: number): Uint8Array | undefined;
  /** The last flit of one of this engine's own commands has been made. */
  protected commandSent(_transfer: number): void {}
  /** The reply to one of its own commands is complete. */
  protected commandAnswered(_transfer: number): void {}
  /** All bytes of another engine's put are in the memory. */
  protected putLanded(_transfer: number): void {}

  /** Simulates one cycle. Returns false if nothing more can happen before the network or the core acts. */
  step(): boolean {
    const drains = this.arrivals.length > 0 && this.drainFlit();
    const sends = (this.making !== NONE || this.buffered < this.sendRoom) && this.makeFlit();
    return drains || sends;
  }

  accept(packet: number, index: number, vc: number): void {
    const { fabric } = this;
    fabric.setHeader(packet, Header.Delivered, index + 1);
    if (index > 0) return;
    const arrival = fabric.arrivals.take();
    fabric.arrivals.set(arrival, Arrival.Packet, packet);
    fabric.arrivals.set(arrival, Arrival.Vc, vc);
    this.arrivals.push(arrival);
  }

  private makeFlit(): boolean {
    const { making } = this;
    if (making === NONE) return this.startPacket();
    const { packets } = this.fabric;
    if (!this.movePayload(making, packets.readyFlits[making], false)) return true;
    if (++packets.readyFlits[making] === packets.flits[making]) this.finishPacket();
    return true;
  }

  private startPacket(): boolean {
    const { transfers, settings, cycle } = this.fabric;
    const [reply, own] = [this.replies.first, this.commands.first];
    const canReply = reply !== NONE && ((cycle - transfers.get(reply, Transfer.ReplyAt)) | 0) >= 0;
    const needsSlot =
      own !== NONE && transfers.get(own, Transfer.Packed) === 0 && this.hasBits(own, Command.AwaitsReply);
    const canCommand = own !== NONE && !(needsSlot && this.outstanding === settings.outstanding);
    if (canReply && !(canCommand && this.repliedLast === 1)) {
      this.repliedLast = 1;
      const kind = this.hasBits(reply, Command.Get) ? PacketKind.GetReply : PacketKind.Acknowledgement;
      this.makeHead(reply, kind, transfers.get(reply, Transfer.Initiator));
    } else if (canCommand) {
      this.repliedLast = 0;
      if (needsSlot) this.outstanding++;
      const kind = this.hasBits(own, Command.Get) ? PacketKind.GetRequest : PacketKind.Put;
      this.makeHead(own, kind, transfers.get(own, Transfer.Responder));
    }
    return reply !== NONE || canCommand;
  }

  private makeHead(transfer: number, kind: PacketKind, receiver: number): void {
    const { fabric } = this;
    const { transfers, framing, packets } = fabric;
    const offset = transfers.get(transfer, Transfer.Packed);
    const carriesData = kind === PacketKind.Put || kind === PacketKind.GetReply;
    const bytes = carriesData ? Math.min(framing.payloadBytes, this.bytesOf(transfer) - offset) : 0;
    const flits = framing.headerFlits + Math.ceil(bytes / framing.flitBytes);
    const packet = packets.create(this.terminal, this.engines[receiver].terminal, flits, fabric.nextNetworkCycle);
    fabric.setHeader(packet, Header.Kind, kind);
    fabric.setHeader(packet, Header.Transfer, transfer);
    fabric.setHeader(packet, Header.Offset, offset);
    fabric.setHeader(packet, Header.Bytes, bytes);
    transfers.set(transfer, Transfer.Packed, offset + bytes);
    packets.readyFlits[packet] = 1;
    this.label(packet, kind, transfers.get(transfer, Transfer.Tag));
    this.making = packet;
    this.buffered++;
    fabric.port.offer(packet);
    if (flits === 1) this.finishPacket();
  }

  /** Where classes matter and the program has named none, each kind of packet has its own. */
  private label(packet: number, kind: PacketKind, tag: number): void {
    const { packets, network } = this.fabric;
    packets.priority[packet] = tag & Tag.Priority;
    packets.messageClass[packet] = (tag & Tag.Class) >> Tag.ClassShift || (network.pinsClasses ? kind : 0);
    packets.ordered[packet] = tag >> Tag.OrderedShift;
  }

  private finishPacket(): void {
    const { fabric } = this;
    const kind: PacketKind = fabric.header(this.making, Header.Kind);
    const transfer = fabric.header(this.making, Header.Transfer);
    this.making = NONE;
    if (kind !== PacketKind.GetRequest && fabric.transfers.get(transfer, Transfer.Packed) < this.bytesOf(transfer))
      return;
    if (kind === PacketKind.Put || kind === PacketKind.GetRequest) this.commandSent(this.commands.shift());
    else this.replies.shift();
  }

  private drainFlit(): boolean {
    const { fabric, drained } = this;
    const arrival = this.arrivals.first;
    const packet = fabric.arrivals.get(arrival, Arrival.Packet);
    if (drained === fabric.header(packet, Header.Delivered)) return false;
    if (!this.movePayload(packet, drained, true)) return true;
    fabric.port.consume(this.terminal, fabric.arrivals.get(arrival, Arrival.Vc), packet, drained);
    if (++this.drained === fabric.packets.flits[packet]) {
      this.drained = 0;
      fabric.arrivals.free(this.arrivals.shift());
      this.finishArrival(packet);
      fabric.packets.free(packet);
    }
    return true;
  }

  private finishArrival(packet: number): void {
    const { fabric } = this;
    const { transfers } = fabric;
    const kind: PacketKind = fabric.header(packet, Header.Kind);
    const transfer = fabric.header(packet, Header.Transfer);
    // Packets overtake each other, so only the count of bytes tells when a transfer is whole.
    const landed = transfers.get(transfer, Transfer.Landed) + fabric.header(packet, Header.Bytes);
    transfers.set(transfer, Transfer.Landed, landed);
    if (kind !== PacketKind.GetRequest && landed < this.bytesOf(transfer)) return;
    if (kind === PacketKind.Put) this.putLanded(transfer);
    if (kind === PacketKind.Put || kind === PacketKind.GetRequest) fabric.observer?.reached(transfer);
    if (kind === PacketKind.GetReply || kind === PacketKind.Acknowledgement) {
      this.outstanding--;
      this.commandAnswered(transfer);
    } else if (this.hasBits(transfer, Command.AwaitsReply)) {
      transfers.set(transfer, Transfer.ReplyAt, fabric.cycle + this.replyCycles);
      this.replies.push(transfer);
      return;
    }
    fabric.observer?.finished(transfer);
    transfers.free(transfer);
  }

  /** Copies a flit's data between its packet and the memory. Returns false if it must try again. */
  private movePayload(packet: number, flit: number, writing: boolean): boolean {
    const { fabric } = this;
    const { transfers, framing, payloads } = fabric;
    const start = (flit - framing.headerFlits) * framing.flitBytes;
    if (start < 0) return true;
    const bytes = Math.min(framing.flitBytes, fabric.header(packet, Header.Bytes) - start);
    const transfer = fabric.header(packet, Header.Transfer);
    const place = packet * payloads.width + start;
    if (!writing && this.hasBits(transfer, Command.Inline)) {
      for (let i = 0; i < bytes; i++) payloads.values[place + i] = transfers.get(transfer, Transfer.Local) >> (8 * i);
      return true;
    }
    const memory = this.claimMemory(writing, bytes);
    if (memory === undefined) return false;
    // A put is read at its local address and written at its remote one, and a get the other way round.
    const isRemote = this.hasBits(transfer, Command.Get) !== writing;
    const address =
      transfers.get(transfer, isRemote ? Transfer.Remote : Transfer.Local) +
      fabric.header(packet, Header.Offset) +
      start;
    if (writing) copyBytes(payloads.values, place, memory, address, bytes);
    else copyBytes(memory, address, payloads.values, place, bytes);
    return true;
  }

  protected bytesOf(transfer: number): number {
    return this.fabric.transfers.get(transfer, Transfer.Command) & Command.Bytes;
  }

  protected hasBits(transfer: number, bits: Command): boolean {
    return (this.fabric.transfers.get(transfer, Transfer.Command) & bits) !== 0;
  }
}
