import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StateRegistry } from '../../../src/base/state.ts';
import { matrixAllocator } from '../../../src/noc/datapath/matrix-allocator.ts';
import { Wiring } from '../../../src/noc/kernel/wiring.ts';
import { plan } from '../support.ts';

const [PORTS, VCS, VC_SHIFT] = [5, 3, 2];
const wiring = new Wiring(plan({ size: '2x2' }).topology, VCS);

/** The textbook circuit: a bit for each pair of clients says who yields, and a winner then yields to all. */
class Matrix {
  bits = new Map();

  beats = (one, other) => this.bits.get(`${one},${other}`) ?? one < other;

  pick(requests, clientOf) {
    const urgent = requests.filter(({ priority }) => requests.every((other) => priority <= other.priority));
    return urgent.find((one) => urgent.every((other) => one === other || this.beats(clientOf(one), clientOf(other))));
  }

  serve(client) {
    for (let other = 0; other < wiring.routerChannels; other++) {
      this.bits.set(`${client},${other}`, false).set(`${other},${client}`, true);
    }
  }
}

/** Inputs choose first. Only a request that wins both stages moves its two arbiters. */
function reference(clientAtInput) {
  const arbiters = new Map();
  const arbiterOf = (side, request) => {
    const key = `${side}${request[side]}`;
    return arbiters.get(key) ?? arbiters.set(key, new Matrix()).get(key);
  };
  const stage = (requests, side, clientOf) =>
    requests.filter((one) => {
      const rivals = requests.filter((other) => other[side] === one[side]);
      return arbiterOf(side, one).pick(rivals, clientOf) === one;
    });
  return (requests) => {
    const winners = stage(stage(requests, 'input', clientAtInput), 'output', ({ input }) => input);
    for (const winner of winners) {
      arbiterOf('input', winner).serve(clientAtInput(winner));
      arbiterOf('output', winner).serve(winner.input);
    }
    return winners.map(({ channel, output }) => [channel, output]).sort();
  };
}

function build(perPort, state = new StateRegistry()) {
  const allocator = matrixAllocator({ fabric: { wiring }, inputsPerPort: perPort, outputsPerPort: perPort }, state);
  return (requests) => {
    for (const { input, output, priority, channel } of requests) allocator.request(input, output, priority, 0, channel);
    const grants = allocator.allocate();
    return Array.from({ length: grants }, (_, at) => [
      allocator.grantedChannel[at],
      allocator.grantedOutput[at],
    ]).sort();
  };
}

const switchRequest = ({ router = 0, from, vc = 0, to, priority = 0 }) => {
  const input = router * PORTS + from;
  return { input, output: router * PORTS + to, priority, channel: (input << VC_SHIFT) | vc };
};

const vcRequest = (wish) => {
  const { channel, output, priority } = switchRequest(wish);
  return { input: channel, output: (output << VC_SHIFT) | wish.toVc, priority, channel };
};

const wish = fc.record({
  router: fc.constantFrom(0, 3),
  from: fc.nat(PORTS - 1),
  vc: fc.nat(VCS - 1),
  to: fc.nat(PORTS - 1),
  toVc: fc.nat(VCS - 1),
  priority: fc.constantFrom(0, 0, 0, 1, 255),
});

describe('the matrix allocator', () => {
  test.each([
    ['the switch', 1, switchRequest, ({ channel }) => channel, ({ channel }) => channel],
    ['VCs', VCS, vcRequest, ({ output }) => output, ({ channel, output }) => `${channel},${output}`],
  ])('of %s agrees with matrices of bits, in any order of requests', (_, perPort, requestOf, clientOf, selector) => {
    const round = fc.uniqueArray(wish.map(requestOf), { selector, maxLength: 20, size: 'max' });
    const agrees = fc.property(fc.array(round, { minLength: 15, maxLength: 15 }), (rounds) => {
      const [expected, forwards, backwards] = [reference(clientOf), build(perPort), build(perPort)];
      for (const requests of rounds) {
        const grants = expected(requests);
        expect([forwards(requests), backwards(requests.toReversed())]).toEqual([grants, grants]);
      }
    });
    fc.assert(agrees, { seed: 1, numRuns: 8 });
  });

  test('serves the input that has waited longest, where round robin would not, and keeps that in its state', () => {
    const [state, restored] = [new StateRegistry(), new StateRegistry()];
    const [allocate, later] = [build(1, state), build(1, restored)];
    const winner = (run, ...inputs) => run(inputs.map((from) => switchRequest({ from, to: 4 })))[0][0] >> VC_SHIFT;
    for (const input of [2, 0, 1]) winner(allocate, input);
    restored.restore(state.save());
    expect([0, 1, 2].map(() => winner(later, 0, 1, 2))).toEqual([2, 0, 1]);
    for (const input of [1, 0, 2]) winner(allocate, input);
    expect([0, 1, 2].map(() => winner(allocate, 0, 1, 2))).toEqual([1, 0, 2]);
  });
});
