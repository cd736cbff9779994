import type { NetworkClock } from '../clock.ts';
import type { Controls } from '../controls.ts';
import type { EnergyMeter } from '../energy.ts';
import type { NetworkInspector } from '../inspection.ts';
import type { LinkLoad, Network, NetworkActivity, NetworkTotals } from '../network.ts';
import type { PacketTable } from '../packets.ts';
import { activityReader } from './activity.ts';
import { Endpoints } from './endpoints.ts';
import { type FlightVisitor, LinkInspector } from './link-inspector.ts';
import type { Site } from './site.ts';

/** What every network does alike: the terminals' queues, and the figures. A design adds how its flits move. */
export abstract class BaseNetwork implements Network {
  readonly packets: PacketTable;
  readonly clock: NetworkClock;
  readonly controls: Controls;
  readonly energy: EnergyMeter;
  protected readonly endpoints: Endpoints;
  /** The flits that each port has received, which the design must count. */
  protected readonly carried: Float64Array;
  private readActivity: (() => NetworkActivity) | undefined;

  constructor(protected readonly site: Site) {
    this.packets = site.packets;
    this.clock = site.clock;
    this.controls = site.controls;
    this.energy = site.energy;
    this.energy.watch(this);
    this.endpoints = new Endpoints(site);
    this.carried = site.state.float64('carried', site.wiring.ports);
  }

  abstract step(cycle: number): void;
  abstract consume(terminal: number, vc: number, packet: number, index: number): void;

  get pinsClasses(): boolean {
    return this.site.classMap !== undefined;
  }

  get busy(): boolean {
    return this.endpoints.undelivered > 0;
  }

  offer(packet: number): void {
    this.endpoints.offer(packet);
  }

  totals(): NetworkTotals {
    return { ...this.endpoints.totals };
  }

  linkLoads(): LinkLoad[] {
    return this.site.wiring.loadsFrom(this.carried);
  }

  activity(): NetworkActivity {
    this.readActivity ??= activityReader(this.site.wiring, this.carried);
    return this.readActivity();
  }

  counters(): Record<string, number> {
    return this.site.counters.read();
  }

  details(cycle: number): Record<string, unknown> {
    return Object.fromEntries([...this.site.details].map(([name, report]) => [name, report(cycle)]));
  }

  findDeadlock(): string | undefined {
    return undefined;
  }

  inspect(): NetworkInspector {
    const { site, endpoints, carried } = this;
    return new LinkInspector({ site, endpoints, carried, visitFlights: (visit): void => this.visitFlights(visit) });
  }

  /** Shows observers the flits that are on links. */
  protected visitFlights(_visit: FlightVisitor): void {}
}
