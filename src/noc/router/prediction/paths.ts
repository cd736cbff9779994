// Counts the paths through every input of a network by following its routing, with no simulation.
import { lowestBit } from '../../kernel/bits.ts';
import type { Wiring } from '../../kernel/wiring.ts';
import { Choices, type Routing } from '../../routing/routing.ts';

/** Pairs of terminals, times the route states in which a packet may set out. */
const MOST_ROUTES = 2 ** 22;

/** How many packets go from one terminal to another. */
export type Demand = (source: number, destination: number) => number;

export interface InputPaths {
  total: number;
  /** Those that begin here. */
  sent: number;
  /** By output. Where the routing gives a choice, paths split evenly, and keep off escapes. */
  readonly taken: number[];
  /** By the set of outputs that the routing allows them. */
  readonly byChoice: Map<number, number>;
  /** All of those sets together. */
  allowed: number;
}

/** A head in a channel and a route state, on its way to the destination that is being followed. */
interface Position {
  readonly input: number;
  readonly allowed: number;
  readonly outputs: readonly number[];
  /** Where each of those leads, unless that is the destination. */
  readonly next: readonly (Position | undefined)[];
  paths: number;
}

export function tooManyPaths(terminals: number, { startStates }: Routing): string | undefined {
  const most = Math.floor(Math.sqrt(MOST_ROUTES / startStates));
  return terminals <= most ? undefined : `to follow every route, which this routing allows up to ${most} nodes`;
}

/** The positions from which one destination is reached. */
class Approaches {
  /** Each comes after all that it leads to. */
  readonly positions: Position[] = [];
  private readonly known: Map<number, Position> = new Map();

  constructor(
    private readonly wiring: Wiring,
    private readonly routing: Routing,
    private readonly choices: Choices,
    private readonly destination: number,
  ) {}

  /** `port` receives the head. A terminal on the way relays it. */
  at(port: number, vc: number, state: number): Position | undefined {
    const { wiring } = this;
    if (port === wiring.terminalPort(this.destination)) return undefined;
    if (wiring.isTerminal(port)) return this.at(wiring.receiver[port], 0, state);
    const key = state * wiring.channels + ((port << wiring.vcShift) | vc);
    let position = this.known.get(key);
    if (position === undefined) {
      position = this.explore(port, vc, state);
      this.known.set(key, position);
      this.positions.push(position);
    }
    return position;
  }

  private explore(input: number, vc: number, state: number): Position {
    const { wiring, choices } = this;
    const router = wiring.routerOf[input];
    const first = wiring.firstPort[router];
    choices.count = 0;
    this.routing.route(router, input - first, vc, this.destination, state, choices);
    const hasOnlyEscapes = !choices.escape.subarray(0, choices.count).includes(0);
    const ways = [];
    let allowed = 0;
    for (let choice = 0; choice < choices.count; choice++) {
      allowed |= 1 << choices.port[choice];
      if (choices.escape[choice] && !hasOnlyEscapes) continue;
      ways.push({ output: choices.port[choice], vc: lowestBit(choices.vcs[choice]), state: choices.state[choice] });
    }
    const next = ways.map((way) => this.at(wiring.receiver[first + way.output], way.vc, way.state));
    return { input, allowed, outputs: ways.map(({ output }) => output), next, paths: 0 };
  }
}

function passOn({ allowed, outputs, next, paths }: Position, input: InputPaths): void {
  input.total += paths;
  input.allowed |= allowed;
  input.byChoice.set(allowed, (input.byChoice.get(allowed) ?? 0) + paths);
  for (const [way, onward] of next.entries()) {
    input.taken[outputs[way]] += paths / outputs.length;
    if (onward !== undefined) onward.paths += paths / outputs.length;
  }
}

/** By input. A terminal's packets to itself are left out. Ask `tooManyPaths` first. */
export function countPaths(wiring: Wiring, routing: Routing, demand: Demand): InputPaths[] {
  const { routers, terminals } = wiring.topology;
  const inputs = Array.from(wiring.routerOf, (router): InputPaths => {
    return { total: 0, sent: 0, taken: Array<number>(routers[router].ports).fill(0), byChoice: new Map(), allowed: 0 };
  });
  const choices = new Choices();
  for (let destination = 0; destination < terminals.length; destination++) {
    const approaches = new Approaches(wiring, routing, choices, destination);
    for (let source = 0; source < terminals.length; source++) {
      const paths = source === destination ? 0 : demand(source, destination) / routing.startStates;
      for (let drawn = 0; paths > 0 && drawn < routing.startStates; drawn++) {
        const start = approaches.at(wiring.terminalPort(source), 0, routing.start?.(source, destination) ?? drawn);
        if (start === undefined) continue;
        start.paths += paths;
        inputs[start.input].sent += paths;
      }
    }
    for (const position of approaches.positions.reverse()) passOn(position, inputs[position.input]);
  }
  return inputs;
}
