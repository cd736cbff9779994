// Any connected graph. The command line fills these settings from the file that `topology.file` names.
import * as z from 'zod';
import { InputError } from '../../base/errors.ts';
import { ItemError, list, wholeNumbers } from '../../base/lists.ts';
import { indices } from '../../base/numbers.ts';
import { integer, numberFromText } from '../../base/setting-types.ts';
import { MOST_NODES } from '../size.ts';
import { type Connection, layOutGraph } from './graph-layout.ts';
import { type GridValues, linkCycles } from './grid.ts';
import { distancesFrom, neighboursOf, type Topology, type TopologyDesign } from './topology.ts';

const MOST_ROUTERS = 2 * MOST_NODES;
const [LINKS, NODES, POSITIONS] = ['topology.links', 'topology.nodes', 'topology.positions'];

interface GraphValues extends GridValues {
  routers: number;
  links: number[][];
  nodes: number[];
  positions: number[][];
}

/** Unless it is stated, the routers are those that are named, counting from 0 as far as the first that is not. */
function countRouters({ routers, links, nodes }: GraphValues): number {
  if (links.length + nodes.length + routers === 0) {
    throw new InputError('a graph needs its links. Name their file with --set topology.file=FILE.');
  }
  if (routers > 0) return routers;
  const named = new Set([...links.flatMap((link) => link.slice(0, 2)), ...nodes]);
  let count = 0;
  while (named.has(count)) count++;
  if (count === 0) throw new ItemError(LINKS, undefined, 'the graph has no router 0. Number the routers from 0.');
  return count;
}

function unknownRouter(router: number, count: number): string {
  return `router ${router}, which is unknown. The routers are numbered from 0 to ${count - 1}, with no gap.`;
}

function connectionsOf(values: GraphValues, routers: number): Connection[] {
  const seen = new Set<number>();
  return values.links.map(([a, b, cycles = values.linkCycles, cyclesBack = cycles], index) => {
    const refusal = (reason: string): ItemError => new ItemError(LINKS, index, `the link ${a}-${b} ${reason}`);
    const pair = Math.min(a, b) * routers + Math.max(a, b);
    if (Math.max(a, b) >= routers) throw refusal(`names ${unknownRouter(Math.max(a, b), routers)}`);
    if (a === b) throw refusal('joins a router to itself. Remove it.');
    if (seen.has(pair)) throw refusal('is there twice. List it once: a link runs both ways.');
    if (!linkCycles.safeParse(Math.max(cycles, cyclesBack)).success)
      throw refusal('is too slow. Give it up to 64 cycles.');
    seen.add(pair);
    return { a, b, cycles, cyclesBack };
  });
}

function routersOfNodes({ nodes }: GraphValues, routers: number): number[] {
  const stray = nodes.findIndex((router) => router >= routers);
  if (stray >= 0) throw new ItemError(NODES, stray, `node ${stray} is at ${unknownRouter(nodes[stray], routers)}`);
  return nodes.length > 0 ? nodes : indices(routers);
}

function positionsOf({ positions }: GraphValues, routers: number): number[][] {
  if (positions.length === routers) return positions;
  if (positions.length > 0) {
    const reason = `there are ${positions.length} positions for ${routers} routers. Give one for each, or none.`;
    throw new ItemError(POSITIONS, undefined, reason);
  }
  const width = Math.ceil(Math.sqrt(routers));
  return Array.from({ length: routers }, (_, router) => [router % width, Math.floor(router / width)]);
}

function requireConnected(topology: Topology, { links, nodes }: GraphValues): void {
  const cutOff = distancesFrom(neighboursOf(topology), 0).indexOf(-1);
  if (cutOff < 0) return;
  const reason = `the graph is disconnected: no path leads from router 0 to router ${cutOff}. Add a link between the two parts.`;
  const link = links.findIndex(([a, b]) => a === cutOff || b === cutOff);
  if (link < 0 && nodes.includes(cutOff)) throw new ItemError(NODES, nodes.indexOf(cutOff), reason);
  throw new ItemError(LINKS, link < 0 ? undefined : link, reason);
}

const routerNumber = z.preprocess((item) => (typeof item === 'string' ? numberFromText(item) : item), z.int().min(0));

export const graph: TopologyDesign<GraphValues> = {
  name: 'graph',
  summary: "Any connected graph, from topology.file: ours, a list of links, or BookSim's anynet",
  routing: 'up-down',
  settings: {
    linkCycles,
    routers: integer(0, { min: 0, max: MOST_ROUTERS }, 'The number of routers; 0 counts those that are named.'),
    links: list(wholeNumbers(2, 4), {
      help: 'The links, each of which runs both ways. topology.file reads them from a file.',
      accepts: 'two routers each, as in [0, 1], then perhaps the cycles there and the cycles back',
    }),
    nodes: list(routerNumber, {
      help: 'The router of each node; by default, each router has one.',
      accepts: 'routers',
    }),
    positions: list(z.array(z.number().min(0).max(MOST_ROUTERS)).min(2).max(3), {
      help: 'Where each router lies, in node pitches; by default, in rows.',
      accepts: '[x, y] or [x, y, tier]',
    }),
  },
  nodesOf: (values): number => values.nodes.length || countRouters(values),
  build(size, controllers, values): Topology {
    const routers = countRouters(values);
    if (routers > MOST_ROUTERS) throw new ItemError(LINKS, undefined, `a graph has at most ${MOST_ROUTERS} routers.`);
    const connections = connectionsOf(values, routers);
    const routerOfNode = routersOfNodes(values, routers);
    const positions = positionsOf(values, routers);
    const topology = layOutGraph({ shape: size, positions, connections, routerOfNode }, controllers);
    requireConnected(topology, values);
    return topology;
  },
};
