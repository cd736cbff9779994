// The runs of the study link-sharing, and the gains that they show.
import { percentAbove } from '../../../base/numbers.ts';
import type { Comparison } from '../../compare/comparison.ts';
import type { Row } from '../../compare/row.ts';
import { axisOf, type Dimension, type Experiment } from '../../sweep/experiment.ts';
import { measuring, throughputOf } from '../shared/measuring.ts';
import type { ResultsByName } from '../study.ts';

interface Variant {
  readonly sharing: string;
  readonly blocks?: number;
  /** The private FIFOs come on top of the total, as in the thesis's count of transistors. */
  readonly onTop?: boolean;
}

const VARIANTS = {
  'no sharing': { sharing: 'none' },
  '8 blocks, FIFOs on top': { sharing: 'link-block', blocks: 8, onTop: true },
  'link by flit': { sharing: 'link-flit' },
  '8 blocks': { sharing: 'link-block', blocks: 8 },
  '4 blocks': { sharing: 'link-block', blocks: 4 },
  '2 blocks': { sharing: 'link-block', blocks: 2 },
  'two links, 4 blocks': { sharing: 'two-link', blocks: 4 },
  'two links, 2 blocks': { sharing: 'two-link', blocks: 2 },
  'channel by flit': { sharing: 'channel-flit' },
  'channel by block': { sharing: 'channel-block' },
} satisfies Record<string, Variant>;
export type Name = keyof typeof VARIANTS;

export const PROPOSAL: Name = '8 blocks, FIFOs on top';
export const ON_TORUS = Object.keys(VARIANTS) as Name[];
const ON_MESH: Name[] = ['no sharing', PROPOSAL];
export const ON_CURVES: Name[] = ['no sharing', 'channel by flit', PROPOSAL];

export const TOTALS = [32, 64];
export const PACKETS = [16, 32, 64];
const VCS_OF_ALL_LINKS = 8;
/** The larger total saturates later, and gets loads that are higher by this factor. */
const DEEPER_LOAD = 1.12;
const CURVE_SHARES = [0.15, 0.35, 0.55, 0.7, 0.85, 1];

export interface Network {
  readonly topology: 'torus' | 'mesh';
  readonly size: string;
  /** For each length of packet. Only the large torus accepts less past its peak, and so needs more than one. */
  readonly loads: readonly (readonly number[])[];
  /** The thesis's gains in percent, by total and then by length of packet. */
  readonly gains: readonly number[];
}

export const NETWORKS: readonly Network[] = [
  { topology: 'torus', size: '4x4', loads: [[0.7], [0.7], [0.7]], gains: [11.5, 9.5, 2, 9.7, 12.4, 18.6] },
  {
    topology: 'torus',
    size: '8x8',
    loads: [
      [0.32, 0.39],
      [0.3, 0.35],
      [0.28, 0.32],
    ],
    gains: [17.9, 16.4, 9, 7.5, 16.4, 21.5],
  },
  { topology: 'mesh', size: '4x4', loads: [[0.75], [0.75], [0.75]], gains: [9.5, 8.6, 6, 4.9, 8, 9.6] },
  { topology: 'mesh', size: '8x8', loads: [[0.42], [0.42], [0.42]], gains: [2.5, 1.1, 4.2, 1.1, 6.9, 7.1] },
];

export const networksFor = (quick: boolean): Network[] => NETWORKS.filter(({ size }) => !quick || size === '4x4');
const nameOf = ({ topology, size }: Network, total: number): string => `${topology}-${size}-${total}`;
export const curveNetwork = (quick: boolean): Network => NETWORKS[quick ? 0 : 1];

function experiment(
  { topology, size }: Network,
  total: number,
  names: readonly Name[],
  traffic: Dimension,
  quick: boolean,
): Experiment {
  const depth = total / VCS_OF_ALL_LINKS;
  const each = (key: string, value: (variant: Variant) => string | number): Dimension[0] =>
    axisOf(
      key,
      names.map((name) => value(VARIANTS[name])),
    );
  return {
    dimensions: [
      [
        each('router.sharing', ({ sharing }) => sharing),
        each('router.blocks', ({ blocks }) => blocks ?? 'auto'),
        each('router.pooledFlits', ({ onTop }) => (onTop ? depth : 'auto')),
      ],
      traffic,
    ],
    settings: {
      'router.name': 'link-sharing',
      'router.vcs': 2,
      'router.bufferFlits': depth,
      'topology.name': topology,
      'routing.name': topology === 'torus' ? 'dateline' : 'xy',
      size,
      'traffic.sendToSelf': false,
      ...measuring(600, quick ? 6000 : size === '4x4' ? 13_000 : 4000),
    },
  };
}

function trafficOf(points: readonly [flits: number, load: number][]): Dimension {
  return ['traffic.packetFlits', 'traffic.load'].map((key, column) =>
    axisOf(
      key,
      points.map((point) => point[column]),
    ),
  );
}

export function experiments(quick: boolean): Record<string, Experiment> {
  const peaks = networksFor(quick).flatMap((network) =>
    TOTALS.map((total) => {
      const raised = (load: number): number => Number((total === TOTALS[0] ? load : DEEPER_LOAD * load).toFixed(3));
      const points = PACKETS.flatMap((flits, at) =>
        network.loads[at].map((load): [number, number] => [flits, raised(load)]),
      );
      const names = network.topology === 'torus' ? ON_TORUS : ON_MESH;
      return [nameOf(network, total), experiment(network, total, names, trafficOf(points), quick)];
    }),
  );
  const highest = quick ? 0.55 : 0.32;
  const rising = trafficOf(CURVE_SHARES.map((share) => [64, Number((share * highest).toFixed(3))]));
  return { ...Object.fromEntries(peaks), curves: experiment(curveNetwork(quick), 64, ON_CURVES, rising, quick) };
}

export function rowsOf({ rows }: Comparison, names: readonly Name[], name: Name): Row[] {
  return rows.filter(({ at }) => names[at[0]] === name);
}

/** Over no sharing, in percent and in the order of `Network.gains`. */
export function gainsOn(results: ResultsByName, network: Network, name: Name): number[] {
  const peak = (total: number, flits: number, own: Name): number => {
    const comparison = results[nameOf(network, total)];
    const rows = rowsOf(comparison, ON_TORUS, own).filter(
      ({ at }) => comparison.dimensions[1][0].values[at[1]] === String(flits),
    );
    return throughputOf({ rows });
  };
  return TOTALS.flatMap((total) =>
    PACKETS.map((flits) => percentAbove(peak(total, flits, name), peak(total, flits, 'no sharing'))),
  );
}

export function gainsOf(results: ResultsByName, quick: boolean, topology: string, name: Name): number[] {
  return networksFor(quick).flatMap((network) =>
    network.topology === topology ? gainsOn(results, network, name) : [],
  );
}
