// Stages of several cycles that are not pipelined, as in BookSim 2: a router takes in all that is waiting for the
// stage, and nothing more until that batch is through.
import type { StateRegistry } from '../../base/state.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { StageWait } from '../kernel/input-buffers.ts';
import type { Site } from '../kernel/site.ts';

/** Gives the cycle in which a router's stage takes in what reaches it in `cycle`. */
function batches({ wiring }: Site, state: StateRegistry, cycles: number): (channel: number, cycle: number) => number {
  const latest = state.float64('latestBatch', wiring.topology.routers.length).fill(-cycles);
  return (channel, cycle) => {
    const router = wiring.routerOf[channel >> wiring.vcShift];
    if (cycle > latest[router]) latest[router] = Math.max(cycle, latest[router] + cycles);
    return latest[router];
  };
}

export function batchedRouting(site: Site, cycles: number): StageWait {
  const batchOf = batches(site, site.state.scope('routeStage'), cycles);
  return { longest: cycles, cyclesFor: (channel, cycle) => (batchOf(channel, cycle) - cycle) | 0 };
}

/** The flits of one batch then leave by each output one at a time. */
export function batchedTraversal(fabric: Fabric, cycles: number): StageWait {
  const state = fabric.state.scope('crossbar');
  const batchOf = batches(fabric, state, cycles);
  const lastUsed = state.float64('lastUsed', fabric.wiring.routerPorts).fill(-1);
  return {
    longest: cycles,
    cyclesFor(channel, cycle): number {
      const output = fabric.routes.output[channel];
      lastUsed[output] = Math.max(batchOf(channel, cycle), lastUsed[output] + 1);
      return (lastUsed[output] - cycle) | 0;
    },
  };
}
