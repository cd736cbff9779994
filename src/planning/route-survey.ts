// Follows a network's routes without simulating it.
import { greatest, sum, sumOf } from '../base/numbers.ts';
import { lowestBit } from '../noc/kernel/bits.ts';
import { Id } from '../noc/kernel/flit.ts';
import { Wiring } from '../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../noc/plan.ts';
import { Choices } from '../noc/routing/routing.ts';
import type { Flow } from '../noc/traffic/task-graph.ts';

/** Gives the links from one terminal to another. Where the routing has choices, it takes the first. */
export function routeFollower({
  topology,
  routing,
  vcs,
}: NetworkPlan): (source: number, destination: number) => number[] {
  const wiring = new Wiring(topology, vcs);
  const choices = new Choices();
  const linkInto = new Int32Array(wiring.ports).fill(Id.None);
  for (const [link, { to, toPort }] of topology.links.entries()) linkInto[wiring.firstPort[to] + toPort] = link;
  return (source, destination) => {
    const links: number[] = [];
    let state = routing.start?.(source, destination) ?? 0;
    let vc = 0;
    for (let port = wiring.receiver[wiring.terminalPort(source)]; port !== wiring.terminalPort(destination); ) {
      // A terminal on the way relays the packet back to its router.
      if (wiring.isTerminal(port)) port = wiring.receiver[port];
      const router = wiring.routerOf[port];
      choices.count = 0;
      routing.route(router, port - wiring.firstPort[router], vc, destination, state, choices);
      port = wiring.receiver[wiring.firstPort[router] + choices.port[0]];
      vc = lowestBit(choices.vcs[0]);
      state = choices.state[0];
      if (linkInto[port] !== Id.None) links.push(linkInto[port]);
    }
    return links;
  };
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
