import {
  HOLDS,
  type Hold,
  type PacketPlace,
  type PowerInspector,
  type RouterView,
  type StoreView,
  type VcView,
} from '../inspection.ts';
import { membersOf } from './bits.ts';
import { packetOf } from './flit.ts';
import type { Fabric } from './flit-network.ts';
import { Target } from './input-buffers.ts';
import { type InspectedLinks, LinkInspector } from './link-inspector.ts';

/** Inspects a network whose routers have input buffers, whatever its datapath. */
export class BufferInspector extends LinkInspector {
  readonly power: PowerInspector | undefined;
  protected override readonly flowControl: RouterView['flowControl'];

  constructor(
    links: InspectedLinks,
    private readonly fabric: Fabric,
  ) {
    super(links);
    this.power = fabric.power.inspector;
    this.flowControl = fabric.admission.flowControl;
  }

  override bufferedFlits(): Int32Array {
    const { count } = this.fabric.buffers;
    const flits = super.bufferedFlits();
    for (const channel of this.occupiedChannels()) flits[this.routerOf(channel)] += count[channel];
    return flits;
  }

  override tallyHolds(tally: Float64Array): void {
    for (const channel of this.occupiedChannels()) {
      tally[this.routerOf(channel) * HOLDS.length + HOLDS.indexOf(this.holdOf(channel))]++;
    }
  }

  protected override vcsAt(port: number): VcView[] {
    const { wiring, buffers, admission, routes } = this.fabric;
    const router = wiring.routerOf[port];
    return Array.from({ length: admission.rules.buffersAt?.(router).vcs ?? wiring.vcs }, (_, vc) => {
      const channel = (port << wiring.vcShift) | vc;
      const flits = buffers.count[channel];
      const front = flits === 0 ? null : this.frontOf(channel);
      const name = routes.queueMap?.nameOf?.(port - wiring.firstPort[router], vc);
      const [slots, credits] = [admission.slotsAt(port, router), admission.creditsOf(channel)];
      return { name, slots, flits, credits, front, power: this.power?.channel(channel) };
    });
  }

  protected override storeAt(port: number): StoreView | undefined {
    const { wiring, admission } = this.fabric;
    const store = admission.storeAt(port);
    return store && { ...store, ports: store.ports.map((each) => each - wiring.firstPort[wiring.routerOf[port]]) };
  }

  protected override visitPlaces(visit: (flit: number, place: () => PacketPlace) => void): void {
    const { buffers } = this.fabric;
    for (const channel of this.occupiedChannels()) {
      for (let ahead = 0; ahead < buffers.count[channel]; ahead++) {
        visit(buffers.flitAt(channel, ahead), () => this.placeIn(channel, ahead));
      }
    }
    super.visitPlaces(visit);
  }

  private occupiedChannels(): number[] {
    const { count } = this.fabric.buffers;
    const channels = [];
    for (let channel = 0; channel < count.length; channel++) if (count[channel] > 0) channels.push(channel);
    return channels;
  }

  private frontOf(channel: number): VcView['front'] {
    const { buffers, routes } = this.fabric;
    const output = this.isRouted(channel) ? routes.output[channel] - routes.firstPortOf(channel) : null;
    return { packet: this.viewOf(buffers.frontPacket(channel)), output, hold: this.holdOf(channel) };
  }

  private placeIn(channel: number, flitsAhead: number): PacketPlace {
    const { wiring, buffers } = this.fabric;
    return {
      at: 'buffer',
      packet: this.viewOf(packetOf(buffers.flitAt(channel, flitsAhead))),
      router: this.routerOf(channel),
      link: wiring.linkName(channel >> wiring.vcShift),
      vc: channel & wiring.vcBits,
      flitsAhead,
      hold: this.holdOf(channel),
      nextLink: this.isRouted(channel) ? wiring.linkName(buffers.receiverOf(channel)) : null,
    };
  }

  private holdOf(channel: number): Hold {
    if (!this.isRouted(channel)) return 'pipeline';
    if (this.canLeave(channel)) return this.hasRival(channel) ? 'switch' : 'pipeline';
    if (this.waitsForPower(channel)) return 'power';
    return this.fabric.buffers.target[channel] === Target.Wanted ? 'vc' : 'credit';
  }

  private waitsForPower(channel: number): boolean {
    const { wiring, buffers, routes, admission } = this.fabric;
    if (buffers.target[channel] >= 0) return admission.isClosed(buffers.target[channel]);
    const receiver = buffers.receiverOf(channel);
    const free = membersOf(admission.freeVcs[receiver] & routes.vcs[channel]);
    return free.some((vc) => admission.isClosed((receiver << wiring.vcShift) | vc));
  }

  private canLeave(channel: number): boolean {
    const { buffers, admission } = this.fabric;
    const target = buffers.target[channel];
    if (target === Target.Wanted) return buffers.openVcsFor(channel) !== 0;
    return target >= 0 && admission.room[target] > 0;
  }

  /** Whether another flit that could leave needs the same input or output of the switch. */
  private hasRival(channel: number): boolean {
    const { wiring, buffers, routes } = this.fabric;
    const { vcShift, firstPort } = wiring;
    const router = this.routerOf(channel);
    for (let other = firstPort[router] << vcShift; other < firstPort[router + 1] << vcShift; other++) {
      if (other === channel || buffers.count[other] === 0) continue;
      const collides = other >> vcShift === channel >> vcShift || routes.output[other] === routes.output[channel];
      if (collides && this.canLeave(other)) return true;
    }
    return false;
  }

  private isRouted(channel: number): boolean {
    return this.fabric.buffers.target[channel] !== Target.Unrouted;
  }

  private routerOf(channel: number): number {
    const { wiring } = this.fabric;
    return wiring.routerOf[channel >> wiring.vcShift];
  }
}
