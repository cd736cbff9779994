// The things that `plan` can plan, each with its own options.
import { Option } from 'commander';
import { Catalog } from '../../base/design.ts';
import { real } from '../../base/setting-types.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { RULE_NAMES, type RuleName } from '../../noc/routing/paths/rules.ts';
import { fleePlanner } from '../../planning/flee.ts';
import { MERGE_MODES, type MergeOptions, mergePlanner } from '../../planning/merge-buffers.ts';
import { placementPlanner } from '../../planning/placement.ts';
import type { Planner } from '../../planning/planner.ts';
import { predictorPlanner } from '../../planning/predictors.ts';
import type { Kind } from '../kinds.ts';
import { optionValue } from '../machine-options.ts';
import type { RunOptions } from '../run/options.ts';

const LINK_COST = real(1, { min: 0, max: 1e18 }, '');
const CAPACITY = real(1, { min: 1e-6, max: 1e18 }, '');
const MERGING_ROUTER = 'merged-buffer';

export interface PlanOptions extends RunOptions, Omit<MergeOptions, 'capacity'> {
  tasks?: string;
  trace?: string;
  budget?: string;
  out?: string;
  rule?: RuleName;
  linkCost?: string;
  ignoreVolumes?: boolean;
  capacity?: string;
}

export interface PlanKind extends Kind {
  readonly options: readonly Option[];
  readonly movesRanks?: boolean;
  /** The options of the run before the plan, if they are not the user's. */
  baseline?(options: PlanOptions): PlanOptions;
  /** Refuses a network that it cannot plan for, before anything is run. */
  planner(network: NetworkPlan, options: PlanOptions): Planner;
}

export const planKinds: Catalog<PlanKind> = new Catalog<PlanKind>('plan', [
  {
    name: 'placement',
    summary: 'Place the ranks for the fewest hops; with --routing vc-free, also keep its rings from deadlock',
    options: [],
    examples: ['-n 16 fft', '-n 36 --preset vc-free-torus cannon', '--topology spidergon --tasks graph.csv'],
    movesRanks: true,
    planner: placementPlanner,
  },
  {
    name: 'routes',
    summary: 'Give heavy flows the short routes, and lead the others round them (flee)',
    options: [
      new Option(
        '--rule <name>',
        'what keeps the routes free of deadlock (default west-first where it applies)',
      ).choices(RULE_NAMES),
      new Option('--link-cost <volume>', 'what an idle link costs; more gives fewer detours (default 1)'),
      new Option('--ignore-volumes', 'count every flow as 1'),
    ],
    examples: ['streams fork-join', '--set topology.missingLinks=5-6 --tasks graph.csv'],
    planner: (network, { rule, linkCost, ignoreVolumes }): Planner =>
      fleePlanner(network, {
        rule,
        linkCost: optionValue('--link-cost', linkCost, LINK_COST),
        ignoresVolumes: ignoreVolumes,
      }),
  },
  {
    name: 'predictors',
    summary: 'Make each input of a prediction router guess its most used output',
    options: [],
    examples: ['--router prediction lu', '--preset prediction-cmp --tasks graph.csv'],
    baseline: (options): PlanOptions =>
      [options.router, options.preset, options.config].some(Boolean) ? options : { ...options, router: 'prediction' },
    planner: predictorPlanner,
  },
  {
    name: 'buffers',
    summary: 'Let the inputs that carry little share a buffer, and so shrink the routers',
    options: [
      new Option(
        '--mode <name>',
        'safe (default) leaves out the merges that could deadlock, and paper makes them all',
      ).choices(MERGE_MODES),
      new Option(
        '--capacity <volume>',
        "what a link carries (default: a flit a cycle, or the link's MB/s for a graph)",
      ),
      new Option('--any-traffic', 'stay free of deadlock for all pairs of nodes, not only for those that talked'),
    ],
    examples: ['-n 16 stencil', '-n 16 --any-traffic fft', '--preset buffer-sizing --tasks decoder.csv'],
    // The same router with a unit for each input.
    baseline(options): PlanOptions {
      const { router = MERGING_ROUTER, set = [] } = options;
      if (router.toLowerCase() !== MERGING_ROUTER) return options;
      return { ...options, router, set: [...set, 'router.units=none', 'router.flows=none'] };
    },
    planner(network, { mode, capacity, anyTraffic }): Planner {
      const given = optionValue('--capacity', capacity, CAPACITY);
      return mergePlanner(network, { mode, anyTraffic, capacity: capacity === undefined ? undefined : given });
    },
  },
]);
