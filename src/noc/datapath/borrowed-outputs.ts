// The bufferless bypass of Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based
// Networks": an input may ask a neighbour's switch for an output. A router has one wire to that switch. It is given out
// flit by flit, so that no packet ever waits for another's tail to cross it, which could close a circle.
import { bitsFor } from '../kernel/bits.ts';
import type { Allocator, AllocatorMaker } from './allocator.ts';
import { MatrixArbiters } from './matrix-allocator.ts';

/** Lets one request from each router through to another router's outputs, where it competes with that router's own. */
export function overOneWire(makeAllocator: AllocatorMaker): AllocatorMaker {
  return (shape, state): Allocator => {
    const { routerOf, vcShift, routerChannels, topology } = shape.fabric.wiring;
    const switches = makeAllocator(shape, state);
    const ports = topology.routers.reduce((most, router) => Math.max(most, router.ports), 1);
    const wires = new MatrixArbiters(state.scope('wires'), topology.routers.length, bitsFor(ports) + vcShift);
    // What each channel has asked for, and by router the place of its wire's arbiter in this round.
    const [inputOf, outputOf] = [new Int32Array(routerChannels), new Int32Array(routerChannels)];
    const placeOf = new Int32Array(topology.routers.length);
    return {
      grantedChannel: switches.grantedChannel,
      grantedOutput: switches.grantedOutput,
      request(input, output, priority, turn, channel): void {
        const router = routerOf[channel >> vcShift];
        if (routerOf[output] === router) {
          switches.request(input, output, priority, turn, channel);
          return;
        }
        inputOf[channel] = input;
        outputOf[channel] = output;
        wires.offer(router, channel, priority, turn);
      },
      allocate(): number {
        for (let place = 0; place < wires.count; place++) {
          const channel = wires.client[place];
          placeOf[wires.arbiter[place]] = place;
          switches.request(inputOf[channel], outputOf[channel], wires.priority[place], wires.token[place], channel);
        }
        const grants = switches.allocate();
        for (let grant = 0; grant < grants; grant++) {
          const router = routerOf[switches.grantedChannel[grant] >> vcShift];
          if (routerOf[switches.grantedOutput[grant]] !== router) wires.serve(placeOf[router]);
        }
        wires.clear();
        return grants;
      },
    };
  };
}
