// What a packet takes when it has the network to itself. This is measured, so no design has to declare its timing.
import { StateRegistry } from '../base/state.ts';
import { INJECTION_CYCLES } from './kernel/links.ts';
import type { Network, Terminals } from './network.ts';
import { PacketTable } from './packets.ts';
import type { NetworkPlan } from './plan.ts';

/** The packets of one length that visited one number of routers, and the ends of one of them. */
export interface PacketKind {
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
  readonly hops: number;
  count: number;
}

/** Means, in network cycles. */
export interface UnloadedLatency {
  /** What a packet of one flit takes. */
  readonly pipeline: number;
  /** What the other flits add, waits for credits included. */
  readonly serialisation: number;
}

class EmptyNetwork implements Terminals {
  private readonly packets: PacketTable;
  private readonly network: Network;
  private cycle: number = 0;
  private arrivedAt: number = 0;

  constructor(plan: NetworkPlan, seed: number) {
    const state = new StateRegistry();
    this.packets = new PacketTable(state.scope('packets'));
    this.network = plan.build({
      state: state.scope('network'),
      seed,
      terminals: this,
      packets: this.packets,
      wakesAtOnce: true,
    });
  }

  sent(): void {}

  deliver(): void {
    this.arrivedAt = this.cycle;
  }

  unloaded(kind: PacketKind): UnloadedLatency {
    // A router that learns from traffic must meet the two packets that count in the same state.
    this.latency(kind, 1);
    const pipeline = this.latency(kind, 1);
    return { pipeline, serialisation: this.latency(kind, kind.flits, pipeline) - pipeline };
  }

  /** The latency of a packet like `kind`. If chance gives it another path, that is scaled to the kind's. */
  private latency({ source, destination, hops }: PacketKind, flits: number, pipeline?: number): number {
    const { packets, network } = this;
    const packet = packets.create(source, destination, flits, this.cycle);
    network.offer(packet);
    for (; network.busy; this.cycle++) network.step(this.cycle);
    const cycles = this.arrivedAt - packets.injectedAt[packet];
    const detour = packets.hops[packet] - hops;
    packets.free(packet);
    const cyclesPerHop =
      pipeline === undefined ? (cycles - INJECTION_CYCLES) / (hops + detour) : (pipeline - INJECTION_CYCLES) / hops;
    return detour === 0 ? cycles : cycles - detour * cyclesPerHop;
  }
}

/** The whole latency of each kind. */
export function loneLatencies(plan: NetworkPlan, seed: number, kinds: readonly PacketKind[]): number[] {
  const network = new EmptyNetwork(plan, seed);
  return kinds.map((kind) => network.unloaded(kind)).map(({ pipeline, serialisation }) => pipeline + serialisation);
}

export function unloadedLatency(plan: NetworkPlan, seed: number, kinds: readonly PacketKind[]): UnloadedLatency {
  const network = new EmptyNetwork(plan, seed);
  let [packets, pipeline, serialisation] = [0, 0, 0];
  for (const kind of kinds) {
    const lone = network.unloaded(kind);
    packets += kind.count;
    pipeline += kind.count * lone.pipeline;
    serialisation += kind.count * lone.serialisation;
  }
  return { pipeline: pipeline / packets, serialisation: serialisation / packets };
}
