import { Id } from '../kernel/flit.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Topology } from '../topology/topology.ts';

/** Inputs of one router, by its own numbers, that feed one buffer unit. Any other input has a unit to itself. */
export interface Merge {
  readonly router: number;
  readonly ports: readonly number[];
}

/** As the setting `router.units` has it. */
export function mergeText({ router, ports }: Merge): string {
  return `${router}:${ports.join('+')}`;
}

export function unitsByRouter({ routers }: Topology, merges: readonly Merge[]): number[] {
  const units = routers.map(({ ports }) => ports);
  for (const { router, ports } of merges) units[router] -= ports.length - 1;
  return units;
}

/** The units as tables by port. Ports that nothing feeds are left out, since they change nothing. */
export class UnitMap {
  /** A unit goes by the first of its ports. */
  readonly unitOf: Int32Array;
  /** The next port of the same unit, in a circle. That is the port itself, unless it shares its unit. */
  readonly nextPort: Int32Array;

  constructor(wiring: Wiring, merges: readonly Merge[]) {
    this.unitOf = Int32Array.from({ length: wiring.ports }, (_, port) => port);
    this.nextPort = this.unitOf.slice();
    for (const { router, ports } of merges) {
      const fed = ports
        .map((port) => wiring.firstPort[router] + port)
        .filter((port) => wiring.sender[port] !== Id.None);
      for (const port of fed.slice(1)) this.join(fed[0], port);
    }
  }

  isShared(port: number): boolean {
    return this.nextPort[port] !== port;
  }

  portsOf(port: number): number[] {
    const ports = [port];
    for (let other = this.nextPort[port]; other !== port; other = this.nextPort[other]) ports.push(other);
    return ports;
  }

  /** Adds a port that is alone to a unit. */
  join(unit: number, port: number): void {
    this.unitOf[port] = unit;
    this.nextPort[port] = this.nextPort[unit];
    this.nextPort[unit] = port;
  }

  /** Undoes the last `join`. */
  part(unit: number, port: number): void {
    this.nextPort[unit] = this.nextPort[port];
    this.nextPort[port] = port;
    this.unitOf[port] = port;
  }
}
