import { sumOf } from '../../base/numbers.ts';
import type { FlitOnLink, NetworkInspector, PacketFilter, PacketPlace, RouterView } from '../inspection.ts';
import { Flit } from '../kernel/flit.ts';
import { type InspectedLinks, LinkInspector } from '../kernel/link-inspector.ts';
import type { WormholeLane } from './wormhole-lane.ts';

/** Shows the sources and circuits, with the wormhole networks laid over them. A port's VCs are those of each in turn. */
export class ParallelInspector extends LinkInspector {
  private readonly parts: readonly NetworkInspector[];

  constructor(
    links: InspectedLinks,
    private readonly lanes: readonly WormholeLane[],
    private readonly isOnWormhole: (terminal: number) => boolean,
  ) {
    super(links);
    this.parts = lanes.map(({ network }) => network.inspect());
  }

  override bufferedFlits(): Int32Array {
    const each = this.parts.map((part) => part.bufferedFlits());
    return super.bufferedFlits().map((_, router) => sumOf(each, (flits) => flits[router]));
  }

  override tallyHolds(tally: Float64Array): void {
    for (const part of this.parts) part.tallyHolds(tally);
  }

  override router(router: number): RouterView {
    const view = super.router(router);
    const each = this.parts.map((part) => part.router(router));
    return {
      ...view,
      flowControl: each[0]?.flowControl ?? view.flowControl,
      ports: view.ports.map((port, at) => ({ ...port, vcs: each.flatMap(({ ports }) => ports[at].vcs) })),
    };
  }

  override flitsOnLinks(): FlitOnLink[] {
    return [...super.flitsOnLinks(), ...this.parts.flatMap((part) => part.flitsOnLinks())];
  }

  override findPackets(wanted: PacketFilter): PacketPlace[] {
    const inside = this.parts.flatMap((part, lane) =>
      part
        .findPackets(wanted)
        .map((place) => (place.at === 'buffer' ? { ...place, vc: place.vc + this.lanes[lane].setup.firstVc } : place)),
    );
    return [...super.findPackets(wanted), ...inside].sort(
      (one, other) => one.packet.createdAt - other.packet.createdAt,
    );
  }

  /** A packet whose head a wormhole network has taken is that network's to show. */
  protected override visitPlaces(visit: (flit: number, place: () => PacketPlace) => void): void {
    super.visitPlaces((flit, place) => {
      const rest = flit & Flit.Head ? undefined : place();
      if (rest?.at !== 'source' || !this.isOnWormhole(rest.packet.source)) visit(flit, place);
    });
  }
}
