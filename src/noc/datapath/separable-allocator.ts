// Separable allocation by round-robin arbiters (Dally and Towles, "Principles and Practices of Interconnection
// Networks", chapter 19). Output-first with pointers that move only in the first iteration is McKeown's iSLIP.
import type { StateRegistry } from '../../base/state.ts';
import { bitsFor } from '../kernel/bits.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Allocator, AllocatorMaker, AllocatorShape } from './allocator.ts';

/** A request's rank at an arbiter is its priority, then its distance from the pointer, then its turn. The least wins. */
const enum Rank {
  DistanceShift = 6,
  /** A router has at most 32 ports of 32 VCs. */
  DistanceMask = 1023,
  WithoutDistance = ~(DistanceMask << DistanceShift),
  PriorityShift = 16,
  Worst = 0x3fffffff,
}

/** An arbiter's record: its pointer, and the best request that it has had in this round. */
const enum Field {
  Pointer,
  Rank,
  OtherEnd,
  Channel,
  Count,
}

/** The arbiters of one side, inputs or outputs. Each chooses among requests by their other end. */
class Arbiters {
  readonly records: Int32Array;
  /** The arbiters that have had a request in this round. */
  readonly asked: Int32Array;
  askedCount: number = 0;

  constructor(state: StateRegistry, wiring: Wiring, ownShift: number, otherShift: number) {
    const size = wiring.routerPorts << ownShift;
    this.records = state.int32('records', size * Field.Count);
    this.asked = new Int32Array(size);
    for (let arbiter = 0; arbiter < size; arbiter++) {
      const firstPort = wiring.firstPort[wiring.routerOf[arbiter >> ownShift]];
      this.records[arbiter * Field.Count + Field.Pointer] = firstPort << otherShift;
      this.records[arbiter * Field.Count + Field.Rank] = Rank.Worst;
    }
  }

  /** `weight` is the request's rank without its distance. */
  offer(arbiter: number, otherEnd: number, weight: number, channel: number): void {
    const { records } = this;
    const at = arbiter * Field.Count;
    const rank = weight | (((otherEnd - records[at]) & Rank.DistanceMask) << Rank.DistanceShift);
    const best = records[at + Field.Rank];
    if (rank > best) return;
    if (best === Rank.Worst) this.asked[this.askedCount++] = arbiter;
    records[at + Field.Rank] = rank;
    records[at + Field.OtherEnd] = otherEnd;
    records[at + Field.Channel] = channel;
  }

  /** Ends the round, and offers each arbiter's choice to the arbiter at its other end. */
  passTo(others: Arbiters): void {
    const { records, asked, askedCount } = this;
    for (let i = 0; i < askedCount; i++) {
      const at = asked[i] * Field.Count;
      const weight = records[at + Field.Rank] & Rank.WithoutDistance;
      others.offer(records[at + Field.OtherEnd], asked[i], weight, records[at + Field.Channel]);
      records[at + Field.Rank] = Rank.Worst;
    }
    this.askedCount = 0;
  }
}

class SeparableAllocator implements Allocator {
  readonly grantedChannel: Int32Array;
  readonly grantedOutput: Int32Array;
  protected readonly grantedInput: Int32Array;
  private readonly first: Arbiters;
  private readonly second: Arbiters;

  constructor(
    { wiring, inputsPerPort, outputsPerPort }: AllocatorShape,
    state: StateRegistry,
    private readonly inputsFirst: boolean,
  ) {
    const [inputShift, outputShift] = [bitsFor(inputsPerPort), bitsFor(outputsPerPort)];
    const inputs = new Arbiters(state.scope('inputs'), wiring, inputShift, outputShift);
    const outputs = new Arbiters(state.scope('outputs'), wiring, outputShift, inputShift);
    this.first = inputsFirst ? inputs : outputs;
    this.second = inputsFirst ? outputs : inputs;
    this.grantedChannel = new Int32Array(outputs.asked.length);
    this.grantedOutput = new Int32Array(outputs.asked.length);
    this.grantedInput = new Int32Array(outputs.asked.length);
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
    return this.match(0);
  }

  /** Adds one round's grants to the `earlier` ones, and returns the total. Only the first round moves the pointers. */
  protected match(earlier: number): number {
    const { first, second, inputsFirst } = this;
    first.passTo(second);
    const { records, asked, askedCount } = second;
    for (let i = 0; i < askedCount; i++) {
      const arbiter = asked[i];
      const at = arbiter * Field.Count;
      const otherEnd = records[at + Field.OtherEnd];
      records[at + Field.Rank] = Rank.Worst;
      if (earlier === 0) {
        records[at + Field.Pointer] = otherEnd + 1;
        first.records[otherEnd * Field.Count + Field.Pointer] = arbiter + 1;
      }
      this.grantedChannel[earlier + i] = records[at + Field.Channel];
      this.grantedInput[earlier + i] = inputsFirst ? otherEnd : arbiter;
      this.grantedOutput[earlier + i] = inputsFirst ? arbiter : otherEnd;
    }
    second.askedCount = 0;
    return earlier + askedCount;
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
    this.inputTaken = new Uint8Array(shape.wiring.routerPorts << bitsFor(shape.inputsPerPort));
    this.outputTaken = new Uint8Array(shape.wiring.routerPorts << bitsFor(shape.outputsPerPort));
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
      grants = this.match(grants);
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
