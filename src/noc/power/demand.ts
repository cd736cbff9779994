// The claims that packets make on ports and VCs by needing them. A head claims the buffer that it asks for, and the
// request travels as the head itself would have. From the head's being sent, the packet holds it until its tail leaves.
import { lowestBit } from '../kernel/bits.ts';
import type { Counter, DeclaredCounters } from '../kernel/counters.ts';
import { Flit, Id, packetOf } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Target } from '../kernel/input-buffers.ts';
import { WorkList } from '../kernel/work-list.ts';
import type { PowerDomains } from './domains.ts';

export const DEMAND_COUNTERS: DeclaredCounters = {
  wakeupStalls: 'Cycles that heads waited in routers for a buffer to wake',
  sourceWakeupStalls: 'Cycles that they waited for that at their terminals',
};

/** `channel` is the one in the first router that the packet will enter. */
type Departure = (terminal: number, packet: number, channel: number) => void;

/** The cycles by which a channel's wake-up is taken to begin early, for a packet whose `hop`th router it is in. */
type Foresight = (channel: number, hop: number) => number;

export class Demand {
  /** By channel: its port's domain or its own, or `Id.None` if it is not switched as a whole. */
  readonly domainOf: Int32Array;
  /** By channel, and by terminal: the domain that the head there has claimed. */
  private readonly wantedBy: Int32Array;
  private readonly wantedAt: Int32Array;
  /** By terminal: 1 from a head's first try until it is sent. */
  private readonly isLeaving: Uint8Array;
  private readonly waiting: WorkList;
  private readonly departures: Departure[] = [];
  private readonly foresights: Foresight[] = [];
  private readonly stalls: Counter;
  private readonly sourceStalls: Counter;

  constructor(
    private readonly fabric: Fabric,
    private readonly domains: PowerDomains,
  ) {
    const { wiring, events } = fabric;
    const state = fabric.state.scope('demand');
    const terminals = wiring.topology.terminals.length;
    this.domainOf = domains.layout.firstDomain.map((domain) =>
      domain === Id.None || domains.zoneOf(domain).kind === 'slot' ? Id.None : domain,
    );
    this.wantedBy = state.int32('wantedBy', wiring.routerChannels).fill(Id.None);
    this.wantedAt = state.int32('wantedAt', terminals).fill(Id.None);
    this.isLeaving = state.uint8('isLeaving', terminals);
    this.waiting = new WorkList(state.scope('waiting'), wiring.routerChannels, fabric.reorder);
    this.stalls = fabric.counters.get('wakeupStalls');
    this.sourceStalls = fabric.counters.get('sourceWakeupStalls');
    if (this.domainOf.every((domain) => domain === Id.None)) return;
    events.on('injecting', this.injecting);
    events.on('asking', this.asking);
    events.on('left', this.left);
    events.on('sent', this.sent);
    events.on('cycleEnds', this.followHeads);
  }

  /** Hears of each packet when its terminal first tries to send it. A claim on `channel` then takes effect at once. */
  onDeparture(listener: Departure): void {
    this.departures.push(listener);
  }

  /** For a scheme whose early signals are given by a formula, and not simulated. */
  foresee(foresight: Foresight): void {
    this.foresights.push(foresight);
  }

  /** The cycles that a head takes from the router before a channel into it, if nothing is in its way. */
  hopCyclesTo(channel: number): number {
    const { buffers, links, wiring } = this.fabric;
    const { routeCycles, headsBid } = buffers.rules;
    return routeCycles + (headsBid ? 0 : 1) + links.flightCycles[channel >> wiring.vcShift];
  }

  /** The channel that the routed head at the front of `channel` has been given, or else the first that it asks for. */
  nextOf(channel: number): number {
    const { buffers, routes, wiring } = this.fabric;
    const target = buffers.target[channel];
    return target >= 0 ? target : (buffers.receiverOf(channel) << wiring.vcShift) | lowestBit(routes.vcs[channel]);
  }

  private readonly injecting = (terminal: number, flit: number): void => {
    if ((flit & Flit.Head) === 0) return;
    if (this.isLeaving[terminal] === 0) this.depart(terminal, packetOf(flit));
    const domain = this.wantedAt[terminal];
    if (domain !== Id.None) this.sourceStalls.value += 1 - this.domains.isOpen[domain];
  };

  private depart(terminal: number, packet: number): void {
    const { wiring, firstVcs } = this.fabric;
    const port = wiring.receiver[wiring.terminalPort(terminal)];
    const channel = (port << wiring.vcShift) | lowestBit(firstVcs(port, packet));
    this.isLeaving[terminal] = 1;
    for (const listener of this.departures) listener(terminal, packet, channel);
    this.wantedAt[terminal] = this.claim(channel, 1);
    if (this.wantedAt[terminal] !== Id.None) this.domains.openIfDue(this.wantedAt[terminal]);
  }

  private readonly asking = (channel: number): void => {
    this.waiting.add(channel);
    if (this.foresights.length === 0 || this.fabric.routes.undecided[channel]) return;
    const domain = this.follow(channel);
    if (domain !== Id.None) this.domains.openIfDue(domain);
  };

  private readonly left = (channel: number, flit: number): void => {
    if (flit & Flit.Head) this.giveUp(this.wantedBy, channel);
    if (flit & Flit.Tail && this.domainOf[channel] !== Id.None) this.domains.release(this.domainOf[channel]);
  };

  private readonly sent = (channel: number, flit: number): void => {
    if ((flit & Flit.Head) === 0) return;
    const { wiring, events } = this.fabric;
    const domain = this.domainOf[channel];
    if (domain !== Id.None) {
      this.domains.claim(domain, events.cycle + this.domains.flight[domain]);
      this.domains.use(domain);
    }
    const terminal = wiring.sender[channel >> wiring.vcShift] - wiring.routerPorts;
    if (terminal < 0) return;
    this.isLeaving[terminal] = 0;
    this.giveUp(this.wantedAt, terminal);
  };

  /** By the end of a cycle, each head that is still waiting has chosen its output. */
  private readonly followHeads = (): void => {
    const { waiting } = this;
    const { buffers } = this.fabric;
    for (let i = 0, count = waiting.begin(); i < count; i++) {
      const channel = waiting.items[i];
      const isRouted = buffers.count[channel] > 0 && buffers.target[channel] !== Target.Unrouted;
      if (!isRouted || (buffers.frontFlit(channel) & Flit.Head) === 0) {
        waiting.drop(channel);
        continue;
      }
      waiting.keep(channel);
      const domain = this.follow(channel);
      if (domain !== Id.None) this.stalls.value += 1 - this.domains.isOpen[domain];
    }
  };

  /** Moves a head's claim to the domain that it now wants, and returns that. */
  private follow(channel: number): number {
    const { buffers, packets } = this.fabric;
    const next = this.nextOf(channel);
    if (this.domainOf[next] !== this.wantedBy[channel]) {
      const hop = packets.hops[buffers.frontPacket(channel)] + (buffers.target[channel] >= 0 ? 1 : 2);
      this.giveUp(this.wantedBy, channel);
      this.wantedBy[channel] = this.claim(next, hop);
    }
    return this.wantedBy[channel];
  }

  private claim(channel: number, hop: number): number {
    const domain = this.domainOf[channel];
    if (domain === Id.None) return domain;
    let at = this.fabric.events.cycle + this.domains.flight[domain];
    for (const foresight of this.foresights) at -= foresight(channel, hop);
    this.domains.claim(domain, at);
    return domain;
  }

  /** Releases the domain in an entry of a table, if there is one, and empties the entry. */
  giveUp(claimed: Int32Array, entry: number): void {
    if (claimed[entry] === Id.None) return;
    this.domains.release(claimed[entry]);
    claimed[entry] = Id.None;
  }
}
