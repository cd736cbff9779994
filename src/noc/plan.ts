// Turns settings into a network that is known to work, or refuses them with the reason and the nearest that do.
import { InputError } from '../base/errors.ts';
import { flag, integer, type Setting } from '../base/setting-types.ts';
import type { GivenSettings, SettingsReader } from '../base/settings.ts';
import { counted } from '../base/text.ts';
import { NetworkClock } from './clock.ts';
import { Controls } from './controls.ts';
import type { NetworkDesigns } from './designs.ts';
import { EnergyMeter, hardwareOf } from './energy.ts';
import { readTechnology } from './energy-tables.ts';
import { Counters, type DeclaredCounters } from './kernel/counters.ts';
import type { Fabric } from './kernel/flit-network.ts';
import { RELAY_COUNTERS } from './kernel/relay.ts';
import { Wiring } from './kernel/wiring.ts';
import type { Network, NetworkContext } from './network.ts';
import { readByRouter, requireOverridable } from './overrides.ts';
import { planPower } from './power/plan.ts';
import { attachRecovery, dropCyclesSetting, RECOVERY_COUNTERS, requireRecoverable } from './recovery.ts';
import type { RouterContext, RouterCost, RouterDesign, RouterPlan } from './router/router.ts';
import type { Dependencies } from './routing/dependencies.ts';
import { narrowed } from './routing/narrowed.ts';
import type { Routing, RoutingDesign } from './routing/routing.ts';
import { deadlockRisk, dependenciesOf, isUneven } from './safety.ts';
import { readFixedSize, readSize } from './size.ts';
import { MOST_PORTS, product, type Topology, usualRouting } from './topology/topology.ts';

/** Flits of storage in a whole network, which bounds the host's memory. */
const MOST_FLITS = 2 ** 26;

export interface Chip {
  /** The chip must have at least this many nodes. */
  readonly minNodes: number | undefined;
  /** Controllers of off-chip memory. Their terminals follow the nodes'. */
  readonly controllers: number;
}

export interface NetworkPlan {
  readonly nodes: number;
  /** Nodes along each dimension. Node `x + shape[0] * (y + ...)` is at (x, y, ...). */
  readonly shape: readonly number[];
  readonly flitBits: number;
  /** Channels at the end of every link, the terminals' too, and how many VCs the routing sees in them. */
  readonly vcs: number;
  readonly routedVcs: number;
  /** The packets that a NIC's send buffer holds by default. */
  readonly sendPackets: number;
  /** At the start of a run. */
  readonly clockMHz: number;
  readonly cost: RouterCost | undefined;
  readonly summarise: RouterPlan['summarise'];
  readonly topology: Topology;
  readonly routing: Routing;
  /** Such as "8x8 mesh, xy, ibr3". */
  readonly description: string;
  /** The settings that pick these three designs. */
  readonly names: GivenSettings;
  /** The storage of all routers together. */
  readonly storageBits: number;
  /** What `Network.counters` reports. */
  readonly counters: DeclaredCounters;
  /** Runs the deadlock check, which planning skips for a combination that is known to be safe. */
  dependencies(): Dependencies;
  /** May be called any number of times, each with a registry and a table of its own. */
  build(context: NetworkContext): Network;
}

const flitBitsSetting: Setting<number> = integer(
  32,
  { min: 32, max: 512, unit: 'bits' },
  'Width of a flit, in whole bytes.',
);
const allowDeadlockSetting: Setting<boolean> = flag(false, 'Run a network even though its routes can deadlock.');

export const USUAL_MHZ = 1000;

function clockSetting(fallback: number): Setting<number> {
  return integer(fallback, { min: 1, max: 100_000, unit: 'MHz' }, 'Clock of the network');
}

function readFlitBits(settings: SettingsReader): number {
  const bits = settings.read('link.flitBits', flitBitsSetting);
  if (bits % 8 === 0) return bits;
  throw new InputError(`link.flitBits cannot be ${bits}: make it whole bytes, such as ${8 * Math.round(bits / 8)}.`);
}

function requireRoutable(design: RoutingDesign, topology: Topology, place: string, designs: NetworkDesigns): void {
  const need = design.unmetNeed(topology);
  if (need === undefined) return;
  const fitting = designs.routing.entries.filter((other) => other.unmetNeed(topology) === undefined);
  const names = fitting.map(({ name }) => name).join(', ');
  throw new InputError(
    `${design.name} routing needs ${need}, and this is a ${place}. Routing that works here: ${names}.`,
  );
}

function requireFewPorts({ routers }: Topology, place: string): void {
  const ports = routers.reduce((most, router) => Math.max(most, router.ports), 0);
  if (ports <= MOST_PORTS) return;
  const remedy = 'use fewer dimensions, nodes for each router or memory controllers';
  throw new InputError(
    `a router of this ${place} would have ${ports} ports, and ${MOST_PORTS} is the most: ${remedy}.`,
  );
}

function storedFlits(router: RouterPlan, wiring: Wiring): number {
  const buffered = wiring.routerPorts * wiring.vcs * router.bufferFlits;
  const flits = buffered + wiring.topology.routers.length * (router.sharedFlits ?? 0);
  const { buffersAt } = router;
  const uneven =
    buffersAt && wiring.routerOf.reduce((sum, at) => sum + buffersAt(at).vcs * buffersAt(at).bufferFlits, 0);
  if (flits <= MOST_FLITS) return router.storedFlits ?? uneven ?? flits;
  const remedy = 'lower router.bufferFlits, router.vcs or the size';
  throw new InputError(`the routers would hold ${flits} flits in all, and ${MOST_FLITS} is the most: ${remedy}.`);
}

/** Such as "8x8 mesh". */
function describe({ shape, missingLinks }: Topology, name: string): string {
  const damage = missingLinks ? ` without ${counted(missingLinks, 'link')}` : '';
  return `${shape.length > 1 ? shape.join('x') : `${shape[0]}-node`} ${name}${damage}`;
}

function planRouter(
  settings: SettingsReader,
  design: RouterDesign,
  topology: Topology,
  context: Omit<RouterContext<object>, 'byRouter'>,
): RouterPlan {
  const values = settings.section<object>('router', design.settings);
  const local = Object.entries(design.settings).filter(([name]) => design.localSettings?.includes(name));
  const byRouter = readByRouter(settings, topology, 'router', values, Object.fromEntries(local));
  const router = design.plan(values, topology, { ...context, byRouter });
  for (const [name, value] of Object.entries(router.resolved)) settings.resolve(`router.${name}`, value);
  return router;
}

export function planNetwork(settings: SettingsReader, designs: NetworkDesigns, chip: Chip): NetworkPlan {
  return settings.placing(() => planDesigns(settings, designs, chip));
}

function planDesigns(settings: SettingsReader, designs: NetworkDesigns, chip: Chip): NetworkPlan {
  const namedRouting = settings.has('routing.name') ? settings.choose('routing.name', designs.routing, '') : undefined;
  const topologyDesign = settings.choose('topology.name', designs.topologies, namedRouting?.topology ?? 'mesh');
  const topologyValues = settings.section<object>('topology', topologyDesign.settings);
  const fixedNodes = topologyDesign.nodesOf?.(topologyValues);
  const size =
    fixedNodes === undefined
      ? readSize(settings, topologyDesign, chip.minNodes)
      : readFixedSize(settings, fixedNodes, chip.minNodes);
  const topology = topologyDesign.build(size, chip.controllers, topologyValues, { settings, designs });
  const { shape } = topology;
  const place = describe(topology, topologyDesign.name);
  requireFewPorts(topology, place);

  const routingDesign = settings.choose('routing.name', designs.routing, usualRouting(topologyDesign, topology));
  const routingValues = settings.section<object>('routing', routingDesign.settings);
  requireRoutable(routingDesign, topology, place, designs);

  const routerDesign = settings.choose('router.name', designs.routers, topology.usual?.router ?? 'ibr3');
  const flitBits = readFlitBits(settings);
  const dropCycles = settings.read('recovery.dropCycles', dropCyclesSetting);
  const recovers = dropCycles > 0;
  const allowDeadlock = settings.read('allowDeadlock', allowDeadlockSetting) || recovers;
  const givenMHz = settings.has('clock.nocMHz') ? settings.read('clock.nocMHz', clockSetting(USUAL_MHZ)) : undefined;
  const built: Routing[] = [];
  const routingWith = (vcs: number): Routing => {
    built[vcs] ??= routingDesign.build(topology, vcs, routingValues, designs.routing);
    return built[vcs];
  };
  const context = { routing: routingDesign, routingWith, flitBits, clockMHz: givenMHz, allowDeadlock };
  const router = planRouter(settings, routerDesign, topology, context);
  const clockMHz = settings.read('clock.nocMHz', clockSetting(router.clockMHz ?? USUAL_MHZ));
  requireOverridable(settings, ['router', 'power', ...(topology.stack === undefined ? [] : ['tier'])]);

  const technology = readTechnology(settings);
  const wiring = new Wiring(topology, router.queues ?? router.vcs, router.vcs);
  const storageBits = storedFlits(router, wiring) * flitBits;
  const even = routingWith(router.vcs);
  const vcsAt = (each: number): number => (router.buffersAt?.(each) ?? router).vcs;
  const routing = isUneven({ wiring, router }) ? narrowed(even, wiring, vcsAt) : even;
  if (recovers) requireRecoverable(router, routing);
  const routedWiring = wiring.vcs === router.vcs ? wiring : new Wiring(topology, router.vcs);
  const combination = { place, wiring: routedWiring, routingDesign, routing, routerDesign, router };
  const risk = allowDeadlock ? undefined : deadlockRisk(combination, designs.routing);
  if (risk !== undefined) throw new InputError(risk);
  if (routing.borrowsOutputs && !router.lendsOutputs) {
    const remedy = `Use --router ${topology.usual?.router}`;
    throw new InputError(
      `routers of this ${place} use one another's outputs, which ${routerDesign.name} cannot. ${remedy}.`,
    );
  }
  router.admit?.(routing);
  const power = planPower(settings, designs.gating, combination, wiring);
  if (recovers && power.description !== undefined) {
    const cause = 'a dropped packet would keep the buffers on that it had woken';
    throw new InputError(`recovery.dropCycles does not work with gating, because ${cause}. Leave out one of them.`);
  }
  const declared = {
    ...routerDesign.counters,
    ...routing.counters,
    ...power.counters,
    ...(routing.relayCycles === undefined ? {} : RELAY_COUNTERS),
    ...(recovers && RECOVERY_COUNTERS),
  };
  return {
    nodes: product(shape),
    shape,
    flitBits,
    vcs: wiring.vcs,
    routedVcs: router.vcs,
    sendPackets: router.sendPackets ?? router.vcs,
    clockMHz,
    cost: router.cost,
    summarise: (...figures) => [router, power].flatMap((part) => part.summarise?.(...figures) ?? []),
    topology,
    routing,
    description: [place, routingDesign.name, routerDesign.name, power.description ?? []].flat().join(', '),
    names: {
      'topology.name': topologyDesign.name,
      'routing.name': routingDesign.name,
      'router.name': routerDesign.name,
    },
    storageBits,
    counters: declared,
    dependencies: () => dependenciesOf(combination),
    build(surroundings): Network {
      const clock = new NetworkClock(clockMHz, surroundings.state.scope('clock'));
      const hardware = hardwareOf(wiring, storageBits, flitBits, (each) => (router.buffersAt?.(each) ?? wiring).vcs);
      const controls = new Controls();
      const live = { state: surroundings.state.scope('routing'), controls, isDrained: (): boolean => !network.busy };
      const network = router.build({
        ...surroundings,
        wiring,
        routing: routing.live?.(live) ?? routing,
        counters: new Counters(declared, surroundings.state.scope('counters')),
        clock,
        energy: new EnergyMeter(technology, hardware, clock, surroundings.state.scope('energy')),
        controls,
        details: new Map(),
        power: {},
        classMap: power.classMap,
        recovers,
        attachments: [
          ...(routing.attach ? [routing.attach] : []),
          ...(recovers ? [(fabric: Fabric): void => attachRecovery(fabric, dropCycles)] : []),
          ...power.attachments,
        ],
      });
      return network;
    },
  };
}
