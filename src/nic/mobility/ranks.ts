import { Event, Transfer } from '../fabric.ts';
import type { NodeContext, NodeNic } from '../node-nic.ts';
import type { Tasks } from './signalling.ts';

const WORD_BYTES = 4;
const LOSS = 'a packet came to a node that this rank had left, and is lost, as mobility.acknowledge=false allows.';

/**
 * The ranks of a program, as the protocol moves them. Their transfers go along, however far each has got. The packets
 * that carry a rank take their time in the network, but the host copies nothing.
 */
export function ranksAsTasks(nics: readonly NodeNic[], { fabric, watcher, activate }: NodeContext): Tasks {
  const byHome = new Map(nics.map((nic) => [nic.terminal, nic]));
  const nicOf = (task: number): NodeNic => byHome.get(task) as NodeNic;
  return {
    exists: (task) => byHome.has(task),
    halt: (task) => watcher.halt(nicOf(task).rank, true),
    close(task): boolean {
      const nic = nicOf(task);
      nic.sendRoom = 0;
      return nic.buffered === 0 && nic.arrivals.length === 0;
    },
    bytesOf(task): number {
      const { rank, commands, replies, events } = nicOf(task);
      const words = (commands.length + replies.length) * Transfer.Fields + events.length * Event.Fields;
      return watcher.bytesToMove(rank) + WORD_BYTES * words;
    },
    resume(task, node): void {
      const nic = nicOf(task);
      nic.node = node;
      nic.sendRoom = fabric.settings.sendPackets;
      activate(nic.index);
      watcher.halt(nic.rank, false);
    },
    lose: (task) => watcher.warn(nicOf(task).rank, LOSS),
  };
}
