import type { StateRegistry } from '../base/state.ts';
import { OffchipMemory } from '../memory/offchip-memory.ts';
import { Fabric } from '../nic/fabric.ts';
import { Nics, type NicWiring } from '../nic/nics.ts';
import { RouterPanel } from '../nic/router-panel.ts';
import type { Network } from '../noc/network.ts';
import { PacketTable } from '../noc/packets.ts';
import { PriorityLatencies } from '../noc/priority-latencies.ts';
import { neighboursOf, type Topology } from '../noc/topology/topology.ts';
import { ClockCrossing } from './clock-crossing.ts';
import type { MachinePlan } from './settings.ts';

/** Sees a packet in the network cycle in which its tail is delivered. */
export type PacketObserver = (packets: PacketTable, packet: number, arrival: number) => void;

/** For each router, the controller that the fewest links lead from; the first of several that are equally near. */
function nearestControllers(topology: Topology, nodes: number): number[] {
  const { routers, terminals } = topology;
  const neighbours = neighboursOf(topology);
  const nearest = new Map<number, number>();
  terminals.slice(nodes).forEach(({ router }, controller) => {
    if (!nearest.has(router)) nearest.set(router, controller);
  });
  // A Map's iterator also visits what is added on the way, which makes this a breadth-first search.
  for (const [router, controller] of nearest) {
    for (const next of neighbours[router]) if (!nearest.has(next)) nearest.set(next, controller);
  }
  return routers.map((_, router) => nearest.get(router) ?? 0);
}

/** The network and the NICs, with the crossing between their two clocks. */
export class Interconnect {
  readonly network: Network;
  readonly nics: Nics;
  readonly byPriority: PriorityLatencies;
  /** For an observer. It does not hear of cycles in which the network is idle. */
  afterNetworkCycle: ((cycle: number) => void) | undefined;
  private readonly fabric: Fabric;
  private readonly crossing: ClockCrossing;
  private networkCycle: number = 0;

  constructor(
    plan: MachinePlan,
    nodeSide: Pick<NicWiring, 'memories' | 'latches' | 'watcher'>,
    state: StateRegistry,
    warn: (text: string) => void,
    onPacket?: PacketObserver,
  ) {
    const { topology, nodes } = plan.network;
    const { coreMHz, nocMHz } = plan.clock;
    this.crossing = new ClockCrossing(coreMHz, nocMHz, state.scope('crossing'));

    const packets = new PacketTable(state.scope('packets'));
    const nearest = nearestControllers(topology, nodes);
    this.byPriority = new PriorityLatencies(plan.network, plan.seed, state.scope('byPriority'));
    this.fabric = new Fabric(plan.nic, plan.framing, packets, state.scope('nic'));
    this.nics = new Nics(
      this.fabric,
      {
        ...nodeSide,
        offchip: new OffchipMemory(plan.offchip, state.scope('offchip')),
        clockKhz: 1000 * coreMHz,
        nodes,
        mobility: plan.mobility,
        networkCycle: (): number => this.networkCycle,
        nodeOfRank: plan.nodeOfRank,
        controllerTerminals: topology.terminals.slice(nodes).map((_, controller) => nodes + controller),
        routerPanel: new RouterPanel(topology, this.fabric, (cycle) => this.networkCyclesBefore(cycle + 1)),
        nearestController: (node): number => nearest[topology.terminals[node].router],
        onPacket: (table, packet): void => {
          this.byPriority.add(table, packet, this.networkCycle);
          onPacket?.(table, packet, this.networkCycle);
        },
      },
      state.scope('nic'),
    );
    this.network = plan.network.build({
      state: state.scope('network'),
      seed: plan.seed,
      terminals: this.nics,
      packets,
      warn,
    });
    this.fabric.network = this.network;
    this.fabric.port = this.network;
  }

  /** False when nothing can happen here until a core starts a transfer. */
  get busy(): boolean {
    return this.nics.busy || this.network.busy;
  }

  /** The network cycles that begin no later than the core cycle before `coreCycle` does. */
  networkCyclesBefore(coreCycle: number): number {
    return this.crossing.networkCyclesBefore(coreCycle);
  }

  /** Simulates the network and then the NICs for one core cycle. Leaving out what is idle changes nothing. */
  step(cycle: number, skipIdle: boolean): void {
    const { network, fabric } = this;
    fabric.cycle = cycle;
    let next = this.networkCyclesBefore(cycle + 1);
    for (this.networkCycle = this.networkCyclesBefore(cycle); this.networkCycle < next; this.networkCycle++) {
      const { busy } = network;
      if (busy || !skipIdle) network.step(this.networkCycle);
      if (busy) this.afterNetworkCycle?.(this.networkCycle);
      if (network.clock.mhz === this.crossing.nocMHz) continue;
      this.crossing.retune(network.clock.mhz, this.networkCycle + 1);
      next = this.networkCyclesBefore(cycle + 1);
    }
    fabric.nextNetworkCycle = next;
    if (skipIdle) this.nics.stepActive();
    else this.nics.stepAll();
  }
}
