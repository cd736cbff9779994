import { Random } from '../../base/random.ts';
import { StateRegistry } from '../../base/state.ts';
import type { PacketTable } from '../packets.ts';
import type { CreationTimes, InjectionProcess } from './injection.ts';
import type { Mix } from './mix.ts';
import type { Destinations } from './pattern/pattern.ts';
import { NEVER, type Workload } from './workload.ts';

/** A node that draws itself this often in a row is taken to have no other destination. */
const PROBES = 4096;

export interface SyntheticTraffic {
  readonly destinations: Destinations;
  /** The nodes that create packets. */
  readonly senders: readonly number[];
  readonly sizes: Mix;
  processOf(node: number): InjectionProcess;
}

/** A pattern without its packets from a node to itself. */
export function withoutSelf(pattern: Destinations, nodes: number): Pick<SyntheticTraffic, 'destinations' | 'senders'> {
  const probe = new Random(0, new StateRegistry('probe'));
  const sendsToOthers = (source: number): boolean => {
    for (let draws = 0; draws < PROBES; draws++) if (pattern(source, probe) !== source) return true;
    return false;
  };
  const destinations: Destinations = (source, random) => {
    let destination = source;
    while (destination === source) destination = pattern(source, random);
    return destination;
  };
  return { destinations, senders: Array.from({ length: nodes }, (_, node) => node).filter(sendsToOthers) };
}

/** What packets ask of the network. */
export interface Labels {
  readonly priorities: Mix;
  readonly classes: Mix;
}

/** Gives a workload's packets priorities and classes. They have streams of their own, so the packets stay the same. */
export function labelled(
  workload: Workload,
  { priorities, classes }: Labels,
  packets: PacketTable,
  nodes: number,
  seed: number,
  state: StateRegistry,
): Workload {
  if (priorities.mean === 0 && classes.mean === 0) return workload;
  const streams = (name: string): Random[] =>
    Array.from({ length: nodes }, (_, node) => new Random(seed, state.scope(`${name}${node}`)));
  const [forPriorities, forClasses] = ['priorities', 'classes'].map(streams);
  return {
    nextAt: (node) => workload.nextAt(node),
    take(node): number {
      const packet = workload.take(node);
      packets.priority[packet] = priorities.draw(forPriorities[node]);
      packets.messageClass[packet] = classes.draw(forClasses[node]);
      return packet;
    },
  };
}

/**
 * Open-loop traffic from a pattern and an injection process. Each node has a random stream of its own, so one seed
 * offers the very same packets to every network.
 */
export class SyntheticWorkload implements Workload {
  private readonly next: Float64Array;
  private readonly randoms: Random[] = [];
  private readonly creationTimes: CreationTimes[] = [];

  constructor(
    private readonly traffic: SyntheticTraffic,
    private readonly packets: PacketTable,
    nodes: number,
    seed: number,
    state: StateRegistry,
  ) {
    this.next = state.float64('next', nodes).fill(NEVER);
    for (const node of traffic.senders) {
      const own = state.scope(`node${node}`);
      this.randoms[node] = new Random(seed, own);
      this.creationTimes[node] = traffic.processOf(node)(this.randoms[node], own);
      this.next[node] = this.creationTimes[node](-1);
    }
  }

  nextAt(node: number): number {
    return this.next[node];
  }

  take(node: number): number {
    const { destinations, sizes } = this.traffic;
    const random = this.randoms[node];
    const createdAt = this.next[node];
    const packet = this.packets.create(node, destinations(node, random), sizes.draw(random), createdAt);
    this.next[node] = this.creationTimes[node](createdAt);
    return packet;
  }
}
