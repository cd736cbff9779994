// The ways in which a head comes by its VC in the next router.
import { lowestBit } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Wheel } from '../kernel/wheel.ts';
import type { Allocator, AllocatorMaker } from './allocator.ts';

export interface VcPolicy {
  /** Runs after the requests for the switch are made and before they are granted. `buffers.heads` is up to date. */
  beforeSwitch(): void;
  /** A head that has no VC has won the switch. Unless it is given one now, the grant is wasted. */
  wonSwitch?(channel: number): void;
  afterSwitch?(): void;
}

export type VcPolicyMaker = (fabric: Fabric) => VcPolicy;

/** Matches the waiting heads to the free VCs that they may take, whether those have room or not. Returns the grants. */
function vcMatcher({ buffers, routes, admission, wiring }: Fabric, allocator: Allocator): () => number {
  const { heads } = buffers;
  const request = (): void => {
    for (let i = 0; i < heads.count; i++) {
      const channel = heads.items[i];
      const output = routes.output[channel];
      const free = admission.freeVcs[wiring.receiver[output]] & routes.vcs[channel];
      for (let rest = free; rest !== 0; rest &= rest - 1) {
        allocator.request(channel, (output << wiring.vcShift) | lowestBit(rest), 0, 0, channel);
      }
    }
  };
  return () => {
    request();
    return allocator.allocate();
  };
}

function withinOneCycle(fabric: Fabric, allocator: Allocator): VcPolicy {
  const { buffers, wiring } = fabric;
  const match = vcMatcher(fabric, allocator);
  return {
    beforeSwitch(): void {
      for (let grant = 0, grants = match(); grant < grants; grant++) {
        buffers.grantVc(allocator.grantedChannel[grant], allocator.grantedOutput[grant] & wiring.vcBits);
      }
    },
  };
}

/** Win or lose, a head waits for the verdict, and the VC that it won may be gone by then. */
function overSeveralCycles(fabric: Fabric, allocator: Allocator, cycles: number): VcPolicy {
  const { buffers, admission, wiring } = fabric;
  const match = vcMatcher(fabric, allocator);
  // Pairs of a head's channel and the VC that it won. Every head that asked also has a pair with `Id.None`.
  const verdicts = new Wheel(fabric.state.scope('vcVerdicts'), cycles, wiring.ports);
  return {
    beforeSwitch(): void {
      verdicts.turn();
      for (let grant = 0, grants = match(); grant < grants; grant++) {
        verdicts.add(cycles - 1, allocator.grantedChannel[grant], allocator.grantedOutput[grant] & wiring.vcBits);
      }
      for (let i = 0, count = buffers.heads.begin(); i < count; i++)
        verdicts.add(cycles - 1, buffers.heads.items[i], Id.None);
      // Taken VCs are struck out now, since one that a tail frees in this cycle is free only from the next.
      const { events, start, end } = verdicts;
      for (let at = start; at < end; at += 2) {
        const vc = events[at + 1];
        if (vc !== Id.None && ((admission.freeVcs[buffers.receiverOf(events[at])] >> vc) & 1) === 0)
          events[at] = Id.None;
      }
    },
    afterSwitch(): void {
      const { events, start, end } = verdicts;
      for (let at = start; at < end; at += 2) {
        if (events[at] === Id.None) continue;
        if (events[at + 1] === Id.None) buffers.heads.keep(events[at]);
        else buffers.grantVc(events[at], events[at + 1]);
      }
    },
  };
}

/** VC allocation as a stage of its own, before the switch's or beside it. */
export function allocatedVcs(makeAllocator: AllocatorMaker, cycles: number): VcPolicyMaker {
  return (fabric) => {
    const { wiring, state } = fabric;
    const shape = { fabric, inputsPerPort: wiring.vcs, outputsPerPort: wiring.vcs };
    const allocator = makeAllocator(shape, state.scope('vcAllocator'));
    return cycles === 1 ? withinOneCycle(fabric, allocator) : overSeveralCycles(fabric, allocator, cycles);
  };
}

/** No VC allocator: heads bid for the switch, and the winner takes the first VC that is open to it. */
export const vcWithSwitch: VcPolicyMaker = ({ buffers }) => ({
  beforeSwitch(): void {},
  wonSwitch(channel): void {
    if (buffers.openVcsFor(channel) !== 0) buffers.grantOpenVc(channel);
  },
});
