// What `plan buffers` has of its own.
import { Option } from 'commander';
import { real } from '../../base/setting-types.ts';
import { SettingsReader } from '../../base/settings.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { MERGE_MODES, type MergeOptions, mergePlanner } from '../../planning/merge-buffers.ts';
import type { Planner } from '../../planning/planner.ts';
import type { MachineOptions } from '../machine-options.ts';

export interface BuffersOptions extends Omit<MergeOptions, 'capacity'> {
  capacity?: string;
}

const ROUTER = 'merged-buffer';
const CAPACITY = real(1, { min: 1e-6, max: 1e18 }, '');

export const buffersKind = {
  name: 'buffers',
  summary: 'Let the inputs that carry little share a buffer, and so shrink the routers',
  options: [
    new Option('--mode <name>', 'safe (the default) leaves out the merges that could deadlock').choices(MERGE_MODES),
    new Option('--capacity <volume>', "what a link carries (default: a flit a cycle, or the link's MB/s for a graph)"),
    new Option('--any-traffic', 'stay free of deadlock for all pairs of nodes, not only for those that talked'),
  ],
  examples: ['-n 16 stencil', '-n 16 --any-traffic fft', '--preset buffer-sizing --tasks decoder.csv'],

  /** The same router with a unit for each input. */
  baseline<Options extends MachineOptions>(options: Options): Options {
    const { router = ROUTER, set = [] } = options;
    if (router.toLowerCase() !== ROUTER) return options;
    return { ...options, router, set: [...set, 'router.units=none', 'router.flows=none'] };
  },

  planner(network: NetworkPlan, { mode, capacity, anyTraffic }: BuffersOptions): Planner {
    const given = new SettingsReader({ '--capacity': capacity }).read('--capacity', CAPACITY);
    return mergePlanner(network, { mode, anyTraffic, capacity: capacity === undefined ? undefined : given });
  },
};
