// Sections 3 and 5 of the paper. It runs SPLASH-2 over coherent caches, which we lack, so a closed loop stands in.
import { percentAbove, percentBelow } from '../../base/numbers.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped } from '../../base/text.ts';
import { presets } from '../../machine/presets.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Row } from '../compare/row.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart } from '../report/charts.ts';
import { isUnbeaten, scatterChart } from '../report/scatter.ts';
import { axisOf, type Dimension, type Experiment } from '../sweep/experiment.ts';
import { measuring } from './shared/measuring.ts';
import { atLeast, atMost, between, type Claim, constant, near, type Study } from './study.ts';

type Results = Record<'ungated' | 'gated' | 'ports' | 'noLead' | 'mixed' | 'programs', Comparison>;

const EARLY = ['look-ahead', 'wakeup-packet', 'buffer-window'] as const;
const SCHEMES = ['naive', ...EARLY] as const;
type Scheme = (typeof SCHEMES)[number];
const WAKEUPS = [2, 4, 6];
/** The wake-up for which the paper gives sleep and leakage. */
const USUAL = 4;
/** It brings the VCs' sleep near the paper's. */
const THINK_CYCLES = 10;
const REQUESTERS = [1, 2, 4, 7, 8, 11, 13, 14];
const MIDDLE_ROUTERS = [5, 6, 9, 10];
const SHORT_MESSAGES = 'all-to-one 4';
const LONG_MESSAGES = 'all-to-one 4096';

const cyclesOf = (quick: boolean): number => (quick ? 10_000 : 200_000);

function experiments(quick: boolean): Record<keyof Results, Experiment> {
  const beneath = presets.get('fine-grained-power-gating').settings;
  const loop = (settings: GivenSettings, ...dimensions: Dimension[]): Experiment => ({
    dimensions,
    beneath,
    settings: {
      ...settings,
      'tasks.flows': REQUESTERS.flatMap((from) => Array.from({ length: 16 }, (_, to) => [from, to, 1])),
      'traffic.loop': 'closed',
      'traffic.load': 1,
      'traffic.packetFlits': 2,
      'reply.flits': 5,
      'reply.delay': 6,
      'reply.outstanding': 1,
      'reply.thinkCycles': THINK_CYCLES,
      'reply.missShare': 0.02,
      ...measuring(500, cyclesOf(quick)),
    },
  });
  const gating = (...names: string[]): Dimension => [axisOf('power.gating', names, 'gating')];
  const wakeups = [axisOf('power.wakeupCycles', WAKEUPS, 'wakeup')];
  const overrides = [{ where: { router: MIDDLE_ROUTERS }, set: { 'power.gating': 'buffer-window' } }];
  return {
    ungated: loop({}, gating('none')),
    gated: loop({}, gating(...SCHEMES), wakeups),
    ports: loop({ 'power.domain': 'port' }, gating('naive')),
    // To set out a cycle later is to take a cycle longer over each wake-up.
    noLead: loop({}, gating('wakeup-packet'), [
      axisOf(
        'power.wakeupCycles',
        WAKEUPS.map((cycles) => cycles + 1),
        'wakeup',
      ),
    ]),
    mixed: loop({ overrides }, gating('look-ahead')),
    programs: {
      beneath,
      dimensions: [[axisOf('program', [SHORT_MESSAGES, LONG_MESSAGES])], gating('none', ...SCHEMES)],
    },
  };
}

/** The rows of the closed loop, against the ungated one. */
class Trials {
  private readonly ungated: Row;

  constructor(readonly results: Results) {
    this.ungated = results.ungated.rows[0];
  }

  row(gating: Scheme, wakeup: number = USUAL): Row {
    return this.results.gated.row({ gating, wakeup });
  }

  /** In percent. A requester's run time is the sum of its round trips and its thinking. */
  slowdown(row: Row): number {
    const [own, base] = [row, this.ungated].map((each) => each.mean('round_trip_cycles') + 1 + THINK_CYCLES);
    return percentAbove(own, base);
  }

  of(gating: Scheme, wakeup: number): number {
    return this.slowdown(this.row(gating, wakeup));
  }

  /** In percent of the ungated router's power. */
  saving(row: Row): number {
    const [own, base] = [row, this.ungated].map((each) => each.mean('leakage_energy_pj') / each.mean('cycles'));
    return percentBelow(own, base);
  }

  slowdowns(wakeup: number): string {
    return SCHEMES.map((scheme) => `${scheme} ${this.of(scheme, wakeup).toFixed(1)}%`).join(', ');
  }
}

function leakageClaims(trials: Trials): Claim[] {
  const [vcs, ports] = [trials.row('naive'), trials.results.ports.rows[0]].map((row) => 100 * row.mean('asleep_share'));
  const [lookAhead, packet, window] = EARLY.map((scheme) => trials.saving(trials.row(scheme)));
  const mixed = trials.results.mixed.rows[0];
  return [
    between({
      claim: 'VCs sleep nearly always',
      paper: 96.4,
      measured: vcs,
      unit: '%',
      least: 95,
      most: 97,
      note: 'The think time was chosen to give this.',
    }),
    near({ claim: 'Whole ports sleep less, on the same traffic', paper: 88.7, measured: ports, unit: '%', within: 4 }),
    between({ claim: 'Look-ahead saves leakage', paper: 57.6, measured: lookAhead, unit: '%', least: 57, most: 58.2 }),
    near({
      claim: 'Wake-up packets save less',
      paper: 54.9,
      measured: packet,
      unit: '%',
      within: 1,
      note: "Their network's leakage is inferred from the paper's own gap, so only the sleep is ours.",
    }),
    between({
      claim: 'A window of slots saves least',
      paper: 21.5,
      measured: window,
      unit: '%',
      least: 18,
      most: 24.8,
      note: `With windows in the middle four routers and look-ahead elsewhere, which the paper only proposes, the saving is ${trials.saving(mixed).toFixed(1)}% and the slowdown ${trials.slowdown(mixed).toFixed(1)}%.`,
    }),
  ];
}

function naiveClaims(trials: Trials): Claim[] {
  const growth = (wakeup: number, paper: number): Claim =>
    atLeast({
      claim: `Naive gating with a wake-up of ${wakeup} cycles slows the run more than with ${wakeup - 2}`,
      paper,
      measured: trials.of('naive', wakeup),
      unit: '%',
      least: wakeup === 2 ? 1 : Math.ceil(trials.of('naive', wakeup - 2)),
    });
  return [
    growth(2, 22.5),
    growth(4, 46.5),
    growth(6, 76),
    between({
      claim: 'Twice the wake-up slows it about twice as much',
      paper: 2.07,
      measured: trials.of('naive', 4) / trials.of('naive', 2),
      unit: 'x',
      least: 1.7,
      most: 2.4,
    }),
  ];
}

function orderClaims(trials: Trials): Claim[] {
  const papers = { 'look-ahead': 21.2 / 46.5, 'wakeup-packet': 32.4 / 46.5, 'buffer-window': 4 / 46.5 };
  const withoutLead = (wakeup: number): number =>
    trials.slowdown(trials.results.noLead.row({ wakeup: wakeup + 1 })) / trials.of('look-ahead', wakeup);
  const hops = trials.row('naive', 2).mean('hops');
  return [
    ...EARLY.map((scheme) =>
      atMost({
        claim: `${scheme} slows the run less than naive gating, at every wake-up`,
        paper: Number(papers[scheme].toFixed(2)),
        measured: Math.max(...WAKEUPS.map((wakeup) => trials.of(scheme, wakeup) / trials.of('naive', wakeup))),
        unit: 'x',
        most: 0.9,
        note: "The largest ratio; the paper's is for 4 cycles.",
      }),
    ),
    near({
      claim: 'A window of 2 slots hides a wake-up of 2 cycles wholly',
      paper: 0,
      measured: trials.of('buffer-window', 2),
      unit: '%',
      within: 0,
      note: `${trials.slowdowns(2)}.`,
    }),
    ...[4, 6].map((wakeup) =>
      atMost({
        claim: `The window slows the run least with a wake-up of ${wakeup}`,
        paper: 'least',
        measured:
          trials.of('buffer-window', wakeup) /
          Math.min(trials.of('look-ahead', wakeup), trials.of('wakeup-packet', wakeup)),
        unit: 'x',
        most: 1,
        note: `${trials.slowdowns(wakeup)}.`,
        cause: 'It delays only packets that are longer than the window, so its place rests on their share.',
      }),
    ),
    ...WAKEUPS.map((wakeup) =>
      atLeast({
        claim: `Wake-up packets slow the run more than look-ahead, with a wake-up of ${wakeup}`,
        paper: { 2: 1.65, 4: 1.53 }[wakeup] ?? 'more',
        measured: trials.of('wakeup-packet', wakeup) / trials.of('look-ahead', wakeup),
        unit: 'x',
        least: 1.1,
        cause: `By the paper's own formulas both hide 1 cycle at the first router, and wake-up packets hide more from the third on. If they set out with their data, and not a cycle before it as the paper says, the ratio is ${withoutLead(wakeup).toFixed(2)}.`,
      }),
    ),
    near({
      claim: 'Look-ahead cuts the slowdown of a wake-up of 2 cycles',
      paper: 63.1,
      measured: percentBelow(trials.of('look-ahead', 2), trials.of('naive', 2)),
      unit: '%',
      within: 10,
      cause: `By the paper's formula a packet is left with 1 cycle in place of 2 at each router, and here it visits ${hops.toFixed(1)}, which gives ${(100 - 50 / hops).toFixed(0)}%. The paper's figure needs packets that meet only 1.4 sleeping VCs.`,
    }),
  ];
}

function programClaims({ programs }: Results): Claim[] {
  const slowdown = (program: string, gating: string): number =>
    percentAbove(
      programs.row({ program, gating }).mean('region_cycles'),
      programs.row({ program, gating: 'none' }).mean('region_cycles'),
    );
  const all = (program: string): string =>
    `${program}: ${SCHEMES.map((each) => `${each} ${slowdown(program, each).toFixed(1)}%`).join(', ')}.`;
  return [
    atMost({
      claim: 'Each method also beats naive gating on a program of short messages',
      paper: 'less',
      measured:
        Math.max(...EARLY.map((scheme) => slowdown(SHORT_MESSAGES, scheme))) / slowdown(SHORT_MESSAGES, 'naive'),
      unit: 'x',
      most: 0.9,
      note: `MPI's software hides most of the delay. ${all(SHORT_MESSAGES)} Long messages hide more, except from a window. ${all(LONG_MESSAGES)}`,
    }),
  ];
}

function plots(results: Results): Plot[] {
  const trials = new Trials(results);
  const rows = [
    ['no gating', results.ungated.rows[0]],
    ...SCHEMES.map((scheme) => [scheme, trials.row(scheme)] as const),
    ['mixed', results.mixed.rows[0]],
  ] as const;
  const points = rows.map(([label, row]) => ({
    panel: '',
    label,
    x: trials.slowdown(row),
    y: 100 - trials.saving(row),
  }));
  return [
    barChart(
      { name: 'slowdown', caption: 'Growth in run time over the ungated network.', axis: '%', sharedScale: true },
      WAKEUPS.flatMap((wakeup) =>
        SCHEMES.map((label) => ({ panel: `wake-up of ${wakeup} cycles`, label, value: trials.of(label, wakeup) })),
      ),
    ),
    scatterChart(
      {
        name: 'leakage-time',
        caption: 'Leakage against run time, with a wake-up of 4 cycles. Nothing beats a filled point on both.',
        xAxis: 'growth in run time (%)',
        yAxis: "leakage (% of the ungated router's)",
      },
      points.map((point) => ({ ...point, isBest: isUnbeaten(point, points) })),
    ),
  ];
}

export const fineGrainedPowerGating: Study<keyof Results> = {
  name: 'fine-grained-power-gating',
  summary: 'Gating each VC or each slot, and three ways to wake them in time',
  paper: 'Matsutani, Koibuchi, Nakamura and Amano, "Evaluations of Run-Time Power-Gating of On-Chip Routers for CMP"',
  method: (quick) =>
    'A 4x4 mesh of three-stage routers, with a VC of 4 flits for each class. In place of SPLASH-2 on coherent caches, ' +
    'eight nodes at the rim each keep one 2-flit request outstanding to a random node, which answers with 5 flits after ' +
    `6 cycles, and 2% go on to a memory that takes 160. A node thinks for ${THINK_CYCLES} cycles between requests, and ` +
    `the loop runs for ${grouped(cyclesOf(quick))}. So run times carry over as orderings only. Sleep and leakage are ` +
    'for a wake-up of 4 cycles.',
  experiments,
  claims(results): Claim[] {
    const trials = new Trials(results);
    return [
      ...leakageClaims(trials),
      ...naiveClaims(trials),
      ...orderClaims(trials),
      ...programClaims(results),
      constant({
        claim: 'Leakage of the router at 45 nm',
        paper: '920 uW',
        note: '552 in its 20 VCs, of which 456 is storage; 23.6 in output latches; 344.4 in the crossbar and arbiter.',
      }),
    ];
  },
  plots,
};
