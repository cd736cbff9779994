// Which pairs of nodes load a link. The flows are counted in the run, and their paths are asked of the routing.
import { Random } from '../../base/random.ts';
import { StateRegistry } from '../../base/state.ts';
import { lowestBit } from '../../noc/kernel/bits.ts';
import { Wiring } from '../../noc/kernel/wiring.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { Choices } from '../../noc/routing/routing.ts';

/** Where the routing offers a choice, a flow is shared among this many paths drawn at random. */
const SAMPLED_PATHS = 8;

export interface Flow {
  readonly source: number;
  readonly destination: number;
  readonly flits: number;
}

export interface LinkFlows {
  /** For each link that was asked about, heaviest first. */
  readonly flows: Flow[][];
  /** False if some flow had more than one path, so that its share of a link is an estimate. */
  readonly exact: boolean;
}

class PathFinder {
  readonly wiring: Wiring;
  /** Whether the last path was one of several. */
  hadChoice: boolean = false;
  private readonly choices: Choices = new Choices();
  private readonly random: Random = new Random(0, new StateRegistry());

  constructor(private readonly plan: NetworkPlan) {
    this.wiring = new Wiring(plan.topology, plan.routedVcs);
  }

  /** The ports at which a packet of this flow arrives. */
  path({ source, destination }: Flow): number[] {
    const { wiring, choices, random } = this;
    const { routing } = this.plan;
    const ports: number[] = [];
    let port = wiring.receiver[wiring.terminalPort(source)];
    let state = routing.start?.(source, destination) ?? random.below(routing.startStates);
    let vc = 0;
    this.hadChoice = routing.startStates > 1;
    while (port !== wiring.terminalPort(destination)) {
      // A terminal on the way relays the packet.
      if (wiring.isTerminal(port)) port = wiring.receiver[port];
      const router = wiring.routerOf[port];
      choices.count = 0;
      routing.route(router, port - wiring.firstPort[router], vc, destination, state, choices);
      const choice = random.below(choices.count);
      for (let other = 1; other < choices.count; other++) this.hadChoice ||= choices.port[other] !== choices.port[0];
      port = wiring.receiver[wiring.firstPort[router] + choices.port[choice]];
      state = choices.state[choice];
      vc = lowestBit(choices.vcs[choice]);
      ports.push(port);
    }
    return ports;
  }
}

/** `links` are places in the topology's list. */
export function flowsOnLinks(plan: NetworkPlan, flows: Iterable<Flow>, links: readonly number[]): LinkFlows {
  const finder = new PathFinder(plan);
  const ports = links.map((link) => {
    const { to, toPort } = plan.topology.links[link];
    return finder.wiring.firstPort[to] + toPort;
  });
  const found = links.map((): Flow[] => []);
  let exact = true;
  for (const flow of flows) {
    const paths = [finder.path(flow)];
    if (finder.hadChoice) {
      exact = false;
      while (paths.length < SAMPLED_PATHS) paths.push(finder.path(flow));
    }
    for (const [index, port] of ports.entries()) {
      const share = paths.filter((path) => path.includes(port)).length / paths.length;
      if (share > 0) found[index].push({ ...flow, flits: share * flow.flits });
    }
  }
  const heaviestFirst = (a: Flow, b: Flow): number =>
    b.flits - a.flits || a.source - b.source || a.destination - b.destination;
  return { flows: found.map((each) => each.sort(heaviestFirst)), exact };
}
