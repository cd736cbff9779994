// Separable allocation by round-robin arbiters (Dally and Towles, "Principles and Practices of Interconnection
// Networks", chapter 19). Output-first with pointers that move only in the first iteration is McKeown's iSLIP.
import type { StateRegistry } from '../../base/state.ts';
import { bitsFor } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Allocator, AllocatorMaker, AllocatorShape } from './allocator.ts';

/** A request's rank at an arbiter is its priority, then its distance from the pointer, then its turn. The least wins. */
const enum Rank {
  DistanceShift = 6,
  /** A router has at most 32 ports of 32 VCs. */
  DistanceMask = 1023,
  WithoutDistance = ~(DistanceMask << DistanceShift),
  PriorityShift = 16,
}

/** The arbiters of one side, inputs or outputs. Each chooses among requests by their other end. */
class Arbiters {
  /** By arbiter: the other end that comes first. Only its low bits matter. */
  readonly pointer: Uint16Array;
  /** The arbiters that have had a request in this round, each with the best so far. */
  count: number = 0;
  readonly arbiter: Int32Array;
  readonly otherEnd: Int32Array;
  readonly channel: Int32Array;
  private readonly rank: Int32Array;
  /** By arbiter: its place in those lists. */
  readonly placeOf: Int32Array;

  constructor(state: StateRegistry, wiring: Wiring, ownShift: number, otherShift: number) {
    const { firstPort, routerPorts } = wiring;
    const size = routerPorts << ownShift;
    this.pointer = state.adopt('pointer', new Uint16Array(size));
    for (let router = 0; firstPort[router] < routerPorts; router++) {
      this.pointer.fill(
        firstPort[router] << otherShift,
        firstPort[router] << ownShift,
        firstPort[router + 1] << ownShift,
      );
    }
    this.arbiter = new Int32Array(size);
    this.otherEnd = new Int32Array(size);
    this.channel = new Int32Array(size);
    this.rank = new Int32Array(size);
    this.placeOf = new Int32Array(size).fill(Id.None);
  }

  /** `weight` is the request's rank without its distance. */
  offer(arbiter: number, otherEnd: number, weight: number, channel: number): void {
    const rank = weight | (((otherEnd - this.pointer[arbiter]) & Rank.DistanceMask) << Rank.DistanceShift);
    let place = this.placeOf[arbiter];
    if (place === Id.None) {
      place = this.count++;
      this.placeOf[arbiter] = place;
      this.arbiter[place] = arbiter;
    } else if (rank > this.rank[place]) return;
    this.rank[place] = rank;
    this.otherEnd[place] = otherEnd;
    this.channel[place] = channel;
  }

  /** Ends the round, and offers each arbiter's choice to the arbiter at its other end. */
  passTo(others: Arbiters): void {
    for (let place = 0, { count } = this; place < count; place++) {
      const arbiter = this.arbiter[place];
      others.offer(this.otherEnd[place], arbiter, this.rank[place] & Rank.WithoutDistance, this.channel[place]);
      this.placeOf[arbiter] = Id.None;
    }
    this.count = 0;
  }
}

class SeparableAllocator implements Allocator {
  readonly grantedChannel: Int32Array;
  readonly grantedOutput: Int32Array;
  protected readonly grantedInput: Int32Array;
  private readonly first: Arbiters;
  private readonly second: Arbiters;

  constructor(
    { fabric: { wiring }, inputsPerPort, outputsPerPort }: AllocatorShape,
    state: StateRegistry,
    private readonly inputsFirst: boolean,
  ) {
    const [inputShift, outputShift] = [bitsFor(inputsPerPort), bitsFor(outputsPerPort)];
    const inputs = new Arbiters(state.scope('inputs'), wiring, inputShift, outputShift);
    const outputs = new Arbiters(state.scope('outputs'), wiring, outputShift, inputShift);
    this.first = inputsFirst ? inputs : outputs;
    this.second = inputsFirst ? outputs : inputs;
    this.grantedChannel = this.second.channel;
    this.grantedInput = inputsFirst ? this.second.otherEnd : this.second.arbiter;
    this.grantedOutput = inputsFirst ? this.second.arbiter : this.second.otherEnd;
  }

  request(input: number, output: number, priority: number, turn: number, channel: number): void {
    const { inputsFirst } = this;
    this.first.offer(
      inputsFirst ? input : output,
      inputsFirst ? output : input,
      (priority << Rank.PriorityShift) | turn,
      channel,
    );
  }

  allocate(): number {
    const { first, second } = this;
    first.passTo(second);
    const { count } = second;
    for (let place = 0; place < count; place++) {
      const arbiter = second.arbiter[place];
      const otherEnd = second.otherEnd[place];
      second.placeOf[arbiter] = Id.None;
      second.pointer[arbiter] = otherEnd + 1;
      first.pointer[otherEnd] = arbiter + 1;
    }
    second.count = 0;
    return count;
  }

  /** Adds the grants of a further round to the `earlier` ones, and returns the total. It moves no pointer. */
  protected allocateMore(earlier: number): number {
    const { first, second } = this;
    second.count = earlier;
    first.passTo(second);
    const { count } = second;
    for (let place = earlier; place < count; place++) second.placeOf[second.arbiter[place]] = Id.None;
    second.count = 0;
    return count;
  }
}

/** The five arguments of `request`. */
const REQUEST_LENGTH = 5;

/** Gives the requests whose input and output are both still free further rounds. */
class IteratingAllocator extends SeparableAllocator {
  private readonly requests: number[] = [];
  private requestsEnd: number = 0;
  private readonly inputTaken: Uint8Array;
  private readonly outputTaken: Uint8Array;

  constructor(
    shape: AllocatorShape,
    state: StateRegistry,
    inputsFirst: boolean,
    private readonly iterations: number,
  ) {
    super(shape, state, inputsFirst);
    this.inputTaken = new Uint8Array(shape.fabric.wiring.routerPorts << bitsFor(shape.inputsPerPort));
    this.outputTaken = new Uint8Array(shape.fabric.wiring.routerPorts << bitsFor(shape.outputsPerPort));
  }

  override request(input: number, output: number, priority: number, turn: number, channel: number): void {
    const { requests, requestsEnd: at } = this;
    requests[at] = input;
    requests[at + 1] = output;
    requests[at + 2] = priority;
    requests[at + 3] = turn;
    requests[at + 4] = channel;
    this.requestsEnd = at + REQUEST_LENGTH;
  }

  override allocate(): number {
    const { requests, inputTaken, outputTaken } = this;
    let grants = 0;
    for (let round = 0; round < this.iterations; round++) {
      for (let at = 0; at < this.requestsEnd; at += REQUEST_LENGTH) {
        if (inputTaken[requests[at]] || outputTaken[requests[at + 1]]) continue;
        super.request(requests[at], requests[at + 1], requests[at + 2], requests[at + 3], requests[at + 4]);
      }
      grants = round === 0 ? super.allocate() : this.allocateMore(grants);
      this.markTaken(grants, 1);
    }
    this.markTaken(grants, 0);
    this.requestsEnd = 0;
    return grants;
  }

  private markTaken(grants: number, mark: number): void {
    for (let grant = 0; grant < grants; grant++) {
      this.inputTaken[this.grantedInput[grant]] = mark;
      this.outputTaken[this.grantedOutput[grant]] = mark;
    }
  }
}

export function separable(first: 'inputs' | 'outputs', iterations: number = 1): AllocatorMaker {
  const inputsFirst = first === 'inputs';
  return (shape, state) =>
    iterations === 1
      ? new SeparableAllocator(shape, state, inputsFirst)
      : new IteratingAllocator(shape, state, inputsFirst, iterations);
}
