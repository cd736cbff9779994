// Watches the packets of one run, and then says where their time went and which links they crowded.
import { sumOf } from '../../base/numbers.ts';
import { type PacketKind, unloadedLatency } from '../../noc/lone-packets.ts';
import type { LinkLoad, Network } from '../../noc/network.ts';
import type { PacketTable } from '../../noc/packets.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { type Flow, flowsOnLinks } from './link-flows.ts';

const BUSIEST_LINKS = 3;
const NAMED_FLOWS = 5;
/** Past this many pairs of nodes, new ones are not followed. */
const MOST_FLOWS = 2 ** 20;
/** More than any packet has. */
const FLIT_LIMIT = 2 ** 13;

/** Means in network cycles, which sum to the packet latency. */
export interface LatencySplit {
  readonly sourceQueue: number;
  readonly pipeline: number;
  readonly serialisation: number;
  /** Heads waiting in routers for a gated buffer. */
  readonly wakeUp: number;
  readonly contention: number;
}

export interface LinkUse {
  readonly name: string;
  /** The positions of the routers at its ends. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly flits: number;
  /** The share of the cycles in which it carried a flit. */
  readonly utilisation: number;
}

export interface BusyLink extends LinkUse {
  readonly flowCount: number;
  /** The heaviest of them. */
  readonly flows: readonly Flow[];
}

/** Over a program's region of interest, or the whole of a run of traffic. */
export interface Explanation {
  /** Null if no packet arrived. */
  readonly latency: LatencySplit | null;
  readonly busiestLinks: readonly BusyLink[];
  /** False if the routing offers several paths, or there were too many flows to follow. */
  readonly flowsAreExact: boolean;
  readonly links: readonly LinkUse[];
}

export interface Latencies {
  readonly packetLatency: number | null;
  readonly networkLatency: number | null;
}

class Tally {
  /** Flits, by source and destination. */
  readonly flows: Map<number, number> = new Map();
  readonly kinds: Map<number, PacketKind> = new Map();

  addFlow(pair: number, flits: number): void {
    const earlier = this.flows.get(pair);
    if (earlier !== undefined || this.flows.size < MOST_FLOWS) this.flows.set(pair, (earlier ?? 0) + flits);
  }

  addKind(kind: PacketKind): void {
    const key = kind.hops * FLIT_LIMIT + kind.flits;
    const earlier = this.kinds.get(key);
    if (earlier === undefined) this.kinds.set(key, kind);
    else earlier.count += kind.count;
  }
}

export class NetworkWatch {
  private readonly terminals: number;
  private inside: Tally = new Tally();
  /** What came after the latest end. It counts only if there is another. */
  private pending: Tally = new Tally();
  private flitsAtBegin: readonly number[] = [];
  private stallsAtBegin: number = 0;
  private stalls: number = 0;
  private loadsAtEnd: LinkLoad[] | undefined;

  constructor(
    private readonly plan: NetworkPlan,
    private readonly seed: number,
  ) {
    this.terminals = plan.topology.terminals.length;
  }

  readonly onPacket = (packets: PacketTable, packet: number): void => {
    const source = packets.source[packet];
    const destination = packets.destination[packet];
    const flits = packets.flits[packet];
    this.pending.addFlow(source * this.terminals + destination, flits);
    this.pending.addKind({ source, destination, flits, hops: packets.hops[packet], count: 1 });
  };

  /** Forgets all that came before. */
  begin(network: Network): void {
    this.inside = new Tally();
    this.pending = new Tally();
    this.flitsAtBegin = network.linkLoads().map(({ flits }) => flits);
    this.stallsAtBegin = network.counters().wakeupStalls ?? 0;
    this.loadsAtEnd = undefined;
  }

  /** Takes in all that has come so far. */
  end(network: Network): LinkLoad[] {
    for (const [pair, flits] of this.pending.flows) this.inside.addFlow(pair, flits);
    for (const kind of this.pending.kinds.values()) this.inside.addKind(kind);
    this.pending = new Tally();
    this.stalls = (network.counters().wakeupStalls ?? 0) - this.stallsAtBegin;
    this.loadsAtEnd = network.linkLoads();
    return this.loadsAtEnd;
  }

  /** `latencies` and `cycles` are the run's own figures for the time that was watched. */
  explain(network: Network, latencies: Latencies, cycles: number): Explanation {
    const { routers, links: ends } = this.plan.topology;
    const links = (this.loadsAtEnd ?? this.end(network)).map(({ name, flits: total }, link): LinkUse => {
      const flits = total - (this.flitsAtBegin[link] ?? 0);
      const [from, to] = [routers[ends[link].from].position, routers[ends[link].to].position];
      return { name, from, to, flits, utilisation: flits / Math.max(1, cycles) };
    });
    const busiest = [...links.keys()]
      .filter((link) => links[link].flits > 0)
      .sort((a, b) => links[b].flits - links[a].flits)
      .slice(0, BUSIEST_LINKS);
    const { flows, exact } = flowsOnLinks(this.plan, this.flows(), busiest);
    return {
      latency: this.split(latencies),
      busiestLinks: busiest.map((link, place) => ({
        ...links[link],
        flowCount: flows[place].length,
        flows: flows[place].slice(0, NAMED_FLOWS),
      })),
      flowsAreExact: exact && this.inside.flows.size < MOST_FLOWS,
      links,
    };
  }

  private *flows(): Generator<Flow> {
    for (const [pair, flits] of this.inside.flows) {
      yield { source: Math.floor(pair / this.terminals), destination: pair % this.terminals, flits };
    }
  }

  private split({ packetLatency, networkLatency }: Latencies): LatencySplit | null {
    const kinds = [...this.inside.kinds.values()];
    if (packetLatency === null || networkLatency === null || kinds.length === 0) return null;
    const unloaded = unloadedLatency(this.plan, this.seed, kinds);
    // Sampling can put the unloaded figures a little above the measured one, and then the measured one stands.
    const serialisation = Math.min(unloaded.serialisation, networkLatency);
    const pipeline = Math.min(unloaded.pipeline, networkLatency - serialisation);
    const rest = networkLatency - serialisation - pipeline;
    const wakeUp = Math.min(this.stalls / sumOf(kinds, ({ count }) => count), rest);
    return {
      sourceQueue: packetLatency - networkLatency,
      pipeline,
      serialisation,
      wakeUp,
      contention: rest - wakeUp,
    };
  }
}
