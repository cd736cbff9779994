// Which power domains a network has, as plain tables.
import { leaks } from '../energy.ts';
import type { BufferSizes } from '../kernel/admission.ts';
import { Id } from '../kernel/flit.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { DomainKind } from '../router/router.ts';
import type { GateValues } from './gating.ts';

/** The rules of some routers, and their buffers. */
export interface ZoneRules extends GateValues, BufferSizes {
  readonly gating: string;
  readonly kind: DomainKind;
}

/** The domains that have the same rules. */
export interface Zone extends ZoneRules {
  domains: number;
  gatedPorts: number;
  /** Ports of its routers that nothing is connected to. */
  unusedPorts: number;
}

export interface Layout {
  readonly zones: readonly Zone[];
  /** By channel, those of terminals included: its domain, or its first slot's, or `Id.None` if it is always on. */
  readonly firstDomain: Int32Array;
  /** By domain: the number of its zone, and the first channel that it serves. */
  readonly zoneOf: Int32Array;
  readonly channelOf: Int32Array;
}

export function layOut(wiring: Wiring, rulesAt: (router: number) => ZoneRules | undefined): Layout {
  const { topology, sender, vcShift } = wiring;
  const alwaysOn = new Set(
    topology.links.flatMap((link) => (link.alwaysOn ? wiring.firstPort[link.to] + link.toPort : [])),
  );
  const zones: Zone[] = [];
  const numbers = new Map<ZoneRules, number>();
  const firstDomain = new Int32Array(wiring.channels).fill(Id.None);
  const [zoneOf, channelOf]: number[][] = [[], []];
  for (let port = 0; port < wiring.routerPorts; port++) {
    const router = wiring.routerOf[port];
    const rules = leaks(topology.routers[router]) ? rulesAt(router) : undefined;
    if (rules === undefined) continue;
    const number = numbers.get(rules) ?? zones.push({ ...rules, domains: 0, gatedPorts: 0, unusedPorts: 0 }) - 1;
    numbers.set(rules, number);
    const zone = zones[number];
    if (sender[port] === Id.None) zone.unusedPorts++;
    if (sender[port] === Id.None || alwaysOn.has(port) || (wiring.isTerminal(sender[port]) && !zone.gateInjection))
      continue;
    zone.gatedPorts++;
    for (let vc = 0; vc < zone.vcs; vc++) {
      const channel = (port << vcShift) | vc;
      const added = { port: vc === 0 ? 1 : 0, vc: 1, slot: zone.bufferFlits }[zone.kind];
      firstDomain[channel] = added === 0 ? zoneOf.length - 1 : zoneOf.length;
      zone.domains += added;
      for (let each = 0; each < added; each++) {
        zoneOf.push(number);
        channelOf.push(channel);
      }
    }
  }
  return { zones, firstDomain, zoneOf: Int32Array.from(zoneOf), channelOf: Int32Array.from(channelOf) };
}
