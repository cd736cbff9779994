// Separable allocation by round-robin arbiters (Dally and Towles, "Principles and Practices of Interconnection
// Networks", chapter 19). Output-first with pointers that move only in the first iteration is McKeown's iSLIP.
import type { StateRegistry } from '../../base/state.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Allocator, AllocatorMaker, AllocatorShape, Requests } from './allocator.ts';

/** A request's rank at an arbiter is its priority, then its distance from the pointer, then its turn. The least wins. */
const enum Rank {
  DistanceShift = 6,
  /** A router has at most 32 ports of 32 VCs. */
  DistanceMask = 1023,
  PriorityShift = 16,
  Worst = 0x3fffffff,
}

/** The arbiters of one side, inputs or outputs. Each chooses among requests by their other end. */
class Arbiters {
  /** The other end that comes first at each arbiter. */
  readonly pointer: Int32Array;
  /** Which arbiters were matched in an earlier iteration of this cycle. */
  readonly matched: Uint8Array;
  private readonly best: Int32Array;
  private ranks: Int32Array = new Int32Array(0);

  constructor(state: StateRegistry, wiring: Wiring, ownShift: number, otherShift: number) {
    const size = wiring.routerPorts << ownShift;
    const { firstPort } = wiring;
    this.pointer = state.int32('pointer', size);
    for (let router = 0; router + 1 < firstPort.length; router++) {
      this.pointer.fill(
        firstPort[router] << otherShift,
        firstPort[router] << ownShift,
        firstPort[router + 1] << ownShift,
      );
    }
    this.matched = new Uint8Array(size);
    this.best = new Int32Array(size).fill(Rank.Worst);
  }

  /** Cuts `requests.granted` from `start` to `end` down to each arbiter's choice, and returns the new end. */
  choose(requests: Requests, own: Int32Array, other: Int32Array, start: number, end: number): number {
    const { granted, priority, turn } = requests;
    if (this.ranks.length < end) this.ranks = new Int32Array(granted.length);
    const { pointer, best, ranks } = this;
    for (let at = start; at < end; at++) {
      const request = granted[at];
      const arbiter = own[request];
      const distance = (other[request] - pointer[arbiter]) & Rank.DistanceMask;
      const rank = (priority[request] << Rank.PriorityShift) | (distance << Rank.DistanceShift) | turn[request];
      ranks[at] = rank;
      best[arbiter] = Math.min(best[arbiter], rank);
    }
    let kept = start;
    for (let at = start; at < end; at++) {
      const request = granted[at];
      const arbiter = own[request];
      if (ranks[at] !== best[arbiter]) continue;
      best[arbiter] = Rank.Worst;
      granted[kept++] = request;
    }
    return kept;
  }
}

class SeparableAllocator implements Allocator {
  private readonly inputs: Arbiters;
  private readonly outputs: Arbiters;

  constructor(
    { wiring, inputShift, outputShift }: AllocatorShape,
    state: StateRegistry,
    private readonly inputsFirst: boolean,
    private readonly iterations: number,
  ) {
    this.inputs = new Arbiters(state.scope('inputs'), wiring, inputShift, outputShift);
    this.outputs = new Arbiters(state.scope('outputs'), wiring, outputShift, inputShift);
  }

  allocate(requests: Requests): number {
    const { granted, input, output, count } = requests;
    for (let request = 0; request < count; request++) granted[request] = request;
    let grants = this.match(requests, 0, count);
    const inputPointer = this.inputs.pointer;
    const outputPointer = this.outputs.pointer;
    for (let at = 0; at < grants; at++) {
      const request = granted[at];
      inputPointer[input[request]] = output[request] + 1;
      outputPointer[output[request]] = input[request] + 1;
    }
    for (let iteration = 1; iteration < this.iterations; iteration++) {
      grants = this.match(requests, grants, this.listUnmatched(requests, grants));
    }
    return grants;
  }

  private match(requests: Requests, start: number, end: number): number {
    const { inputs, outputs } = this;
    const { input, output } = requests;
    return this.inputsFirst
      ? outputs.choose(requests, output, input, start, inputs.choose(requests, input, output, start, end))
      : inputs.choose(requests, input, output, start, outputs.choose(requests, output, input, start, end));
  }

  /** Lists, after the grants so far, the requests whose input and output are both still free. Returns the end. */
  private listUnmatched(requests: Requests, grants: number): number {
    const { granted, input, output } = requests;
    let end = grants;
    this.markMatched(requests, grants, 1);
    for (let request = 0; request < requests.count; request++) {
      if (!this.inputs.matched[input[request]] && !this.outputs.matched[output[request]]) granted[end++] = request;
    }
    this.markMatched(requests, grants, 0);
    return end;
  }

  private markMatched({ granted, input, output }: Requests, grants: number, mark: number): void {
    for (let at = 0; at < grants; at++) {
      this.inputs.matched[input[granted[at]]] = mark;
      this.outputs.matched[output[granted[at]]] = mark;
    }
  }
}

export function separable(first: 'inputs' | 'outputs', iterations: number = 1): AllocatorMaker {
  return (shape, state) => new SeparableAllocator(shape, state, first === 'inputs', iterations);
}
