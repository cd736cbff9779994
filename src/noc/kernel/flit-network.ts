import type { NetworkInspector } from '../inspection.ts';
import type { LinkLoad, Network, NetworkActivity, NetworkTotals } from '../network.ts';
import type { PacketTable } from '../packets.ts';
import { activityFrom } from './activity.ts';
import type { Admission, BufferRules } from './admission.ts';
import { bitRange, nextBit } from './bits.ts';
import { BufferInspector } from './buffer-inspector.ts';
import { Endpoints, type Inlet } from './endpoints.ts';
import { Flit, flitOf, packetOf } from './flit.ts';
import { type HeadRules, InputBuffers } from './input-buffers.ts';
import type { FlightVisitor } from './link-inspector.ts';
import { Links, type LinkTiming } from './links.ts';
import { RouteUnit } from './route-unit.ts';
import type { Site } from './site.ts';
import { findDeadlock } from './watchdog.ts';
import type { Wiring } from './wiring.ts';

/** The parts that all routers with input buffers have in common, on which a datapath and its own parts work. */
export interface Fabric extends Site {
  readonly admission: Admission;
  readonly routes: RouteUnit;
  readonly buffers: InputBuffers;
}

/** What moves flits from the input buffers to the outputs, in all routers at once. */
export interface Datapath {
  /** A flit has arrived. Usually this is `buffers.accept`. */
  accept(channel: number, flit: number, cycle: number): void;
  /** Runs a cycle, after its flits and signals have arrived. No result may depend on the order of a work list. */
  step(cycle: number): void;
}

export interface FlitRecipe extends LinkTiming, HeadRules, BufferRules {
  /** The form of flow control. */
  readonly Admission: typeof Admission;
  datapath(fabric: Fabric): Datapath;
}

/** A network that moves each flit from buffer to buffer. */
export class FlitNetwork implements Network, Inlet {
  readonly packets: PacketTable;
  private readonly wiring: Wiring;
  private readonly endpoints: Endpoints;
  private readonly links: Links;
  private readonly admission: Admission;
  private readonly fabric: Fabric;
  private readonly datapath: Datapath;
  private readonly consumesAtOnce: boolean;
  /** The VC that each terminal took last. */
  private readonly injectionVc: Int32Array;

  constructor(site: Site, recipe: FlitRecipe) {
    this.packets = site.packets;
    this.wiring = site.wiring;
    this.consumesAtOnce = site.terminals.bufferFlits === undefined;
    this.injectionVc = site.state.int32('injectionVc', site.wiring.topology.terminals.length).fill(-1);
    this.endpoints = new Endpoints(site);
    this.links = new Links(site, recipe);
    this.admission = new recipe.Admission(site, this.links, recipe);
    const routes = new RouteUnit(site, this.admission, this.endpoints.routeState);
    const buffers = new InputBuffers(site, this.links, this.admission, routes, recipe);
    this.fabric = { ...site, admission: this.admission, routes, buffers };
    this.datapath = recipe.datapath(this.fabric);
  }

  get busy(): boolean {
    return this.endpoints.undelivered > 0 || this.admission.signals.pending;
  }

  offer(packet: number): void {
    this.endpoints.offer(packet);
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    const channel = (this.wiring.terminalPort(terminal) << this.wiring.vcShift) | vc;
    this.admission.left(channel, flitOf(packet, index, this.packets.flits[packet]));
  }

  readonly step = (cycle: number): void => {
    this.links.arrivals.turn();
    this.admission.step();
    this.fabric.buffers.step(cycle);
    this.endpoints.send(this, cycle);
    this.landFlits(cycle);
    this.datapath.step(cycle);
  };

  /** A head takes the first VC that is free and has room, counting from the one after the last that was used. */
  readonly inject = (terminal: number, flit: number): boolean => {
    const { wiring, admission, injectionVc } = this;
    const port = wiring.receiver[wiring.terminalPort(terminal)];
    if (flit & Flit.Head) {
      const isOrdered = this.endpoints.orderedState(packetOf(flit)) !== undefined;
      const open = admission.openVcs(port, isOrdered ? bitRange(0, 1) : wiring.allVcs);
      if (open === 0) return false;
      injectionVc[terminal] = nextBit(open, injectionVc[terminal] + 1);
      admission.claim((port << wiring.vcShift) | injectionVc[terminal]);
    }
    const channel = (port << wiring.vcShift) | injectionVc[terminal];
    if (admission.room[channel] <= 0) return false;
    admission.sent(channel, flit);
    this.links.send(channel, flit, 0);
    return true;
  };

  totals(): NetworkTotals {
    return { ...this.endpoints.totals };
  }

  linkLoads(): LinkLoad[] {
    return this.wiring.loadsFrom(this.links.carried);
  }

  activity(): NetworkActivity {
    return activityFrom(this.wiring, this.links.carried);
  }

  counters(): Record<string, number> {
    return this.fabric.counters.read();
  }

  findDeadlock(): string | undefined {
    return findDeadlock(this.fabric);
  }

  inspect(): NetworkInspector {
    const { fabric, endpoints, links } = this;
    const visitFlights = (visit: FlightVisitor): void => {
      for (const [channel, flit, delay] of links.arrivals.upcoming()) {
        const port = channel >> this.wiring.vcShift;
        visit(port, flit, Math.max(0, 1 - (delay - 0.5) / links.flightCycles[port]));
      }
    };
    return new BufferInspector({ site: fabric, endpoints, carried: links.carried, visitFlights }, fabric);
  }

  private readonly landFlits = (cycle: number): void => {
    const { admission, datapath } = this;
    const { routerChannels } = this.wiring;
    const { events, start, end } = this.links.arrivals;
    for (let at = start; at < end; at += 2) {
      const channel = events[at];
      const flit = events[at + 1];
      if (channel < routerChannels) {
        admission.arrived(channel);
        datapath.accept(channel, flit, cycle);
      } else {
        this.eject(channel, flit, cycle);
      }
    }
  };

  private readonly eject = (channel: number, flit: number, cycle: number): void => {
    const { wiring } = this;
    const { relay } = this.endpoints;
    const terminal = (channel >> wiring.vcShift) - wiring.routerPorts;
    if (relay?.wants(terminal, flit)) {
      this.admission.left(channel, flit);
      relay.take(terminal, flit);
      return;
    }
    if (this.consumesAtOnce) this.admission.left(channel, flit);
    this.endpoints.deliver(terminal, flit, channel & wiring.vcBits, cycle);
  };
}
