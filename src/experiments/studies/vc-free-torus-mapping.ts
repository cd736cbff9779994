import { sumOf } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped, listed } from '../../base/text.ts';
import type { Flow } from '../../noc/traffic/task-graph.ts';
import { placementPlanner } from '../../planning/placement.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Plot } from '../report/blocks.ts';
import { lineChart } from '../report/charts.ts';
import type { Experiment } from '../sweep/experiment.ts';
import { gainOver, loadSweep, settingsOf, signedPercent } from './shared/measuring.ts';
import { btShape, cgShape, isShape, mgShape } from './shared/nas-shapes.ts';
import { ONE_VC, proposed, surveyOf, taskSettings } from './shared/planned-runs.ts';
import { atLeast, atMost, type Claim, constant, near, type ResultsByName, type Study } from './study.ts';

type Network = 'mesh' | 'torus' | 'vc-free' | 'dynamic';

const NETWORKS: readonly Network[] = ['mesh', 'torus', 'vc-free', 'dynamic'];
/** Throughputs match if they are within this many percent. */
const MATCH = 10;
const SECOND_VC = "The torus's second VC also lets a packet pass a blocked one, which the paper disregards";
const BT_RANKS = [9, 16, 36, 64];

const SHAPES: Readonly<Record<string, { flowsOf: (ranks: number) => Flow[]; ranks: number[] }>> = {
  BT: { flowsOf: btShape, ranks: BT_RANKS },
  CG: { flowsOf: cgShape, ranks: [16, 32, 64] },
  MG: { flowsOf: mgShape, ranks: [16, 32, 64] },
  IS: { flowsOf: isShape, ranks: [16, 32, 64] },
};
const WORKLOADS = Object.entries(SHAPES).flatMap(([shape, { ranks }]) =>
  ranks.map((count) => ({ name: `${shape}-${count}`, shape, count })),
);

function scopeOf(quick: boolean): { loads: number[]; cycles: number; seconds: number } {
  return quick ? { loads: [1], cycles: 2000, seconds: 0.05 } : { loads: [0.1, 0.25, 0.5, 1], cycles: 6000, seconds: 1 };
}

function experiments(quick: boolean): Record<string, Experiment> {
  const { loads, cycles, seconds } = scopeOf(quick);
  const placed = (settings: GivenSettings): GivenSettings => ({
    ...settings,
    ...proposed(settings, placementPlanner, seconds),
  });
  const entries = WORKLOADS.flatMap(({ name, shape, count }) => {
    const side = Math.ceil(Math.sqrt(count));
    const mesh = {
      ...ONE_VC,
      ...taskSettings(SHAPES[shape].flowsOf(count)),
      size: `${side}x${side}`,
      'traffic.packetFlits': 16,
    };
    const vcFree = placed({ ...mesh, 'routing.name': 'vc-free' });
    const settings: Record<Network, GivenSettings> = {
      mesh: placed(mesh),
      torus: placed({ ...mesh, 'topology.name': 'torus', 'router.vcs': 2 }),
      'vc-free': vcFree,
      dynamic: { ...vcFree, 'tasks.randomShare': 0.3 },
    };
    const control = [`${name}_control`, loadSweep({ ...vcFree, 'router.vcs': 2 }, [1], cycles)];
    const compared = NETWORKS.map((network) => [`${name}_${network}`, loadSweep(settings[network], loads, cycles)]);
    return [...compared, control];
  });
  return Object.fromEntries(entries);
}

function gain(results: ResultsByName, workload: string, network: Network | 'control', baseline: Network): number {
  return gainOver(results[`${workload}_${network}`], results[`${workload}_${baseline}`]);
}

function ringsOff(results: ResultsByName, workload: string): number {
  return (settingsOf(results[`${workload}_vc-free`])['routing.wrapsOff'] as string[]).length;
}

function routeLengths(results: ResultsByName, workload: string): string {
  const links = (network: Network): string =>
    surveyOf(settingsOf(results[`${workload}_${network}`])).meanLinks.toFixed(2);
  return `Routes cross ${links('vc-free')} links, against ${links('torus')} in the torus and ${links('mesh')} in the mesh.`;
}

/** Gives the VC-free torus a second VC and changes nothing else, to tell the VC's share of a gap from the routes'. */
function secondVcCause(results: ResultsByName, workload: string): string {
  const control = signedPercent(gain(results, workload, 'control', 'torus'));
  return `${SECOND_VC}: with a second VC and the same routes, ${workload} is at ${control}.`;
}

function btClaims(results: ResultsByName): Claim[] {
  return BT_RANKS.flatMap((count) => {
    const workload = `BT-${count}`;
    return [
      atLeast({
        claim: `On ${workload}, the VC-free torus matches the throughput of the torus with two VCs`,
        paper: 'the same',
        measured: gain(results, workload, 'vc-free', 'torus'),
        unit: '%',
        least: -MATCH,
        note: `Wrap-around links off: ${ringsOff(results, workload)}${count === 36 ? ". The paper's search left 12 off here, and so fell short" : ''}.`,
        cause: secondVcCause(results, workload),
      }),
      atLeast({
        claim: `On ${workload}, it is not below the mesh`,
        paper: 'higher',
        measured: gain(results, workload, 'vc-free', 'mesh'),
        unit: '%',
        least: 0,
        note: routeLengths(results, workload),
      }),
    ];
  });
}

function allToAllClaims(results: ResultsByName): Claim[] {
  const rings = (claim: string, workload: string, paper: number): Claim =>
    near({ claim, paper, measured: ringsOff(results, workload), unit: ' rings', within: 0 });
  return [
    rings('On IS-16, no wrap-around link is switched off', 'IS-16', 0),
    rings('On IS-64, every one is', 'IS-64', 32),
    near({
      claim: "On IS-64, the throughput is then the mesh's",
      paper: 0,
      measured: gain(results, 'IS-64', 'vc-free', 'mesh'),
      unit: '%',
      within: 0,
    }),
  ];
}

function matchClaim(results: ResultsByName): Claim {
  const matching = WORKLOADS.filter(({ name }) => gain(results, name, 'vc-free', 'torus') >= -MATCH).map(
    ({ name }) => name,
  );
  const isKnown = WORKLOADS.every(({ name }) => Number.isFinite(gain(results, name, 'vc-free', 'torus')));
  const whole = WORKLOADS.filter(({ name }) => ringsOff(results, name) === 0).map(({ name }) => name);
  const givenVc = WORKLOADS.map(({ name }) => name).filter((name) => gain(results, name, 'control', 'torus') >= -MATCH);
  const traces = (names: string[]): number => names.length + names.filter((name) => name.startsWith('BT')).length;
  return near({
    claim: `Of the 17 traces, the VC-free torus comes within ${MATCH}% of the torus on about 10`,
    paper: 10,
    measured: isKnown ? traces(matching) : Number.NaN,
    unit: ' traces',
    within: 3,
    note: `Within that: ${listed(matching) || 'none'}. BT counts for SP too. On ${traces(whole)}, every wrap-around link stays on.`,
    cause: `${SECOND_VC}: with a second VC and the same routes, ${traces(givenVc)} come within that.`,
  });
}

function dynamicClaims(results: ResultsByName): Claim[] {
  const rowsOf = (network: Network): Comparison['rows'] =>
    WORKLOADS.flatMap(({ name }) => results[`${name}_${network}`].rows);
  const relayed = (network: Network): number => sumOf(rowsOf(network), (row) => row.counter('relayedPackets'));
  const [bt, is] = ['BT-36', 'IS-32'].map((workload) => gain(results, workload, 'dynamic', 'vc-free'));
  const failures = NETWORKS.flatMap(rowsOf).filter(({ ok }) => !ok);
  return [
    atMost({
      claim: 'No mapped workload deadlocks at any load, with or without random packets',
      paper: 'none',
      measured: failures.length,
      unit: ' runs',
      most: 0,
    }),
    atMost({
      claim: 'No planned packet is relayed',
      paper: 'none',
      measured: relayed('vc-free'),
      unit: ' packets',
      most: 0,
      note: `With 30% of random packets, ${grouped(relayed('dynamic'))} are.`,
    }),
    atLeast({
      claim: 'With 30% of random packets, BT loses less of its throughput than IS',
      paper: 'much less',
      measured: bt - is,
      unit: ' points',
      least: 0,
      note: `On 6x6 nodes, BT changes by ${signedPercent(bt)} and IS by ${signedPercent(is)}.`,
      cause:
        "Our IS is evenly all to all, so a random packet is like any other and is never relayed. BT's random packets go much further than its own.",
    }),
  ];
}

function plots(results: ResultsByName): Plot[] {
  const points = WORKLOADS.filter(({ count }) => count !== 9).flatMap(({ name }) =>
    NETWORKS.flatMap((network) =>
      results[`${name}_${network}`].rows.map((row) => ({
        panel: name,
        series: network,
        x: row.mean('offered_load'),
        y: row.mean('accepted_load'),
      })),
    ),
  );
  const caption = 'Accepted against offered load. dynamic is the VC-free torus with 30% of random packets.';
  return [
    lineChart(
      { name: 'accepted-load', caption, xAxis: 'offered load (flits per task per cycle)', yAxis: 'accepted load' },
      points,
    ),
  ];
}

export const vcFreeTorusMapping: Study = {
  name: 'vc-free-torus-mapping',
  summary: 'Placing tasks so that a torus needs no virtual channels',
  paper: 'Matsutani, Koibuchi and Amano, "A Virtual-Channel Free Mapping for On-Chip Torus Networks"',
  method: (quick) =>
    'A mesh with one VC, a torus with two and the VC-free torus, with 4-flit buffers and 16-flit packets. Task graphs in the ' +
    "shapes of the NAS benchmarks stand in for the paper's traces, and each network gets its own placement from the same " +
    `budget. Throughput is the most that is accepted in ${grouped(scopeOf(quick).cycles)} cycles.`,
  experiments,
  claims: (results) => [
    ...btClaims(results),
    ...allToAllClaims(results),
    matchClaim(results),
    ...dynamicClaims(results),
    constant({
      claim: "The VC-free router's area, against that of the torus with two VCs",
      paper: '52.4%',
      note: 'Synthesised at 180 nm.',
    }),
    constant({ claim: "The VC-free router's area, against that of the mesh", paper: '+4.3%', note: 'Likewise.' }),
  ],
  plots,
};
