import { product } from '../base/numbers.ts';
import { routerName, type Topology } from '../noc/topology/topology.ts';
import type { Scene } from './protocol.ts';

/** For where it is plain that a router is meant. */
export function routerLabel({ routers }: Topology, router: number): string {
  return routerName(routers[router]).replace(/^router /, '');
}

export function terminalName({ nodeOfRank, topology }: Scene, terminal: number): string {
  if (terminal >= product(topology.shape)) return 'memory';
  const rank = nodeOfRank.indexOf(terminal);
  return rank < 0 ? `node ${terminal}` : `rank ${rank}`;
}
