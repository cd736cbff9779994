// Chen Hao-Ze's thesis on buffer merging for application-specific routers (Tunghai University, 2012, in Chinese). Inputs
// that carry little share one buffer unit, with its VCs, its write port and its input of the crossbar. The pipeline is
// that of `ibr5`, with matrix arbiters.
import { InputError } from '../../base/errors.ts';
import { sum, sumOf } from '../../base/numbers.ts';
import { counted, grouped } from '../../base/text.ts';
import type { AllocatorMaker } from '../datapath/allocator.ts';
import { vetoedMatrixAllocator } from '../datapath/matrix-allocator.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { allocatedVcs } from '../datapath/vc-policy.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import { Wiring } from '../kernel/wiring.ts';
import type { Routing } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import { UnitAdmission } from '../units/unit-admission.ts';
import { networkCost, routerCost } from '../units/unit-costs.ts';
import { type Pair, UnitGraph } from '../units/unit-graph.ts';
import { type Merge, UnitMap, unitsByRouter } from '../units/unit-map.ts';
import { flowsSetting, mergesIn, pairsIn, type Units, unitsSetting } from '../units/unit-settings.ts';
import { usualMerges } from '../units/usual-merges.ts';
import { WritePorts } from '../units/write-ports.ts';
import { FIVE_STAGES, planInputBuffered } from './recipe.ts';
import {
  bufferFlits,
  depthOf,
  FAIR_FLITS,
  type RouterContext,
  type RouterCost,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcs,
} from './router.ts';

export const BUFFER_MERGING_THESIS =
  'Chen, a thesis on buffer merging for application-specific NoC routers (Tunghai University, 2012, in Chinese)';

/** Positions of a packet that the deadlock check follows: some seconds' worth. */
export const MOST_CHECKED_POSITIONS = 10_000_000;

interface MergedBufferValues extends VcValues {
  units: Units;
  flows: string[];
}

const vcAllocator: AllocatorMaker = (shape, state) =>
  vetoedMatrixAllocator(shape, state, (shape.fabric.admission as UnitAdmission).vetoFor(shape.fabric));

/** The crossbar has one input for each unit. */
const switchAllocator: AllocatorMaker = (shape, state) => {
  const inner = vetoedMatrixAllocator(shape, state, new WritePorts(shape.fabric).veto);
  const { unitOf } = (shape.fabric.admission as UnitAdmission).units;
  return {
    ...inner,
    request: (input, output, priority, turn, channel): void =>
      inner.request(unitOf[input], output, priority, turn, channel),
  };
};

function requireSafe(wiring: Wiring, routing: Routing, merges: readonly Merge[], pairs: Pair[] | undefined): void {
  const graph = UnitGraph.of(wiring, routing, pairs, MOST_CHECKED_POSITIONS);
  const circle = graph?.circleUnder(merges);
  if (graph !== undefined && circle === undefined) return;
  const traffic = pairs === undefined ? 'when all pairs talk' : 'with router.flows';
  const risk = graph === undefined ? 'has too many routes to check for deadlock' : 'can deadlock';
  const fewer = pairs === undefined ? 'list the pairs that do in router.flows, ' : '';
  const advice = `Let "manymips plan buffers" choose them, ${fewer}or use --allow-deadlock to run it anyway.`;
  throw new InputError(`router.units ${risk} ${traffic}. ${advice}${circle ? ` There can be ${circle}.` : ''}`);
}

function flagUnlisted({ events, packets, counters, wiring, warn }: Fabric, pairs: readonly Pair[]): void {
  const listed = new Set(pairs.map(([source, destination]) => source * wiring.ports + destination));
  const unlisted = counters.get('unlistedPackets');
  events.on('offered', (source, packet) => {
    const destination = packets.destination[packet];
    if (source === destination || listed.has(source * wiring.ports + destination) || unlisted.value++ > 0) return;
    warn?.(
      `node ${source} sends to ${destination}, which router.flows does not list, so the merged buffers may deadlock. ` +
        'Plan them for this traffic, or with --any-traffic.',
    );
  });
}

function costOf(units: readonly number[]): RouterCost | undefined {
  const area = sumOf(units, (count) => routerCost(count)?.areaUm2 ?? Number.NaN) / units.length;
  if (Number.isNaN(area)) return undefined;
  return {
    source: BUFFER_MERGING_THESIS,
    process: '180 nm',
    area: { value: Math.round(area), unit: 'um^2' },
    caveat: 'The mean over the routers, each as one of 5 ports with as many units of 2 VCs x 4 flits x 34 bits.',
  };
}

function planMergedBuffer(
  values: MergedBufferValues,
  topology: Topology,
  context: RouterContext<MergedBufferValues>,
): RouterPlan<MergedBufferValues> {
  const listed = Array.isArray(values.units) ? mergesIn(values.units, topology) : [];
  const merges =
    values.units === 'usual'
      ? usualMerges(topology, values.vcs, context.routing, context.routingWith(values.vcs))
      : listed;
  const pairs = pairsIn(values.flows, topology);
  const units = unitsByRouter(topology, merges);
  const total = sum(units);
  const saved = merges.reduce((sum, { ports }) => sum + ports.length - 1, 0);
  const typicalUnits = Math.max(1, topology.radix - saved / units.length);
  const depth = depthOf(values.bufferFlits, FAIR_FLITS, typicalUnits * values.vcs);
  const plan = planInputBuffered({
    ...FIVE_STAGES,
    vcs: values.vcs,
    bufferFlits: depth,
    admission: (site, links, rules) => new UnitAdmission(site, links, rules, new UnitMap(site.wiring, merges)),
    vcPolicy: allocatedVcs(vcAllocator, 1),
    switch: { ...FIVE_STAGES.switch, allocator: switchAllocator },
  });
  const attach = (fabric: Fabric): void => {
    if (pairs !== undefined) flagUnlisted(fabric, pairs);
    fabric.details.set('bufferUnits', () => ({ units: total, ...networkCost(units) }));
  };
  return {
    ...plan,
    recipe: undefined,
    storedFlits: total * values.vcs * depth,
    cost: costOf(units),
    summarise: ({ writeConflicts }): string[][] => [
      [
        'buffer units',
        `${grouped(total)} for ${counted(total + saved, 'input')}; ${counted(writeConflicts, 'wait')} for a write port`,
      ],
    ],
    admit(routing): void {
      if (listed.length === 0 || context.allowDeadlock) return;
      requireSafe(new Wiring(topology, values.vcs), routing, listed, pairs);
    },
    build: (site) => plan.build({ ...site, attachments: [...site.attachments, attach] }),
  };
}

export const mergedBuffer: RouterDesign<MergedBufferValues> = {
  name: 'merged-buffer',
  summary: 'Inputs that carry little share one buffer unit and one input of the crossbar; 5 cycles a hop',
  settings: { vcs, bufferFlits, units: unitsSetting, flows: flowsSetting },
  counters: {
    ...SWITCH_COUNTERS,
    unitVcConflicts: "Heads that won a VC in their own router, and lost it to another of the unit's inputs",
    writeConflicts: "Flits that had to wait because another input had the unit's write port",
    unlistedPackets: 'Packets between nodes that router.flows does not list',
  },
  plan: planMergedBuffer,
};
