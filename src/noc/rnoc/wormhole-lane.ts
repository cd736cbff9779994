// One of the parallel wormhole networks. It is a network of its own, with its own table of packets, between interfaces
// that take flits from the terminals and hand them back. It also carries the packets that set up circuits.
import { inputBufferedDatapath } from '../datapath/input-buffered.ts';
import { separable } from '../datapath/separable-allocator.ts';
import { allocatedVcs } from '../datapath/vc-policy.ts';
import { whenReady } from '../datapath/when-ready.ts';
import type { Endpoints } from '../kernel/endpoints.ts';
import { Flit, flitOf, packetOf } from '../kernel/flit.ts';
import { type Datapath, type Fabric, FlitNetwork } from '../kernel/flit-network.ts';
import type { Site } from '../kernel/site.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Terminals } from '../network.ts';
import { type Column, PacketTable } from '../packets.ts';
import { FIVE_STAGES } from '../router/recipe.ts';
import type { LaneClock } from './lane-clock.ts';
import { LinkAdmission, type SharedUnits } from './link-units.ts';

/** Flits that an interface holds while they cross into its network's clock. */
const INTERFACE_FLITS = 2;

/** The packets that carry no data. */
export const enum Message {
  Request = -1,
  Accept = -2,
  Refuse = -3,
}

export interface MessageListener {
  /** The request of the terminal `source` has been sent towards a port. */
  requestSent(source: number, port: number): void;
  messageArrived(message: Message, source: number, destination: number): void;
}

export interface LaneSetup {
  readonly clock: LaneClock;
  readonly pre: SharedUnits;
  /** Undefined if the network bypasses it. */
  readonly post: SharedUnits | undefined;
  readonly errorCycles: number;
  /** The first of the terminals' VCs that are this network's. */
  readonly firstVc: number;
}

/** The whole of which a network is a part. */
export interface Whole {
  readonly site: Site;
  readonly endpoints: Endpoints;
  /** By receiving port: the flits of data, and of messages. */
  readonly carried: Float64Array;
  readonly messagesCarried: Float64Array;
  readonly listener: MessageListener;
  /** The cycle of the terminals that is being simulated. */
  readonly now: { readonly cycle: number };
}

export class WormholeLane implements Terminals {
  readonly bufferFlits: number | undefined;
  readonly network: FlitNetwork;
  admission!: LinkAdmission;
  /** By terminal: the flits in its interface. */
  readonly queued: Int32Array;
  private readonly wiring: Wiring;
  private readonly packets: PacketTable;
  /** For each of this network's packets, the whole's packet or a `Message`; and the other way round. */
  private readonly original: Column<Int32Array>;
  private readonly copy: Column<Int32Array>;

  constructor(
    private readonly whole: Whole,
    name: string,
    readonly setup: LaneSetup,
  ) {
    const { site } = whole;
    const { pre, post, errorCycles } = setup;
    const state = site.state.scope(name);
    this.bufferFlits = site.terminals.bufferFlits;
    this.wiring = pre.wiring;
    this.packets = new PacketTable(state.scope('packets'));
    this.original = this.packets.addColumn('original', Int32Array);
    this.copy = site.packets.addColumn(`${state.path}.copy`, Int32Array);
    this.queued = state.int32('queued', this.wiring.topology.terminals.length);
    const own = { ...site, state, wiring: this.wiring, packets: this.packets, terminals: this, attachments: [] };
    const depthOf = (units?: SharedUnits): number => (units ? units.slots.own + units.slots.shared : 0);
    this.network = new FlitNetwork(own, {
      ...FIVE_STAGES,
      bufferFlits: depthOf(pre) + depthOf(post),
      admission: (laneSite, links, rules): LinkAdmission => {
        this.admission = new LinkAdmission(laneSite, links, rules, pre, post);
        return this.admission;
      },
      routeCycles: 0,
      headsBid: true,
      flightCycles: (post === undefined ? 2 : 3) + errorCycles,
      signalCycles: 1,
      datapath: (fabric): Datapath => this.datapathOn(fabric),
    });
  }

  /** Takes a flit from a terminal, or returns false. */
  inject(terminal: number, flit: number): boolean {
    if (this.queued[terminal] === INTERFACE_FLITS) return false;
    const packet = packetOf(flit);
    if (flit & Flit.Head) this.copy.values[packet] = this.offerCopy(packet);
    this.packets.readyFlits[this.copy.values[packet]]++;
    this.queued[terminal]++;
    return true;
  }

  post(message: Message, source: number, destination: number, cycle: number): void {
    const own = this.packets.create(source, destination, 1, cycle);
    this.original.values[own] = message;
    this.network.offer(own);
  }

  /** Runs the ticks that fall in a cycle of the terminals. */
  step(cycle: number): void {
    const { network } = this;
    const { clock } = this.setup;
    const end = clock.firstTickFrom(cycle + 1);
    for (let tick = clock.firstTickFrom(cycle); tick < end && network.busy; tick++) network.step(tick);
  }

  sent(): void {}

  deliver(terminal: number, own: number, index: number, vc: number): void {
    const { packets, whole } = this;
    const packet = this.original.values[own];
    if (packet < 0) {
      whole.listener.messageArrived(packet, packets.source[own], terminal);
      if (this.bufferFlits !== undefined) this.network.consume(terminal, vc, own, index);
      packets.free(own);
      return;
    }
    const flit = flitOf(packet, index, packets.flits[own]);
    whole.site.packets.hops[packet] = packets.hops[own];
    if (flit & Flit.Tail && this.bufferFlits === undefined) packets.free(own);
    whole.endpoints.deliver(terminal, flit, this.setup.firstVc + vc, whole.now.cycle);
  }

  consume(terminal: number, vc: number, packet: number, index: number): void {
    const own = this.copy.values[packet];
    this.network.consume(terminal, vc - this.setup.firstVc, own, index);
    if (index === this.packets.flits[own] - 1) this.packets.free(own);
  }

  private offerCopy(packet: number): number {
    const { packets } = this;
    const { source, destination, flits, createdAt, ordered, priority, messageClass } = this.whole.site.packets;
    const own = packets.create(source[packet], destination[packet], flits[packet], createdAt[packet]);
    packets.readyFlits[own] = 0;
    packets.ordered[own] = ordered[packet];
    packets.priority[own] = priority[packet];
    packets.messageClass[own] = messageClass[packet];
    this.original.values[own] = packet;
    this.network.offer(own);
    return own;
  }

  /** The pipeline of `ibr3`, fed by the Pre units. */
  private datapathOn(fabric: Fabric): Datapath {
    const { accept, step } = inputBufferedDatapath(fabric, {
      vcPolicy: allocatedVcs(whenReady(separable('outputs'), 'vcs'), 1),
      switch: { ...FIVE_STAGES.switch, allocator: whenReady(separable('outputs'), 'switch') },
    });
    const { crossToPre } = this.admission;
    this.admission.attach(fabric);
    fabric.events.on('sent', this.count);
    return {
      accept,
      step(tick): void {
        crossToPre();
        step(tick);
      },
    };
  }

  private readonly count = (channel: number, flit: number): void => {
    const { wiring, whole } = this;
    const port = channel >> wiring.vcShift;
    const own = packetOf(flit);
    const packet = this.original.values[own];
    if (packet < 0) {
      whole.messagesCarried[port]++;
      if (packet === Message.Request) whole.listener.requestSent(this.packets.source[own], port);
      return;
    }
    whole.carried[port]++;
    const terminal = wiring.sender[port] - wiring.routerPorts;
    if (terminal >= 0 && terminal === this.packets.source[own]) this.queued[terminal]--;
  };
}
