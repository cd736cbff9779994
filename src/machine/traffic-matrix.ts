import type { PacketTable } from '../noc/packets.ts';

import type { PacketObserver } from './interconnect.ts';

/** More than any network has terminals. */
const STRIDE = 2 ** 15;

export interface MatrixEntry {
  readonly source: number;
  readonly destination: number;
  flits: number;
  packets: number;
}

/** One observer for all that are given, or none. */
export function together(...observers: (PacketObserver | undefined)[]): PacketObserver | undefined {
  const present = observers.filter((observer) => observer !== undefined);
  if (present.length <= 1) return present[0];
  return (packets, packet, arrival) => {
    for (const observer of present) observer(packets, packet, arrival);
  };
}

/** What each terminal has sent to each other. Only the pairs that talk take memory. */
export class TrafficMatrix {
  private readonly entries: Map<number, MatrixEntry> = new Map();

  readonly record = (packets: PacketTable, packet: number): void => {
    const [source, destination] = [packets.source[packet], packets.destination[packet]];
    let entry = this.entries.get(source * STRIDE + destination);
    if (entry === undefined) {
      entry = { source, destination, flits: 0, packets: 0 };
      this.entries.set(source * STRIDE + destination, entry);
    }
    entry.flits += packets.flits[packet];
    entry.packets++;
  };

  /** In order, with each node that holds a rank replaced by the rank. Other terminals keep their numbers. */
  byRank(nodeOfRank: readonly number[]): MatrixEntry[] {
    const rankAt = new Map(nodeOfRank.map((node, rank) => [node, rank]));
    const rankOf = (terminal: number): number => rankAt.get(terminal) ?? terminal;
    return [...this.entries.values()]
      .map((entry) => ({ ...entry, source: rankOf(entry.source), destination: rankOf(entry.destination) }))
      .sort((a, b) => a.source - b.source || a.destination - b.destination);
  }
}
