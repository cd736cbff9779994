// Matsutani, Koibuchi, Nakamura and Amano, "Rearrangeable NoC: A Distributed Router Architecture for Exploiting Wire
// Delay". A router is taken apart into units that stand along its links. Several networks share their buffers, and each
// bypasses those that its clock lets it. The parts are in ../rnoc.
import { InputError } from '../../base/errors.ts';
import { sumOf } from '../../base/numbers.ts';
import { counted, groupBy, grouped } from '../../base/text.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import type { Network } from '../network.ts';
import { type Arrangement, arrange } from '../rnoc/arrangement.ts';
import { circuitCycles, ordinaryPeriod } from '../rnoc/delays.ts';
import { ParallelNetworks } from '../rnoc/parallel-networks.ts';
import { type RnocValues, rnocSettings } from '../rnoc/settings.ts';
import type { Topology } from '../topology/topology.ts';
import type { RouterContext, RouterDesign, RouterPlan } from './router.ts';

export const RNOC_PAPER =
  'Matsutani, Koibuchi, Nakamura and Amano, "Rearrangeable NoC: A Distributed Router Architecture for Exploiting Wire Delay"';

const MOST_CHANNELS = 32;

const rounded = (value: number): number => Number(value.toFixed(2));

/** What results say of the arrangement. */
interface Figures {
  readonly linkMm: number;
  readonly segmentsMm: readonly number[];
  readonly shortestPeriodFo4: number;
  readonly ordinaryPeriodFo4: number;
  readonly networks: readonly { kind: string; mhz: number; cyclesPerHop: number }[];
}

function figuresOf(
  { longestMm, delays, wormholes, circuits }: Arrangement,
  { wireFo4PerMm2, errorCycles }: RnocValues,
): Figures {
  return {
    linkMm: rounded(longestMm),
    segmentsMm: delays.segments.map(rounded),
    shortestPeriodFo4: rounded(delays.period),
    ordinaryPeriodFo4: rounded(ordinaryPeriod({ mm: longestMm, fo4PerMm2: wireFo4PerMm2 })),
    networks: [
      ...wormholes.map(({ mhz, bypasses }) => ({
        kind: 'wormhole',
        mhz,
        cyclesPerHop: (bypasses ? 2 : 3) + errorCycles,
      })),
      ...circuits.map(({ mhz, skipped }) => ({
        kind: 'circuit',
        mhz,
        cyclesPerHop: rounded(circuitCycles(1, skipped) + errorCycles),
      })),
    ],
  };
}

function networksText({ networks }: Figures): string {
  const alike = groupBy(networks, ({ kind, mhz, cyclesPerHop }) => `${kind} at ${mhz} MHz (${cyclesPerHop} a hop)`);
  return Array.from(alike, ([text, { length }]) => `${length} ${text}`)
    .join(', ')
    .replace(' a hop', ' cycles a hop');
}

function planRnoc(values: RnocValues, topology: Topology, context: RouterContext<RnocValues>): RouterPlan<RnocValues> {
  const { vcs } = values;
  const routing = context.routingWith(vcs);
  if (routing.attach !== undefined) {
    throw new InputError(
      `${context.routing.name} routing steers the buffers of one network, and rnoc has several. Use --router ibr3.`,
    );
  }
  const arrangement = arrange(values, topology, routing, context.clockMHz);
  const { unitFlits, wormholes, circuits } = arrangement;
  const queues = wormholes.length * vcs + circuits.length;
  if (queues > MOST_CHANNELS) {
    const remedy = 'lower router.vcs or the number of networks';
    throw new InputError(
      `a node would have ${queues} VCs for all networks, and ${MOST_CHANNELS} is the most: ${remedy}.`,
    );
  }
  const figures = figuresOf(arrangement, values);
  return {
    resolved: { unitFlits, circuitNetworks: circuits.length },
    vcs,
    queues,
    bufferFlits: 2 * unitFlits,
    storedFlits: 2 * unitFlits * sumOf(topology.routers, ({ ports }) => ports),
    clockMHz: arrangement.terminalMHz,
    onePacketPerVc: true,
    cost: {
      source: RNOC_PAPER,
      process: '65 nm, with wires at 50 nm',
      clock: {
        value: rounded(figures.ordinaryPeriodFo4 / figures.shortestPeriodFo4),
        unit: 'times an ordinary router',
      },
      caveat: `On links of ${figures.linkMm} mm.`,
    },
    summarise: ({ circuitFlits, circuitsOpened, circuitsRefused }): string[][] => [
      ['networks', networksText(figures)],
      [
        'circuits',
        `${counted(circuitFlits, 'flit')}; ${grouped(circuitsOpened)} set up, ${grouped(circuitsRefused)} refused`,
      ],
    ],
    build(site): Network {
      if (site.recovers)
        throw new InputError('recovery.dropCycles would drop the requests for circuits. Use --router ibr3.');
      site.details.set('rnoc', () => figures);
      return new ParallelNetworks(site, values, arrangement);
    },
  };
}

export const rnoc: RouterDesign<RnocValues> = {
  name: 'rnoc',
  summary:
    'Two wormhole networks and one of circuits, whose routers are spread along the links and share their buffers',
  settings: rnocSettings,
  counters: {
    ...SWITCH_COUNTERS,
    wormholeLatches: 'Times that a unit latched a flit of a wormhole network',
    circuitLatches: 'Times that a unit latched a flit of a circuit',
    circuitFlits: 'Flits that went by circuit',
    circuitsOpened: 'Circuits that were set up',
    circuitsRefused: 'Requests for a circuit that met a link which was taken',
    circuitFallbacks: 'Packets that waited for a circuit in vain, and went by wormhole',
  },
  plan: planRnoc,
};
