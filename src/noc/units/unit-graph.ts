// The deadlock check between buffer units. Inputs that share a unit share its VCs, so their channels become one vertex
// of the graph of waits. That can close a circle under a routing that has none.
import { indices } from '../../base/numbers.ts';
import { Id } from '../kernel/flit.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { findCircle, type SourcesOf, type Waits, waitsOf } from '../routing/dependencies.ts';
import type { Routing } from '../routing/routing.ts';
import { type Merge, UnitMap } from './unit-map.ts';

const MOST_NAMED = 8;

/** A source and a destination, both terminals. */
export type Pair = readonly [number, number];

function sourcesAmong(terminals: number, pairs: readonly Pair[] | undefined): SourcesOf {
  const all = indices(terminals);
  if (pairs === undefined) return () => all;
  const sources = all.map((): number[] => []);
  for (const [source, destination] of pairs) sources[destination].push(source);
  return (destination) => sources[destination];
}

export class UnitGraph {
  /** Waits that have been looked at, for a caller with a budget. */
  steps: number = 0;
  private units: UnitMap;

  private constructor(
    private readonly wiring: Wiring,
    private readonly waits: Waits,
  ) {
    this.units = new UnitMap(wiring, []);
  }

  /** Over `pairs`, or all pairs if those are not given. Undefined if a packet has more than `budget` positions. */
  static of(
    wiring: Wiring,
    routing: Routing,
    pairs: readonly Pair[] | undefined,
    budget: number,
  ): UnitGraph | undefined {
    const terminals = wiring.topology.terminals.length;
    if ((pairs?.length ?? terminals ** 2) * wiring.vcs * routing.startStates > budget) return undefined;
    const waits = waitsOf(wiring, routing, true, sourcesAmong(terminals, pairs), budget);
    return waits && new UnitGraph(wiring, waits);
  }

  /** A circle of waits if the units are these, for people. */
  circleUnder(merges: readonly Merge[]): string | undefined {
    const { wiring } = this;
    this.units = new UnitMap(wiring, merges);
    const starts = Array.from(this.waits.keys(), this.vertexOf);
    const circle = findCircle(starts, this.successorsOf)?.filter((vertex) => vertex < wiring.channels);
    if (circle === undefined) return undefined;
    const names = circle.map((channel) => {
      const port = channel >> wiring.vcShift;
      const own = this.units.portsOf(port).map((each) => each - wiring.firstPort[wiring.routerOf[port]]);
      return `${wiring.ownerName(port)} input ${own.sort((a, b) => a - b).join('+')}`;
    });
    if (names.length > MOST_NAMED) names.splice(MOST_NAMED - 1, names.length, '...');
    return `${circle.length} VCs of buffer units in a circle, each waiting for the next: ${names.join(', ')}`;
  }

  /**
   * Joins the other ports of a group to its first, each unless that closes a circle with the joins so far, and returns
   * what came of it. It stops at `most` ports.
   */
  joinSafely({ router, ports }: Merge, most: number = ports.length): Merge {
    const { wiring, units } = this;
    const joined: number[] = [];
    let unit: number = Id.None;
    for (const own of ports) {
      if (joined.length === most) break;
      const port = wiring.firstPort[router] + own;
      const isFed = wiring.sender[port] !== Id.None;
      if (isFed && unit === Id.None) unit = port;
      else if (isFed) units.join(unit, port);
      if (isFed && port !== unit && this.hasCircleFrom(unit)) units.part(unit, port);
      else joined.push(own);
    }
    return { router, ports: joined };
  }

  private hasCircleFrom(unit: number): boolean {
    const starts = Array.from({ length: this.wiring.vcs }, (_, vc) => (unit << this.wiring.vcShift) | vc);
    return findCircle(starts, this.successorsOf) !== undefined;
  }

  private readonly vertexOf = (vertex: number): number => {
    const { channels, vcShift, vcBits } = this.wiring;
    return vertex < channels ? (this.units.unitOf[vertex >> vcShift] << vcShift) | (vertex & vcBits) : vertex;
  };

  private readonly successorsOf = (vertex: number): number[] => {
    const { channels, vcShift, vcBits } = this.wiring;
    const ports = vertex < channels ? this.units.portsOf(vertex >> vcShift) : undefined;
    const successors: number[] = [];
    for (const own of ports?.map((port) => (port << vcShift) | (vertex & vcBits)) ?? [vertex]) {
      for (const next of this.waits.get(own) ?? []) successors.push(this.vertexOf(next));
    }
    this.steps += 1 + successors.length;
    return successors;
  };
}
