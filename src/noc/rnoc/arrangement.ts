// What follows from the clocks and the length of the links: which units are bypassed, and who has their slots.
import { InputError } from '../../base/errors.ts';
import { ItemError } from '../../base/lists.ts';
import { sum } from '../../base/numbers.ts';
import { lowestBit } from '../kernel/bits.ts';
import { Wiring } from '../kernel/wiring.ts';
import { USUAL_MHZ } from '../plan-router.ts';
import { depthOf, FAIR_FLITS } from '../router/router.ts';
import { Choices, type Routing } from '../routing/routing.ts';
import { floorplanOf } from '../topology/floorplan.ts';
import type { Topology } from '../topology/topology.ts';
import type { StaticCircuit } from './circuit-control.ts';
import { circuitCycles, LinkDelays } from './delays.ts';
import type { UnitSlots } from './link-units.ts';
import type { RnocValues } from './settings.ts';

const PS_PER_MICROSECOND = 1e6;
/** A receiver's room for a circuit, beyond the flits that can be on their way across the chip. */
const SPARE_LANDING_FLITS = 16;

export interface Arrangement {
  readonly terminalMHz: number;
  /** The longest link, or the longest cycle's worth of one that takes several. It sets every limit. */
  readonly longestMm: number;
  readonly delays: LinkDelays;
  readonly wormholes: readonly { mhz: number; periodFo4: number; bypasses: boolean }[];
  readonly circuits: readonly { mhz: number; periodFo4: number; skipped: number; landingFlits: number }[];
  readonly statics: readonly StaticCircuit[];
  readonly unitFlits: number;
  readonly pre: UnitSlots;
  readonly post: UnitSlots;
  /** Of all slots. Those that no network can use are switched off. */
  readonly poweredShare: number;
}

function longestLinkMm(topology: Topology, linkMm: number): number {
  const wires = floorplanOf(topology).links;
  const pitches = topology.links.reduce(
    (most, { cycles }, link) => Math.max(most, wires[link].pitches / Math.max(1, cycles)),
    0,
  );
  return linkMm * (pitches || 1);
}

function clocksOf(key: string, given: readonly number[], networks: number, usual: number): number[] {
  if (given.length > 1 && given.length !== networks) {
    throw new InputError(
      `router.${key} has ${given.length} clocks for ${networks} networks. Give one for each, or one for all.`,
    );
  }
  return Array.from({ length: networks }, (_, lane) => given[lane] ?? given[0] ?? usual);
}

/** Each circuit-switched network keeps one slot as its latch. */
function slotsOf(unitFlits: number, latches: number, vcs: number, isShared: boolean): UnitSlots {
  if (vcs === 0) return { own: 0, shared: 0 };
  return isShared
    ? { own: 1, shared: unitFlits - latches - vcs }
    : { own: Math.floor((unitFlits - latches) / vcs), shared: 0 };
}

/** The receiving ports along the routing's first choices. */
function pathOf(wiring: Wiring, routing: Routing, source: number, destination: number): number[] {
  const choices = new Choices();
  const ports = [wiring.receiver[wiring.terminalPort(source)]];
  let [vc, state] = [0, routing.start?.(source, destination) ?? 0];
  for (let [port] = ports; !wiring.isTerminal(port); ports.push(port)) {
    const first = wiring.firstPort[wiring.routerOf[port]];
    choices.count = 0;
    routing.route(wiring.routerOf[port], port - first, vc, destination, state, choices);
    [port, vc, state] = [wiring.receiver[first + choices.port[0]], lowestBit(choices.vcs[0]), choices.state[0]];
  }
  return ports;
}

/** Each goes on the first network where its path is free. */
function layStatics(
  { circuits, vcs, fallback }: RnocValues,
  networks: number,
  topology: Topology,
  routing: Routing,
): StaticCircuit[] {
  if (circuits.length === 0) return [];
  if (!fallback) {
    throw new InputError(
      'a packet would wait for ever for a link that router.circuits holds. Use router.fallback=true.',
    );
  }
  const wiring = new Wiring(topology, vcs);
  const taken = Array.from({ length: networks }, () => new Set<number>());
  return circuits.map(([source, destination], index) => {
    const refuse = (problem: string): never => {
      throw new ItemError(
        'router.circuits',
        index,
        `router.circuits cannot hold ${source}>${destination}: ${problem}.`,
      );
    };
    const last = topology.terminals.length - 1;
    if (Math.max(source, destination) > last) refuse(`name nodes from 0 to ${last}`);
    if (networks === 0) refuse('there is no circuit-switched network. Raise router.circuitNetworks');
    const ports = pathOf(wiring, routing, source, destination);
    if (new Set(ports).size < ports.length) refuse('its route crosses a link twice. Use another routing');
    const lane = taken.findIndex((held) => ports.every((port) => !held.has(port)));
    if (lane < 0) {
      const link = wiring.linkName(ports.find((port) => taken[0].has(port)) ?? ports[0]);
      refuse(`an earlier one holds the link ${link}. Leave one out, or raise router.circuitNetworks`);
    }
    for (const port of ports) taken[lane].add(port);
    return { source, destination, lane, ports };
  });
}

function circuitNetworksOf({ circuitNetworks }: RnocValues, { relayCycles }: Routing): number {
  if (relayCycles === undefined) return circuitNetworks === 'auto' ? 1 : circuitNetworks;
  if (circuitNetworks === 'auto' || circuitNetworks === 0) return 0;
  throw new InputError('a circuit cannot pass a node that relays. Use router.circuitNetworks=0, or another routing.');
}

export function arrange(
  values: RnocValues,
  topology: Topology,
  routing: Routing,
  givenMHz: number | undefined,
): Arrangement {
  const { vcs, bypass, shareBuffers, fo4Ps } = values;
  const longestMm = longestLinkMm(topology, values.linkMm);
  const delays = new LinkDelays({ mm: longestMm, fo4PerMm2: values.wireFo4PerMm2 });
  const fastestMHz = (periodFo4: number): number => Math.max(1, Math.floor(PS_PER_MICROSECOND / (periodFo4 * fo4Ps)));
  const terminalMHz = givenMHz ?? Math.min(USUAL_MHZ, fastestMHz(delays.period));
  const periodsOf = (
    key: 'wormholeMHz' | 'circuitMHz',
    networks: number,
    shortest: number,
  ): { mhz: number; periodFo4: number }[] =>
    clocksOf(key, values[key], networks, terminalMHz).map((mhz) => {
      if (mhz <= fastestMHz(shortest)) return { mhz, periodFo4: PS_PER_MICROSECOND / (mhz * fo4Ps) };
      const setting = values[key].length === 0 ? 'clock.nocMHz' : `router.${key}`;
      const cause = `a stage of rnoc takes ${shortest.toFixed(1)} FO4 of ${fo4Ps} ps on links of ${Number(longestMm.toFixed(2))} mm`;
      throw new InputError(
        `${setting} cannot be ${mhz}, because ${cause}. Make it ${fastestMHz(shortest)} or less, or lower router.linkMm.`,
      );
    });
  const wormholes = periodsOf('wormholeMHz', values.wormholeNetworks, delays.period).map((clock) => ({
    ...clock,
    bypasses: bypass && clock.periodFo4 > delays.bypassPeriod,
  }));
  const across = sum(topology.shape);
  const circuits = periodsOf('circuitMHz', circuitNetworksOf(values, routing), delays.spanDelay(0)).map((clock) => {
    const skipped = Math.min(Math.max(0, delays.unitsSkipped(clock.periodFo4)), bypass ? Number.POSITIVE_INFINITY : 1);
    const underWay = circuitCycles(across, skipped) + across * values.errorCycles;
    return { ...clock, skipped, landingFlits: SPARE_LANDING_FLITS + Math.ceil(underWay) };
  });

  const least = wormholes.length * vcs + circuits.length;
  const unitFlits = depthOf(values.unitFlits, Math.max(FAIR_FLITS, 2 * least * topology.radix), 2 * topology.radix);
  if (unitFlits < least) {
    const cause = 'each VC and each circuit-switched network needs a slot';
    throw new InputError(`router.unitFlits cannot be ${unitFlits}, because ${cause}: make it ${least} or more.`);
  }
  const latching = wormholes.filter(({ bypasses }) => !bypasses).length;
  return {
    terminalMHz,
    longestMm,
    delays,
    wormholes,
    circuits,
    statics: layStatics(values, circuits.length, topology, routing),
    unitFlits,
    pre: slotsOf(unitFlits, circuits.length, wormholes.length * vcs, shareBuffers),
    post: slotsOf(unitFlits, circuits.length, latching * vcs, shareBuffers),
    poweredShare: latching > 0 ? 1 : (unitFlits + circuits.length) / (2 * unitFlits),
  };
}
