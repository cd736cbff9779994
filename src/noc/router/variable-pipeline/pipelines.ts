// The depth of each router's pipeline, the timing that follows from it, and how it changes.
import type { Allocator, AllocatorMaker } from '../../datapath/allocator.ts';
import type { VcPolicy, VcPolicyMaker } from '../../datapath/vc-policy.ts';
import { Flit } from '../../kernel/flit.ts';
import type { Fabric } from '../../kernel/flit-network.ts';
import { type StageWait, Target } from '../../kernel/input-buffers.ts';
import type { Site } from '../../kernel/site.ts';
import { DEEPEST_MODE } from './power-model.ts';

export class Pipelines {
  /** By router. */
  readonly mode: Uint8Array;
  /** By router: the last cycle that it spent on a change of mode, and the last in which a flit crossed its switch. */
  private readonly changedAt: Float64Array;
  private readonly crossedAt: Float64Array;
  /** By channel: the first cycle in which its front flit may ask for the switch. */
  private readonly asksFrom: Float64Array;

  constructor(
    private readonly site: Site,
    modeAt: (router: number) => number,
  ) {
    const { wiring } = site;
    const { routers } = wiring.topology;
    const state = site.state.scope('pipelines');
    this.mode = state.adopt(
      'mode',
      Uint8Array.from(routers, (_, router) => modeAt(router)),
    );
    this.changedAt = state.float64('changedAt', routers.length).fill(-1);
    this.crossedAt = state.float64('crossedAt', routers.length).fill(-1);
    this.asksFrom = state.float64('asksFrom', wiring.routerChannels);
  }

  /** Only mode 1 routes a head and passes it on in one cycle. One that arrives during a change waits that out. */
  readonly routeWait: StageWait = {
    longest: 2,
    cyclesFor: (channel, cycle): number => {
      const router = this.routerOf(channel);
      return (this.mode[router] > 1 ? 1 : 0) + (this.changedAt[router] === cycle ? 1 : 0);
    },
  };

  /** Shallower modes bypass the output register, and so cross in the cycle of the grant. */
  readonly traversalWait: StageWait = {
    longest: 0,
    cyclesFor: (channel, cycle): number => {
      const router = this.routerOf(channel);
      const registerCycles = this.mode[router] >= DEEPEST_MODE ? 1 : 0;
      this.crossedAt[router] = cycle + registerCycles;
      return registerCycles - 1;
    },
  };

  /**
   * Keeps from the allocator the flits that may not ask yet. Among them is a body flit in the cycle in which it is
   * written to an empty FIFO, which only mode 1 bypasses.
   */
  holdingBack(makeAllocator: AllocatorMaker): AllocatorMaker {
    const { asksFrom, mode } = this;
    return (shape, state): Allocator => {
      const { events, buffers, counters } = shape.fabric;
      const allocator = makeAllocator(shape, state);
      const conflicts = counters.get('switchConflicts');
      events.on('arrived', (channel, flit) => {
        if (flit & Flit.Head || buffers.count[channel] > 0 || mode[this.routerOf(channel)] === 1) return;
        asksFrom[channel] = events.cycle + 1;
      });
      return {
        grantedChannel: allocator.grantedChannel,
        grantedOutput: allocator.grantedOutput,
        allocate: (): number => allocator.allocate(),
        request(input, output, priority, turn, channel): void {
          if (events.cycle >= asksFrom[channel]) allocator.request(input, output, priority, turn, channel);
          else conflicts.value--;
        },
      };
    };
  }

  /** A head that has asked and lacks either its VC or the switch withdraws both requests for `gap` cycles. */
  retryingAfter(gap: number, makePolicy: VcPolicyMaker): VcPolicyMaker {
    const { asksFrom } = this;
    return (fabric): VcPolicy => {
      const { events, buffers, counters } = fabric;
      const { heads, target } = buffers;
      const failures = counters.get('failedAllocations');
      return {
        ...makePolicy(fabric),
        afterSwitch(): void {
          for (let i = 0; i < heads.count; i++) {
            const channel = heads.items[i];
            if (target[channel] !== Target.Wanted || events.cycle < asksFrom[channel]) continue;
            asksFrom[channel] = events.cycle + 1 + gap;
            failures.value++;
          }
        },
      };
    };
  }

  /** Spends `cycle`, which is just beginning, on a change of mode. It returns false if a packet is in progress. */
  change({ wiring, buffers }: Fabric, router: number, mode: number, cycle: number): boolean {
    if (this.crossedAt[router] >= cycle) return false;
    const end = wiring.firstPort[router + 1] << wiring.vcShift;
    for (let channel = wiring.firstPort[router] << wiring.vcShift; channel < end; channel++) {
      if (buffers.count[channel] > 0 || buffers.target[channel] !== Target.Unrouted) return false;
    }
    this.mode[router] = mode;
    this.changedAt[router] = cycle;
    return true;
  }

  private routerOf(channel: number): number {
    const { wiring } = this.site;
    return wiring.routerOf[channel >> wiring.vcShift];
  }
}
