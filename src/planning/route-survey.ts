// Follows a network's routes without simulating it.
import { greatest, sum, sumOf } from '../base/numbers.ts';
import { Id } from '../noc/kernel/flit.ts';
import { Wiring } from '../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { routeWalker } from '../noc/routing/route-walker.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';

/** Gives the links from one terminal to another. Where the routing has choices, it takes the first. */
export function routeFollower({
  topology,
  routing,
  vcs,
}: NetworkPlan): (source: number, destination: number) => number[] {
  const wiring = new Wiring(topology, vcs);
  const walk = routeWalker(wiring, routing, () => 0);
  const linkInto = new Int32Array(wiring.ports).fill(Id.None);
  for (const [link, { to, toPort }] of topology.links.entries()) linkInto[wiring.firstPort[to] + toPort] = link;
  return (source, destination) =>
    walk(source, destination, routing.start?.(source, destination) ?? 0)
      .map((port) => linkInto[port])
      .filter((link) => link !== Id.None);
}

export interface Survey {
  /** Volume times links crossed. */
  readonly cost: number;
  /** Links crossed, weighted by volume. */
  readonly meanLinks: number;
  /** The volume on the busiest link. */
  readonly largestLoad: number;
  /** By link. */
  readonly loads: Float64Array;
}

/** `flows` join terminals. */
export function surveyRoutes(network: NetworkPlan, flows: readonly Flow[]): Survey {
  const follow = routeFollower(network);
  const loads = new Float64Array(network.topology.links.length);
  for (const { source, destination, volume } of flows) {
    for (const link of follow(source, destination)) loads[link] += volume;
  }
  const cost = sum(loads);
  const meanLinks = cost / sumOf(flows, ({ volume }) => volume);
  return { cost, meanLinks, largestLoad: greatest(loads), loads };
}

/** One flow for each pair of different ends, heaviest first, and then by source and destination. */
export function mergedFlows(flows: readonly Flow[]): Flow[] {
  const merged = new Map<string, Flow>();
  for (const { source, destination, volume } of flows) {
    const pair = `${source} ${destination}`;
    if (source !== destination)
      merged.set(pair, { source, destination, volume: volume + (merged.get(pair)?.volume ?? 0) });
  }
  return [...merged.values()].sort((a, b) => b.volume - a.volume || byEnds(a, b));
}

export function byEnds(a: Flow, b: Flow): number {
  return a.source - b.source || a.destination - b.destination;
}
