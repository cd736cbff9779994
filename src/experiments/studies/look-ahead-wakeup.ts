// Section 4 of the paper. Its curves are lost and only ratios remain, so the tolerances are ours.
import { grouped } from '../../base/text.ts';
import type { Row } from '../compare/row.ts';
import type { Plot } from '../report/blocks.ts';
import { type LinePoint, latencyLoadChart, lineChart, OFFERED_LOAD_AXIS } from '../report/charts.ts';
import {
  ADAPTIVE,
  cyclesOf,
  experiments,
  loadsOf,
  PROBES,
  ROUTINGS,
  type Routing,
  SCHEMES_OF,
  type Scheme,
} from './look-ahead-wakeup/cases.ts';
import { wireClaims } from './look-ahead-wakeup/wires.ts';
import { atLeast, atMost, between, type Claim, constant, near, type ResultsByName, type Study } from './study.ts';

/** Adaptive routing accepts less again past its knee, so throughput is the most that it accepts at any load. */
function peak(results: ResultsByName, network: string, scheme: Scheme): Row {
  const accepted = (row: Row): number => row.mean('accepted_load');
  return results[`${network}-${scheme}`].rows.reduce((best, row) => (accepted(row) > accepted(best) ? row : best));
}

function ratio(results: ResultsByName, network: string, scheme: Scheme, base: Scheme = 'ungated'): number {
  return peak(results, network, scheme).mean('accepted_load') / peak(results, network, base).mean('accepted_load');
}

function naiveClaims(results: ResultsByName): Claim[] {
  const lossOf = (network: string): number => 100 * (1 - ratio(results, network, 'naive'));
  const probed = (routing: Routing): string => {
    const own = Object.entries(PROBES).filter(
      ([name, probe]) => probe.routing === routing && `${name}-naive` in results,
    );
    const losses = own.map(([name, { words }]) => `${lossOf(name).toFixed(1)}% with ${words}`);
    const found = losses.length > 0 ? `: it is ${losses.join(', ')}` : ', as the full study shows';
    return `The paper gives neither its VCs nor its flow control, and the loss rests on what can use a link while a head waits${found}.`;
  };
  const loss = (routing: Routing, paper: number): Claim =>
    near({
      claim: `Naive gating costs ${routing} throughput`,
      paper,
      measured: lossOf(routing),
      unit: '%',
      within: 6,
      cause: probed(routing),
    });
  return [
    loss('xy', 20),
    loss('west-first', 16.7),
    loss('opt-y', 9.7),
    atLeast({
      claim: 'It costs each of them some',
      paper: 9.7,
      measured: Math.min(...Object.keys(ROUTINGS).map(lossOf)),
      unit: '%',
      least: 2,
    }),
    atMost({
      claim: 'It costs opt-y least',
      paper: 0.58,
      measured: lossOf('opt-y') / Math.min(lossOf('xy'), lossOf('west-first')),
      unit: 'x',
      most: 0.9,
      note: 'Its loss over the lesser of the other two.',
      cause: `Along x it has one VC like the others, which must also empty between packets. ${probed('opt-y')}`,
    }),
  ];
}

function changeRate(row: Row): number {
  return (100 * row.counter('changedPicks')) / row.counter('picks');
}

function adaptiveClaims(results: ResultsByName, routing: (typeof ADAPTIVE)[number], paperRate: number): Claim[] {
  const rates = results[`${routing}-flexible`].rows.map(
    (row) => `${changeRate(row).toFixed(1)}% at ${row.mean('offered_load')}`,
  );
  return [
    atLeast({
      claim: `Flexible look-ahead keeps nearly all the throughput of ungated ${routing}`,
      paper: 'slightly less',
      measured: ratio(results, routing, 'flexible'),
      unit: 'x',
      least: 0.9,
    }),
    atLeast({
      claim: `It beats naive gating on ${routing}`,
      paper: 'more',
      measured: ratio(results, routing, 'flexible', 'naive'),
      unit: 'x',
      least: 1.02,
    }),
    near({
      claim: `Heads on ${routing} leave their pick, at the peak of throughput`,
      paper: paperRate,
      measured: changeRate(peak(results, routing, 'flexible')),
      unit: '%',
      within: 2,
      cause: `The paper names no load, and the share grows with it: ${rates.slice(0, 4).join(', ')}.`,
    }),
    between({
      claim: `Stateful selection makes little difference to ${routing} on uniform traffic`,
      paper: 'little',
      measured: ratio(results, routing, 'stateful', 'flexible'),
      unit: 'x',
      least: 0.9,
      most: 1.1,
    }),
  ];
}

function lookAheadClaims(results: ResultsByName): Claim[] {
  const [gated, ungated] = [results['xy-flexible'].rows, results['xy-ungated'].rows];
  const gaps = gated.flatMap((row, at) =>
    (['accepted_load', 'network_latency_cycles'] as const).map((figure) =>
      Math.abs(row.mean(figure) / ungated[at].mean(figure) - 1),
    ),
  );
  const held =
    'hot-inflexible-stateful' in results
      ? ` Inflexible heads on west-first gain ${ratio(results, 'hot-inflexible', 'stateful', 'flexible').toFixed(2)}x.`
      : '';
  const [west, opt] = ADAPTIVE.map((routing) => changeRate(peak(results, routing, 'flexible')));
  return [
    near({
      claim: 'With look-ahead, xy has the curve of the ungated network',
      paper: 0,
      measured: 100 * Math.max(...gaps),
      unit: '%',
      within: 0,
      note: 'The largest gap in throughput or latency at any load.',
    }),
    ...adaptiveClaims(results, 'west-first', 3.1),
    ...adaptiveClaims(results, 'opt-y', 7.7),
    atLeast({
      claim: 'Picks change more often on opt-y than on west-first',
      paper: 2.48,
      measured: opt / west,
      unit: 'x',
      least: 1.1,
    }),
    near({
      claim: 'Inflexible heads never leave their pick',
      paper: 0,
      measured: Math.max(...results['west-first-inflexible'].rows.map(changeRate)),
      unit: '%',
      within: 0,
    }),
    atLeast({
      claim: 'Flexible beats inflexible on west-first',
      paper: 'more',
      measured: ratio(results, 'west-first', 'flexible', 'inflexible'),
      unit: 'x',
      least: 1.02,
    }),
    atLeast({
      claim: 'Stateful selection gains where traffic has hot spots',
      paper: 'more',
      measured: ratio(results, 'hot', 'stateful', 'flexible'),
      unit: 'x',
      least: 1.02,
      note: 'The paper expects this and does not measure it. We use opt-y on transpose traffic.',
      cause: `A flexible head leaves a busy pick anyway, so watching saves it only a wake-up.${held}`,
    }),
  ];
}

function plots(results: ResultsByName): Plot[] {
  const curves = (figure: 'accepted_load' | 'packet_latency_cycles'): LinePoint[] =>
    Object.entries(SCHEMES_OF).flatMap(([panel, schemes]) =>
      schemes.flatMap((series) =>
        results[`${panel}-${series}`].rows.map((row) => ({
          panel,
          series,
          x: row.mean('offered_load'),
          y: row.mean(figure),
        })),
      ),
    );
  const caption = 'Flexible, stateful and inflexible are look-ahead. On xy it lies exactly on the ungated curve.';
  return [
    lineChart(
      { name: 'accepted-load', caption: `Throughput. ${caption}`, xAxis: OFFERED_LOAD_AXIS, yAxis: 'accepted load' },
      curves('accepted_load'),
    ),
    latencyLoadChart('Latency below saturation.', 250, curves('packet_latency_cycles')),
  ];
}

export const lookAheadWakeup: Study = {
  name: 'look-ahead-wakeup',
  summary: 'Waking gated inputs two hops ahead of a packet, under fixed and adaptive routing',
  paper:
    'Matsutani, Koibuchi, Wang and Amano, "A Look-Ahead Router Architecture for Dynamic On/Off Control of Channels"',
  method: (quick) =>
    'An 8x8 mesh of three-stage routers with 4-flit buffers, uniform 17-flit packets, and a wake-up of 4 cycles. There ' +
    'is one VC, and for opt-y a second along y. Inputs from terminals stay on. Throughput is the most that is accepted ' +
    `at any of ${loadsOf(quick).length} loads, over ${grouped(cyclesOf(quick))} cycles. Wires are counted by following ` +
    `every route, with four inputs at every router as in the paper${quick ? ', and not on 16x16' : ''}.`,
  experiments,
  claims: (results, quick) => [
    ...wireClaims(quick ? [4, 8] : [4, 8, 16]),
    ...naiveClaims(results),
    ...lookAheadClaims(results),
    constant({
      claim: 'Delay of a 4 mm wake-up wire without repeaters',
      paper: '27.9 FO4',
      note: 'At 90 nm, 46.5% of a cycle of 60 FO4. So power.wireCycles=0 needs links up to 2 mm, and routing within 32 FO4.',
    }),
  ],
  plots,
};
