import { mean, percentAbove, percentBelow } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped, listed } from '../../base/text.ts';
import { presets } from '../../machine/presets.ts';
import {
  FULL_MILLIVOLTS,
  fastestMHz,
  LEAST_MILLIVOLTS,
  MODES,
  pointFor,
} from '../../noc/router/variable-pipeline/power-model.ts';
import { LATENCY_LIMIT, throughputIn } from '../mode-throughput.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart, lineChart } from '../report/charts.ts';
import { axisOf, type Dimension, type Experiment } from '../sweep/experiment.ts';
import { measuring, once, packetsToOthers } from './shared/measuring.ts';
import { RECORDED, record, replaying } from './shared/recorded-programs.ts';
import type { ResultsByName } from './study.ts';
import { atLeast, atMost, between, type Claim, constant, near, type Study } from './study.ts';

const PAPER: GivenSettings = presets.get('variable-pipeline').settings;
const PACKET_FLITS = 7;
const SIZES = ['4x4', '8x8'];
/** How much more mode 1 carries in a cycle than mode 3, in percent. */
const PAPER_GAPS = [44, 41.1];
/** By the benchmark that each stands in for, on 16 ranks. */
const PROGRAMS = { IS: 'is 16384', MG: 'mg 16', CG: 'cg 512', 'BT and SP': 'bt 32 1', HPL: 'cannon 64' };
const QUICK_PROGRAMS = ['MG', 'BT and SP'];
/** The paper's case, in Mflit/s per node. */
const [LOW_TARGET, HIGH_TARGET] = [20, 50];

/** Flits per node per cycle, by mode from 1. */
type Throughputs = readonly number[];

interface Workload {
  readonly throughputs: Throughputs;
  /** Routers visited. */
  readonly hops: number;
}

function uniform(settings: GivenSettings, dimensions: Dimension[], quick: boolean): Experiment {
  const traffic = packetsToOthers(PACKET_FLITS);
  const window = measuring(quick ? 500 : 1000, quick ? 2000 : 5000);
  return { dimensions: [[axisOf('size', SIZES)], ...dimensions], settings: { ...settings, ...traffic, ...window } };
}

function experiments(quick: boolean): Record<string, Experiment> {
  const fullLoad = { 'traffic.load': 1 };
  // With no other VC to take, a packet follows the last one into the FIFO.
  const vcs = [axisOf('router.vcs', [1, 4], 'vcs'), axisOf('router.waitForTailCredit', ['false', 'true'])];
  const search = quick ? fullLoad : { 'traffic.saturation': true, 'traffic.kneeLatency': LATENCY_LIMIT };
  const held = { ...PAPER, 'router.name': 'prediction', 'router.predictor': 'none', 'topology.linkCycles': 0 };
  const shallow = { ...PAPER, 'router.vcs': 1, 'router.bufferFlits': 3, 'router.waitForTailCredit': false };
  return {
    modes: uniform({ ...PAPER, ...search }, [vcs, [axisOf('router.mode', MODES, 'mode')]], quick),
    fixed: uniform({ ...PAPER, ...fullLoad }, [[axisOf('router.mode', [1, 4], 'mode')]], quick),
    held: uniform({ ...held, ...fullLoad }, [[axisOf('router.stages', [1, 3], 'mode')]], quick),
    shallow: uniform({ ...shallow, ...fullLoad }, [[axisOf('router.mode', [1, 3], 'mode')]], quick),
  };
}

function uniformThroughputs({ modes }: ResultsByName, size: string, vcs: number): Throughputs {
  return MODES.map((mode) => modes.row({ size, vcs, mode })).map(
    (row) => row.mean('saturation_load') || row.mean('accepted_load'),
  );
}

const programs: (quick: boolean) => Record<string, Workload> = once((quick) => {
  const chosen = Object.entries(PROGRAMS).filter(([name]) => !quick || QUICK_PROGRAMS.includes(name));
  const workloads = chosen.map(([name, command]) => {
    const packets = record(command, { ...PAPER, 'nic.packetFlits': PACKET_FLITS }, quick ? 3000 : 10_000);
    const throughputs = MODES.map((mode) => throughputIn(mode, { ...PAPER, ...RECORDED }, replaying(packets)));
    const links = packets.map(
      ({ source: a, destination: b }) => Math.abs((a & 3) - (b & 3)) + Math.abs((a >> 2) - (b >> 2)),
    );
    return [name, { throughputs, hops: 1 + mean(links) }];
  });
  return Object.fromEntries(workloads);
});

const perSecond = (each: Throughputs): number[] =>
  MODES.map((mode) => each[mode - 1] * fastestMHz(mode, FULL_MILLIVOLTS));
const powerFor = (each: Throughputs, mode: number, target: number): number =>
  pointFor(mode, each[mode - 1], target)?.power ?? Number.NaN;

/** Of mode 1 over mode 3, when mode 1 runs at 300 MHz. */
function powerRatio(each: Throughputs): number {
  return powerFor(each, 1, 300 * each[0]) / powerFor(each, 3, 300 * each[0]);
}

function uniformClaims(results: ResultsByName, size: string, index: number): Claim[] {
  const [single, four] = [1, 4].map((vcs) => uniformThroughputs(results, size, vcs));
  const accepted = (name: string, mode: number): number => results[name].row({ size, mode }).mean('accepted_load');
  const gapIn = (name: string): string => `${percentAbove(accepted(name, 1), accepted(name, 3)).toFixed(0)}%`;
  const followsFromGap = `This follows from the gap in a cycle. With the paper's own gap it would be`;
  const withPaperGap = [1 + PAPER_GAPS[index] / 100, Number.NaN, 1];
  const on = `On ${size} uniform traffic`;
  const ours = { paper: 'highest in mode 1', unit: 'x' };
  return [
    atLeast({
      claim: `${on} with 4 VCs, mode 1 carries as much in a cycle as mode 3`,
      ...ours,
      measured: four[0] / four[2],
      least: 0.98,
    }),
    between({
      claim: `${on} with 1 VC, it carries clearly more`,
      ...ours,
      measured: single[0] / single[2],
      least: 1.1,
      most: 1.55,
      note: 'The range is ours.',
    }),
    atMost({
      claim: `${on} with 1 VC, mode 2 lies between the others`,
      paper: 'between',
      measured: Math.max(0, percentAbove(single[1], single[0]), percentAbove(single[2], single[1])),
      unit: '%',
      most: 2,
    }),
    near({
      claim: `${on}, the lead of mode 1 over mode 3 in a cycle`,
      paper: PAPER_GAPS[index],
      measured: percentAbove(four[0], four[2]),
      unit: '%',
      within: 10,
      cause:
        'A switch that is allocated flit by flit lets 4 VCs fill the gaps that a deep pipeline leaves. The lead is ' +
        `${percentAbove(single[0], single[2]).toFixed(0)}% with 1 VC, ${gapIn('held')} with 4 VCs if a grant lasts until the tail, and ` +
        `${gapIn('shallow')} with 1 VC of 3 flits. The paper does not say how its simulator allocates, or how long a credit takes.`,
    }),
    near({
      claim: `${on}, mode 1 is nearly level with mode 3 in a second`,
      paper: 1,
      measured: perSecond(four)[0] / perSecond(four)[2],
      unit: 'x',
      within: 0.1,
      cause: `${followsFromGap} ${(perSecond(withPaperGap)[0] / perSecond(withPaperGap)[2]).toFixed(2)}.`,
    }),
    atMost({
      claim: `${on}, mode 1 needs less power than mode 3`,
      paper: 'least in mode 1',
      measured: powerRatio(four),
      unit: 'x',
      most: 1,
      note: 'For what mode 1 carries at 300 MHz.',
      cause: `${followsFromGap} ${powerRatio(withPaperGap).toFixed(2)}.`,
    }),
    atLeast({
      claim: `${on} with 4 VCs, mode 1 carries as much in a cycle as the fixed router of 4 cycles`,
      ...ours,
      measured: accepted('fixed', 1) / accepted('fixed', 4),
      least: 0.98,
      cause: 'With 4 VCs depth hardly matters, and the fixed router has no gap before a retry.',
    }),
  ];
}

function programClaims(quick: boolean): Claim[] {
  const byName = programs(quick);
  const all = Object.values(byName);
  const most = { unit: ' programs', least: Math.ceil(all.length / 2), note: `Of ${all.length}.` };
  const count = (holds: (throughputs: Throughputs) => boolean): number =>
    all.filter(({ throughputs }) => holds(throughputs)).length;
  const loneTime = (mode: number, hops: number): number =>
    (hops * mode + PACKET_FLITS - 1) / fastestMHz(mode, FULL_MILLIVOLTS);
  const [one, two] = byName['BT and SP'].throughputs;
  return [
    atLeast({
      claim: 'On programs, mode 1 carries the least in a second',
      paper: 'all',
      measured: count((each) => perSecond(each)[0] === Math.min(...perSecond(each))),
      ...most,
      least: all.length,
    }),
    atLeast({
      claim: 'On most programs, mode 3 carries the most in a second',
      paper: 'most',
      measured: count((each) => perSecond(each)[2] === Math.max(...perSecond(each))),
      ...most,
    }),
    atLeast({
      claim: 'On most programs, mode 3 needs less power than mode 1',
      paper: 'most',
      measured: count((each) => powerRatio(each) > 1),
      ...most,
    }),
    near({
      claim: 'On BT, the lead of mode 1 over mode 2 in a cycle',
      paper: 6.4,
      measured: percentAbove(one, two),
      unit: '%',
      within: 10,
      note: 'One program stands in for BT and for SP, where the paper finds 25.4%. So we cannot show the two modes changing places.',
    }),
    atMost({
      claim: 'The zero-load latency of mode 1, in time, is level with or below that of the others',
      paper: 'level or lower',
      measured: Math.max(...all.map(({ hops }) => loneTime(1, hops) / Math.min(loneTime(2, hops), loneTime(3, hops)))),
      unit: 'x',
      most: 1.01,
      note: `The worst program, by the formula. They visit ${listed(all.map(({ hops }) => hops.toFixed(1)))} routers.`,
    }),
  ];
}

/** The paper's throughputs are lost with its plots, so the lower load is put where its figure implies: at the lowest supply. */
function headlineClaims(quick: boolean): Claim[] {
  const { throughputs } = programs(quick).MG;
  const low = throughputs[0] * fastestMHz(1, LEAST_MILLIVOLTS);
  const growth = (mode: number): number =>
    (100 * powerFor(throughputs, mode, (low * HIGH_TARGET) / LOW_TARGET)) / powerFor(throughputs, 1, low);
  const percent = { unit: '%', within: 50 };
  const cause = `Mode 1 leads mode 3 by ${percentAbove(throughputs[0], throughputs[2]).toFixed(0)}% in a cycle on our mg, and a smaller lead favours mode 3.`;
  return [
    near({
      claim: 'On MG, the power for 2.5 times the load, if mode 1 is kept',
      paper: 698,
      measured: growth(1),
      ...percent,
      note: `From the most that mode 1 carries on ${LEAST_MILLIVOLTS / 1000} V. That start is our reading of the paper's figure, so this is no independent check.`,
    }),
    near({ claim: 'The same with a change to mode 3', paper: 477, measured: growth(3), ...percent, cause }),
    near({
      claim: 'So keeping mode 1 takes this much more power',
      paper: 46,
      measured: percentAbove(growth(1), growth(3)),
      unit: '%',
      within: 15,
      note: `As a saving, the paper's figure is 31.7% and ours ${percentBelow(growth(3), growth(1)).toFixed(1)}%.`,
      cause,
    }),
  ];
}

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const workloads: [string, Throughputs][] = [
    ...[4, 1].map((vcs): [string, Throughputs] => [
      `4x4 uniform, ${vcs} VC${vcs > 1 ? 's' : ''}`,
      uniformThroughputs(results, '4x4', vcs),
    ]),
    ...Object.entries(programs(quick)).map(([name, { throughputs }]): [string, Throughputs] => [name, throughputs]),
  ];
  const bars = workloads.flatMap(([panel, each]) =>
    perSecond(each).map((value, index) => ({ panel, label: `mode ${index + 1}`, value })),
  );
  const curves = workloads.flatMap(([panel, each]) =>
    MODES.flatMap((mode) =>
      [0.1, 0.33, 0.45, 0.6, 0.75, 0.9, 0.999].map((share) => {
        const x = share * perSecond(each)[mode - 1];
        return { panel, series: `mode ${mode}`, x, y: 100 * powerFor(each, mode, x) };
      }),
    ),
  );
  const caption = 'The least power for a throughput, as a share of that in mode 3 at its fastest.';
  return [
    barChart(
      { name: 'throughput', caption: "Throughput at each mode's fastest clock.", axis: 'Mflit/s per node' },
      bars,
    ),
    lineChart({ name: 'power', caption, xAxis: 'Mflit/s per node', yAxis: 'power (%)' }, curves),
  ];
}

export const variablePipeline: Study = {
  name: 'variable-pipeline',
  summary: "Choosing a router's depth together with its clock and supply",
  paper:
    'Hirata, Matsutani, Koibuchi and Amano, "A Study of Low-power Variable-pipeline Router Using Pipeline-stage Integration", 2009',
  method: (quick) =>
    'The preset variable-pipeline, with packets of 7 flits. Throughput is the most that is carried with a latency under ' +
    `${grouped(LATENCY_LIMIT)} cycles${quick ? ', or for uniform traffic here what is accepted at full load' : ''}. Our own MPI programs on 16 ranks ` +
    'stand in for the traces, so those figures carry over only as trends. The first packets of their regions of interest are replayed with the times scaled.',
  experiments,
  claims: (results, quick) => [
    ...SIZES.flatMap((size, index) => uniformClaims(results, size, index)),
    ...programClaims(quick),
    ...headlineClaims(quick),
    constant({
      claim: 'The fastest clocks of modes 1, 2 and 3',
      paper: '411, 511, 614 MHz',
      note: `At 65 nm and ${FULL_MILLIVOLTS / 1000} V.`,
    }),
    constant({ claim: 'Area, over a fixed router of 3 cycles', paper: '+5.8%', note: 'Synthesised at 65 nm.' }),
  ],
  plots,
};
