import { grown, type StateRegistry } from '../../base/state.ts';
import type { Wiring } from '../kernel/wiring.ts';

const FIRST_CAPACITY = 256;

/** One cycle's requests, in all routers, each from an input for an output. They last only for that cycle. */
export class Requests {
  count: number = 0;
  input: Int32Array = new Int32Array(FIRST_CAPACITY);
  output: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** From 0, the most urgent, to 255. */
  priority: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** From 0 to 63. Of several requests with the same input and output, which all differ in this, the least goes first. */
  turn: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The channel that asks. */
  channel: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** Where the allocator lists the requests that it grants. */
  granted: Int32Array = new Int32Array(FIRST_CAPACITY);

  /** Forgets all requests, and makes room for `most` new ones. */
  reset(most: number): void {
    this.count = 0;
    if (most <= this.input.length) return;
    for (const name of ['input', 'output', 'priority', 'turn', 'channel', 'granted'] as const) {
      this[name] = grown(this[name], 2 * most);
    }
  }

  add(input: number, output: number, priority: number, turn: number, channel: number): void {
    const request = this.count++;
    this.input[request] = input;
    this.output[request] = output;
    this.priority[request] = priority;
    this.turn[request] = turn;
    this.channel[request] = channel;
  }
}

export interface Allocator {
  /**
   * Grants at most one request for each input and for each output, lists them in `requests.granted` and returns how
   * many there are. The choice must not depend on the order of the requests.
   */
  allocate(requests: Requests): number;
}

/** Inputs are numbered `port << inputShift | n` over all routers' ports, and outputs likewise. */
export interface AllocatorShape {
  readonly wiring: Wiring;
  readonly inputShift: number;
  readonly outputShift: number;
}

export type AllocatorMaker = (shape: AllocatorShape, state: StateRegistry) => Allocator;
