// Taniguchi, Yamazaki, Sasagawa, Matsutani and Yamasaki, "Router Microarchitectures for Reducing Priority Inversions
// in Priority-aware On-chip-networks". Its baseline is the VIX router: any packet may take any VC, the most urgent
// request wins the switch, and a head gets its VC with that grant.
import { integer } from '../../base/setting-types.ts';
import { counted } from '../../base/text.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import { priorityAllocator } from '../queues/priority-allocator.ts';
import { type PriorityRouter, priorityCost } from '../queues/priority-cost.ts';
import { ownersAndThieves, residents } from '../queues/residents.ts';
import { sharedWithinPorts } from '../queues/shared-slots.ts';
import type { Topology } from '../topology/topology.ts';
import { FIVE_STAGES, type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import { bufferFlits, type RouterDesign, type RouterPlan, type VcValues, vcDepthOf, vcs } from './router.ts';

const PAPER = { radix: 5, bufferFlits: 4, flitBits: 128 };

const COUNTERS: DeclaredCounters = {
  ...SWITCH_COUNTERS,
  inversions: 'Cycles that heads waited for a VC of a router in which all packets were less urgent',
};

const summarise: RouterPlan['summarise'] = ({ inversions, inheritances, steals }) => {
  const cures = [
    ...(inheritances === undefined ? [] : [`${counted(inheritances, 'cycle')} of inheritance`]),
    ...(steals === undefined ? [] : [`${counted(steals, 'VC')} stolen`]),
  ];
  return [['inversions', [`${counted(inversions, 'cycle')} behind less urgent packets`, ...cures].join('; ')]];
};

function planPriority(
  name: PriorityRouter,
  values: VcValues,
  { radix }: Topology,
  flitBits: number,
  cure: Partial<InputBufferedRecipe>,
): RouterPlan<VcValues> {
  const depth = vcDepthOf(values, radix);
  const isAlike = radix === PAPER.radix && depth === PAPER.bufferFlits && flitBits === PAPER.flitBits;
  return {
    ...planInputBuffered({
      ...FIVE_STAGES,
      vcs: values.vcs,
      bufferFlits: depth,
      admission: residents(values.vcs),
      routeCycles: 0,
      headsBid: true,
      vcPolicy: vcWithSwitch,
      switch: { ...FIVE_STAGES.switch, allocator: priorityAllocator(false) },
      ...cure,
    }),
    cost: priorityCost(name, values.vcs, isAlike),
    summarise,
  };
}

export const priority: RouterDesign<VcValues> = {
  name: 'priority',
  summary: 'The most urgent flit wins the switch, and a head gets its VC with it: 3 cycles a hop',
  settings: { vcs, bufferFlits },
  counters: COUNTERS,
  plan: (values, topology, { flitBits }): RouterPlan<VcValues> =>
    planPriority('priority', values, topology, flitBits, {}),
};

export const priorityInherit: RouterDesign<VcValues> = {
  name: 'priority-inherit',
  summary: 'priority, where packets that keep a more urgent head waiting inherit its priority',
  settings: { vcs, bufferFlits },
  counters: { ...COUNTERS, inheritances: 'Cycles in which input ports ran on an inherited priority' },
  plan: (values, topology, { flitBits }): RouterPlan<VcValues> =>
    planPriority('priority-inherit', values, topology, flitBits, {
      switch: { ...FIVE_STAGES.switch, allocator: priorityAllocator(true) },
    }),
};

export const vcSteal: RouterDesign<VcValues> = {
  name: 'vc-steal',
  summary: 'priority, where a head borrows the spare slots of a VC that a less urgent packet holds',
  settings: {
    vcs: integer(4, { min: 1, max: 16 }, 'Virtual channels (VCs) at each input. Each can hold an owner and a thief.'),
    bufferFlits,
  },
  counters: { ...COUNTERS, steals: 'Times that a packet moved in beside the owner of a VC' },
  plan(values, topology, { flitBits }): RouterPlan<VcValues> {
    const planned = planPriority('vc-steal', values, topology, flitBits, {
      queues: 2 * values.vcs,
      queueMap: (site) => ownersAndThieves(site, values.vcs),
    });
    return { ...planned, ...sharedWithinPorts(topology, values.vcs * planned.bufferFlits) };
  },
};
