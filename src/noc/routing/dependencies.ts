// The deadlock check before a run. It follows every route from every terminal, and looks for a circle among the
// channels that a packet can hold while it waits for another (Dally and Seitz). Where a routing has escapes, only
// waits from one escape channel to another count, direct or by way of other channels (Duato).
import { membersOf } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { routerName } from '../topology/topology.ts';
import { Choices, type Routing } from './routing.ts';

export type Dependencies =
  | { readonly verdict: 'acyclic' }
  | { readonly verdict: 'cyclic'; readonly circle: string }
  | { readonly verdict: 'too many' };

/** A packet's head in a channel, on its way to the destination that is being followed. */
interface Position {
  readonly channel: number;
  readonly state: number;
  /** Its vertex in the graph: the channel itself if waits for that count, or else a number of its own. */
  readonly vertex: number;
}

/** For each vertex, those that a packet in it may wait for. A vertex below `wiring.channels` is that channel. */
export type Waits = ReadonlyMap<number, ReadonlySet<number>>;

/** The terminals that send to a terminal. */
export type SourcesOf = (destination: number) => readonly number[];

/** Some circle that `starts` lead to in a directed graph, by a depth-first search that keeps its own stack. */
export function findCircle(
  starts: Iterable<number>,
  successorsOf: (vertex: number) => Iterable<number>,
): number[] | undefined {
  const finished = new Set<number>();
  const onPath = new Set<number>();
  const path: { vertex: number; untried: Iterator<number> }[] = [
    { vertex: Id.None, untried: starts[Symbol.iterator]() },
  ];
  while (path.length > 0) {
    const { vertex, untried } = path[path.length - 1];
    const { done, value: next } = untried.next();
    if (done) {
      path.pop();
      onPath.delete(vertex);
      finished.add(vertex);
    } else if (onPath.has(next)) {
      const vertices = path.map((step) => step.vertex);
      return vertices.slice(vertices.indexOf(next));
    } else if (!finished.has(next)) {
      onPath.add(next);
      path.push({ vertex: next, untried: successorsOf(next)[Symbol.iterator]() });
    }
  }
  return undefined;
}

class DependencyGraph {
  /** Whether every position so far had an escape, on VCs that were used for nothing else. */
  escapesAreSound: boolean = true;
  readonly edges: Map<number, Set<number>> = new Map();
  private readonly choices: Choices = new Choices();
  private escapeVcs: number = 0;
  private otherVcs: number = 0;
  private vertices: number;
  private readonly terminals: readonly number[];

  /** With `sourcesOf`, only those flows are followed, and the channel in which a packet sets out counts too. */
  constructor(
    private readonly wiring: Wiring,
    private readonly routing: Routing,
    private readonly onlyEscapes: boolean,
    private budget: number,
    private readonly sourcesOf?: SourcesOf,
  ) {
    this.terminals = [...wiring.topology.terminals.keys()];
    this.vertices = wiring.channels;
  }

  /** Looks for a circle each time the destinations have doubled, since a few of them usually close one. */
  check(): Dependencies {
    const terminals = this.wiring.topology.terminals.length;
    for (let followed = 1; followed <= terminals; followed++) {
      const isComplete = this.followRoutesTo(followed - 1);
      if (isComplete && followed < terminals && (followed & (followed - 1)) !== 0) continue;
      const vertices = findCircle(this.edges.keys(), (vertex) => this.edges.get(vertex) ?? []);
      const circle = vertices?.filter((vertex) => vertex < this.wiring.channels);
      if (circle !== undefined) return { verdict: 'cyclic', circle: this.wiring.describeCircle(circle) };
      if (!isComplete) return { verdict: 'too many' };
    }
    return { verdict: 'acyclic' };
  }

  /** Returns false if the budget ran out. */
  followAll(): boolean {
    return this.terminals.every((destination) => this.followRoutesTo(destination));
  }

  private followRoutesTo(destination: number): boolean {
    const { wiring } = this;
    const seen = new Map<number, Position>();
    for (const start of this.starts(destination)) {
      const pending = [start];
      for (let from = pending.pop(); from !== undefined; from = pending.pop()) {
        if (this.budget-- <= 0) return false;
        for (const { channel, state, counts } of this.stepsFrom(from, destination)) {
          const key = state * wiring.channels + channel;
          if (wiring.isTerminal(wiring.sender[channel >> wiring.vcShift])) {
            // A relayed packet holds nothing while it waits to set out again.
            const restart = this.setOut(channel, state);
            if (!seen.has(key)) pending.push(restart);
            seen.set(key, restart);
            continue;
          }
          let to = seen.get(key);
          if (to === undefined) {
            to = { channel, state, vertex: counts ? channel : this.vertices++ };
            seen.set(key, to);
            pending.push(to);
          }
          if (from.vertex !== Id.None)
            this.edges.set(from.vertex, (this.edges.get(from.vertex) ?? new Set()).add(to.vertex));
        }
      }
    }
    return true;
  }

  private setOut(channel: number, state: number): Position {
    return { channel, state, vertex: this.sourcesOf === undefined ? Id.None : channel };
  }

  private *starts(destination: number): Generator<Position> {
    const { wiring } = this;
    const { ordered } = this.routing;
    const sources = this.sourcesOf?.(destination) ?? this.terminals;
    const firstChannelOf = (source: number): number => wiring.receiver[wiring.terminalPort(source)] << wiring.vcShift;
    if (ordered !== undefined) for (const source of sources) yield this.setOut(firstChannelOf(source), ordered.state);
    for (let drawn = 0; drawn < this.routing.startStates; drawn++) {
      for (const source of sources) {
        const state = this.routing.start?.(source, destination) ?? drawn;
        for (let vc = 0; vc < wiring.vcs; vc++) yield this.setOut(firstChannelOf(source) | vc, state);
      }
    }
  }

  /** The channels of routers that a head may enter next, directly or by way of a terminal that relays it. */
  private stepsFrom(
    { channel, state }: Position,
    destination: number,
  ): { channel: number; state: number; counts: boolean }[] {
    const { wiring, choices } = this;
    const port = channel >> wiring.vcShift;
    const router = wiring.routerOf[port];
    choices.count = 0;
    this.routing.route(router, port - wiring.firstPort[router], channel & wiring.vcBits, destination, state, choices);
    if (choices.count === 0) throw this.badRoute(router, destination, 'no choice');
    const steps = [];
    const restarts = [];
    for (let choice = 0; choice < choices.count; choice++) {
      const receiver = this.receiverOf(choice, router, destination);
      if (receiver === wiring.terminalPort(destination)) continue;
      if (wiring.isTerminal(receiver)) {
        const first = wiring.receiver[receiver] << wiring.vcShift;
        for (let vc = 0; vc < wiring.vcs; vc++)
          restarts.push({ channel: first | vc, state: choices.state[choice], counts: false });
        continue;
      }
      const counts = !this.onlyEscapes || choices.escape[choice] === 1;
      if (counts) this.escapeVcs |= choices.vcs[choice];
      else this.otherVcs |= choices.vcs[choice];
      for (const vc of membersOf(choices.vcs[choice])) {
        steps.push({ channel: (receiver << wiring.vcShift) | vc, state: choices.state[choice], counts });
      }
    }
    const lacksEscape = steps.length > 0 && !steps.some(({ counts }) => counts);
    if (lacksEscape || (this.escapeVcs & this.otherVcs) !== 0) this.escapesAreSound = false;
    return [...steps, ...restarts];
  }

  private receiverOf(choice: number, router: number, destination: number): number {
    const { wiring, choices } = this;
    const [port, vcs] = [choices.port[choice], choices.vcs[choice]];
    const exists = this.routing.borrowsOutputs || (port >= 0 && port < wiring.topology.routers[router].ports);
    const receiver = exists ? wiring.receiver[wiring.firstPort[router] + port] : Id.None;
    const isAstray = wiring.isTerminal(receiver) && receiver !== wiring.terminalPort(destination);
    if (receiver === Id.None || (isAstray && this.routing.relayCycles === undefined)) {
      throw this.badRoute(router, destination, `port ${port}, which does not lead there`);
    }
    if (vcs === 0 || (vcs & ~wiring.allVcs) !== 0) throw this.badRoute(router, destination, 'VCs that do not exist');
    return receiver;
  }

  private badRoute(router: number, destination: number, what: string): Error {
    const place = routerName(this.wiring.topology.routers[router]);
    return new Error(`at ${place}, the routing gives a packet for terminal ${destination} ${what}`);
  }
}

/**
 * Gives up after `budget` positions of a packet. `trustEscapes` says that a VC holds one packet at a time, without
 * which escapes do not help. Throws if a route leads nowhere.
 */
export function checkDependencies(
  wiring: Wiring,
  routing: Routing,
  trustEscapes: boolean,
  budget: number,
): Dependencies {
  const graph = new DependencyGraph(wiring, routing, trustEscapes, budget);
  const result = graph.check();
  return graph.escapesAreSound ? result : checkDependencies(wiring, routing, false, budget);
}

/** The waits that some flows can give rise to, or undefined if following them takes more than `budget` positions. */
export function waitsOf(
  wiring: Wiring,
  routing: Routing,
  trustEscapes: boolean,
  sourcesOf: SourcesOf,
  budget: number,
): Waits | undefined {
  const graph = new DependencyGraph(wiring, routing, trustEscapes, budget, sourcesOf);
  if (!graph.followAll()) return undefined;
  return graph.escapesAreSound ? graph.edges : waitsOf(wiring, routing, false, sourcesOf, budget);
}
