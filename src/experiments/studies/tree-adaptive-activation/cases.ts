// The runs of the study of gated fat trees, under the names that its paper gives the routers.
import type { GivenSettings } from '../../../base/settings.ts';
import { presets } from '../../../machine/presets.ts';
import { sectionOf } from '../../../machine/traffic/plan.ts';
import { placementPlanner } from '../../../planning/placement.ts';
import type { Experiment } from '../../sweep/experiment.ts';
import { loadSweep, packetsToOthers } from '../shared/measuring.ts';
import { SPARSE_SHAPES } from '../shared/nas-shapes.ts';
import { proposed, taskSettings } from '../shared/planned-runs.ts';

const NODES = 64;
const PLANNING_SECONDS = 0.2;

const BYPASS_OF = { NoPG: 'none', Orig: 'none', BPort: 'buffered', LPort: 'bufferless' };
export type Variant = keyof typeof BYPASS_OF;
export const VARIANTS = Object.keys(BYPASS_OF) as Variant[];
export const BYPASSES = ['BPort', 'LPort'] as const;

/** (p, q, c). The paper's figures are for the first. */
export const TREES = ['242', '142', '241', '441'] as const;
export type Tree = (typeof TREES)[number];

export type Pattern = 'uniform' | keyof typeof SPARSE_SHAPES;

/** What a control changes, to find the cause of a difference or to try what the paper only describes. */
const CHANGES = {
  usual: {},
  slow: { 'power.wakeupCycles': 6 },
  ungated: { 'power.gating': 'none' },
  asleep: { 'routing.bypassWhen': 'asleep' },
  shared: { 'routing.bypassShared': true },
  aggressive: { 'routing.wakeup': 'aggressive' },
} satisfies Record<string, GivenSettings>;
export type Change = keyof typeof CHANGES;

export function scopeOf(quick: boolean): { cycles: number; patterns: Pattern[] } {
  return quick ? { cycles: 700, patterns: ['uniform'] } : { cycles: 3000, patterns: ['uniform', 'BT', 'CG', 'MG'] };
}

export const fullLoadName = (variant: Variant, tree: Tree, change: Change): string => `${tree}_${variant}_${change}`;
export const curveName = (variant: Variant, pattern: Pattern, change: Change): string =>
  `${pattern}_${variant}_${change}`;

function chipOf(variant: Variant, tree: Tree, change: Change): GivenSettings {
  const settings: GivenSettings = {
    ...presets.get('tree-adaptive-activation').settings,
    size: '8x8',
    'topology.upLinks': Number(tree[0]),
    'topology.nodePorts': Number(tree[2]),
    'topology.bypass': BYPASS_OF[variant],
    ...packetsToOthers(5),
    ...CHANGES[change],
  };
  if (variant !== 'NoPG' && change !== 'ungated') return settings;
  return Object.fromEntries(Object.entries(settings).filter(([key]) => sectionOf(key) !== 'power'));
}

/** A benchmark is placed for the fewest hops. */
function trafficOf(pattern: Pattern): GivenSettings {
  if (pattern === 'uniform') return {};
  const tasks = taskSettings(SPARSE_SHAPES[pattern](NODES));
  return { ...tasks, ...proposed({ ...chipOf('NoPG', '242', 'usual'), ...tasks }, placementPlanner, PLANNING_SECONDS) };
}

function loadsOf(pattern: Pattern, quick: boolean): number[] {
  if (quick) return [0.1, 0.2, 0.3];
  return pattern === 'uniform' ? [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4] : [0.1, 0.3, 0.4, 0.5, 0.6, 0.7];
}

export function activationExperiments(quick: boolean): Record<string, Experiment> {
  const { cycles, patterns } = scopeOf(quick);
  const experiments: Record<string, Experiment> = {};
  const atFullLoad = (variants: readonly Variant[], tree: Tree, change: Change): void => {
    for (const variant of variants) {
      experiments[fullLoadName(variant, tree, change)] = loadSweep(chipOf(variant, tree, change), [1], cycles);
    }
  };
  const traffic = new Map(patterns.map((pattern) => [pattern, trafficOf(pattern)]));
  const curves = (variants: readonly Variant[], pattern: Pattern, change: Change, loads: readonly number[]): void => {
    for (const variant of variants) {
      const settings = { ...chipOf(variant, '242', change), ...traffic.get(pattern) };
      experiments[curveName(variant, pattern, change)] = loadSweep(settings, loads, cycles);
    }
  };
  for (const tree of TREES) atFullLoad(VARIANTS, tree, 'usual');
  atFullLoad(['Orig', ...BYPASSES], '242', 'slow');
  atFullLoad(BYPASSES, '242', 'ungated');
  atFullLoad(BYPASSES, '242', 'asleep');
  atFullLoad(['LPort'], '242', 'shared');
  atFullLoad(['Orig'], '242', 'aggressive');
  for (const pattern of patterns) {
    curves(['LPort'], pattern, 'usual', loadsOf(pattern, quick));
    curves(['Orig'], pattern, 'usual', loadsOf(pattern, quick).slice(0, quick ? -1 : -2));
  }
  curves(['NoPG', 'BPort'], 'uniform', 'usual', quick ? [0.2] : [0.05, 0.2, 0.3, 0.35]);
  curves(['Orig'], 'uniform', 'aggressive', [0.1]);
  curves(['LPort'], 'uniform', 'slow', quick ? [0.3] : [0.3, 0.35]);
  return experiments;
}
