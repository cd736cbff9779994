import type { NetworkContext } from '../network.ts';
import type { Routing } from '../routing/routing.ts';
import type { Counters } from './counters.ts';
import type { Wiring } from './wiring.ts';

/** Everything that is settled by the time a router's design builds its network. */
export interface Site extends NetworkContext {
  readonly wiring: Wiring;
  readonly routing: Routing;
  readonly counters: Counters;
}
