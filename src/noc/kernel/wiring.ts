import type { LinkLoad } from '../network.ts';
import { routerName, type Topology } from '../topology/topology.ts';
import { bitRange, bitsFor } from './bits.ts';
import { Id } from './flit.ts';

const MOST_NAMED = 16;

/**
 * A topology as flat tables. The ports of all routers are numbered in one row, followed by one port for each terminal.
 * A channel is one VC of a port's receiving side, and is numbered `port << vcShift | vc`.
 */
export class Wiring {
  readonly routerPorts: number;
  readonly ports: number;
  readonly vcShift: number;
  /** The bits of a channel's number that hold its VC. */
  readonly vcBits: number;
  /** The set of all VCs. */
  readonly allVcs: number;
  /** The set of those that the routing knows, which are fewer where a `QueueMap` makes several channels of each. */
  readonly allRoutedVcs: number;
  /** The channels of routers come first, and there are this many. */
  readonly routerChannels: number;
  readonly channels: number;
  /** By router, with one more entry at the end. */
  readonly firstPort: Int32Array;
  readonly routerOf: Int32Array;
  /** The port that receives what a port sends. */
  readonly receiver: Int32Array;
  /** The port that sends what a port receives. */
  readonly sender: Int32Array;
  /** The delay of the link that ends at a port. A terminal's links count as one cycle. */
  readonly linkCycles: Uint8Array;
  /** Made on first use, since observers ask for the loads again and again. */
  private namedLinks: readonly { port: number; name: string }[] | undefined;

  constructor(
    readonly topology: Topology,
    readonly vcs: number,
    routedVcs: number = vcs,
  ) {
    const { routers, links, terminals } = topology;
    this.firstPort = new Int32Array(routers.length + 1);
    for (let router = 0; router < routers.length; router++) {
      this.firstPort[router + 1] = this.firstPort[router] + routers[router].ports;
    }
    this.routerPorts = this.firstPort[routers.length];
    this.ports = this.routerPorts + terminals.length;
    this.vcShift = bitsFor(vcs);
    this.vcBits = bitRange(0, this.vcShift);
    this.allVcs = bitRange(0, vcs);
    this.allRoutedVcs = bitRange(0, routedVcs);
    this.routerChannels = this.routerPorts << this.vcShift;
    this.channels = this.ports << this.vcShift;
    this.routerOf = new Int32Array(this.routerPorts);
    for (let router = 0; router < routers.length; router++) {
      this.routerOf.fill(router, this.firstPort[router], this.firstPort[router + 1]);
    }
    this.receiver = new Int32Array(this.ports).fill(Id.None);
    this.sender = new Int32Array(this.ports).fill(Id.None);
    this.linkCycles = new Uint8Array(this.ports).fill(1);
    for (const link of links) {
      this.connect(this.firstPort[link.from] + link.fromPort, this.firstPort[link.to] + link.toPort, link.cycles);
    }
    terminals.forEach(({ router, port }, terminal) => {
      this.connect(this.terminalPort(terminal), this.firstPort[router] + port, 1);
      this.connect(this.firstPort[router] + port, this.terminalPort(terminal), 1);
    });
  }

  terminalPort(terminal: number): number {
    return this.routerPorts + terminal;
  }

  isTerminal(port: number): boolean {
    return port >= this.routerPorts;
  }

  /** The link that ends at `port`, for people: "(3,4) -> (4,4)". */
  linkName(port: number): string {
    return `${this.ownerName(this.sender[port])} -> ${this.ownerName(port)}`;
  }

  /** A circle of channels, each waiting for the next, for people. The middle of a long one is left out. */
  describeCircle(channels: readonly number[]): string {
    const names = channels.map((channel) => `${this.linkName(channel >> this.vcShift)} VC ${channel & this.vcBits}`);
    if (names.length > MOST_NAMED) names.splice(MOST_NAMED - 2, names.length - MOST_NAMED + 1, '...');
    return `${channels.length} channels in a circle, each waiting for the next: ${names.join(', ')}`;
  }

  /** The links between routers, in the topology's order, given the flits that each port has received. */
  loadsFrom(carried: Float64Array): LinkLoad[] {
    this.namedLinks ??= this.topology.links.map(({ to, toPort }) => {
      const port = this.firstPort[to] + toPort;
      return { port, name: this.linkName(port) };
    });
    return this.namedLinks.map(({ port, name }) => ({ name, flits: carried[port] }));
  }

  /** The router or terminal that has a port, for people. */
  ownerName(port: number): string {
    if (this.isTerminal(port)) return `terminal ${port - this.routerPorts}`;
    return routerName(this.topology.routers[this.routerOf[port]]);
  }

  private connect(from: number, to: number, cycles: number): void {
    if (this.receiver[from] !== Id.None || this.sender[to] !== Id.None) {
      throw new Error(`the topology joins a port twice, between ${this.ownerName(from)} and ${this.ownerName(to)}`);
    }
    this.receiver[from] = to;
    this.sender[to] = from;
    this.linkCycles[to] = cycles;
  }
}
