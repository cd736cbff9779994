import type { NetworkClock } from '../clock.ts';
import type { Controls } from '../controls.ts';
import type { EnergyMeter } from '../energy.ts';
import type { NetworkContext } from '../network.ts';
import type { Routing } from '../routing/routing.ts';
import type { Counters } from './counters.ts';
import type { Fabric } from './flit-network.ts';
import type { Wiring } from './wiring.ts';

/** Everything that is settled by the time a router's design builds its network. */
export interface Site extends NetworkContext {
  readonly wiring: Wiring;
  readonly routing: Routing;
  readonly counters: Counters;
  readonly clock: NetworkClock;
  readonly controls: Controls;
  readonly energy: EnergyMeter;
  /** Figures that are no sums, by their name in results. Each gives plain data as of a cycle, and changes nothing. */
  readonly details: Map<string, (cycle: number) => unknown>;
  /** Whether one of the attachments breaks every deadlock, so that the watchdog has nothing to find. */
  readonly recovers: boolean;
  /** Parts that suit any router with input buffers, to be built after its datapath. */
  readonly attachments: readonly ((fabric: Fabric) => void)[];
}
