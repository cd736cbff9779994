// Separable allocation, inputs first, by matrix arbiters: of equally urgent requests, the least recently served wins
// (Dally and Towles, "Principles and Practices of Interconnection Networks", chapter 18).
import type { StateRegistry } from '../../base/state.ts';
import { bitsFor } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Allocator, AllocatorMaker, AllocatorShape } from './allocator.ts';

/** Many arbiters, each of which picks one of its clients in a round. Clients differ in their low `clientBits`. */
export class MatrixArbiters {
  /** The arbiters that have had a request in this round, each with the best so far and what came with that. */
  count: number = 0;
  readonly arbiter: Int32Array;
  readonly client: Int32Array;
  readonly priority: Int32Array;
  readonly token: Int32Array;
  private readonly placeOf: Int32Array;
  /** By arbiter, its grants so far; and by arbiter and client, that count when the client was last served. */
  private readonly grants: Float64Array;
  private readonly servedAt: Float64Array;

  constructor(
    state: StateRegistry,
    arbiters: number,
    private readonly clientBits: number,
  ) {
    this.arbiter = new Int32Array(arbiters);
    this.client = new Int32Array(arbiters);
    this.priority = new Int32Array(arbiters);
    this.token = new Int32Array(arbiters);
    this.placeOf = new Int32Array(arbiters).fill(Id.None);
    this.grants = state.float64('grants', arbiters);
    this.servedAt = state.float64('servedAt', arbiters * 2 ** clientBits);
  }

  /** The least `priority` is the most urgent. Of clients that were never served, the lowest goes first. */
  offer(arbiter: number, client: number, priority: number, token: number): void {
    let place = this.placeOf[arbiter];
    if (place === Id.None) {
      place = this.count++;
      this.placeOf[arbiter] = place;
      this.arbiter[place] = arbiter;
    } else if (!this.beats(place, client, priority)) return;
    this.client[place] = client;
    this.priority[place] = priority;
    this.token[place] = token;
  }

  /** Sends the winner at `place` to the back of its arbiter's order. */
  serve(place: number): void {
    const arbiter = this.arbiter[place];
    this.servedAt[this.indexOf(arbiter, this.client[place])] = ++this.grants[arbiter];
  }

  /** Ends the round. Its winners stay in their places until the next request. */
  clear(): void {
    for (let place = 0; place < this.count; place++) this.placeOf[this.arbiter[place]] = Id.None;
    this.count = 0;
  }

  private beats(place: number, client: number, priority: number): boolean {
    if (priority !== this.priority[place]) return priority < this.priority[place];
    const rival = this.client[place];
    const own = this.servedAt[this.indexOf(this.arbiter[place], client)];
    const rivals = this.servedAt[this.indexOf(this.arbiter[place], rival)];
    return own === rivals ? client < rival : own < rivals;
  }

  private indexOf(arbiter: number, client: number): number {
    return (arbiter << this.clientBits) | (client & ((1 << this.clientBits) - 1));
  }
}

/** Sets `refused[n]` for each of the first `grants` of `outputs` that its receiver turns down. */
export type Veto = (outputs: Int32Array, grants: number, refused: Uint8Array) => void;

/** `matrixAllocator`, where the receivers have the last word. A request that they refuse keeps its rank. */
export function vetoedMatrixAllocator(
  { fabric, inputsPerPort, outputsPerPort }: AllocatorShape,
  state: StateRegistry,
  veto?: Veto,
): Allocator {
  const { routerPorts, vcShift, topology } = fabric.wiring;
  const portBits = bitsFor(topology.routers.reduce((most, { ports }) => Math.max(most, ports), 1));
  const [inputShift, outputShift] = [bitsFor(inputsPerPort), bitsFor(outputsPerPort)];
  const picksOutputs = outputsPerPort > 1;
  const inputs = new MatrixArbiters(state.scope('inputs'), routerPorts << inputShift, portBits + vcShift);
  const outputs = new MatrixArbiters(state.scope('outputs'), routerPorts << outputShift, portBits + inputShift);
  const grantedChannel = new Int32Array(routerPorts << outputShift);
  const grantedOutput = new Int32Array(grantedChannel.length);
  const refused = new Uint8Array(grantedChannel.length);
  const channelAt = picksOutputs ? inputs.token : inputs.client;
  const outputAt = picksOutputs ? inputs.client : inputs.token;
  return {
    grantedChannel,
    grantedOutput,
    request(input, output, priority, _turn, channel): void {
      inputs.offer(input, picksOutputs ? output : channel, priority, picksOutputs ? channel : output);
    },
    allocate(): number {
      for (let place = 0; place < inputs.count; place++) {
        outputs.offer(outputAt[place], inputs.arbiter[place], inputs.priority[place], place);
      }
      veto?.(outputs.arbiter, outputs.count, refused);
      let grants = 0;
      for (let place = 0; place < outputs.count; place++) {
        if (refused[place] === 0) {
          outputs.serve(place);
          inputs.serve(outputs.token[place]);
          grantedOutput[grants] = outputs.arbiter[place];
          grantedChannel[grants++] = channelAt[outputs.token[place]];
        }
        refused[place] = 0;
      }
      inputs.clear();
      outputs.clear();
      return grants;
    },
  };
}

/** An input of the switch picks among its VCs, and a VC that asks for VCs picks among those. `turn` is ignored. */
export const matrixAllocator: AllocatorMaker = (shape, state) => vetoedMatrixAllocator(shape, state);
