// Synthetic traffic between tasks that are all away from home, which shows what the detour by way of a home costs.
import { Random } from '../../base/random.ts';
import { flag } from '../../base/setting-types.ts';
import { SettingsReader } from '../../base/settings.ts';
import type { Network, NetworkContext, Terminals } from '../../noc/network.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { framingOf } from '../fabric.ts';
import { COUNTS, emptyLedger, type Ledger } from './ledger.ts';
import { Mobility } from './mobility.ts';
import { BINDING_SETTINGS, MOBILITY_SETTINGS, type MobilityPlan, Sites } from './plan.ts';
import type { Tasks } from './signalling.ts';

export const SCATTER_KEY = 'mobility.scatter';
const REPORTED = ['forwards', 'cacheHits', 'optimizations', 'peakProxyPackets', 'taskPackets', 'taskLinks'] as const;

const nothing = (): void => {};
/** Sources of traffic have no core to stop, and next to no state. */
export const WEIGHTLESS_TASKS: Tasks = {
  exists: () => true,
  halt: nothing,
  close: () => true,
  bytesOf: () => 1,
  resume: nothing,
  lose: nothing,
};

/** A network whose terminals are addressed by their homes. */
export function mobileNetwork(
  plan: NetworkPlan,
  rules: Omit<MobilityPlan, 'moves'>,
  context: NetworkContext,
  tasks: Tasks = WEIGHTLESS_TASKS,
): Network & { readonly mobility: () => Mobility } {
  let now = 0;
  const terminals: Terminals = {
    bufferFlits: context.terminals.bufferFlits,
    sent: (terminal, packet) => mobility.sent(terminal, packet),
    deliver: (terminal, packet, index, vc) => mobility.deliver(terminal, packet, index, vc),
  };
  const network = plan.build({ ...context, terminals });
  const clock = (): number => now;
  const framing = framingOf(plan.flitBits, 8);
  const wiring = { ...context, network, tasks, framing, cycle: clock, networkCycle: clock };
  let mobility = new Mobility(rules, emptyLedger(), wiring);
  context.state.keep<Ledger>('mobility', {
    save: () => structuredClone(mobility.ledger),
    restore(saved): void {
      mobility = new Mobility(rules, structuredClone(saved), wiring);
    },
  });
  const own = {
    mobility: (): Mobility => mobility,
    get busy(): boolean {
      return network.busy || mobility.busy;
    },
    offer: (packet: number): void => mobility.offer(packet),
    consume: (task: number, vc: number, packet: number, index: number): void =>
      mobility.consume(task, vc, packet, index),
    step(cycle: number): void {
      now = cycle;
      network.step(cycle);
      mobility.step(cycle + 1);
    },
    counters: (): Record<string, number> => ({
      ...network.counters(),
      ...Object.fromEntries(REPORTED.map((name) => [name, mobility.ledger.counts[name]])),
    }),
  };
  return Object.setPrototypeOf(own, network);
}

/** With `mobility.scatter`, the same plan with each node's traffic moved to a random place. Full caches start warm. */
export function withScatteredTasks(settings: SettingsReader, plan: NetworkPlan): NetworkPlan {
  const scatter = flag(false, "Whether each node's traffic starts and ends at another node, which the seed picks");
  if (!settings.has(SCATTER_KEY)) return plan;
  const values = settings.section('mobility', BINDING_SETTINGS);
  if (!settings.read(SCATTER_KEY, scatter)) return plan;
  const sites = new Sites(plan.topology, plan.nodes, values.clusters);
  const rules = { ...new SettingsReader({}).section('mobility', MOBILITY_SETTINGS), ...values, sites };
  return {
    ...plan,
    counters: { ...plan.counters, ...Object.fromEntries(REPORTED.map((name) => [name, COUNTS[name]])) },
    build(context): Network {
      const network = mobileNetwork(plan, rules, context);
      const places = new Random(context.seed, context.state.scope('scatter')).permutation(sites.count);
      for (const [group, site] of places.entries())
        Object.assign(network.mobility().signalling.groupOf(group), { site, promised: site, careOf: site });
      network.mobility().ledger.areAllBound = values.optimize && values.cacheEntries === 0;
      return network;
    },
  };
}
