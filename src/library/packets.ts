import type { PacketObserver } from '../machine/interconnect.ts';

/** A row of the packet log. Its ends are nodes, and its times network cycles. */
export interface DeliveredPacket {
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
  readonly arrival: number;
  readonly priority: number;
  /** Routers visited. */
  readonly hops: number;
}

export function observerOf(listener: ((packet: DeliveredPacket) => void) | undefined): PacketObserver | undefined {
  if (listener === undefined) return undefined;
  return (packets, row, arrival) =>
    listener({
      cycle: packets.createdAt[row],
      source: packets.source[row],
      destination: packets.destination[row],
      flits: packets.flits[row],
      arrival,
      priority: packets.priority[row],
      hops: packets.hops[row],
    });
}
