// A part of a router: ibr3, with a switch allocator that lets packets which have grown old go first.
//   manymips compare --plugin oldest-first.ts --vary router=ibr3,oldest-first all-to-all
import { type AllocatorMaker, definePlugin, extendRouter, integer, separable } from 'manymips';

/** Priorities run from 0, the most urgent. The router itself asks with 0, or with 1 for a head that speculates. */
const YOUNG = 2;

function oldestFirst(oldCycles: number): AllocatorMaker {
  return (shape, state) => {
    const { buffers, packets, events, counters } = shape.fabric;
    const oldGrants = counters.get('oldGrants');
    const islip = separable('outputs')(shape, state);
    const isOld = (channel: number): boolean =>
      events.cycle - packets.injectedAt[buffers.frontPacket(channel)] >= oldCycles;
    return {
      grantedChannel: islip.grantedChannel,
      grantedOutput: islip.grantedOutput,
      request(input, output, priority, turn, channel): void {
        islip.request(input, output, isOld(channel) ? priority : priority + YOUNG, turn, channel);
      },
      allocate(): number {
        const grants = islip.allocate();
        for (let grant = 0; grant < grants; grant++) if (isOld(islip.grantedChannel[grant])) oldGrants.value++;
        return grants;
      },
    };
  };
}

export default definePlugin({
  routers: [
    extendRouter('ibr3', {
      name: 'oldest-first',
      summary: 'ibr3 whose switch serves old packets first',
      settings: {
        oldCycles: integer(32, { min: 0, max: 1e6, unit: 'cycles' }, 'Time in the network that makes a packet old.'),
      },
      counters: { oldGrants: 'Grants of the switch to old packets' },
      parts: (recipe, { oldCycles }) => ({ switch: { ...recipe.switch, allocator: oldestFirst(oldCycles) } }),
    }),
  ],
});
