import type { NetworkInspector } from '../inspection.ts';
import type { Admission, AdmissionMaker, BufferRules } from './admission.ts';
import { BaseNetwork } from './base-network.ts';
import { bitRange } from './bits.ts';
import { BufferInspector } from './buffer-inspector.ts';
import type { Endpoints, Inlet } from './endpoints.ts';
import { Events } from './events.ts';
import { Flit, flitOf, packetOf } from './flit.ts';
import { type HeadRules, InputBuffers } from './input-buffers.ts';
import type { FlightVisitor } from './link-inspector.ts';
import { Links, type LinkTiming } from './links.ts';
import type { QueueMap } from './queue-map.ts';
import { RouteUnit } from './route-unit.ts';
import type { Site } from './site.ts';
import { findDeadlock } from './watchdog.ts';
import type { Wiring } from './wiring.ts';

/** The parts that all routers with input buffers have in common, on which a datapath and its own parts work. */
export interface Fabric extends Site {
  readonly admission: Admission;
  readonly routes: RouteUnit;
  readonly buffers: InputBuffers;
  readonly links: Links;
  readonly endpoints: Endpoints;
  readonly events: Events;
  /** The set of VCs of a terminal's first router on which a packet may set out. */
  firstVcs(port: number, packet: number): number;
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
  readonly admission: AdmissionMaker;
  readonly queueMap?: (site: Site) => QueueMap;
  datapath(fabric: Fabric): Datapath;
}

/** A network that moves each flit from buffer to buffer. */
export class FlitNetwork extends BaseNetwork implements Inlet {
  private readonly wiring: Wiring;
  private readonly links: Links;
  private readonly admission: Admission;
  private readonly events: Events = new Events();
  private readonly fabric: Fabric;
  private readonly datapath: Datapath;
  private readonly consumesAtOnce: boolean;
  /** The VC that each terminal took last. */
  private readonly injectionVc: Int32Array;

  constructor(site: Site, recipe: FlitRecipe) {
    super(site);
    const { endpoints, events } = this;
    this.wiring = site.wiring;
    this.consumesAtOnce = site.terminals.bufferFlits === undefined;
    this.injectionVc = site.state.int32('injectionVc', site.wiring.topology.terminals.length).fill(-1);
    this.links = new Links(site, recipe, this.carried);
    this.admission = recipe.admission(site, this.links, recipe);
    const { links, admission } = this;
    const routes = new RouteUnit(
      site,
      admission,
      endpoints.routeState,
      recipe.queueMap?.(site) ?? site.classMap?.(site.packets),
    );
    const buffers = new InputBuffers(site, links, admission, routes, events, recipe);
    this.fabric = { ...site, admission, routes, buffers, links, endpoints, events, firstVcs: this.firstVcs };
    this.datapath = recipe.datapath(this.fabric);
    for (const attach of site.attachments) attach(this.fabric);
  }

  override get busy(): boolean {
    return this.endpoints.undelivered > 0 || this.admission.signals.pending || this.events.pending;
  }

  override offer(packet: number): void {
    this.endpoints.offer(packet);
    this.events.tell.offered?.(this.packets.source[packet], packet);
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    const channel = (this.wiring.terminalPort(terminal) << this.wiring.vcShift) | vc;
    this.admission.left(channel, flitOf(packet, index, this.packets.flits[packet]));
  }

  readonly step = (cycle: number): void => {
    const { events } = this;
    events.cycle = cycle;
    this.links.arrivals.turn();
    this.admission.step();
    this.fabric.buffers.step();
    events.tell.cycleBegins?.(cycle);
    this.endpoints.send(this, cycle);
    this.landFlits(cycle);
    this.datapath.step(cycle);
    events.tell.cycleEnds?.(cycle);
  };

  /** A head takes the first VC that is free and has room, counting from the one after the last that was used. */
  readonly inject = (terminal: number, flit: number): boolean => {
    const { wiring, admission, injectionVc } = this;
    const { tell } = this.events;
    const port = wiring.receiver[wiring.terminalPort(terminal)];
    tell.injecting?.(terminal, flit);
    if (flit & Flit.Head) {
      const packet = packetOf(flit);
      const open = admission.openVcs(port, this.firstVcs(port, packet), packet);
      if (open === 0) return false;
      injectionVc[terminal] = admission.pickVc(port, open, injectionVc[terminal] + 1, packet);
      admission.claim((port << wiring.vcShift) | injectionVc[terminal], packet);
    }
    const channel = (port << wiring.vcShift) | injectionVc[terminal];
    if (admission.room[channel] <= 0) return false;
    admission.sent(channel, flit);
    this.links.send(channel, flit, 0);
    tell.sent?.(channel, flit);
    return true;
  };

  override findDeadlock(): string | undefined {
    return this.site.recovers ? undefined : findDeadlock(this.fabric);
  }

  override inspect(): NetworkInspector {
    const { fabric, endpoints, links } = this;
    const visitFlights = (visit: FlightVisitor): void => {
      for (const [channel, flit, delay] of links.arrivals.upcoming()) {
        const port = channel >> this.wiring.vcShift;
        visit(port, flit, Math.max(0, 1 - (delay - 0.5) / links.flightCycles[port]));
      }
    };
    return new BufferInspector({ site: fabric, endpoints, carried: links.carried, visitFlights }, fabric);
  }

  private readonly firstVcs = (port: number, packet: number): number => {
    const { queueMap, routeState } = this.fabric.routes;
    const vcs = this.endpoints.orderedState(packet) === undefined ? this.wiring.allRoutedVcs : bitRange(0, 1);
    return queueMap === undefined ? vcs : queueMap.queuesFor(port, vcs, packet, routeState.values[packet]);
  };

  private readonly landFlits = (cycle: number): void => {
    const { admission, datapath } = this;
    const { routerChannels } = this.wiring;
    const { events, start, end } = this.links.arrivals;
    for (let at = start; at < end; at += 2) {
      const channel = events[at];
      const flit = events[at + 1];
      if (channel < routerChannels) {
        admission.arrived(channel);
        this.events.tell.arrived?.(channel, flit);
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
