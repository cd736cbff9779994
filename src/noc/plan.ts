// Turns settings into a network that is known to work, or refuses them with the reason and the nearest that do.
import { type IdleSetting, idleSettings } from '../base/conditions.ts';
import { product } from '../base/numbers.ts';
import type { GivenSettings, SettingsReader } from '../base/settings.ts';
import { NetworkClock } from './clock.ts';
import { Controls } from './controls.ts';
import type { NetworkDesigns } from './designs.ts';
import { EnergyMeter, hardwareOf } from './energy.ts';
import { readTechnology } from './energy-tables.ts';
import { Counters, type DeclaredCounters } from './kernel/counters.ts';
import type { Fabric } from './kernel/flit-network.ts';
import { RELAY_COUNTERS } from './kernel/relay.ts';
import type { Network, NetworkContext } from './network.ts';
import { isOverridden, requireOverridable } from './overrides.ts';
import { planRouters } from './plan-router.ts';
import { type Chip, planTopology } from './plan-topology.ts';
import { planPower } from './power/plan.ts';
import { attachRecovery, dropCyclesSetting, RECOVERY_COUNTERS, requireRecoverable } from './recovery.ts';
import type { RouterCost, RouterPlan } from './router/router.ts';
import type { Dependencies } from './routing/dependencies.ts';
import type { Routing } from './routing/routing.ts';
import { dependenciesOf } from './safety.ts';
import type { Topology } from './topology/topology.ts';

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
  /** The settings that were given, and that these designs do not use as they are set up. */
  readonly idle: readonly IdleSetting[];
  /** The storage of all routers together. */
  readonly storageBits: number;
  /** What `Network.counters` reports. */
  readonly counters: DeclaredCounters;
  /** Runs the deadlock check, which planning skips for a combination that is known to be safe. */
  dependencies(): Dependencies;
  /** May be called any number of times, each with a registry and a table of its own. */
  build(context: NetworkContext): Network;
}

export function planNetwork(settings: SettingsReader, designs: NetworkDesigns, chip: Chip): NetworkPlan {
  return settings.placing(() => planDesigns(settings, designs, chip));
}

function planDesigns(settings: SettingsReader, designs: NetworkDesigns, chip: Chip): NetworkPlan {
  const topologyPlan = planTopology(settings, designs, chip);
  const { topology, place } = topologyPlan;
  const dropCycles = settings.read('recovery.dropCycles', dropCyclesSetting);
  const recovers = dropCycles > 0;
  const { combination, wiring, flitBits, storageBits, clockMHz } = planRouters(
    settings,
    designs,
    topologyPlan,
    recovers,
  );
  const { router, routerDesign, routing, routingDesign } = combination;
  requireOverridable(settings, ['router', 'power', ...(topology.stack === undefined ? [] : ['tier'])]);
  const technology = readTechnology(settings);
  const power = planPower(settings, designs.gating, combination, wiring);
  if (recovers) requireRecoverable(router, routing, power.description !== undefined);
  const declared = {
    ...routerDesign.counters,
    ...routing.counters,
    ...power.counters,
    ...(routing.relayCycles === undefined ? {} : RELAY_COUNTERS),
    ...(recovers && RECOVERY_COUNTERS),
  };
  return {
    nodes: product(topology.shape),
    shape: topology.shape,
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
      'topology.name': topologyPlan.name,
      'routing.name': routingDesign.name,
      'router.name': routerDesign.name,
    },
    idle: idleSettings(settings, (key) => isOverridden(settings, key)),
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
