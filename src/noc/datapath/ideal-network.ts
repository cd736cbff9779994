// A network without contention. A flit takes one cycle for each router and link, or the link's own delay if that is
// longer, which is the least that any router takes. Only the terminals' own limits hold a packet up.

import { BaseNetwork } from '../kernel/base-network.ts';
import { lowestBit } from '../kernel/bits.ts';
import type { Inlet } from '../kernel/endpoints.ts';
import { Flit, packetOf } from '../kernel/flit.ts';
import type { FlightVisitor } from '../kernel/link-inspector.ts';
import { INJECTION_CYCLES } from '../kernel/links.ts';
import type { Site } from '../kernel/site.ts';
import { Wheel } from '../kernel/wheel.ts';
import { Choices } from '../routing/routing.ts';
import { Lobby } from './lobby.ts';

/** A flit that needs longer than this goes round the wheel again. */
const LONGEST_LAP = 255;

export class IdealNetwork extends BaseNetwork implements Inlet {
  private readonly lobby: Lobby;
  /** Pairs of a flit and the cycles that it has still to go. */
  private readonly flights: Wheel;
  /** For each terminal, the delay of the packet that it is sending. */
  private readonly delay: Int32Array;
  private readonly choices: Choices = new Choices();
  private readonly landing: number[] = [];
  /** Scratch: the receiving ports on a packet's route. */
  private readonly route: number[] = [];

  constructor(site: Site) {
    super(site);
    const { state, wiring } = site;
    this.lobby = new Lobby(site, this.endpoints);
    this.flights = new Wheel(state.scope('flights'), LONGEST_LAP, wiring.topology.terminals.length);
    this.delay = state.int32('delay', wiring.topology.terminals.length);
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    this.lobby.consume(terminal, vc, packet, index);
  }

  step(cycle: number): void {
    const { lobby, packets } = this;
    this.flights.turn();
    this.endpoints.send(this, cycle);
    for (const flit of this.landingFlits()) lobby.arrive(packets.destination[packetOf(flit)], flit, cycle);
    lobby.step(cycle);
  }

  inject(terminal: number, flit: number): boolean {
    if (flit & Flit.Head) this.delay[terminal] = this.followRoute(packetOf(flit));
    this.fly(flit, this.delay[terminal]);
    return true;
  }

  private fly(flit: number, cycles: number): void {
    const lap = Math.min(cycles, LONGEST_LAP);
    this.flights.add(lap, flit, cycles - lap);
  }

  /** The flits whose flight ends in this cycle. Where they queue, it is by source, and then by age. */
  private landingFlits(): number[] {
    const { landing } = this;
    const { source, injectedAt } = this.packets;
    const { events, start, end } = this.flights;
    landing.length = 0;
    for (let at = start; at < end; at += 2) {
      if (events[at + 1] === 0) landing.push(events[at]);
      else this.fly(events[at], events[at + 1]);
    }
    if (this.site.terminals.bufferFlits === undefined) return landing;
    return landing.sort((one, other) => {
      const [a, b] = [packetOf(one), packetOf(other)];
      return source[a] - source[b] || injectedAt[a] - injectedAt[b];
    });
  }

  /** Charges a packet's flits to the links of its route, and returns the delay. */
  private followRoute(packet: number): number {
    const { packets, route } = this;
    const { wiring } = this.site;
    const length = this.findRoute(packet);
    let cycles = 0;
    for (let at = 0; at < length; at++) {
      const port = route[at];
      cycles += this.cyclesTo(port);
      this.carried[port] += packets.flits[packet];
      if (!wiring.isTerminal(port)) packets.hops[packet]++;
      else if (at < length - 1) this.endpoints.relay?.count(packet);
    }
    return cycles;
  }

  /** Fills `route` along the routing's first choices, and returns its length. A terminal on the way relays at once. */
  private findRoute(packet: number): number {
    const { choices, packets, route } = this;
    const { wiring, routing } = this.site;
    const goal = wiring.terminalPort(packets.destination[packet]);
    let port = wiring.terminalPort(packets.source[packet]);
    let state = this.endpoints.routeState.values[packet];
    let vc = 0;
    let length = 0;
    do {
      if (wiring.isTerminal(port)) {
        port = wiring.receiver[port];
        route[length++] = port;
      }
      const router = wiring.routerOf[port];
      choices.count = 0;
      routing.route(router, port - wiring.firstPort[router], vc, packets.destination[packet], state, choices);
      port = wiring.receiver[wiring.firstPort[router] + choices.port[0]];
      state = choices.state[0];
      vc = lowestBit(choices.vcs[0]);
      route[length++] = port;
    } while (port !== goal);
    return length;
  }

  private cyclesTo(port: number): number {
    const { wiring } = this.site;
    return wiring.isTerminal(wiring.sender[port]) ? INJECTION_CYCLES : Math.max(1, wiring.linkCycles[port]);
  }

  /** A flit's place follows from its route and the cycles that it has still to go. */
  protected override visitFlights(visit: FlightVisitor): void {
    const { route } = this;
    for (const [flit, laterCycles, delay] of this.flights.upcoming()) {
      let at = this.findRoute(packetOf(flit)) - 1;
      let cycles = delay + laterCycles;
      for (; at > 0 && cycles > this.cyclesTo(route[at]); at--) cycles -= this.cyclesTo(route[at]);
      visit(route[at], flit, 1 - (cycles - 0.5) / this.cyclesTo(route[at]));
    }
  }
}
