// Follows a packet's route through the routing alone, with no buffers and no time.
import { lowestBit } from '../kernel/bits.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { Choices, type Routing } from './routing.ts';

/** Gives the ports at which a packet arrives, if it sets out in the route state `start`. The last is its destination's. */
export type RouteWalker = (source: number, destination: number, start: number) => number[];

/** `pick` gives the place of the choice to take at each router. */
export function routeWalker(wiring: Wiring, routing: Routing, pick: (choices: Choices) => number): RouteWalker {
  const choices = new Choices();
  return (source, destination, start) => {
    const ports: number[] = [];
    let port = wiring.receiver[wiring.terminalPort(source)];
    let state = start;
    let vc = 0;
    while (port !== wiring.terminalPort(destination)) {
      // A terminal on the way relays the packet back to its router.
      if (wiring.isTerminal(port)) port = wiring.receiver[port];
      const router = wiring.routerOf[port];
      choices.count = 0;
      routing.route(router, port - wiring.firstPort[router], vc, destination, state, choices);
      const choice = pick(choices);
      port = wiring.receiver[wiring.firstPort[router] + choices.port[choice]];
      state = choices.state[choice];
      vc = lowestBit(choices.vcs[choice]);
      ports.push(port);
    }
    return ports;
  };
}
