// The input-buffered VC router, with the three pipelines of chapter 2 of Sato's thesis, "Design of a Manycore
// Processor on a Novel RTL Modeling Method". Its settings also span BookSim 2's input-queued router.
import { isAbove, isNot, isOneOf, onlyIf } from '../../base/conditions.ts';
import { choice, flag, integer, type Setting, type SettingsOf } from '../../base/setting-types.ts';
import type { AllocatorMaker } from '../datapath/allocator.ts';
import { batchedRouting, batchedTraversal } from '../datapath/batched-stages.ts';
import { separable } from '../datapath/separable-allocator.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { allocatedVcs } from '../datapath/vc-policy.ts';
import { wavefront } from '../datapath/wavefront-allocator.ts';
import type { StageWait } from '../kernel/input-buffers.ts';
import { FIVE_STAGES, type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import {
  bufferFlits,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcDepthOf,
  vcs,
  waitForTailCredit,
} from './router.ts';
import { unevenRecipe } from './uneven.ts';

const ALLOCATORS = ['islip', 'input-first', 'output-first', 'wavefront'] as const;
type AllocatorName = (typeof ALLOCATORS)[number];

export interface IbrValues extends VcValues {
  waitForTailCredit: boolean;
  routeCycles: number;
  vcAllocCycles: number;
  switchAllocCycles: number;
  traversalCycles: number;
  pipelinedStages: boolean;
  creditCycles: number;
  speculative: boolean;
  ordinaryFirst: boolean;
  vcAllocator: AllocatorName;
  vcIterations: number;
  switchAllocator: AllocatorName;
  switchIterations: number;
  inputSpeedup: number;
}

function cycles(fallback: number, min: number, help: string): Setting<number> {
  return integer(fallback, { min, max: 64, unit: 'cycles' }, help);
}

function ibrSettings(routeCycles: number, speculative: boolean): SettingsOf<IbrValues> {
  return {
    vcs,
    bufferFlits,
    waitForTailCredit,
    routeCycles: cycles(routeCycles, 0, 'Route computation. At 0 the route is computed one hop ahead.'),
    vcAllocCycles: cycles(1, 1, 'VC allocation. A head asks only once in this time.'),
    switchAllocCycles: cycles(1, 1, 'Switch allocation. A VC asks only once in this time.'),
    traversalCycles: cycles(1, 0, 'Switch traversal.'),
    pipelinedStages: onlyIf(
      [isAbove('router.routeCycles', 1), isAbove('router.traversalCycles', 1)],
      flag(
        true,
        'Routing and traversal of several cycles start afresh in every cycle. Otherwise they work in batches, as in BookSim.',
      ),
    ),
    creditCycles: cycles(0, 0, 'What a router takes to act on a credit, beyond the time on the wire.'),
    speculative: flag(speculative, 'A head asks for the switch while it is still asking for a VC.'),
    ordinaryFirst: onlyIf(
      isOneOf('router.speculative', true),
      flag(true, 'The switch allocator puts flits that hold a VC before speculating heads.'),
    ),
    vcAllocator: choice('islip', ALLOCATORS, 'The allocator of VCs. iSLIP is the separable output-first one.'),
    vcIterations: onlyIf(
      isNot('router.vcAllocator', 'wavefront'),
      integer(1, { min: 1, max: 32 }, 'Rounds of matching in each separable VC allocation.'),
    ),
    switchAllocator: choice('islip', ALLOCATORS, 'The allocator of the switch.'),
    switchIterations: onlyIf(
      isNot('router.switchAllocator', 'wavefront'),
      integer(1, { min: 1, max: 32 }, 'Rounds of matching in each separable switch allocation.'),
    ),
    inputSpeedup: integer(1, { min: 1, max: 32 }, 'Inputs of the crossbar for each port, shared out among its VCs.'),
  };
}

function allocatorOf(name: AllocatorName, iterations: number): AllocatorMaker {
  if (name === 'wavefront') return wavefront;
  return separable(name === 'input-first' ? 'inputs' : 'outputs', iterations);
}

function recipeOf(values: IbrValues, radix: number): InputBufferedRecipe {
  const { routeCycles, traversalCycles } = values;
  const isBatched = (stageCycles: number): boolean => !values.pipelinedStages && stageCycles > 1;
  return {
    ...FIVE_STAGES,
    vcs: values.vcs,
    bufferFlits: vcDepthOf(values, radix),
    waitForTailCredit: values.waitForTailCredit,
    routeCycles,
    routeWait: isBatched(routeCycles) ? (site): StageWait => batchedRouting(site, routeCycles) : undefined,
    headsBid: values.speculative,
    vcPolicy: allocatedVcs(allocatorOf(values.vcAllocator, values.vcIterations), values.vcAllocCycles),
    switch: {
      allocator: allocatorOf(values.switchAllocator, values.switchIterations),
      cycles: values.switchAllocCycles,
      inputSpeedup: values.inputSpeedup,
      ordinaryFirst: values.ordinaryFirst,
      traversalWait: isBatched(traversalCycles)
        ? (fabric): StageWait => batchedTraversal(fabric, traversalCycles)
        : undefined,
    },
    flightCycles: 2 + traversalCycles,
    longestHold: isBatched(traversalCycles) ? traversalCycles : 0,
    signalCycles: 2 + values.creditCycles,
  };
}

function ibr(name: string, summary: string, settings: SettingsOf<IbrValues>): RouterDesign<IbrValues> {
  return {
    name,
    summary,
    settings,
    counters: SWITCH_COUNTERS,
    localSettings: ['vcs', 'bufferFlits', 'routeCycles', 'traversalCycles'],
    plan(values, { radix }, { byRouter }): RouterPlan<IbrValues> {
      const plan = planInputBuffered(unevenRecipe(byRouter, (own) => recipeOf(own, radix)));
      // With overrides, auto stands for another depth at each number of VCs, so a rerun needs it as it is.
      return byRouter.variants.length === 1 ? plan : { ...plan, resolved: { bufferFlits: values.bufferFlits } };
    },
  };
}

export const ibr5: RouterDesign<IbrValues> = ibr(
  'ibr5',
  'Input-buffered with VCs, 5 cycles a hop: route, VC, switch, crossbar, link',
  ibrSettings(1, false),
);
export const ibr4: RouterDesign<IbrValues> = ibr(
  'ibr4',
  'ibr5 with the route computed one hop ahead, 4 cycles a hop',
  ibrSettings(0, false),
);
export const ibr3: RouterDesign<IbrValues> = ibr(
  'ibr3',
  'ibr4 with speculative switch allocation, 3 cycles a hop',
  ibrSettings(0, true),
);
