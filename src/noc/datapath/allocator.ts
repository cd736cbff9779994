import type { StateRegistry } from '../../base/state.ts';
import type { Fabric } from '../kernel/flit-network.ts';

/** Matches inputs to outputs, in all routers at once. No result may depend on the order of the requests. */
export interface Allocator {
  /**
   * `channel` asks, by way of `input`, for `output`. `priority` runs from 0, the most urgent, to 255. Of several
   * requests with the same input and output, the one with the least `turn` (0 to 63, all different) goes first.
   */
  request(input: number, output: number, priority: number, turn: number, channel: number): void;
  /** Grants at most one request for each input and each output, forgets all, and returns the number of grants. */
  allocate(): number;
  /** The channel and the output of each grant that `allocate` has made, until the next request. */
  readonly grantedChannel: Int32Array;
  readonly grantedOutput: Int32Array;
}

/** Inputs are numbered `port << bitsFor(inputsPerPort) | n` over all routers' ports, and outputs likewise. */
export interface AllocatorShape {
  /** For an allocator that looks at the packets or buffers behind its requests, or counts something. */
  readonly fabric: Fabric;
  readonly inputsPerPort: number;
  readonly outputsPerPort: number;
}

export type AllocatorMaker = (shape: AllocatorShape, state: StateRegistry) => Allocator;
