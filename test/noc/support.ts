import { SettingsReader } from '../../src/base/settings.ts';
import { StateRegistry } from '../../src/base/state.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { PacketTable } from '../../src/noc/packets.ts';
import { planNetwork } from '../../src/noc/plan.ts';

export function plan(given, chip = {}, designs = builtInNetworkDesigns) {
  const settings = new SettingsReader(given);
  const planned = planNetwork(settings, designs, { minNodes: undefined, controllers: 0, ...chip });
  return { ...planned, config: settings.finish() };
}

/** Sends rows of [cycle, source, destination, flits], sorted by cycle, and returns the cycle in which each arrives. */
export function replay(planned, rows, { seed = 1, lastCycle = 100_000, mayStall = false } = {}) {
  const state = new StateRegistry();
  const packets = new PacketTable(state.scope('packets'));
  const arrivals = [];
  const hops = [];
  const rowOf = new Map();
  let cycle = 0;
  const terminals = {
    sent() {},
    deliver(_terminal, packet, index) {
      if (index < packets.flits[packet] - 1) return;
      arrivals[rowOf.get(packet)] = cycle;
      hops[rowOf.get(packet)] = packets.hops[packet];
      packets.free(packet);
    },
  };
  const network = planned.build({ state: state.scope('network'), seed, terminals, packets });
  for (let next = 0; (next < rows.length || network.busy) && cycle <= lastCycle; cycle++) {
    for (; rows[next]?.[0] === cycle; next++) {
      const packet = packets.create(rows[next][1], rows[next][2], rows[next][3], cycle);
      rowOf.set(packet, next);
      network.offer(packet);
    }
    network.step(cycle);
  }
  if (network.busy && !mayStall) throw new Error(`the network is still busy in cycle ${lastCycle}`);
  return { arrivals, hops, network };
}
