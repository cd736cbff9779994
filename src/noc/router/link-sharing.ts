// Fukase, "A Study of Link Sharing in NoC Router Circuits with Bank-Type Multi-Port Memory" (in Japanese). The links of
// a router share one memory of ordinary banks, and each bank is lent whole to one VC. The pipeline is that of `ibr3`.
import * as z from 'zod';
import { isNot, isOneOf, onlyIf } from '../../base/conditions.ts';
import { InputError } from '../../base/errors.ts';
import { greatest, sum } from '../../base/numbers.ts';
import { choice, custom, flag, integer, type SettingsOf } from '../../base/setting-types.ts';
import { counted, percent } from '../../base/text.ts';
import { separable } from '../datapath/separable-allocator.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { allocatedVcs } from '../datapath/vc-policy.ts';
import { whenReady } from '../datapath/when-ready.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { withinFreeBlocks } from '../pools/last-blocks.ts';
import { type Guard, POOL_COUNTERS, PoolAdmission, type PoolScheme } from '../pools/pool-admission.ts';
import { linkPortsOf, type Pool, poolsOf } from '../pools/pool-layout.ts';
import { plainTransistors, transistorsOf } from '../pools/transistors.ts';
import { MOST_PORTS, type Topology } from '../topology/topology.ts';
import { FIVE_STAGES, planInputBuffered } from './recipe.ts';
import {
  type Automatic,
  automatic,
  bufferFlits,
  type RouterContext,
  type RouterCost,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcDepthOf,
  vcs,
} from './router.ts';

export const LINK_SHARING_THESIS =
  'Fukase, "A Study of Link Sharing in NoC Router Circuits with Bank-Type Multi-Port Memory" (in Japanese)';

const BY_FLIT = Number.POSITIVE_INFINITY;
const MOST_POOL_FLITS = 4096;

/** The links that share a pool, and its usual number of blocks. */
const VARIANTS = {
  none: { links: 1, blocks: 0 },
  'channel-flit': { links: 1, blocks: BY_FLIT },
  'channel-block': { links: 1, blocks: 2 },
  'link-flit': { links: MOST_PORTS, blocks: BY_FLIT },
  'link-block': { links: MOST_PORTS, blocks: 8 },
  'two-link': { links: 2, blocks: 4 },
};
type Sharing = keyof typeof VARIANTS;

interface LinkSharingValues extends VcValues {
  sharing: Sharing;
  blocks: Automatic;
  guard: Guard;
  privateFlits: number;
  pooledFlits: Automatic;
  pipelineFlits: number;
  waitForTailCredit: boolean | 'auto';
}

const HAS_POOL = isNot('router.sharing', 'none');

const settings: SettingsOf<LinkSharingValues> = {
  vcs,
  bufferFlits,
  sharing: choice(
    'link-block',
    Object.keys(VARIANTS) as Sharing[],
    'Who shares a pool (the VCs of one link, of two, or of all), and whether it is lent by the flit or by the block.',
  ),
  blocks: onlyIf(
    isOneOf('router.sharing', 'channel-block', 'link-block', 'two-link'),
    automatic(1, 1024, 'blocks', 'Blocks in each pool. With auto: 2 for one link, 4 for two, and 8 for all.'),
  ),
  guard: choice(
    'private',
    ['private', 'one-block', 'none'],
    'What keeps a VC from being left without storage: a FIFO of its own, or a block that its packet keeps.',
  ),
  privateFlits: onlyIf(
    HAS_POOL,
    onlyIf(
      isOneOf('router.guard', 'private'),
      integer(2, { min: 1, max: 1024, unit: 'flits' }, 'Depth of the FIFO that each VC keeps to itself.'),
    ),
  ),
  pooledFlits: onlyIf(
    HAS_POOL,
    automatic(1, 1024, 'flits', 'What each VC adds to its pool. With auto, the rest of router.bufferFlits.'),
  ),
  pipelineFlits: integer(2, { min: 0, max: 64, unit: 'flits' }, "What a VC can keep in the pipeline's registers."),
  waitForTailCredit: custom<boolean | 'auto'>(
    z.union([z.literal('auto'), flag(false, '')]),
    'auto',
    {
      help: 'A VC holds one packet at a time. With auto, only if the routing or the guard needs that.',
      accepts: 'auto, true or false',
    },
    (text) => text.toLowerCase(),
  ),
};

const flitsIn = ({ blocks, blockFlits }: Pool): number => blocks * blockFlits;

function schemeOf(values: LinkSharingValues, depth: number, topology: Topology): PoolScheme {
  const { sharing, guard, pipelineFlits } = values;
  const variant = VARIANTS[sharing];
  const ownFlits = sharing === 'none' ? depth : Math.min(values.privateFlits, depth);
  const privateFlits = guard === 'private' ? ownFlits : 0;
  const linkFlits = values.vcs * (values.pooledFlits === 'auto' ? depth - privateFlits : values.pooledFlits);
  const isByBlock = variant.blocks > 0 && variant.blocks !== BY_FLIT;
  const blocks = isByBlock && values.blocks !== 'auto' ? values.blocks : variant.blocks;
  const pools = poolsOf(topology, { links: variant.links, linkFlits, blocks });
  const largest = greatest(pools.map(flitsIn));
  if (largest > MOST_POOL_FLITS) {
    const remedy = 'lower router.bufferFlits, router.pooledFlits or router.vcs';
    throw new InputError(`a pool would hold ${largest} flits, and ${MOST_POOL_FLITS} is the most: ${remedy}.`);
  }
  return { pools, terminalFlits: depth, guard, privateFlits, pipelineFlits };
}

/** A setting that the variant has no use for stays as it is. */
function resolvedPool(
  { sharing, blocks, pooledFlits }: LinkSharingValues,
  restFlits: number,
): Partial<LinkSharingValues> {
  const usualBlocks = VARIANTS[sharing].blocks;
  return {
    blocks: blocks === 'auto' && usualBlocks > 0 && usualBlocks !== BY_FLIT ? usualBlocks : blocks,
    pooledFlits: pooledFlits === 'auto' && restFlits > 0 ? restFlits : pooledFlits,
  };
}

function requireSafeGuard(
  { guard, sharing, waitForTailCredit }: LinkSharingValues,
  topology: Topology,
  { routing, allowDeadlock }: RouterContext<LinkSharingValues>,
): void {
  if (guard === 'private') return;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(`router.guard=${guard} ${problem}. Use router.guard=private, or ${remedy}.`);
  };
  if (sharing === 'none') refuse('needs a pool', 'another router.sharing');
  if (waitForTailCredit === false) refuse('needs one packet in a VC at a time', 'router.waitForTailCredit=auto');
  if (allowDeadlock) return;
  const anyway = '--allow-deadlock to run it anyway';
  if (guard === 'none') refuse('can deadlock, because one packet can take a whole pool', anyway);
  if (VARIANTS[sharing].links > 1) refuse('can deadlock, because one link can take the pool from another', anyway);
  if (routing.safeVcs?.(topology) !== 1) {
    refuse(`can deadlock, because ${routing.name} routing needs VCs here that never wait for one another`, anyway);
  }
}

/** Of the storage that links feed, in all routers. The thesis leaves out the private FIFOs, and these count them. */
function transistorsIn({ pools, privateFlits }: PoolScheme, vcs: number, flitBits: number): number {
  return sum(
    pools.map(({ ports, blocks, blockFlits }) => {
      const shared = blocks === 0 ? 0 : transistorsOf({ links: ports.length, vcs, blocks, blockFlits, flitBits }).total;
      return shared + plainTransistors(ports.length * vcs * privateFlits, flitBits);
    }),
  );
}

function costOf(transistors: number, { routers }: Topology): RouterCost {
  return {
    source: LINK_SHARING_THESIS,
    process: 'a count of transistors, in any process',
    area: { value: Math.round(transistors / routers.length), unit: 'transistors' },
    caveat: "Only the links' buffers and their control are counted.",
  };
}

function summarisePools({ pooledPackets, linkPackets, blocksLent }: Readonly<Record<string, number>>): string[][] {
  if (blocksLent === 0) return [['pools', 'not used']];
  return [
    [
      'pools',
      `used at ${percent(pooledPackets / linkPackets)} of the packets' hops; ${counted(blocksLent, 'block')} lent`,
    ],
  ];
}

function planLinkSharing(
  values: LinkSharingValues,
  topology: Topology,
  context: RouterContext<LinkSharingValues>,
): RouterPlan<LinkSharingValues> {
  requireSafeGuard(values, topology, context);
  const depth = vcDepthOf(values, topology.radix);
  const scheme = schemeOf(values, depth, topology);
  const { pools, privateFlits } = scheme;
  const needsOnePacket = values.guard !== 'private' || context.routing.usesEscapes === true;
  const plan = planInputBuffered({
    ...FIVE_STAGES,
    vcs: values.vcs,
    bufferFlits: Math.max(depth, privateFlits + values.pipelineFlits + greatest(pools.map(flitsIn))),
    waitForTailCredit: values.waitForTailCredit === 'auto' ? needsOnePacket : values.waitForTailCredit,
    admission: (site, links, rules) => new PoolAdmission(site, links, rules, scheme),
    routeCycles: 0,
    headsBid: true,
    vcPolicy: allocatedVcs(whenReady(separable('outputs'), 'vcs'), 1),
    switch: { ...FIVE_STAGES.switch, allocator: whenReady(withinFreeBlocks(separable('outputs')), 'switch') },
    signalCycles: 1,
  });
  const linkPorts = linkPortsOf(topology).flat().length;
  const terminalPorts = sum(topology.routers.map(({ ports }) => ports)) - linkPorts;
  const pooledFlits = sum(pools.map(flitsIn));
  const transistors = transistorsIn(scheme, values.vcs, context.flitBits);
  const blocks = sum(pools.map((pool) => pool.blocks));
  const attach = (fabric: Fabric): void => {
    if (fabric.recovers && values.guard !== 'private') {
      throw new InputError(
        'recovery.dropCycles cannot free a packet that waits for a block. Use router.guard=private.',
      );
    }
    (fabric.admission as PoolAdmission).attach(fabric);
    const blockCycles = fabric.counters.get('blockCycles');
    fabric.details.set('pools', (cycle) => {
      const lentShare = blockCycles.value / Math.max(1, blocks * cycle);
      return { blocks, flits: pooledFlits, lentShare, transistors };
    });
  };
  return {
    ...plan,
    recipe: undefined,
    resolved: {
      ...resolvedPool(values, depth - privateFlits),
      bufferFlits: depth,
      waitForTailCredit: plan.onePacketPerVc,
    },
    storedFlits: pooledFlits + values.vcs * (linkPorts * privateFlits + terminalPorts * depth),
    cost: costOf(transistors, topology),
    summarise: summarisePools,
    build: (site) => plan.build({ ...site, attachments: [...site.attachments, attach] }),
  };
}

export const linkSharing: RouterDesign<LinkSharingValues> = {
  name: 'link-sharing',
  summary: 'The links share one pool of memory banks, which VCs borrow when they are held up; 3 cycles a hop',
  settings,
  counters: { ...SWITCH_COUNTERS, ...POOL_COUNTERS },
  plan: planLinkSharing,
};
