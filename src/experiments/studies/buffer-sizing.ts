import { mean, percentAbove, percentBelow } from '../../base/numbers.ts';
import { Random } from '../../base/random.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { StateRegistry } from '../../base/state.ts';
import { grouped } from '../../base/text.ts';
import { presets } from '../../machine/presets.ts';
import { BUFFER_MERGING_THESIS } from '../../noc/router/merged-buffer.ts';
import { Budget } from '../../planning/budget.ts';
import { type MergeOptions, mergePlanner } from '../../planning/merge-buffers.ts';
import type { Proposal } from '../../planning/planner.ts';
import type { FigureName } from '../compare/figures.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart, lineChart } from '../report/charts.ts';
import { axisOf, type Experiment } from '../sweep/experiment.ts';
import { OPTIMISED_PLACEMENT, VOPD } from './buffer-sizing/vopd.ts';
import { loadSweep } from './shared/measuring.ts';
import { heaviestWeight, profileOf, taskSettings } from './shared/planned-runs.ts';
import type { ResultsByName } from './study.ts';
import { atLeast, atMost, type Claim, constant, near, type Study } from './study.ts';

type Placement = readonly number[];

const TASKS = OPTIMISED_PLACEMENT.length;
const SURVEYED = 200;
const PLANNING_SECONDS = 10;
/** Flits a cycle from the busiest task. */
const RATES = [0.1, 0.25, 0.4, 1];
/** What the busiest task sends, in MB/s. That is twice what a link carries. */
const BUSIEST = 813;
const DEPTHS = [4, 32];

const chip = (): GivenSettings => ({ ...presets.get('buffer-sizing').settings, 'traffic.packetFlits': 8 });
const decoder = (placement: Placement): GivenSettings => ({ ...chip(), ...taskSettings(VOPD), placement });

function randomPlacements(count: number): Placement[] {
  const random = new Random(1, new StateRegistry('placements'));
  return Array.from({ length: count }, () => random.permutation(TASKS));
}

const simulated = (quick: boolean): Placement[] => randomPlacements(quick ? 3 : 10);
const cyclesFor = (quick: boolean): number => (quick ? 10_000 : 20_000);

function merged(placement: Placement, options: MergeOptions): Proposal {
  const profile = profileOf(decoder(placement));
  return mergePlanner(profile.network, options)(profile, new Budget(PLANNING_SECONDS, () => 0));
}

function experiments(quick: boolean): Record<string, Experiment> {
  const loads = RATES.map((rate) => Number((rate / heaviestWeight(VOPD)).toFixed(5)));
  const sweep = (placement: Placement, own: number[], options?: MergeOptions): Experiment =>
    loadSweep({ ...decoder(placement), ...(options && merged(placement, options).settings) }, own, cyclesFor(quick));
  const sweeps = (name: string, placement: Placement): [string, Experiment][] => [
    [`${name}-apart`, sweep(placement, loads)],
    [`${name}-merged`, sweep(placement, loads, {})],
    [`${name}-tight`, sweep(placement, loads.slice(-1), { capacity: BUSIEST })],
  ];
  const depths = loadSweep({ ...chip(), size: '3x3', 'traffic.sendToSelf': false }, [0.2, 1], cyclesFor(quick));
  return {
    ...Object.fromEntries(sweeps('optimised', OPTIMISED_PLACEMENT)),
    ...Object.fromEntries(simulated(quick).flatMap((placement, at) => sweeps(`random${at}`, placement))),
    depths: { ...depths, dimensions: [[axisOf('router.bufferFlits', DEPTHS, 'depth')], ...depths.dimensions] },
  };
}

interface Savings {
  readonly units: number;
  /** In percent of the unmerged mesh's. */
  readonly area: number;
  readonly power: number;
  /** The share of the plans that can deadlock. */
  readonly cyclic: number;
}

function savingsOf(placements: readonly Placement[], mode: MergeOptions['mode']): Savings {
  const plans = placements.map((placement) => merged(placement, { mode }));
  const saved = (word: string): number =>
    mean(
      plans.map(({ hardware }) => {
        const row = hardware?.find(({ label }) => label.startsWith(word));
        return row === undefined ? Number.NaN : percentBelow(row.after, row.before);
      }),
    );
  const cyclic = mean(plans.map(({ settings }) => (settings.allowDeadlock ? 100 : 0)));
  return { units: mean(plans.map(({ cost }) => cost)), area: saved('area'), power: saved('power'), cyclic };
}

let surveyed: Record<'random' | 'optimised', Record<'paper' | 'safe', Savings>> | undefined;

function allSavings(): NonNullable<typeof surveyed> {
  const both = (placements: Placement[]): Record<'paper' | 'safe', Savings> => ({
    paper: savingsOf(placements, 'paper'),
    safe: savingsOf(placements, 'safe'),
  });
  surveyed ??= { random: both(randomPlacements(SURVEYED)), optimised: both([OPTIMISED_PLACEMENT]) };
  return surveyed;
}

const POWER_CAUSE =
  "The thesis's area implies 30 units, and our stand-in needs fewer. Also, its mesh saves no more power than area, " +
  'though by its own table of routers a mesh saves 2 to 3 points more.';

function savingClaims(): Claim[] {
  const { random, optimised } = allSavings();
  const saves = (claim: string, paper: number, savings: Savings, figure: 'area' | 'power', cause?: string): Claim =>
    near({
      claim,
      paper,
      measured: savings[figure],
      unit: '%',
      within: 5,
      note: `${Number(savings.units.toFixed(1))} units are left of 80.`,
      cause,
    });
  return [
    saves('With random placements, merging saves area', 40, random.paper, 'area'),
    saves('With random placements, it saves power', 40, random.paper, 'power'),
    saves('With random placements, the safe mode saves that area too', 40, random.safe, 'area'),
    saves('With an optimised placement, merging saves area', 51, optimised.paper, 'area'),
    saves('With an optimised placement, it saves power', 51, optimised.paper, 'power', POWER_CAUSE),
    saves('With an optimised placement, the safe mode saves that area too', 51, optimised.safe, 'area'),
    near({
      claim: 'Merged, the optimised placement is smaller than a random one',
      paper: 18,
      measured: percentBelow(100 - optimised.paper.area, 100 - random.paper.area),
      unit: '%',
      within: 5,
    }),
    atLeast({
      claim: "The thesis's merging can deadlock",
      paper: 'not discussed',
      measured: random.paper.cyclic,
      unit: '%',
      least: 95,
      note: `Of the random placements, those with a circle of waits between units. In the safe mode, ${random.safe.cyclic}%.`,
    }),
  ];
}

/** The mean over the placements of a kind. */
function latency(
  results: ResultsByName,
  kind: string,
  form: string,
  rate: number,
  figure: FigureName = 'packet_latency_cycles',
): number {
  const sweeps = Object.entries(results).filter(([name]) => name.startsWith(kind) && name.endsWith(form));
  return mean(sweeps.map(([, { rows }]) => rows[rows.length - RATES.length + RATES.indexOf(rate)].mean(figure)));
}

function latencyClaims(results: ResultsByName): Claim[] {
  const added = (kind: string, form: string, rate: number, figure?: FigureName): number =>
    latency(results, kind, form, rate, figure) - latency(results, kind, 'apart', rate, figure);
  const inNetwork = (kind: string, form: string = 'merged'): number => added(kind, form, 1, 'network_latency_cycles');
  const lead = (form: string): number =>
    latency(results, 'random', form, 0.1) - latency(results, 'optimised', form, 0.1);
  const atFullRate = (claim: string, kind: string, paper: number): Claim =>
    near({
      claim,
      paper,
      measured: inNetwork(kind),
      unit: ' cycles',
      within: Math.max(3, paper / 3),
      note: 'From the first router on, since the queues at the sources have no steady length at this rate.',
      cause:
        `The stand-in's busiest task sends ${BUSIEST} MB/s, so at this rate every flow has half the volume that was ` +
        `planned for, and no merged unit is over half full. Merged for this rate, it adds ${inNetwork(kind, 'tight').toFixed(1)} cycles.`,
    });
  return [
    ...['random', 'optimised'].map((kind) =>
      atMost({
        claim: `At a rate of 0.1, merging adds little latency to the ${kind} placement`,
        paper: 'close',
        measured: (100 * added(kind, 'merged', 0.1)) / latency(results, kind, 'apart', 0.1),
        unit: '%',
        most: 10,
      }),
    ),
    atLeast({
      claim: 'At a rate of 1, it adds more to random placements than to the optimised one',
      paper: 'more',
      measured: inNetwork('random') - inNetwork('optimised'),
      unit: ' cycles',
      least: 0,
    }),
    atFullRate('At a rate of 1, it adds latency to a random placement', 'random', 15),
    atFullRate('At a rate of 1, it adds little to the optimised one', 'optimised', 3),
    atLeast({
      claim: 'The optimised placement is faster, merged or not',
      paper: 'faster',
      measured: Math.min(lead('apart'), lead('merged')),
      unit: ' cycles',
      least: 0,
      note: 'Its smaller lead, at a rate of 0.1.',
    }),
  ];
}

function depthClaims({ depths }: ResultsByName): Claim[] {
  const gain = (figure: FigureName, load: number): number =>
    percentAbove(depths.row({ depth: 32, load }).mean(figure), depths.row({ depth: 4, load }).mean(figure));
  const where = 'On a 3x3 mesh with uniform traffic, FIFOs of 32 flits give';
  return [
    atMost({
      claim: `${where} a lower latency than those of 4`,
      paper: 'lower',
      measured: gain('packet_latency_cycles', 0.2),
      unit: '%',
      most: 0,
    }),
    atLeast({
      claim: `${where} a higher throughput`,
      paper: 'higher',
      measured: gain('accepted_load', 1),
      unit: '%',
      least: 0,
    }),
  ];
}

const CONSTANTS: readonly Claim[] = [
  constant({
    claim: 'Area saved in a router with 4, 3, 2 and 1 units',
    paper: '21, 38, 57, 74%',
    note: 'Of 222,227 um^2 at 180 nm.',
  }),
  constant({ claim: 'Dynamic power saved likewise', paper: '20, 37, 56, 74%', note: 'Of 15.7 mW at 100 MHz.' }),
  constant({
    claim: "The FIFOs' share of a router's area, at 4 and 32 flits",
    paper: '61, 96%',
    note: 'At 32, also 90% of its power.',
  }),
];

function plots(results: ResultsByName): Plot[] {
  const curves = ['random', 'optimised'].flatMap((kind) =>
    ['apart', 'merged'].flatMap((form) =>
      RATES.map((x) => ({ panel: '', series: `${kind}, ${form}`, x, y: latency(results, kind, form, x) })),
    ),
  );
  const bars = Object.entries(allSavings()).flatMap(([kind, modes]) =>
    Object.entries(modes).map(([mode, { area }]) => ({ panel: '', label: `${kind}, ${mode} mode`, value: area })),
  );
  return [
    lineChart(
      {
        name: 'latency-rate',
        caption: 'Latency of the decoder. A curve ends where the network saturates under some placement.',
        xAxis: 'flits a cycle from the busiest task',
        yAxis: 'packet latency (cycles)',
      },
      curves,
    ),
    barChart({ name: 'area', caption: "What merging saves, by the thesis's table.", axis: 'area saved (%)' }, bars),
  ];
}

export const bufferSizing: Study = {
  name: 'buffer-sizing',
  summary: 'Merging the buffers of the inputs that an application hardly uses',
  paper: BUFFER_MERGING_THESIS,
  method: (quick) =>
    "A 4x4 mesh with XY routing, units of 2 VCs x 4 flits, 8-flit packets and links of 400 MB/s. The thesis's decoder and " +
    'its placements are lost, so a public graph of that decoder stands in, placed at random or for the fewest hops. ' +
    `Savings are means over ${SURVEYED} placements, by the thesis's table of routers. Latencies are means over ` +
    `${simulated(quick).length}, merged in the safe mode and run for ${grouped(cyclesFor(quick))} cycles.`,
  experiments,
  claims: (results) => [...savingClaims(), ...latencyClaims(results), ...depthClaims(results), ...CONSTANTS],
  plots,
};
