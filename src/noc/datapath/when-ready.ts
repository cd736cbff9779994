// For routers whose VCs are two buffers in a row, of which only the second feeds the crossbar.
import type { Fabric } from '../kernel/flit-network.ts';
import type { Allocator, AllocatorMaker } from './allocator.ts';

/** An admission that knows, by channel, how many flits have reached the second buffer. */
export interface TwoStage {
  readonly ready: Int32Array;
}

/** Passes on only the requests of flits that are ready. The fabric's admission must be `TwoStage`. */
export function whenReady(make: AllocatorMaker, allocates: 'vcs' | 'switch'): AllocatorMaker {
  return (shape, state): Allocator => {
    const { admission, counters }: Fabric = shape.fabric;
    const { ready } = admission as unknown as TwoStage;
    // The switch counts each request as lost until it is granted.
    const lost = allocates === 'switch' ? counters.get('switchConflicts') : { value: 0 };
    const inner = make(shape, state);
    return {
      grantedChannel: inner.grantedChannel,
      grantedOutput: inner.grantedOutput,
      request(input, output, priority, turn, channel): void {
        if (ready[channel] > 0) inner.request(input, output, priority, turn, channel);
        else lost.value--;
      },
      allocate: (): number => inner.allocate(),
    };
  };
}
