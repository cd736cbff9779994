import { allPairs } from '../../../src/experiments/studies/shared/all-pairs.ts';
import { Wiring } from '../../../src/noc/kernel/wiring.ts';
import { Choices } from '../../../src/noc/routing/routing.ts';
import { floorplanOf, wirePitches } from '../../../src/noc/topology/floorplan.ts';

export function pairsOf(nodes) {
  const all = Array.from({ length: nodes }, (_, node) => node);
  return all.flatMap((source) => all.filter((other) => other !== source).map((other) => [source, other]));
}

/** Gives a function from two nodes to the routers on the routing's first choices, each with its input and output. */
export function walker({ topology, routing, vcs }) {
  const wiring = new Wiring(topology, vcs);
  const choices = new Choices();
  return (source, destination) => {
    const steps = [];
    let [port, vc] = [wiring.receiver[wiring.terminalPort(source)], 0];
    let state = routing.start?.(source, destination) ?? 0;
    while (port !== wiring.terminalPort(destination)) {
      if (wiring.isTerminal(port)) port = wiring.receiver[port];
      const router = wiring.routerOf[port];
      const input = port - wiring.firstPort[router];
      choices.count = 0;
      routing.route(router, input, vc, destination, state, choices);
      steps.push({ router, input, output: choices.port[0] });
      [state, vc] = [choices.state[0], Math.log2(choices.vcs[0] & -choices.vcs[0])];
      port = wiring.receiver[wiring.firstPort[router] + choices.port[0]];
    }
    return steps;
  };
}

export const wireLength = (topology) => wirePitches(floorplanOf(topology));

export const energyOfAllPairs = (given) => allPairs(given).energy;
