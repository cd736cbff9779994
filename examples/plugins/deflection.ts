// A whole router: bufferless deflection on a mesh. Every flit leaves a router in the cycle in which it came, by a link
// that leads the wrong way if older flits have taken the right ones. The oldest flit of the chip always gets nearer, so
// all arrive in the end, and the destination puts the packet together again.
//   manymips compare --plugin deflection.ts --vary router=ibr3,deflection fft
import {
  BaseNetwork,
  definePlugin,
  flitOf,
  InputError,
  integer,
  Lobby,
  packetOf,
  type RouterDesign,
  type Site,
  Wheel,
  WorkList,
} from 'manymips';

const NONE = -1;

/** The flits of a packet are alike here, so each is only its packet's number. */
class DeflectionNetwork extends BaseNetwork {
  /** Pairs of a port and the flit that reaches it. */
  private readonly flights: Wheel;
  /** By port: the flit that has come in. One from a terminal stays until the router has a link to spare. */
  private readonly held: Int32Array;
  private readonly busyRouters: WorkList;
  /** By packet: its flits that have arrived, and the routers that all its flits have visited. */
  private readonly arrived: { values: Int32Array };
  private readonly visits: { values: Int32Array };
  private readonly lobby: Lobby;
  private readonly deflections: { value: number };

  constructor(
    site: Site,
    private readonly hopCycles: number,
  ) {
    super(site);
    const { state, wiring, packets } = site;
    const longestLink = wiring.linkCycles.reduce((most, cycles) => Math.max(most, cycles));
    this.flights = new Wheel(state.scope('flights'), hopCycles + longestLink, wiring.ports);
    this.held = state.int32('held', wiring.routerPorts).fill(NONE);
    this.busyRouters = new WorkList(state.scope('busy'), wiring.topology.routers.length, site.reorder);
    this.arrived = packets.addColumn('arrived', Int32Array);
    this.visits = packets.addColumn('visits', Int32Array);
    this.lobby = new Lobby(site, this.endpoints);
    this.deflections = site.counters.get('deflections');
  }

  override offer(packet: number): void {
    this.arrived.values[packet] = 0;
    this.visits.values[packet] = 0;
    super.offer(packet);
  }

  /** Called by `endpoints.send` for each terminal that has a flit. */
  inject(terminal: number, flit: number): boolean {
    const { wiring } = this.site;
    const port = wiring.receiver[wiring.terminalPort(terminal)];
    if (this.held[port] !== NONE) return false;
    this.carried[port]++;
    this.hold(port, packetOf(flit));
    return true;
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    this.lobby.consume(terminal, vc, packet, index);
  }

  step(cycle: number): void {
    const { flights, busyRouters } = this;
    flights.turn();
    this.endpoints.send(this, cycle);
    for (let at = flights.start; at < flights.end; at += 2) {
      const [port, packet] = [flights.events[at], flights.events[at + 1]];
      if (this.site.wiring.isTerminal(port)) this.collect(packet, cycle);
      else this.hold(port, packet);
    }
    for (let i = 0, count = busyRouters.begin(); i < count; i++) {
      const router = busyRouters.items[i];
      if (this.empty(router)) busyRouters.drop(router);
      else busyRouters.keep(router);
    }
    this.lobby.step(cycle);
  }

  private hold(port: number, packet: number): void {
    this.held[port] = packet;
    this.busyRouters.add(this.site.wiring.routerOf[port]);
  }

  /** Sends on the flits in transit, oldest first, and then new ones. Returns whether all have gone. */
  private empty(router: number): boolean {
    const { held, packets } = this;
    const { wiring } = this.site;
    const first = wiring.firstPort[router];
    const ports = Array.from({ length: wiring.firstPort[router + 1] - first }, (_, port) => first + port);
    const isNew = (port: number): number => Number(wiring.isTerminal(wiring.sender[port]));
    // Rows of the packet table are handed out in no fixed order, so they must not settle a tie.
    const inputs = ports
      .filter((port) => held[port] !== NONE)
      .sort(
        (a, b) =>
          isNew(a) - isNew(b) ||
          packets.injectedAt[held[a]] - packets.injectedAt[held[b]] ||
          packets.source[held[a]] - packets.source[held[b]],
      );
    const free = ports.filter((port) => wiring.receiver[port] !== NONE);
    return inputs.filter((input) => !this.forward(input, free)).length === 0;
  }

  /** Takes the best of the `free` outputs for the flit at `input`, if there is one. */
  private forward(input: number, free: number[]): boolean {
    const { wiring } = this.site;
    const packet = this.held[input];
    const destination = this.packets.destination[packet];
    const distances = free.map((output) => this.distance(wiring.receiver[output], destination));
    const least = Math.min(...distances);
    if (least === Number.POSITIVE_INFINITY) return false;
    const [output] = free.splice(distances.indexOf(least), 1);
    const receiver = wiring.receiver[output];
    if (least > this.distance(input, destination)) this.deflections.value++;
    this.held[input] = NONE;
    this.carried[receiver]++;
    this.visits.values[packet]++;
    this.flights.add(Math.max(1, this.hopCycles + wiring.linkCycles[receiver] - 1), receiver, packet);
    return true;
  }

  /** The links between a port and a terminal. No flit may go to another terminal. */
  private distance(port: number, terminal: number): number {
    const { wiring } = this.site;
    const { routers, terminals } = wiring.topology;
    if (wiring.isTerminal(port)) return port === wiring.terminalPort(terminal) ? 0 : Number.POSITIVE_INFINITY;
    const goal = routers[terminals[terminal].router].position;
    return routers[wiring.routerOf[port]].position.reduce((sum, at, axis) => sum + Math.abs(at - goal[axis]), 1);
  }

  private collect(packet: number, cycle: number): void {
    const { packets } = this;
    const [flits, visits] = [packets.flits[packet], this.visits.values[packet]];
    if (++this.arrived.values[packet] < flits) return;
    // The totals take all flits of a packet to go equally far, so what is left over is added here.
    packets.hops[packet] = Math.floor(visits / flits);
    this.endpoints.totals.flitHops += visits % flits;
    const terminal = packets.destination[packet];
    for (let index = 0; index < flits; index++) this.lobby.arrive(terminal, flitOf(packet, index, flits), cycle);
  }
}

const deflection: RouterDesign<{ hopCycles: number }> = {
  name: 'deflection',
  summary: 'No buffers: a flit that loses its output is sent out by another',
  settings: { hopCycles: integer(2, { min: 1, max: 16, unit: 'cycles' }, 'What a hop takes, link included.') },
  counters: {
    deflections: 'Flits that were sent away from their destination',
    peakWaitingFlits: "The most flits of whole packets that waited at one time for room in terminals' buffers",
  },
  plan({ hopCycles }, { grid }, { routing }) {
    if (grid === undefined || grid.wraps) throw new InputError('deflection needs a mesh. Use --topology mesh.');
    if (routing.name !== 'xy') throw new InputError('deflection finds its own routes. Leave out --routing.');
    return {
      resolved: {},
      vcs: 4,
      bufferFlits: 0,
      onePacketPerVc: true,
      build: (site) => new DeflectionNetwork(site, hopCycles),
    };
  },
};

export default definePlugin({ routers: [deflection] });
