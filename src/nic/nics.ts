import { IndexSet, NO_INDEX } from '../base/index-set.ts';
import type { StateRegistry } from '../base/state.ts';
import type { NodeMemories } from '../memory/node-memories.ts';
import type { OffchipMemory } from '../memory/offchip-memory.ts';
import type { Terminals } from '../noc/network.ts';
import type { PacketTable } from '../noc/packets.ts';
import type { DmaEngine } from './dma-engine.ts';
import type { Fabric } from './fabric.ts';
import { inspectNic, type NicView } from './inspection.ts';
import { MemoryController } from './memory-controller.ts';
import { type NodeContext, NodeNic, type NodeWatcher } from './node-nic.ts';
import { trackQueues } from './records.ts';
import type { RouterPanel } from './router-panel.ts';

export interface NicWiring {
  readonly memories: NodeMemories;
  /** By rank, the words that hold `LATCHES`. */
  readonly latches: readonly Int32Array[];
  readonly offchip: OffchipMemory;
  readonly watcher: NodeWatcher;
  readonly clockKhz: number;
  readonly routerPanel: RouterPanel;
  /** The terminal of each rank, and of each memory controller. */
  readonly nodeOfRank: readonly number[];
  readonly controllerTerminals: readonly number[];
  /** The place in `controllerTerminals` of the controller that serves a node. */
  nearestController(node: number): number;
  /** Sees each packet as its tail is delivered. */
  readonly onPacket?: (packets: PacketTable, packet: number) => void;
}

/** Everything at the network's terminals: a NIC for each rank, and then the memory controllers. */
export class Nics implements Terminals {
  readonly bufferFlits: number;
  readonly byRank: NodeNic[];
  private readonly engines: DmaEngine[] = [];
  private readonly engineAt: Int32Array;
  /** The engines that may have something to do. */
  private readonly active: IndexSet;

  constructor(
    readonly fabric: Fabric,
    private readonly wiring: NicWiring,
    state: StateRegistry,
  ) {
    const { memories, offchip, nodeOfRank, controllerTerminals } = wiring;
    const ranks = nodeOfRank.length;
    const context: NodeContext = {
      fabric,
      engines: this.engines,
      watcher: wiring.watcher,
      map: memories.map,
      ranks,
      clockKhz: wiring.clockKhz,
      offchipBytes: offchip.size,
      routerPanel: wiring.routerPanel,
      activate: (engine) => this.active.add(engine),
      controllerOf: (node) => ranks + wiring.nearestController(node),
    };
    this.bufferFlits = fabric.settings.packetFlits;
    this.byRank = nodeOfRank.map(
      (node, rank) => new NodeNic(context, rank, node, memories.nodes[rank].bytes, wiring.latches[rank]),
    );
    const controllers = controllerTerminals.map(
      (terminal, number) => new MemoryController(fabric, this.engines, ranks + number, terminal, offchip),
    );
    this.engines.push(...this.byRank, ...controllers);
    this.active = new IndexSet(this.engines.length);
    this.engineAt = new Int32Array(Math.max(...nodeOfRank, ...controllerTerminals) + 1);
    for (const { terminal, index } of this.engines) this.engineAt[terminal] = index;
    this.register(state, controllers);
  }

  get busy(): boolean {
    return this.active.size > 0;
  }

  sent(terminal: number): void {
    const index = this.engineAt[terminal];
    this.engines[index].buffered--;
    this.active.add(index);
  }

  deliver(terminal: number, packet: number, flit: number, vc: number): void {
    const index = this.engineAt[terminal];
    this.engines[index].accept(packet, flit, vc);
    this.active.add(index);
    const { packets } = this.fabric;
    if (flit === packets.flits[packet] - 1) this.wiring.onPacket?.(packets, packet);
  }

  inspect(rank: number): NicView {
    return inspectNic(this.fabric, this.byRank[rank]);
  }

  stepAll(): void {
    for (const engine of this.engines) this.step(engine);
  }

  /** Has the same effect as `stepAll`. */
  stepActive(): void {
    const { active, engines } = this;
    for (let index = active.next(0); index !== NO_INDEX; index = active.next(index + 1)) this.step(engines[index]);
  }

  private step(engine: DmaEngine): void {
    if (engine.step()) this.active.add(engine.index);
    else this.active.delete(engine.index);
  }

  private register(state: StateRegistry, controllers: readonly MemoryController[]): void {
    const { engines, byRank } = this;
    this.active.register(state.scope('active'));
    state.trackEach(engines, 'outstanding', 'buffered', 'making', 'drained', 'repliedLast');
    state.trackEach(byRank, 'readAt', 'wroteAt', 'unfinished');
    state.trackEach(controllers, 'freeAt');
    for (const name of ['commands', 'replies', 'arrivals'] as const) {
      trackQueues(
        state.scope(`${name}Queue`),
        engines.map((engine) => engine[name]),
      );
    }
    trackQueues(
      state.scope('eventsQueue'),
      byRank.map(({ events }) => events),
    );
  }
}
