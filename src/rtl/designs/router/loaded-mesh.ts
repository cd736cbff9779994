// The thesis's experiment as one piece of hardware: a mesh whose nodes make their own uniform random traffic.
import { array, assign, concat, constant, type Module, module, mux, pack, type Value } from '../../index.ts';
import { xorshift } from '../basics.ts';
import { mesh, plainLayout } from './mesh.ts';
import { type FlitShape, type LinkShape, type RouterParameters, shapesOf, Way } from './parameters.ts';

const PACKET_FLITS = 4;
const CHANCE_BITS = 16;

type TotalsShape = { flits: number; checksum: number };
const TOTALS: TotalsShape = { flits: 32, checksum: 32 };

type NodePorts = {
  seed: number;
  ready: number;
  received: LinkShape;
  send: { valid: number; flit: FlitShape };
  totals: TotalsShape;
};

function trafficNode(width: number, height: number, load: number, parameters: RouterParameters): Module<NodePorts> {
  const { flit, link, goal } = shapesOf(parameters);
  const ports = {
    inputs: { seed: 32, ready: 1, received: link },
    outputs: { send: { valid: 1, flit }, totals: TOTALS },
  };
  return module('traffic_node', ports, ({ received, ...io }, m) => {
    const random = m.instance('random', xorshift);
    const now = m.register('now', 32);
    now.set(now.add(1));
    assign([random.reset, random.enable, random.seed], [now.eq(0), 1, io.seed]);
    const [low, high] = [random.out.slice(CHANCE_BITS - 1, 0), random.out.slice(31, CHANCE_BITS)];

    const [backlog, index] = [m.register('backlog', 32), m.register('index', Math.log2(PACKET_FLITS))];
    const creates = m.name('creates', low.lt(Math.round((load / PACKET_FLITS) * 2 ** CHANCE_BITS)));
    const goes = m.name('goes', io.send.valid.and(io.ready));
    backlog.set(backlog.add(creates.zeroExtend(32)).sub(goes.and(io.send.flit.tail).zeroExtend(32)));
    m.when(goes, () => index.set(index.add(1)));
    const below = (fraction: Value, limit: number): Value =>
      fraction
        .zeroExtend(32)
        .mul(limit)
        .slice(CHANCE_BITS + goal.x - 1, CHANCE_BITS);
    const header = pack({ x: below(high, width), y: below(low, height), exit: constant(Way.Local, goal.exit) });
    const head = m.name('head', index.eq(0));
    const data = mux(head, header.zeroExtend(flit.data), random.out.zeroExtend(flit.data));
    assign(io.send, { valid: backlog.any(), flit: { head, tail: index.all(), data } });

    const totals = m.register('sum', TOTALS);
    m.when(received.valid, () => {
      const rotated = concat(totals.checksum.slice(30, 0), totals.checksum.bit(31));
      totals.flits.set(totals.flits.add(1));
      totals.checksum.set(rotated.xor(received.flit.data.slice(31, 0)).add(now));
    });
    assign(io.totals, totals);
  });
}

/** `load` is in flits per node per cycle. Each node's checksum depends on the data and the cycle of every flit that it got. */
export function loadedMesh(
  width: number,
  height: number,
  load: number,
  parameters: RouterParameters,
): Module<{ totals: TotalsShape[] }> {
  const count = width * height;
  return module('loaded_mesh', { outputs: { totals: array(count, TOTALS) } }, (io, m) => {
    const network = m.instance('network', mesh(plainLayout(width, height), parameters));
    for (const [index, node] of m.instances('node', count, trafficNode(width, height, load, parameters)).entries()) {
      // Seeds that differ in few bits would give the nodes like numbers for a long while.
      node.seed.assign(Math.imul(index + 1, 0x9e3779b9));
      node.ready.assign(network.ready[index]);
      assign(node.received, network.received[index]);
      assign(network.send[index], node.send);
      assign(io.totals[index], node.totals);
    }
  });
}
