import { type GivenSettings, SettingsReader } from '../../../base/settings.ts';
import { StateRegistry } from '../../../base/state.ts';
import { builtInNetworkDesigns } from '../../../noc/designs.ts';
import type { NetworkEnergy } from '../../../noc/energy.ts';
import type { NetworkActivity, Terminals } from '../../../noc/network.ts';
import { PacketTable } from '../../../noc/packets.ts';
import { type NetworkPlan, planNetwork } from '../../../noc/plan.ts';

export interface AllPairs {
  readonly pairs: number;
  /** Routers visited on average, interfaces with several ports included. */
  readonly hops: number;
  readonly activity: NetworkActivity;
  readonly energy: NetworkEnergy;
}

/** The network that `settings` describe, with routers that never contend. */
export function idealNetwork(settings: GivenSettings): NetworkPlan {
  const reader = new SettingsReader({ ...settings, 'router.name': 'ideal' });
  return planNetwork(reader, builtInNetworkDesigns, { minNodes: undefined, controllers: 0 });
}

/** Sends one flit from each node to each other, which gives the means of uniform traffic without sampling. */
export function allPairs(settings: GivenSettings): AllPairs {
  const plan = idealNetwork(settings);
  const state = new StateRegistry();
  const packets = new PacketTable(state.scope('packets'));
  const terminals: Terminals = { sent: () => undefined, deliver: (_, packet) => packets.free(packet) };
  const network = plan.build({ state, seed: 1, terminals, packets });
  let cycle = 0;
  for (; cycle < plan.nodes - 1 || network.busy; cycle++) {
    for (let source = 0; source < plan.nodes && cycle < plan.nodes - 1; source++) {
      network.offer(packets.create(source, (source + cycle + 1) % plan.nodes, 1, cycle));
    }
    network.step(cycle);
  }
  const { flits: pairs, hops } = network.totals();
  return { pairs, hops: hops / pairs, activity: network.activity(), energy: network.energy.report(cycle) };
}

export function meanFlitPj(settings: GivenSettings): number {
  return allPairs(settings).energy.perFlitPj ?? Number.NaN;
}
