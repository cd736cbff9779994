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
import { emptyLedger, type Ledger } from './mobility/ledger.ts';
import { Mobility } from './mobility/mobility.ts';
import type { MobilityPlan } from './mobility/plan.ts';
import { ranksAsTasks } from './mobility/ranks.ts';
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
  readonly nodes: number;
  readonly mobility: MobilityPlan;
  /** The network's cycle that is being simulated. */
  networkCycle(): number;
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
  /** A chip on which no rank has asked to move does without it. */
  mobility: Mobility | undefined;
  /** For an observer: the tail of a rank's or a controller's packet has arrived. Its ends are their homes. */
  onArrival: NicWiring['onPacket'];
  private readonly context: NodeContext;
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
      nodes: wiring.nodes,
      clockKhz: wiring.clockKhz,
      offchipBytes: offchip.size,
      routerPanel: wiring.routerPanel,
      activate: (engine) => this.active.add(engine),
      controllerOf: (node) => ranks + wiring.nearestController(node),
      requestMove: (rank, node, cycle) => this.requestMove(rank, node, cycle),
      isMoving: (rank) => this.isMoving(rank),
    };
    this.context = context;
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
    return this.active.size > 0 || this.mobility?.busy === true;
  }

  sent(terminal: number, packet: number): void {
    if (this.mobility === undefined) this.noteSent(terminal);
    else this.mobility.sent(terminal, packet);
  }

  deliver(terminal: number, packet: number, flit: number, vc: number): void {
    const { packets } = this.fabric;
    if (flit === packets.flits[packet] - 1) this.wiring.onPacket?.(packets, packet);
    if (this.mobility === undefined) this.accept(terminal, packet, flit, vc);
    else this.mobility.deliver(terminal, packet, flit, vc);
  }

  /** Returns false if there is no such node, or it will not be free. */
  requestMove(rank: number, node: number, cycle: number): boolean {
    const { nodes, mobility: plan } = this.wiring;
    if (node < 0 || node >= nodes) return false;
    const { signalling } = this.mobility ?? (this.useLedger(emptyLedger()) as Mobility);
    return signalling.request(plan.sites.of(this.byRank[rank].terminal), plan.sites.of(node), cycle);
  }

  inspect(rank: number): NicView {
    return inspectNic(this.fabric, this.byRank[rank]);
  }

  stepAll(): void {
    this.mobility?.step(this.fabric.nextNetworkCycle);
    for (const engine of this.engines) this.step(engine);
  }

  /** Has the same effect as `stepAll`. */
  stepActive(): void {
    const { active, engines } = this;
    this.mobility?.step(this.fabric.nextNetworkCycle);
    for (let index = active.next(0); index !== NO_INDEX; index = active.next(index + 1)) this.step(engines[index]);
  }

  private noteSent(home: number): void {
    const index = this.engineAt[home];
    this.engines[index].buffered--;
    this.active.add(index);
  }

  private accept(home: number, packet: number, flit: number, vc: number): void {
    const index = this.engineAt[home];
    this.engines[index].accept(packet, flit, vc);
    this.active.add(index);
    const { packets } = this.fabric;
    if (this.onArrival !== undefined && flit === packets.flits[packet] - 1) this.onArrival(packets, packet);
  }

  private isMoving(rank: number): boolean {
    return this.mobility?.signalling.isMoving(this.wiring.mobility.sites.of(this.byRank[rank].terminal)) ?? false;
  }

  private useLedger(ledger: Ledger | undefined): Mobility | undefined {
    const { fabric, wiring } = this;
    this.mobility =
      ledger &&
      new Mobility(wiring.mobility, ledger, {
        ...fabric,
        terminals: { bufferFlits: this.bufferFlits, sent: this.noteSent.bind(this), deliver: this.accept.bind(this) },
        tasks: ranksAsTasks(this.byRank, this.context),
        cycle: (): number => fabric.cycle,
        networkCycle: wiring.networkCycle,
      });
    fabric.port = this.mobility ?? fabric.network;
    return this.mobility;
  }

  private step(engine: DmaEngine): void {
    if (engine.step()) this.active.add(engine.index);
    else this.active.delete(engine.index);
  }

  private register(state: StateRegistry, controllers: readonly MemoryController[]): void {
    const { engines, byRank } = this;
    this.active.register(state.scope('active'));
    state.trackEach(engines, 'outstanding', 'buffered', 'making', 'drained', 'repliedLast', 'sendRoom');
    state.trackEach(byRank, 'readAt', 'wroteAt', 'unfinished', 'node', 'moveAccepted');
    state.keep<Ledger | undefined>('mobility', {
      save: () => structuredClone(this.mobility?.ledger),
      restore: (saved) => this.useLedger(structuredClone(saved)),
    });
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
