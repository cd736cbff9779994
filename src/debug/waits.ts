// Why a rank waits: from its call to the message, and on to the rank that has not sent it or the port that holds it.
import { counted, grouped } from '../base/text.ts';
import { Activity, type Chip } from '../machine/chip.ts';
import type { Hold, NetworkInspector, PacketPlace } from '../noc/inspection.ts';
import { routerName } from '../noc/topology/topology.ts';
import { ownPlace, placeText, type SourceMap } from './source-map.ts';
import { Whereabouts } from './whereabouts.ts';

const MOST_RANKS = 4;

/** One sentence of an explanation, with the rank or the router that it is about. */
export interface Reason {
  readonly text: string;
  readonly rank?: number;
  readonly router?: number;
}

const HOLD_TEXT: Record<Hold, (link: string) => string> = {
  pipeline: () => "in the router's pipeline",
  vc: (link) => `waiting for a free VC on ${link}`,
  credit: (link) => `out of credits for ${link}`,
  switch: (link) => `competing for the switch to ${link}`,
  power: (link) => `waiting for the buffer of ${link} to wake`,
};

function isHeldUp(place: PacketPlace): boolean {
  return place.at === 'buffer' && place.hold !== 'pipeline';
}

/** The chip's cores must be at its cycle. */
export class Waits {
  private readonly whereabouts: Whereabouts;

  constructor(
    private readonly chip: Chip,
    private readonly source: SourceMap,
    private readonly network: NetworkInspector,
  ) {
    this.whereabouts = new Whereabouts(chip, source);
  }

  explain(first: number): Reason[] {
    const chain = new Set<number>();
    for (let rank: number | undefined = first; rank !== undefined && !chain.has(rank); ) {
      chain.add(rank);
      rank = this.whereabouts.awaitedBy(rank);
    }
    const ranks = [...chain];
    if (this.chip.activity[first] !== Activity.Blocked) return this.links(ranks);
    const nodes = new Set(ranks.map((rank) => this.chip.nodeOf(rank)));
    const packets = this.network
      .findPackets((source, destination) => nodes.has(source) || nodes.has(destination))
      .sort((one, other) => Number(isHeldUp(other)) - Number(isHeldUp(one)));
    for (const [index, rank] of ranks.entries()) {
      const underWay = this.underWay(rank, packets);
      if (underWay !== undefined) return [...this.links(ranks.slice(0, index + 1)), underWay];
    }
    return [...this.links(ranks), ...this.deadEnd(ranks[ranks.length - 1])];
  }

  private links(ranks: readonly number[]): Reason[] {
    const link = (index: number): Reason => {
      const rank = ranks[index];
      return { rank, text: `Rank ${rank} ${index === 0 ? '' : this.omission(ranks[index - 1])}${this.doing(rank)}.` };
    };
    if (ranks.length <= MOST_RANKS) return ranks.map((_, index) => link(index));
    const skipped = { text: `Then ${counted(ranks.length - 3, 'more rank')}, each waiting for the next.` };
    return [link(0), link(1), skipped, link(ranks.length - 1)];
  }

  private omission(waiter: number): string {
    return `has not ${this.chip.callInProgress(waiter)?.sending ? 'taken' : 'sent'} it, and `;
  }

  private doing(rank: number): string {
    const { chip } = this;
    if (chip.hasFaulted(rank)) return `has faulted in ${placeText(ownPlace(this.source.backtrace(rank)))}`;
    return `${chip.activity[rank] === Activity.Exited ? 'has' : 'is'} ${this.whereabouts.describe(rank, true)}`;
  }

  private deadEnd(rank: number): Reason[] {
    if (this.chip.activity[rank] !== Activity.Blocked) return [];
    const awaited = this.whereabouts.awaitedBy(rank);
    if (awaited === undefined) return [{ text: `Nothing is on its way to rank ${rank}.` }];
    return [{ text: `That closes a circle at rank ${awaited}, and nothing is on its way.` }];
  }

  /** What has been sent that a blocked rank may be waiting for: something for it, or its own request or message. */
  private underWay(rank: number, packets: readonly PacketPlace[]): Reason | undefined {
    const { chip } = this;
    if (chip.activity[rank] !== Activity.Blocked) return undefined;
    if (chip.halted[rank] === 1) return { rank, text: `Rank ${rank} goes on once it has crossed the network.` };
    const { nics } = chip.interconnect;
    const peer = this.whereabouts.awaitedBy(rank);
    const own = nics.inspect(rank);
    const isPeer = (terminal: number): boolean => peer === undefined || terminal === chip.nodeOf(peer);
    const needsOwn = own.outstanding > 0 || chip.callInProgress(rank)?.sending !== false;
    const place =
      packets.find(({ packet }) => packet.destination === chip.nodeOf(rank) && isPeer(packet.source)) ??
      packets.find(({ packet }) => needsOwn && packet.source === chip.nodeOf(rank) && isPeer(packet.destination));
    if (place !== undefined) return { router: place.router, text: this.packetText(place) };
    if (own.receiving > 0) return { rank, text: `Rank ${rank}'s NIC is writing a packet to its memory.` };
    if (peer === undefined)
      return own.outstanding > 0 ? { rank, text: `Rank ${rank}'s NIC awaits a reply.` } : undefined;
    return this.queued(peer, rank) ?? this.queued(rank, peer) ?? this.unanswered(rank, peer);
  }

  private queued(sender: number, receiver: number): Reason | undefined {
    const { commands, replies } = this.chip.interconnect.nics.inspect(sender);
    const ahead = Math.max(...[commands, replies].map((queue) => queue.findIndex(({ peer }) => peer === receiver)));
    if (ahead < 0) return undefined;
    const place = ahead === 0 ? 'at the front of' : `behind ${counted(ahead, 'other')} in`;
    return { rank: sender, text: `A transfer for rank ${receiver} is ${place} rank ${sender}'s DMA queue.` };
  }

  private unanswered(rank: number, peer: number): Reason | undefined {
    if (this.chip.interconnect.nics.inspect(peer).receiving === 0) return undefined;
    return { rank: peer, text: `Rank ${peer}'s NIC is taking in a packet, which may be rank ${rank}'s.` };
  }

  private packetText(place: PacketPlace): string {
    const { chip } = this;
    const { source, destination, createdAt } = place.packet;
    const age = Math.max(0, chip.interconnect.networkCyclesBefore(chip.cycle) - createdAt);
    const packet = `A packet from ${this.nameOf(source)} to ${this.nameOf(destination)}, ${grouped(age)} cycles old,`;
    if (place.at === 'link') return `${packet} is on the link ${place.link}.`;
    if (place.at === 'source') {
      const ahead = place.packetsAhead === 0 ? 'about to leave' : `behind ${counted(place.packetsAhead, 'other')} in`;
      return `${packet} is ${ahead} its NIC.`;
    }
    const router = routerName(chip.plan.network.topology.routers[place.router]);
    const behind = place.flitsAhead === 0 ? '' : `behind ${counted(place.flitsAhead, 'flit')}, the first `;
    const hold = HOLD_TEXT[place.hold](place.nextLink ?? 'its output');
    return `${packet} is in router ${router.replace(/^router /, '')}, VC ${place.vc} of ${place.link}, ${behind}${hold}.`;
  }

  private nameOf(terminal: number): string {
    const { chip } = this;
    const rank = chip.cores.findIndex((core) => chip.nodeOf(core.rank) === terminal);
    if (rank >= 0) return `rank ${rank}`;
    return terminal < chip.plan.network.nodes ? `node ${terminal}` : 'off-chip memory';
  }
}
