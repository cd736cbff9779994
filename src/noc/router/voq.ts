// The four routers of Matsumura, Nakano and Miyauchi, "A virtual output queuing on-chip router with dynamical control
// schemes for buffers". All have iSLIP, on/off flow control, and links that add no cycle. The access matrix that locks
// a queue from a packet's head to its tail is a VC that is claimed with the switch, and freed by sending the tail.
import { InputError } from '../../base/errors.ts';
import { flag, integer, type Setting } from '../../base/setting-types.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import { bitRange } from '../kernel/bits.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import { fpgaCost, type SynthesisedRouter } from '../queues/fpga-cost.ts';
import { OCCUPANCY_COUNTERS, onOffSlots, summariseOccupancy, UNSHARED } from '../queues/on-off-slots.ts';
import { outputQueues, outputsPerInput, type QueueLayout, requireFixedRoutes } from '../queues/output-queues.ts';
import { type Sharing, sharedWithinPorts } from '../queues/shared-slots.ts';
import type { Topology } from '../topology/topology.ts';
import { FIVE_STAGES, planInputBuffered } from './recipe.ts';
import {
  type Automatic,
  automatic,
  bufferFlits,
  depthOf,
  FAIR_FLITS,
  type RouterContext,
  type RouterDesign,
  type RouterPlan,
  vcDepthOf,
  vcs,
} from './router.ts';

const MOST_QUEUES = 32;
/** As many as a NIC has beside the usual router, since the number of queues is nothing to it. */
const SEND_PACKETS = 4;
const PAPER = { radix: 5, outputs: 4, flitBits: 64, vcs: 4, lanes: 2 };
const COUNTERS: DeclaredCounters = { ...SWITCH_COUNTERS, ...OCCUPANCY_COUNTERS };
/** The last stage includes the link, and an on/off signal is seen in the next cycle. */
const SHORT_LINKS = { signalCycles: 1, terminalCycles: 1 };

type Context = Omit<RouterContext<object>, 'byRouter'>;

const vcClasses: Setting<Automatic> = automatic(
  1,
  MOST_QUEUES,
  'classes',
  'Sets of queues, each of which is one VC to the routing. With auto, as many as keep it from deadlock.',
);
const queuesPerOutput: Setting<number> = integer(
  PAPER.lanes,
  { min: 1, max: MOST_QUEUES },
  'Queues at each input for each output, and so the packets that can be entering for it at once.',
);

function layoutOf(name: string, given: Automatic, lanes: number, topology: Topology, context: Context): QueueLayout {
  const { routing, allowDeadlock } = context;
  const needed = routing.safeVcs?.(topology) ?? 1;
  const classes = given === 'auto' ? needed : given;
  if (classes < needed && !allowDeadlock) {
    const remedy = `Use router.vcClasses=${needed}, or --allow-deadlock to run it anyway`;
    throw new InputError(`${routing.name} routing can deadlock here with fewer than ${needed} VCs. ${remedy}.`);
  }
  const outputs = outputsPerInput(topology);
  const queues = classes * outputs * lanes;
  if (queues <= MOST_QUEUES) return { classes, outputs, lanes };
  const mostLanes = Math.floor(MOST_QUEUES / (classes * outputs));
  const sum = `${queues} queues at each input (${outputs} outputs x ${lanes} each x ${classes} for the routing's VCs)`;
  const remedy = mostLanes > 0 ? `router.queuesPerOutput=${mostLanes}` : '--router ibr3';
  throw new InputError(`${name} would need ${sum}, and ${MOST_QUEUES} is the most. Use ${remedy}.`);
}

/** `depth` is that of each pool, of which a port has `pools`. */
interface Storage extends Sharing {
  readonly depth: number;
  readonly pools: number;
}

function planVoq(
  name: SynthesisedRouter,
  layout: QueueLayout,
  storage: Storage,
  topology: Topology,
  context: Context,
): RouterPlan {
  const { classes, outputs, lanes } = layout;
  const slots = storage.pools * storage.depth;
  const isAlike = classes === 1 && outputs === PAPER.outputs && lanes === (name === 'voq' ? 1 : PAPER.lanes);
  return {
    ...planInputBuffered({
      ...FIVE_STAGES,
      ...SHORT_LINKS,
      vcs: classes,
      queues: classes * outputs * lanes,
      queueMap: (site) => outputQueues(site, layout),
      bufferFlits: storage.depth,
      admission: onOffSlots(storage),
      waitForTailCredit: false,
      routeCycles: 0,
      headsBid: true,
      vcPolicy: vcWithSwitch,
      switch: { ...FIVE_STAGES.switch, ordinaryFirst: false },
      flightCycles: 1,
    }),
    sendPackets: SEND_PACKETS,
    summarise: summariseOccupancy,
    cost: fpgaCost(name, slots, isAlike && context.flitBits === PAPER.flitBits),
    admit: (routing) => requireFixedRoutes(name, topology, context.routing, routing),
  };
}

interface StaticValues {
  vcClasses: Automatic;
  bufferFlits: Automatic;
}

function planStatic(
  name: SynthesisedRouter,
  values: StaticValues,
  lanes: number,
  topology: Topology,
  context: Context,
): RouterPlan<StaticValues> {
  const layout = layoutOf(name, values.vcClasses, lanes, topology, context);
  const queues = layout.classes * layout.outputs * lanes;
  const depth = depthOf(values.bufferFlits, FAIR_FLITS, topology.radix * queues);
  return {
    ...planVoq(name, layout, { ...UNSHARED, depth, pools: queues }, topology, context),
    resolved: { vcClasses: layout.classes, bufferFlits: depth },
  };
}

export const voq: RouterDesign<StaticValues> = {
  name: 'voq',
  summary: 'A queue at each input for each output, and no VC allocation: 1 cycle a hop',
  settings: { vcClasses, bufferFlits },
  counters: COUNTERS,
  plan: (values, topology, context): RouterPlan<StaticValues> => planStatic('voq', values, 1, topology, context),
};

export const multiVoq: RouterDesign<StaticValues & { queuesPerOutput: number }> = {
  name: 'multi-voq',
  summary: 'voq with two queues for each output',
  settings: { vcClasses, queuesPerOutput, bufferFlits },
  counters: COUNTERS,
  plan: (values, topology, context): RouterPlan<StaticValues> =>
    planStatic('multi-voq', values, values.queuesPerOutput, topology, context),
};

interface DynamicValues {
  vcClasses: Automatic;
  queuesPerOutput: number;
  poolFlits: Automatic;
  holdBack: boolean;
}

export const dynamicVoq: RouterDesign<DynamicValues> = {
  name: 'dynamic-voq',
  summary: 'multi-voq whose queues grow and shrink in one pool of slots at each input',
  settings: {
    vcClasses,
    queuesPerOutput,
    poolFlits: automatic(
      1,
      1024,
      'flits',
      `Slots that the queues of an input share, for each class. With auto, the router holds about ${FAIR_FLITS} flits.`,
    ),
    holdBack: flag(true, 'A queue that is empty in the middle of a packet keeps a slot. Otherwise it can deadlock.'),
  },
  counters: COUNTERS,
  plan(values, topology, context): RouterPlan<DynamicValues> {
    if (!values.holdBack && !context.allowDeadlock) {
      const cause = 'a pool can fill with packets that wait for the very packet which they keep out';
      throw new InputError(
        `dynamic-voq can deadlock with router.holdBack=false, because ${cause}. Add --allow-deadlock to run it anyway.`,
      );
    }
    const layout = layoutOf('dynamic-voq', values.vcClasses, values.queuesPerOutput, topology, context);
    const depth = depthOf(values.poolFlits, FAIR_FLITS, topology.radix * layout.classes);
    // Classes that shared a pool would wait for one another, which is what they are there to prevent.
    const perClass = layout.outputs * layout.lanes;
    const matesOf = (queue: number): number => bitRange(0, perClass) << (queue - (queue % perClass));
    const storage = { matesOf, holdsBack: values.holdBack, depth, pools: layout.classes };
    return {
      ...planVoq('dynamic-voq', layout, storage, topology, context),
      ...sharedWithinPorts(topology, layout.classes * depth),
      resolved: { vcClasses: layout.classes, poolFlits: depth },
    };
  },
};

export const fourVc: RouterDesign<{ vcs: number; bufferFlits: Automatic }> = {
  name: '4vc',
  summary: "The VOQ routers' baseline: general VCs and on/off flow control, 4 cycles a hop",
  settings: { vcs, bufferFlits },
  counters: COUNTERS,
  plan(values, { radix }, { flitBits }): RouterPlan<{ bufferFlits: number }> {
    const depth = vcDepthOf(values, radix);
    const isAlike = values.vcs === PAPER.vcs && radix === PAPER.radix && flitBits === PAPER.flitBits;
    return {
      ...planInputBuffered({
        ...FIVE_STAGES,
        ...SHORT_LINKS,
        vcs: values.vcs,
        bufferFlits: depth,
        admission: onOffSlots(UNSHARED),
        flightCycles: 2,
      }),
      summarise: summariseOccupancy,
      cost: fpgaCost('4vc', values.vcs * depth, isAlike),
    };
  },
};
