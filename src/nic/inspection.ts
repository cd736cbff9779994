// What an observer sees of a NIC between two cycles.
import { type Fabric, Transfer } from './fabric.ts';
import type { NodeNic } from './node-nic.ts';
import { Command, OFFCHIP } from './registers.ts';

export interface TransferView {
  readonly kind: 'put' | 'get';
  /** The rank at the other end, or null for off-chip memory. */
  readonly peer: number | null;
  readonly bytes: number;
  /** Those that have been put into packets. */
  readonly packedBytes: number;
}

export interface NicView {
  /** The rank's own transfers that have not been sent whole, the oldest first. */
  readonly commands: readonly TransferView[];
  /** Other ranks' transfers that await data or an acknowledgement from here. */
  readonly replies: readonly TransferView[];
  /** Own transfers that await a reply. */
  readonly outstanding: number;
  /** Packets in the send buffer and in the receive buffer. */
  readonly sending: number;
  readonly receiving: number;
  readonly unreadEvents: number;
}

/** A transfer as the rank that started it sees it. */
export function viewOfTransfer({ transfers }: Fabric, transfer: number): TransferView & { readonly initiator: number } {
  const command = transfers.get(transfer, Transfer.Command);
  const peer = transfers.get(transfer, Transfer.Peer);
  return {
    kind: command & Command.Get ? 'get' : 'put',
    initiator: transfers.get(transfer, Transfer.Initiator),
    peer: peer === OFFCHIP ? null : peer,
    bytes: command & Command.Bytes,
    packedBytes: transfers.get(transfer, Transfer.Packed),
  };
}

export function inspectNic(fabric: Fabric, nic: NodeNic): NicView {
  const viewOf = (transfer: number, isOwn: boolean): TransferView => {
    const { initiator, ...view } = viewOfTransfer(fabric, transfer);
    return isOwn ? view : { ...view, peer: initiator };
  };
  return {
    commands: nic.commands.toArray().map((transfer) => viewOf(transfer, true)),
    replies: nic.replies.toArray().map((transfer) => viewOf(transfer, false)),
    outstanding: nic.outstanding,
    sending: nic.buffered,
    receiving: nic.arrivals.length,
    unreadEvents: nic.events.length,
  };
}
