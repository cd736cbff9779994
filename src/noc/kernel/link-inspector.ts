import type {
  FlitOnLink,
  NetworkInspector,
  PacketFilter,
  PacketPlace,
  PacketView,
  RouterView,
  StoreView,
  VcView,
} from '../inspection.ts';
import type { Endpoints } from './endpoints.ts';
import { Flit, Id, packetOf } from './flit.ts';
import type { Site } from './site.ts';

/** Sees a flit that is on its way to a receiving port, and how far it has got, from 0 to 1. */
export type FlightVisitor = (port: number, flit: number, progress: number) => void;

export interface InspectedLinks {
  readonly site: Site;
  readonly endpoints: Endpoints;
  /** By receiving port. */
  readonly carried: Float64Array;
  visitFlights(visit: FlightVisitor): void;
}

/** Inspects what every network has: queues at the sources, and links. One with buffers extends it. */
export class LinkInspector implements NetworkInspector {
  protected readonly flowControl: RouterView['flowControl'] = 'credits';
  /** The receiving port of each of the topology's links, and the other way round. */
  private readonly portOfLink: Int32Array;
  private readonly linkAtPort: Int32Array;

  constructor(private readonly links: InspectedLinks) {
    const { wiring } = links.site;
    this.portOfLink = Int32Array.from(wiring.topology.links, ({ to, toPort }) => wiring.firstPort[to] + toPort);
    this.linkAtPort = new Int32Array(wiring.ports).fill(Id.None);
    for (const [link, port] of this.portOfLink.entries()) this.linkAtPort[port] = link;
  }

  linkFlits(): Float64Array {
    const flits = new Float64Array(this.portOfLink.length);
    for (let link = 0; link < flits.length; link++) flits[link] = this.links.carried[this.portOfLink[link]];
    return flits;
  }

  bufferedFlits(): Int32Array {
    return new Int32Array(this.links.site.wiring.topology.routers.length);
  }

  tallyHolds(_tally: Float64Array): void {}

  router(router: number): RouterView {
    const { site, carried } = this.links;
    const { wiring } = site;
    const first = wiring.firstPort[router];
    const all = Array.from({ length: wiring.firstPort[router + 1] - first }, (_, port) => first + port);
    const ports = all
      .filter((port) => wiring.sender[port] !== Id.None || wiring.receiver[port] !== Id.None)
      .map((port) => ({
        port: port - first,
        neighbour: wiring.ownerName(wiring.sender[port] === Id.None ? wiring.receiver[port] : wiring.sender[port]),
        received: carried[port],
        sent: wiring.receiver[port] === Id.None ? 0 : carried[wiring.receiver[port]],
        vcs: this.vcsAt(port),
        store: this.storeAt(port),
      }));
    return { flowControl: this.flowControl, ports };
  }

  flitsOnLinks(): FlitOnLink[] {
    const flits: FlitOnLink[] = [];
    this.links.visitFlights((port, flit, progress) => {
      const link = this.linkAtPort[port];
      if (link === Id.None) return;
      flits.push({ link, progress, isHead: (flit & Flit.Head) !== 0, packet: this.viewOf(packetOf(flit)) });
    });
    return flits;
  }

  findPackets(wanted: PacketFilter): PacketPlace[] {
    const { source, destination } = this.links.site.packets;
    const places = new Map<number, PacketPlace>();
    this.visitPlaces((flit, place) => {
      const packet = packetOf(flit);
      const isBetter = (flit & Flit.Head) !== 0 || !places.has(packet);
      if (isBetter && wanted(source[packet], destination[packet])) places.set(packet, place());
    });
    return [...places.values()].sort((one, other) => one.packet.createdAt - other.packet.createdAt);
  }

  protected vcsAt(_port: number): VcView[] {
    return [];
  }

  protected storeAt(_port: number): StoreView | undefined {
    return undefined;
  }

  /** Visits every flit in the network, and the next flit of each packet at a source. */
  protected visitPlaces(visit: (flit: number, place: () => PacketPlace) => void): void {
    const { site, endpoints } = this.links;
    const { wiring } = site;
    this.links.visitFlights((port, flit) => {
      const router = wiring.routerOf[wiring.isTerminal(port) ? wiring.sender[port] : port];
      visit(flit, () => ({ at: 'link', packet: this.viewOf(packetOf(flit)), router, link: wiring.linkName(port) }));
    });
    for (const [terminal, { router }] of wiring.topology.terminals.entries()) {
      for (const [packetsAhead, flit] of endpoints.nextFlitsAt(terminal).entries()) {
        visit(flit, () => ({ at: 'source', packet: this.viewOf(packetOf(flit)), router, packetsAhead }));
      }
    }
  }

  protected viewOf(packet: number): PacketView {
    const { source, destination, flits, priority, createdAt } = this.links.site.packets;
    return {
      source: source[packet],
      destination: destination[packet],
      flits: flits[packet],
      priority: priority[packet],
      createdAt: createdAt[packet],
    };
  }
}
