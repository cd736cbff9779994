// Coppola and others, "Spidergon: A Novel On-Chip Communication Network": a ring in which each router is also joined to
// the one opposite.
import { InputError } from '../../base/errors.ts';
import { indices, product } from '../../base/numbers.ts';
import { type Connection, layOutGraph } from './graph-layout.ts';
import { type GridValues, linkCycles } from './grid.ts';
import type { Topology, TopologyDesign } from './topology.ts';

const FEWEST_NODES = 4;

function sizeFor(nodes: number): number[] {
  return [Math.max(FEWEST_NODES, nodes + (nodes % 2))];
}

/** Opposite routers lie side by side as the rungs of a ladder, which winds to and fro across a near-square chip. */
function positionOf(router: number, nodes: number): number[] {
  const width = Math.min(nodes / 2, Math.ceil(Math.sqrt(nodes)));
  const [rung, side] = [router % (nodes / 2), router < nodes / 2 ? 0 : 1];
  const [along, pass] = [rung % width, Math.floor(rung / width)];
  return pass % 2 === 0 ? [along, 2 * pass + side] : [width - 1 - along, 2 * pass + 1 - side];
}

export const spidergon: TopologyDesign<GridValues> = {
  name: 'spidergon',
  summary: 'A ring of an even number of nodes, each also joined to the one opposite',
  routing: 'across-first',
  settings: { linkCycles },
  sizeFor,
  build(size, controllers, { linkCycles: cycles }): Topology {
    const nodes = product(size);
    if (nodes !== sizeFor(nodes)[0]) {
      const rule = `a spidergon has an even number of nodes from ${FEWEST_NODES} up`;
      throw new InputError(`size ${size.join('x')} does not fit: ${rule}. Make it ${sizeFor(nodes)}.`);
    }
    const routers = indices(nodes);
    const join = (a: number, ahead: number): Connection => ({ a, b: (a + ahead) % nodes, cycles, cyclesBack: cycles });
    const ring = routers.map((router) => join(router, 1));
    const across = routers.slice(0, nodes / 2).map((router) => join(router, nodes / 2));
    const positions = routers.map((router) => positionOf(router, nodes));
    return layOutGraph(
      { shape: [nodes], positions, connections: [...ring, ...across], routerOfNode: routers },
      controllers,
    );
  },
};
