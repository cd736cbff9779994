// A topology, its routing and a traffic pattern, in plain JavaScript.
//   manymips traffic --plugin hypercube.js --size 8x8 --topology hypercube --pattern bit-flips --set pattern.bits=3
import { definePlugin, InputError, integer, vcClass } from 'manymips';

const range = (length) => Array.from({ length }, (_, index) => index);

function bitsOf(nodes) {
  if (Number.isInteger(Math.log2(nodes))) return Math.log2(nodes);
  throw new InputError(`${nodes} nodes are no power of two. Use a size such as 8x8.`);
}

/** Port d of a router leads to the router whose number differs in bit d. Its terminals have the ports after those. */
const hypercube = {
  name: 'hypercube',
  summary: 'Each router is joined to those whose numbers differ from its own in one bit',
  settings: {},
  routing: 'e-cube',
  build(shape, controllers) {
    const nodes = shape.reduce((product, length) => product * length);
    const bits = bitsOf(nodes);
    const ports = bits + Math.ceil((nodes + controllers) / nodes);
    return {
      shape,
      radix: bits + 1,
      routers: range(nodes).map((node) => ({ ports, position: [node % shape[0], Math.floor(node / shape[0])] })),
      links: range(nodes).flatMap((from) =>
        range(bits).map((bit) => ({ from, fromPort: bit, to: from ^ (1 << bit), toPort: bit, cycles: 1 })),
      ),
      terminals: range(nodes + controllers).map((at) => ({ router: at % nodes, port: bits + Math.floor(at / nodes) })),
      isHypercube: true,
    };
  },
};

const eCube = {
  name: 'e-cube',
  summary: 'Through a hypercube, the lowest differing bit first',
  settings: {},
  topology: 'hypercube',
  unmetNeed: (topology) => (topology.isHypercube ? undefined : 'a hypercube'),
  safeVcs: () => 1,
  build(topology, vcs) {
    const anyVc = vcClass(vcs, 1, 0);
    return {
      startStates: 1,
      route(router, _input, _vc, destination, state, choices) {
        const goal = topology.terminals[destination];
        const differing = router ^ goal.router;
        choices.add(differing === 0 ? goal.port : Math.log2(differing & -differing), anyVc, state);
      },
    };
  },
};

const bitFlips = {
  name: 'bit-flips',
  summary: "To the node whose number is the source's with some bits flipped at random",
  settings: { bits: integer(2, { min: 1, max: 16 }, 'How many flips. A bit may be flipped back.') },
  create({ nodes }, { bits }) {
    const width = bitsOf(nodes);
    return (source, random) => range(bits).reduce((node) => (node ^ (1 << random.below(width))) % nodes, source);
  },
};

export default definePlugin({ topologies: [hypercube], routing: [eCube], patterns: [bitFlips] });
