import { mean } from '../../base/numbers.ts';
import { queueBits, type SharedMemory, transistorsOf } from '../../noc/pools/transistors.ts';
import { LINK_SHARING_THESIS } from '../../noc/router/link-sharing.ts';
import type { Row } from '../compare/row.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart, type LinePoint, lineChart } from '../report/charts.ts';
import {
  curveNetwork,
  experiments,
  gainsOf,
  gainsOn,
  type Name,
  NETWORKS,
  type Network,
  networksFor,
  ON_CURVES,
  ON_TORUS,
  PACKETS,
  PROPOSAL,
  rowsOf,
  TOTALS,
} from './link-sharing/cases.ts';
import { signedPercent } from './shared/measuring.ts';
import type { ResultsByName } from './study.ts';
import { atLeast, atMost, type Claim, constant, near, type Study } from './study.ts';

function proposalClaims(results: ResultsByName, quick: boolean): Claim[] {
  const [torus, mesh] = ['torus', 'mesh'].map((topology) => gainsOf(results, quick, topology, PROPOSAL));
  const meanGain = (topology: string, gains: number[], within: number): Claim => {
    const paper = mean(networksFor(quick).flatMap((network) => (network.topology === topology ? network.gains : [])));
    return near({
      claim: `On a ${topology}, 8 blocks raise the peak throughput`,
      paper: Number(paper.toFixed(1)),
      measured: mean(gains),
      unit: '%',
      within,
      note: `The mean of ${gains.length} cases, from ${signedPercent(Math.min(...gains))} to ${signedPercent(Math.max(...gains))}.`,
    });
  };
  const bySize = (network: Network): number => mean(gainsOn(results, network, PROPOSAL));
  /** The gain with 64-flit packets, less that with 16, for each total. */
  const [small, large] = [0, 3].map((first) =>
    mean(
      networksFor(quick)
        .map((network) => gainsOn(results, network, PROPOSAL))
        .map((gains) => gains[first + 2] - gains[first]),
    ),
  );
  return [
    meanGain('torus', torus, 5),
    meanGain('mesh', mesh, 4),
    atLeast({
      claim: 'A torus gains more than a mesh',
      paper: 6.9,
      measured: mean(torus) - mean(mesh),
      unit: ' points',
      least: 0,
    }),
    atLeast({ claim: 'No case loses', paper: 1.1, measured: Math.min(...torus, ...mesh), unit: '%', least: -2 }),
    ...(quick
      ? []
      : [
          atLeast({
            claim: 'A small mesh gains more than a large one',
            paper: 4,
            measured: bySize(NETWORKS[2]) - bySize(NETWORKS[3]),
            unit: ' points',
            least: 0,
          }),
        ]),
    atMost({
      claim: 'With 32 flits in all, packets of 64 gain less than packets of 16',
      paper: -5.1,
      measured: small,
      unit: ' points',
      most: 0,
    }),
    atLeast({
      claim: 'With 64 flits in all, packets of 64 gain more than packets of 16',
      paper: 8.4,
      measured: large,
      unit: ' points',
      least: 0,
      cause:
        'Here packets follow one another in a VC, so short ones fill a pool as well as long ones. With ' +
        'router.waitForTailCredit=true, which allows one at a time, long packets gain more, as in the thesis.',
    }),
  ];
}

function variantClaims(results: ResultsByName, quick: boolean): Claim[] {
  const gain = (name: Name): number => mean(gainsOf(results, quick, 'torus', name));
  const lead = (one: Name, other: Name): Pick<Claim, 'unit' | 'note'> & { measured: number } => ({
    measured: gain(one) - gain(other),
    unit: ' points',
    note: `Mean gains on the torus at equal storage: ${signedPercent(gain(one))} and ${signedPercent(gain(other))}.`,
  });
  const beats = (claim: string, one: Name, other: Name, least: number = 0, cause?: string): Claim =>
    atLeast({ claim, paper: least < 0 ? 'no lower' : 'higher', ...lead(one, other), least, cause });
  const isLevel = (claim: string, one: Name, other: Name): Claim =>
    near({ claim, paper: 0, ...lead(one, other), within: 4 });
  const cost = (other: Name): string => (gain('8 blocks') - gain(other)).toFixed(1);
  const noise = 'The two are level, and runs this short move their difference by a point or two.';
  const rangeMatters =
    `Here it matters more who shares than in what pieces: 8 blocks lose ${cost('4 blocks')} points as 4 larger ones, ` +
    `and ${cost('two links, 4 blocks')} as two pools of 4.`;
  return [
    beats('Link sharing by flit is at least as good as 8 blocks', 'link by flit', '8 blocks', -1, noise),
    isLevel('8 blocks are level with link sharing by flit', 'link by flit', '8 blocks'),
    beats('8 blocks beat 4', '8 blocks', '4 blocks'),
    beats('8 blocks beat 2', '8 blocks', '2 blocks'),
    beats('8 blocks beat channel sharing', '8 blocks', 'channel by flit'),
    beats('Channel sharing beats no sharing', 'channel by flit', 'no sharing'),
    isLevel('Channel sharing by block is level with that by flit', 'channel by flit', 'channel by block'),
    beats('Two-link sharing is no worse than no sharing', 'two links, 4 blocks', 'no sharing', -2),
    beats('8 blocks for all links are no worse than 4 for each two', '8 blocks', 'two links, 4 blocks', -2),
    beats(
      '2 blocks for each two links are no worse than 4 for all',
      'two links, 2 blocks',
      '4 blocks',
      -2,
      rangeMatters,
    ),
    isLevel('Two-link sharing depends little on the number of blocks', 'two links, 4 blocks', 'two links, 2 blocks'),
  ];
}

function poolUse(row: Row): number {
  return (100 * row.counter('pooledPackets')) / row.counter('linkPackets');
}

function poolUseClaims({ curves }: ResultsByName): Claim[] {
  const rows = rowsOf(curves, ON_CURVES, PROPOSAL);
  const [uses, loads] = [rows.map(poolUse), rows.map((row) => row.mean('accepted_load'))];
  const slope = (from: number, to: number): number => (uses[to] - uses[from]) / (loads[to] - loads[from]);
  return [
    atLeast({
      claim: 'The share of packets that use a pool rises with the load',
      paper: 'rises',
      measured: Math.min(...uses.slice(1).map((use, at) => use - uses[at])),
      unit: ' points',
      least: 0,
      note: `The least step, from ${uses[0].toFixed(0)}% to ${uses[uses.length - 1].toFixed(0)}%.`,
    }),
    atLeast({
      claim: 'It rises more steeply as the network nears saturation',
      paper: 'steeper',
      measured: slope(2, uses.length - 1) / slope(0, 2),
      unit: 'x',
      least: 1,
      note: 'The slope above half the highest load, over that below.',
    }),
  ];
}

function costClaims(): Claim[] {
  const memory = (links: number, blocks: number, blockFlits: number, flitBits: number = 64): SharedMemory => ({
    links,
    vcs: 2,
    blocks,
    blockFlits,
    flitBits,
  });
  const overConventional = (shared: SharedMemory): number => {
    const { links, blocks, blockFlits, flitBits } = shared;
    const conventional = links * transistorsOf(memory(1, (blocks * blockFlits) / links, 1, flitBits)).total;
    return transistorsOf(shared).total / conventional;
  };
  const cost = (claim: string, paper: number, shared: SharedMemory): Claim =>
    near({
      claim,
      paper,
      measured: overConventional(shared),
      unit: 'x',
      within: 0.05,
      note: 'Transistors, over those of channel sharing.',
    });
  return [
    cost('Link sharing by flit is dear in a ring with 4 flits', 5, memory(2, 4, 1)),
    cost('It is dearer in a 3-D torus with 96 flits', 14.3, memory(6, 96, 1)),
    cost('8 blocks of 8 flits only double the cost', 1.96, memory(4, 8, 8)),
    near({
      claim: '8 blocks shrink the queues of block numbers for 32 flits from 1,440 bits',
      paper: 216,
      measured: queueBits(memory(4, 8, 4)),
      unit: ' bits',
      within: 0,
    }),
    constant({
      claim: 'Transistors in a Free Pool of 4, 8 and 16 blocks, built from plain FIFOs',
      paper: '512, 704, 1,088',
      note: 'From a multi-port memory, 512, 1,312 and 3,200. The thesis gives no formula.',
    }),
  ];
}

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const cases = TOTALS.flatMap((total) => PACKETS.map((flits) => `total ${total}, packet ${flits}`));
  const byCase = networksFor(quick).flatMap((network) =>
    gainsOn(results, network, PROPOSAL).flatMap((value, at) => {
      const panel = `${network.size} ${network.topology}`;
      return [
        { panel, label: cases[at], value },
        { panel, label: `${cases[at]} (thesis)`, value: network.gains[at] },
      ];
    }),
  );
  const byVariant = ON_TORUS.slice(1).map((label) => ({
    panel: '',
    label,
    value: mean(gainsOf(results, quick, 'torus', label)),
  }));
  const curve = (names: Name[], y: (row: Row) => number): LinePoint[] =>
    names.flatMap((series) =>
      rowsOf(results.curves, ON_CURVES, series).map((row) => ({
        panel: '',
        series,
        x: row.mean('accepted_load'),
        y: y(row),
      })),
    );
  const axis = 'gain in peak throughput (%)';
  const xAxis = 'throughput (flits per node per cycle)';
  const where = `on the ${curveNetwork(quick).size} torus, with 64 flits in all and in a packet`;
  return [
    barChart({ name: 'gains', caption: '8 blocks against no sharing.', axis, sharedScale: true }, byCase),
    barChart({ name: 'variants', caption: 'Each variant against no sharing: the mean on the torus.', axis }, byVariant),
    lineChart(
      { name: 'latency', caption: `Latency ${where}.`, xAxis, yAxis: 'packet latency (cycles)' },
      curve(ON_CURVES, (row) => row.mean('packet_latency_cycles')),
    ),
    lineChart(
      {
        name: 'pool-use',
        caption: `Use of the pools ${where}.`,
        xAxis,
        yAxis: 'packets that use a pool, at each hop (%)',
      },
      curve(ON_CURVES.slice(1), poolUse),
    ),
  ];
}

export const linkSharing: Study = {
  name: 'link-sharing',
  summary: "Sharing one banked buffer among a router's links",
  paper: `${LINK_SHARING_THESIS}, 2014`,
  method: (quick) =>
    `Uniform traffic on ${quick ? '4x4' : '4x4 and 8x8'} tori and meshes, with dimension order and 2 VCs, 32 or 64 flits ` +
    'for the links of each router, and packets of 16, 32 or 64 flits. A gain is in the most that is accepted at loads ' +
    `just past saturation, measured for ${quick ? '6,000 cycles' : '13,000 cycles at 4x4 and 4,000 at 8x8'}. Against the ` +
    "thesis's table, the private FIFOs come on top of the total. Between variants they are part of it.",
  experiments,
  claims: (results, quick) => [
    ...proposalClaims(results, quick),
    ...variantClaims(results, quick),
    ...poolUseClaims(results),
    ...costClaims(),
  ],
  plots,
};
