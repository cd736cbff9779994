// What gating must know of a routing before a run, found by following every route.
import { lowestBit } from '../kernel/bits.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { Choices, type Routing } from '../routing/routing.ts';

/** Positions of a packet: enough for a 16x16 mesh, in a fraction of a second. */
const BUDGET = 400_000;

/** A head in the port `port`, and where it may go from there. Terminals are left out. */
interface Position {
  readonly port: number;
  readonly onward: Position[];
}

/** Every position on the way to a terminal. A packet takes the first of the VCs that it may. */
function positionsTo(destination: number, wiring: Wiring, routing: Routing): Position[] {
  const choices = new Choices();
  const found = new Map<number, Position & { channel: number; state: number }>();
  const reach = (channel: number, state: number): Position => {
    const key = state * wiring.channels + channel;
    const position = found.get(key) ?? { port: channel >> wiring.vcShift, channel, state, onward: [] };
    found.set(key, position);
    return position;
  };
  for (let port = wiring.routerPorts; port < wiring.ports && found.size < BUDGET; port++) {
    const own = routing.start?.(port - wiring.routerPorts, destination);
    for (let drawn = 0; drawn < routing.startStates; drawn++)
      reach(wiring.receiver[port] << wiring.vcShift, own ?? drawn);
  }
  for (const { port, channel, state, onward } of found.values()) {
    if (found.size > BUDGET) break;
    const router = wiring.routerOf[port];
    choices.count = 0;
    routing.route(router, port - wiring.firstPort[router], channel & wiring.vcBits, destination, state, choices);
    for (let choice = 0; choice < choices.count; choice++) {
      const receiver = wiring.receiver[wiring.firstPort[router] + choices.port[choice]];
      if (wiring.isTerminal(receiver)) continue;
      onward.push(reach((receiver << wiring.vcShift) | lowestBit(choices.vcs[choice]), choices.state[choice]));
    }
  }
  return [...found.values()];
}

/** Whether a packet can ever choose its way. On a large chip, this looks only at the routes to a few terminals. */
export function offersChoices(wiring: Wiring, routing: Routing): boolean {
  for (
    let destination = 0, left = BUDGET / 8;
    destination < wiring.topology.terminals.length && left > 0;
    destination++
  ) {
    const positions = positionsTo(destination, wiring, routing);
    if (positions.some(({ onward }) => onward.length > 1)) return true;
    left -= positions.length;
  }
  return false;
}

/**
 * For each input between routers, the inputs two hops on that a packet can reach from it and that `counts`. Undefined
 * if there are too many routes to follow.
 */
export function twoHopReach(
  wiring: Wiring,
  routing: Routing,
  counts: (port: number) => boolean,
  budget: number = BUDGET,
): Map<number, Set<number>> | undefined {
  const terminals = wiring.topology.terminals.length;
  const reach = new Map<number, Set<number>>();
  for (let destination = 0; destination < terminals; destination++) {
    const positions = positionsTo(destination, wiring, routing);
    if (destination === 0 && positions.length * terminals > budget) return undefined;
    for (const { port, onward } of positions) {
      if (wiring.isTerminal(wiring.sender[port])) continue;
      const reached = reach.get(port) ?? new Set();
      reach.set(port, reached);
      for (const next of onward) for (const last of next.onward) if (counts(last.port)) reached.add(last.port);
    }
  }
  return reach;
}
