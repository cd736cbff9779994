// Virtual output queues: a packet's queue in a router follows from the output by which it will leave, so the route is
// worked out one hop ahead. Any queue is as safe from deadlock as the VC of the routing that it stands for.
import { InputError } from '../../base/errors.ts';
import { product } from '../../base/numbers.ts';
import { Random } from '../../base/random.ts';
import { StateRegistry } from '../../base/state.ts';
import { bitRange, lowestBit } from '../kernel/bits.ts';
import { staysInOrder } from '../kernel/endpoints.ts';
import { Id } from '../kernel/flit.ts';
import type { QueueMap } from '../kernel/queue-map.ts';
import type { Site } from '../kernel/site.ts';
import { Wiring } from '../kernel/wiring.ts';
import { Choices, type Routing, type RoutingDesign } from '../routing/routing.ts';
import { routerName, type Topology } from '../topology/topology.ts';

/** The queues of a port are numbered by class, then by output, then by lane. */
export interface QueueLayout {
  /** The VCs that the routing sees. */
  readonly classes: number;
  readonly outputs: number;
  readonly lanes: number;
}

const FIRST_LANE = 'a'.charCodeAt(0);

/** The outputs that an input has queues for: all but its own. A port for a memory controller shares another's. */
export function outputsPerInput({ routers, terminals, shape, radix }: Topology): number {
  const ports = routers.map((router) => router.ports);
  for (const { router } of terminals.slice(product(shape))) ports[router]--;
  return ports.reduce((most, count) => Math.max(most, count), Math.max(2, radix)) - 1;
}

export function outputQueues({ wiring, routing, packets }: Site, { classes, outputs, lanes }: QueueLayout): QueueMap {
  const { routerOf, firstPort, routerPorts } = wiring;
  const { ordered } = routing;
  const choices = new Choices();
  const allLanes = bitRange(0, lanes);
  const classOf = Uint8Array.from({ length: wiring.vcs }, (_, queue) => Math.floor(queue / (outputs * lanes)));

  /** A packet that turns back has no queue of its own, and shares the next output's. */
  const outputAt = (port: number, vc: number, packet: number, state: number): number => {
    const router = routerOf[port];
    const input = port - firstPort[router];
    choices.count = 0;
    routing.route(router, input, vc, packets.destination[packet], state, choices);
    const output = choices.port[0];
    return (output > input ? output - 1 : output) % outputs;
  };

  return {
    vcOf: (queue) => classOf[queue],
    nameOf(input, queue): string {
      const place = Math.floor(queue / lanes) % outputs;
      const lane = lanes === 1 ? '' : String.fromCharCode(FIRST_LANE + (queue % lanes));
      return `${classes === 1 ? '' : classOf[queue]}→${place < input ? place : place + 1}${lane}`;
    },
    queuesFor(receiver, vcs, packet, state): number {
      const usable = staysInOrder(ordered, packets, packet) ? 1 : allLanes;
      let queues = 0;
      for (let rest = vcs; rest !== 0; rest &= rest - 1) {
        const vc = lowestBit(rest);
        const output = receiver < routerPorts ? outputAt(receiver, vc, packet, state) : 0;
        queues |= usable << ((vc * outputs + output) * lanes);
      }
      return queues;
    },
  };
}

/** A choice that so many routes never meet does no harm: the packet would only wait in another output's queue. */
const ROUTES_TRIED = 2048;

/** A router at which a packet has a choice of ways on, or `Id.None`. */
function firstFork(wiring: Wiring, routing: Routing, source: number, destination: number, start: number): number {
  const choices = new Choices();
  let [port, vc, state] = [wiring.receiver[wiring.terminalPort(source)], 0, start];
  for (let hops = 0; hops < wiring.routerPorts && port !== Id.None && !wiring.isTerminal(port); hops++) {
    const router = wiring.routerOf[port];
    choices.count = 0;
    routing.route(router, port - wiring.firstPort[router], vc, destination, state, choices);
    if (choices.port.subarray(0, choices.count).some((output) => output !== choices.port[0])) return router;
    port = wiring.receiver[wiring.firstPort[router] + choices.port[0]];
    [vc, state] = [lowestBit(choices.vcs[0]), choices.state[0]];
  }
  return Id.None;
}

export function requireFixedRoutes(name: string, topology: Topology, design: RoutingDesign, routing: Routing): void {
  if (routing.selection === undefined) return;
  const wiring = new Wiring(topology, 1);
  const random = new Random(0, new StateRegistry('routes'));
  for (let tried = 0; tried < ROUTES_TRIED; tried++) {
    const [source, destination] = [0, 1].map(() => random.below(topology.terminals.length));
    const start = routing.start?.(source, destination) ?? random.below(routing.startStates);
    const fork = firstFork(wiring, routing, source, destination, start);
    if (fork === Id.None) continue;
    const choice = `${design.name} routing leaves a choice of outputs, as at ${routerName(topology.routers[fork])}`;
    const fixed = topology.grid === undefined ? '--routing up-down --set routing.paths=random' : '--routing xy';
    const remedy = 'paths' in design.settings ? '--set routing.paths=random' : fixed;
    throw new InputError(
      `${name} must know a packet's route one hop ahead, and ${choice}. Use ${remedy}, or --router ibr3.`,
    );
  }
}
