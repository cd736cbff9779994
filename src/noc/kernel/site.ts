import type { NetworkClock } from '../clock.ts';
import type { Controls } from '../controls.ts';
import type { EnergyMeter } from '../energy.ts';
import type { PowerInspector } from '../inspection.ts';
import type { NetworkContext } from '../network.ts';
import type { PacketTable } from '../packets.ts';
import type { Routing } from '../routing/routing.ts';
import type { Counters } from './counters.ts';
import type { Fabric } from './flit-network.ts';
import type { QueueMap } from './queue-map.ts';
import type { Wiring } from './wiring.ts';

/** The power of the input buffers, by channel. */
export interface PowerSwitches {
  /** Whether a sender could send to it in this cycle, as far as its power goes. */
  isOn(channel: number): boolean;
  /** Wakes it as a head that asked for it now would. If nothing comes, it times out. */
  wake(channel: number): void;
}

/** Everything that is settled by the time a router's design builds its network. */
export interface Site extends NetworkContext {
  readonly wiring: Wiring;
  readonly routing: Routing;
  readonly counters: Counters;
  readonly clock: NetworkClock;
  readonly controls: Controls;
  readonly energy: EnergyMeter;
  /** Filled in by the last of the attachments, if anything is gated. */
  readonly power: { domains?: PowerSwitches; inspector?: PowerInspector };
  /** If classes of messages are pinned to VCs. A router with a map of its own is then refused. */
  readonly classMap: ((packets: PacketTable) => QueueMap) | undefined;
  /** Figures that are no sums, by their name in results. Each gives plain data as of a cycle, and changes nothing. */
  readonly details: Map<string, (cycle: number) => unknown>;
  /** Whether one of the attachments breaks every deadlock, so that the watchdog has nothing to find. */
  readonly recovers: boolean;
  /** Parts that suit any router with input buffers, to be built after its datapath. */
  readonly attachments: readonly ((fabric: Fabric) => void)[];
}
