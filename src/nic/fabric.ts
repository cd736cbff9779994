// What all network interfaces of a chip share: their settings, the shape of a packet, and the tables of what is in flight.
import { InputError } from '../base/errors.ts';
import { integer, type SettingsOf } from '../base/setting-types.ts';
import type { StateRegistry } from '../base/state.ts';
import type { Network } from '../noc/network.ts';
import type { Column, PacketTable } from '../noc/packets.ts';
import { Records } from './records.ts';

export interface NicSettings {
  readonly packetFlits: number;
  readonly sendPackets: number;
  readonly commands: number;
  readonly outstanding: number;
}

export function nicSettings(sendPackets: number): SettingsOf<NicSettings> {
  return {
    packetFlits: integer(8, { min: 2, max: 1024, unit: 'flits' }, 'Length of a full packet, header included'),
    sendPackets: integer(
      sendPackets,
      { min: 1, max: 256, unit: 'packets' },
      'Size of the send buffer; by default one packet for each VC',
    ),
    commands: integer(8, { min: 1, max: 1024, unit: 'commands' }, 'Depth of the command queue'),
    outstanding: integer(
      16,
      { min: 1, max: 256, unit: 'transfers' },
      'Gets and acknowledged puts that a node may have under way',
    ),
  };
}

const HEADER_BITS = 96;

export interface Framing {
  readonly flitBytes: number;
  readonly headerFlits: number;
  /** Of a full packet. */
  readonly payloadBytes: number;
}

export function framingOf(flitBits: number, packetFlits: number): Framing {
  const headerFlits = Math.ceil(HEADER_BITS / flitBits);
  if (packetFlits <= headerFlits) {
    const header = `a header takes ${headerFlits} flits of ${flitBits} bits`;
    throw new InputError(
      `nic.packetFlits=${packetFlits} leaves no room for data, since ${header}. Make it at least ${headerFlits + 1}.`,
    );
  }
  const flitBytes = flitBits / 8;
  return { flitBytes, headerFlits, payloadBytes: (packetFlits - headerFlits) * flitBytes };
}

/** A put or a get, from its command until it is complete. */
export const enum Transfer {
  /** The word written to the command register. */
  Command = 1,
  /** Engines, by their place in the list of all. */
  Initiator,
  Responder,
  /** The responder as the initiator's program named it. */
  Peer,
  Local,
  Remote,
  Cookie,
  /** The tag register when the command was written. All packets of the transfer carry it, replies too. */
  Tag,
  /** Bytes that have been put into packets, and bytes that have been written at the other end. */
  Packed,
  Landed,
  /** The low 32 bits of the first cycle in which the responder can reply. */
  ReplyAt,
  Fields,
}

export const enum PacketKind {
  Put,
  GetRequest,
  GetReply,
  Acknowledgement,
}

/** A packet in a receive buffer. */
export const enum Arrival {
  Packet = 1,
  Vc,
  Fields,
}

export const enum Event {
  /** What the event register reads. */
  Word = 1,
  Address,
  Bytes,
  Cookie,
  Fields,
}

/** A packet's column for the NIC. */
export const enum Header {
  Kind,
  Transfer,
  /** Of the payload within the transfer. */
  Offset,
  Bytes,
  /** Flits that the receiver has so far. */
  Delivered,
  Fields,
}

/** Follows each transfer, whose record is valid during the call. */
export interface TransferObserver {
  queued(transfer: number): void;
  /** A put has landed whole, or the request of a get has arrived. */
  reached(transfer: number): void;
  finished(transfer: number): void;
}

export class Fabric {
  readonly transfers: Records<Transfer>;
  readonly arrivals: Records<Arrival>;
  readonly events: Records<Event>;
  readonly payloads: Column<Uint8Array>;
  private readonly headers: Column<Int32Array>;
  /** The network is built after its terminals. */
  network!: Network;
  /** Where packets go: the network or, once a rank has asked to move, the protocol in front of it. */
  port!: Pick<Network, 'offer' | 'consume'>;
  observer: TransferObserver | undefined;
  /** The core cycle that is being simulated, and the network's next cycle. */
  cycle: number = 0;
  nextNetworkCycle: number = 0;

  constructor(
    readonly settings: NicSettings,
    readonly framing: Framing,
    readonly packets: PacketTable,
    state: StateRegistry,
  ) {
    this.transfers = new Records(Transfer.Fields, state.scope('transfers'));
    this.arrivals = new Records(Arrival.Fields, state.scope('arrivals'));
    this.events = new Records(Event.Fields, state.scope('events'));
    this.headers = packets.addColumn('header', Int32Array, Header.Fields);
    this.payloads = packets.addColumn('payload', Uint8Array, framing.payloadBytes);
  }

  header(packet: number, field: Header): number {
    return this.headers.values[packet * Header.Fields + field];
  }

  setHeader(packet: number, field: Header, value: number): void {
    this.headers.values[packet * Header.Fields + field] = value;
  }
}
