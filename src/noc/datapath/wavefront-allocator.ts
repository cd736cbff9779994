// Tamir and Chi, "Symmetric Crossbar Arbiters for VLSI Communication Switches". A router's requests form a square of
// inputs by outputs. No two on one diagonal conflict, so the diagonals are granted in turn, from one that rotates.
import { grown } from '../../base/state.ts';
import { bitsFor } from '../kernel/bits.ts';
import type { Allocator, AllocatorMaker } from './allocator.ts';

/** A request's sort key is one number: its priority, its diagonal's wait, its turn, and last where it is stored. */
const DIAGONALS = 1024;
const TURNS = 64;
const PLACES = 2 ** 28;

const enum Field {
  Input,
  Output,
  Channel,
  Count,
}

export const wavefront: AllocatorMaker = ({ fabric: { wiring }, inputsPerPort, outputsPerPort }, state): Allocator => {
  const { firstPort, routerOf, routerPorts, topology } = wiring;
  const [inputShift, outputShift] = [bitsFor(inputsPerPort), bitsFor(outputsPerPort)];
  const firstDiagonal = state.int32('firstDiagonal', topology.routers.length);
  const rotated = new Uint8Array(topology.routers.length);
  const inputTaken = new Uint8Array(routerPorts << inputShift);
  const outputTaken = new Uint8Array(routerPorts << outputShift);
  const grantedChannel = new Int32Array(outputTaken.length);
  const grantedOutput = new Int32Array(outputTaken.length);
  let keys = new Float64Array(routerPorts);
  let requests = new Int32Array(keys.length * Field.Count);
  let count = 0;

  const sideOf = (router: number): number => topology.routers[router].ports * Math.max(inputsPerPort, outputsPerPort);

  /** The row or column of an input or output in its router's square. */
  function lineOf(end: number, shift: number, perPort: number): number {
    const port = end >> shift;
    return (port - firstPort[routerOf[port]]) * perPort + (end - (port << shift));
  }

  function request(input: number, output: number, priority: number, turn: number, channel: number): void {
    if (count === keys.length) [keys, requests] = [grown(keys, 2 * count), grown(requests, 2 * requests.length)];
    const router = routerOf[input >> inputShift];
    const diagonal = lineOf(input, inputShift, inputsPerPort) + lineOf(output, outputShift, outputsPerPort);
    const wait = (diagonal + sideOf(router) - firstDiagonal[router]) % sideOf(router);
    const at = count * Field.Count;
    keys[count++] = ((priority * DIAGONALS + wait) * TURNS + turn) * PLACES + at;
    requests[at + Field.Input] = input;
    requests[at + Field.Output] = output;
    requests[at + Field.Channel] = channel;
  }

  function allocate(): number {
    let grants = 0;
    for (const key of keys.subarray(0, count).sort()) {
      const at = key & (PLACES - 1);
      const input = requests[at + Field.Input];
      const output = requests[at + Field.Output];
      if (inputTaken[input] || outputTaken[output]) continue;
      inputTaken[input] = 1;
      outputTaken[output] = 1;
      grantedChannel[grants] = requests[at + Field.Channel];
      grantedOutput[grants++] = output;
      const router = routerOf[input >> inputShift];
      if (!rotated[router]) firstDiagonal[router] = (firstDiagonal[router] + 1) % sideOf(router);
      rotated[router] = 1;
    }
    forget();
    return grants;
  }

  function forget(): void {
    for (let at = 0; at < count * Field.Count; at += Field.Count) {
      inputTaken[requests[at + Field.Input]] = 0;
      outputTaken[requests[at + Field.Output]] = 0;
      rotated[routerOf[requests[at + Field.Input] >> inputShift]] = 0;
    }
    count = 0;
  }

  return { request, allocate, grantedChannel, grantedOutput };
};
