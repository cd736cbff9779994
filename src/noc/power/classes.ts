import { lowestBit } from '../kernel/bits.ts';
import type { QueueMap } from '../kernel/queue-map.ts';
import type { PacketTable } from '../packets.ts';

/**
 * Pins each class of messages to a VC: of the VCs that the routing allows, class n takes the nth, counting round. So
 * a packet's VC is known hops ahead, and no routing can deadlock that could not before.
 */
export function pinnedClasses(packets: PacketTable): QueueMap {
  return {
    vcOf: (queue) => queue,
    queuesFor(_receiver, vcs, packet): number {
      let rest = vcs;
      for (let skip = packets.messageClass[packet]; skip > 0; skip--) rest = rest & (rest - 1) || vcs;
      return 1 << lowestBit(rest);
    },
  };
}
