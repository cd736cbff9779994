// Terminals that play a fixed script into a network, and check what comes out. All that changes is in the registry.
import { StateRegistry } from '../../base/state.ts';
import { Id } from '../kernel/flit.ts';
import type { Network, NetworkContext, Terminals } from '../network.ts';
import { type Column, PacketTable } from '../packets.ts';
import type { NetworkPlan } from '../plan.ts';

export interface ScriptedPacket {
  readonly cycle: number;
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
  readonly priority?: number;
  readonly messageClass?: number;
}

export interface RigOptions {
  /** If given, terminals act like a slow NIC: this deep for each VC, making and draining a flit every other cycle. */
  readonly bufferFlits?: number;
  /** Whether to step the network only while it is busy, and jump over the cycles in which nothing is. */
  readonly skips?: boolean;
  readonly reorder?: NetworkContext['reorder'];
  readonly seed?: number;
}

/** The network broke a promise that it makes to its terminals. */
export class Breach extends Error {}

export function demand(condition: boolean, breach: string): asserts condition {
  if (!condition) throw new Breach(breach);
}

export class Rig implements Terminals {
  readonly state: StateRegistry = new StateRegistry();
  readonly network: Network;
  readonly bufferFlits: number | undefined;
  cycle: number = 0;
  /** Lines of the script that have been offered, and that are done with. */
  offered: number = 0;
  done: number = 0;
  /** By line of the script: when its tail arrived, and the routers that it visited. */
  readonly arrivals: Float64Array;
  readonly hops: Int32Array;
  private readonly packets: PacketTable;
  private readonly lineOf: Column<Int32Array>;
  /** By line: its row and VC, its flits so far, whether it has left its source, and the next to drain after it. */
  private readonly packetOf: Int32Array;
  private readonly vcOf: Int32Array;
  private readonly delivered: Int32Array;
  private readonly drained: Int32Array;
  private readonly hasLeft: Uint8Array;
  private readonly behind: Int32Array;
  /** By terminal: the lines that wait to be drained, in order of arrival; and for each VC the flits that it holds. */
  private readonly oldest: Int32Array;
  private readonly newest: Int32Array;
  private readonly held: Int32Array;

  /** The script is sorted by cycle. */
  constructor(
    private readonly plan: NetworkPlan,
    private readonly script: readonly ScriptedPacket[],
    private readonly options: RigOptions = {},
  ) {
    const state = this.state.scope('rig');
    const terminals = plan.topology.terminals.length;
    this.bufferFlits = options.bufferFlits;
    this.arrivals = state.float64('arrivals', script.length).fill(Id.None);
    this.hops = state.int32('hops', script.length);
    this.packetOf = state.int32('packetOf', script.length);
    this.vcOf = state.int32('vcOf', script.length);
    this.delivered = state.int32('delivered', script.length);
    this.drained = state.int32('drained', script.length);
    this.hasLeft = state.uint8('hasLeft', script.length);
    this.behind = state.int32('behind', script.length).fill(Id.None);
    this.oldest = state.int32('oldest', terminals).fill(Id.None);
    this.newest = state.int32('newest', terminals);
    this.held = state.int32('held', terminals * plan.vcs);
    state.track<Rig>(this, 'cycle', 'offered', 'done');
    this.packets = new PacketTable(this.state.scope('packets'));
    this.lineOf = this.packets.addColumn('line', Int32Array);
    const { seed = 1, reorder } = options;
    this.network = plan.build({
      state: this.state.scope('network'),
      seed,
      terminals: this,
      packets: this.packets,
      reorder,
    });
    if (reorder !== undefined) this.shuffleRows(reorder);
  }

  get finished(): boolean {
    return this.done === this.script.length && !this.network.busy;
  }

  /** Simulates at most `cycles` cycles, not counting those that it skips. */
  run(cycles: number): this {
    for (let left = cycles; left > 0 && !this.finished; left--) {
      if (this.options.skips && !this.network.busy && this.done === this.offered)
        this.cycle = this.script[this.offered].cycle;
      while (this.script[this.offered]?.cycle === this.cycle) this.offer(this.offered++);
      if (this.network.busy || !this.options.skips) this.network.step(this.cycle);
      if (this.bufferFlits !== undefined && this.cycle % 2 === 0) this.workSlowly();
      this.cycle++;
    }
    return this;
  }

  sent(terminal: number, packet: number): void {
    const line = this.lineOf.values[packet];
    demand(
      terminal === this.script[line].source && !this.hasLeft[line],
      'a packet was reported as sent twice, or elsewhere',
    );
    this.hasLeft[line] = 1;
  }

  deliver(terminal: number, packet: number, index: number, vc: number): void {
    const line = this.lineOf.values[packet];
    const { destination, flits } = this.script[line];
    demand(terminal === destination, `a packet for terminal ${destination} arrived at ${terminal}`);
    demand(index === this.delivered[line]++ && index < flits, 'a flit arrived twice, or out of order');
    demand(index < this.packets.readyFlits[packet], 'a flit arrived before it was made');
    if (index === 0) this.vcOf[line] = vc;
    demand(vc === this.vcOf[line] && vc < this.plan.vcs, "a packet's flits arrived on different VCs, or on none");
    if (index === flits - 1) {
      demand(this.hasLeft[line] === 1, 'a packet arrived that was never reported as sent');
      this.arrivals[line] = this.cycle;
      this.hops[line] = this.packets.hops[packet];
    }
    if (this.bufferFlits !== undefined) this.hold(terminal, line, index, this.bufferFlits);
    else if (index === flits - 1) this.retire(line);
  }

  /** In a long run, the order of stepping also decides which rows of the packet table are handed out. */
  private shuffleRows(reorder: (items: Int32Array) => void): void {
    const rows = Int32Array.from(this.script, () => this.packets.create(0, 0, 1, 0));
    reorder(rows);
    for (const row of rows) this.packets.free(row);
  }

  private offer(line: number): void {
    const { source, destination, flits, priority = 0, messageClass = 0 } = this.script[line];
    const packet = this.packets.create(source, destination, flits, this.cycle);
    this.packets.priority[packet] = priority;
    this.packets.messageClass[packet] = messageClass;
    if (this.bufferFlits !== undefined) this.packets.readyFlits[packet] = 0;
    this.lineOf.values[packet] = line;
    this.packetOf[line] = packet;
    this.network.offer(packet);
  }

  private hold(terminal: number, line: number, index: number, bufferFlits: number): void {
    demand(++this.held[terminal * this.plan.vcs + this.vcOf[line]] <= bufferFlits, "a terminal's buffer overflowed");
    if (index > 0) return;
    if (this.oldest[terminal] === Id.None) this.oldest[terminal] = line;
    else this.behind[this.newest[terminal]] = line;
    this.newest[terminal] = line;
  }

  private workSlowly(): void {
    const { readyFlits, flits } = this.packets;
    for (let line = 0; line < this.offered; line++) {
      const packet = this.packetOf[line];
      if (!this.hasLeft[line] && readyFlits[packet] < flits[packet]) readyFlits[packet]++;
    }
    for (let terminal = 0; terminal < this.oldest.length; terminal++) this.drain(terminal);
  }

  private drain(terminal: number): void {
    const line = this.oldest[terminal];
    if (line === Id.None || this.drained[line] === this.delivered[line]) return;
    this.held[terminal * this.plan.vcs + this.vcOf[line]]--;
    this.network.consume(terminal, this.vcOf[line], this.packetOf[line], this.drained[line]++);
    if (this.drained[line] < this.script[line].flits) return;
    this.oldest[terminal] = this.behind[line];
    this.retire(line);
  }

  private retire(line: number): void {
    this.packets.free(this.packetOf[line]);
    this.done++;
  }
}
