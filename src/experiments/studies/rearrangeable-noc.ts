import { percentAbove, percentBelow } from '../../base/numbers.ts';
import { INJECTION_CYCLES } from '../../noc/kernel/links.ts';
import { circuitCycles, FITTED_FO4_PER_MM2, type Link, LinkDelays, ordinaryPeriod } from '../../noc/rnoc/delays.ts';
import { PAPER_PJ_PER_BIT } from '../../noc/rnoc/settings.ts';
import { RNOC_PAPER } from '../../noc/router/rnoc.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Plot } from '../report/blocks.ts';
import { type LinePoint, lineChart } from '../report/charts.ts';
import { axisOf, type Experiment } from '../sweep/experiment.ts';
import { measuring } from './shared/measuring.ts';
import { atLeast, type Claim, constant, near, type Study } from './study.ts';

type Results = Record<'circuits' | 'wormholes' | 'sharing', Comparison>;

/** The paper's periods in FO4, and the clocks that they are at 25 ps. */
const PERIODS = [40, 60, 80, 100];
const CLOCKS = [1000, 667, 500, 400];
const HOPS_A_CYCLE = [1, 1.5, 2, 2.5];
const LINK_MM = 3;
const SIDE = 10;
const PACKET_FLITS = 8;
const FLIT_BITS = 64;
const UNIT_FLITS = [5, 7, 9, 13, 17, 25];

const link = (mm: number): Link => ({ mm, fo4PerMm2: FITTED_FO4_PER_MM2 });
const spreadPeriod = (mm: number): number => new LinkDelays(link(mm)).period;
const skippedAt = (period: number): number => new LinkDelays(link(LINK_MM)).unitsSkipped(period);
const steps = (count: number, first: number, step: number): number[] =>
  Array.from({ length: count }, (_, at) => first + at * step);

/** The mean number of routers that a packet passes in a mesh, when no node sends to itself. */
const routersIn = (side: number): number => (2 * side) / 3 + 1;

function modelLatency(side: number, period: number): number {
  return circuitCycles(routersIn(side), skippedAt(period)) + PACKET_FLITS;
}

function flitPj(routers: number, latches: number): number {
  return FLIT_BITS * (latches * PAPER_PJ_PER_BIT.latch + (routers - 1) * LINK_MM * PAPER_PJ_PER_BIT.mm);
}

function modelPj(side: number, period: number): number {
  return flitPj(routersIn(side), circuitCycles(routersIn(side), skippedAt(period)));
}

function experiments(quick: boolean): Record<keyof Results, Experiment> {
  const settings = { 'router.name': 'rnoc', 'traffic.sendToSelf': false, 'traffic.packetFlits': PACKET_FLITS };
  const light = { ...settings, size: `${SIDE}x${SIDE}`, 'traffic.load': 0.004, 'measure.warmupCycles': 0 };
  const dimensions = [[axisOf('clock.nocMHz', CLOCKS, 'clock')]];
  const eachPacketItsCircuit = { 'router.circuitFlits': 1, 'router.holdCycles': 0, 'router.fallback': false };
  return {
    circuits: {
      dimensions,
      settings: { ...light, ...eachPacketItsCircuit, 'measure.cycles': quick ? 20_000 : 100_000 },
    },
    wormholes: { dimensions, settings: { ...light, 'measure.cycles': quick ? 10_000 : 40_000 } },
    sharing: {
      dimensions: [
        [axisOf('router.shareBuffers', ['false', 'true'], 'shared')],
        [axisOf('router.unitFlits', UNIT_FLITS, 'flits')],
      ],
      settings: {
        ...settings,
        size: quick ? '4x4' : '8x8',
        'router.wormholeNetworks': 2,
        'router.vcs': 2,
        'traffic.load': 1,
        ...measuring(500, 3000),
      },
    },
  };
}

function wormholeClaims({ wormholes }: Results): Claim[] {
  const crossover = steps(1000, 2, 0.01).find((mm) => spreadPeriod(mm) < ordinaryPeriod(link(mm))) ?? Number.NaN;
  const cyclesAHop = (clock: number): number => {
    const row = wormholes.row({ clock });
    return (row.mean('network_latency_cycles') - INJECTION_CYCLES - (PACKET_FLITS - 1)) / row.mean('hops');
  };
  return [
    near({
      claim: 'Spreading the router shortens the period on links of 5 mm',
      paper: 19.5,
      measured: percentBelow(spreadPeriod(5), ordinaryPeriod(link(5))),
      unit: '%',
      within: 0.1,
      note: "The paper omits its wires' delay, which we fit to this figure.",
    }),
    near({
      claim: 'That raises the frequency',
      paper: 24.2,
      measured: percentAbove(ordinaryPeriod(link(5)), spreadPeriod(5)),
      unit: '%',
      within: 0.1,
    }),
    near({ claim: 'It pays from links of just over 3 mm', paper: 3.1, measured: crossover, unit: ' mm', within: 0.1 }),
    near({
      claim: 'At 1 mm the best layout is the ordinary one',
      paper: 1,
      measured: new LinkDelays(link(1)).segments[1],
      unit: ' mm',
      within: 0.01,
      note: 'The wire between the two units.',
    }),
    ...[1, 2].map((at) =>
      near({
        claim: `At ${PERIODS[at]} FO4 a wormhole hop ${at === 1 ? "takes an ordinary router's cycles" : 'bypasses one unit'}`,
        paper: at === 1 ? 3 : 2,
        measured: cyclesAHop(CLOCKS[at]),
        unit: ' cycles',
        within: 0.05,
        note: 'Simulated.',
      }),
    ),
  ];
}

/** The paper counts a cycle for each flit, and none for the link from the terminal. */
function simulated({ circuits }: Results, clock: number): { latency: number; pj: number } {
  const row = circuits.row({ clock });
  return {
    latency: row.mean('network_latency_cycles') - INJECTION_CYCLES + 1,
    pj: flitPj(row.mean('hops'), row.counter('circuitLatches') / row.counter('circuitFlits')),
  };
}

function circuitClaims(results: Results): Claim[] {
  const [fast, slow] = [CLOCKS[0], CLOCKS[3]].map((clock) => simulated(results, clock));
  const setUp = results.circuits.row({ clock: CLOCKS[3] });
  const waited = setUp.mean('packet_latency_cycles') - setUp.mean('network_latency_cycles');
  const wholeCycles = 'A simulated flit takes whole cycles, where the model has fractions.';
  return [
    ...PERIODS.map((period, at) =>
      near({
        claim: `At ${period} FO4 a circuit crosses so many links of ${LINK_MM} mm in a cycle`,
        paper: HOPS_A_CYCLE[at],
        measured: 1 / circuitCycles(1, skippedAt(period)),
        unit: ' links',
        within: 0,
      }),
    ),
    near({
      claim: 'By the model, the bypass cuts the latency of a circuit on a 10x10 mesh',
      paper: 29.4,
      measured: percentBelow(modelLatency(SIDE, 100), modelLatency(SIDE, 40)),
      unit: '%',
      within: 0.1,
      note: `From ${modelLatency(SIDE, 40).toFixed(2)} cycles at 40 FO4 to ${modelLatency(SIDE, 100).toFixed(2)} at 100.`,
    }),
    near({
      claim: 'It does so in simulation too',
      paper: 29.4,
      measured: percentBelow(slow.latency, fast.latency),
      unit: '%',
      within: 3,
      note: `${wholeCycles} Neither counts the set-up, which took ${waited.toFixed(0)} cycles more at 100 FO4.`,
    }),
    near({
      claim: "By the model, the bypass cuts the energy of a circuit's flit",
      paper: 14.5,
      measured: percentBelow(modelPj(SIDE, 100), modelPj(SIDE, 40)),
      unit: '%',
      within: 0.5,
      note: `From ${modelPj(SIDE, 40).toFixed(1)} pJ to ${modelPj(SIDE, 100).toFixed(1)}, charged by the latch and the millimetre.`,
    }),
    near({
      claim: 'It does so with the simulated latches too',
      paper: 14.5,
      measured: percentBelow(slow.pj, fast.pj),
      unit: '%',
      within: 2,
      note: wholeCycles,
    }),
  ];
}

function sharingClaims({ sharing }: Results): Claim[] {
  const accepted = (shared: boolean, flits: number): number =>
    sharing.row({ shared: String(shared), flits }).mean('accepted_load');
  const share = (shared: boolean, flits: number): number => (100 * accepted(shared, flits)) / accepted(false, 17);
  return [
    atLeast({
      claim: "Networks that share a unit's slots carry more than those that divide them",
      paper: 'not measured',
      measured: percentAbove(accepted(true, 9), accepted(false, 9)),
      unit: '%',
      least: 0,
      note: 'With 9 slots in each unit.',
    }),
    atLeast({
      claim: 'Sharing can halve the buffers',
      paper: 'supposed',
      measured: share(true, 9),
      unit: '%',
      least: 95,
      note: 'The throughput with 8 shared slots for the wormhole networks in each unit, over that with 16 divided ones.',
      cause:
        `Each VC keeps a slot, so only 4 of the 8 can be lent. Divided, the 8 give ${share(false, 9).toFixed(0)}%, and ` +
        `12 shared ones give ${share(true, 13).toFixed(0)}%.`,
    }),
    constant({ claim: 'Repeaters add to the energy of a link', paper: 'up to 60%', note: 'The paper cites this.' }),
  ];
}

function plots(results: Results): Plot[] {
  const curves = (xs: number[], lines: Record<string, (x: number) => number>): LinePoint[] =>
    Object.entries(lines).flatMap(([series, y]) => xs.map((x) => ({ panel: '', series, x, y: y(x) })));
  const byPeriod = (y: (side: number, period: number) => number): LinePoint[] =>
    curves(
      steps(8, 4, 1),
      Object.fromEntries(PERIODS.map((period) => [`${period} FO4`, (side: number): number => y(side, period)])),
    );
  const lengths = steps(20, 0.5, 0.5);
  const segment =
    (at: number) =>
    (mm: number): number =>
      new LinkDelays(link(mm)).segments[at];
  const accepted =
    (shared: string) =>
    (flits: number): number =>
      results.sharing.row({ shared, flits }).mean('accepted_load');
  const [byLink, bySide] = [{ xAxis: 'link (mm)' }, { xAxis: 'nodes along a side of the mesh' }];
  return [
    lineChart(
      { name: 'period', caption: 'The shortest period of a wormhole network.', ...byLink, yAxis: 'period (FO4)' },
      curves(lengths, { ordinary: (mm): number => ordinaryPeriod(link(mm)), rnoc: spreadPeriod }),
    ),
    lineChart(
      { name: 'placement', caption: 'The best places of the units.', ...byLink, yAxis: 'segment (mm)' },
      curves(lengths, { 'between the units': segment(1), 'between a unit and its crossbar': segment(0) }),
    ),
    lineChart(
      { name: 'latency', caption: 'The latency of a circuit, by the model.', ...bySide, yAxis: 'cycles' },
      byPeriod(modelLatency),
    ),
    lineChart(
      { name: 'energy', caption: "The energy of a circuit's flit, by the model.", ...bySide, yAxis: 'pJ' },
      byPeriod(modelPj),
    ),
    lineChart(
      {
        name: 'sharing',
        caption: 'Simulated throughput at full load.',
        xAxis: 'slots in each unit',
        yAxis: 'flits per node per cycle',
      },
      curves(UNIT_FLITS, { divided: accepted('false'), shared: accepted('true') }),
    ),
  ];
}

export const rearrangeableNoc: Study<keyof Results> = {
  name: 'rearrangeable-noc',
  summary: 'Routers spread along the links, with bypassed units and shared buffers',
  paper: RNOC_PAPER,
  method: (quick) =>
    "The paper's figures come from a model of delays, which we recompute. We also simulate light uniform traffic of " +
    '8-flit packets on a 10x10 mesh with links of 3 mm, once with a circuit for each packet and once by wormhole. Sharing ' +
    `is measured at full load on ${quick ? 'a 4x4' : 'an 8x8'} mesh, with two wormhole networks of 2 VCs.`,
  experiments,
  claims: (results) => [...wormholeClaims(results), ...circuitClaims(results), ...sharingClaims(results)],
  plots,
};
