import { percentAbove, percentBelow } from '../../base/numbers.ts';
import { grouped } from '../../base/text.ts';
import type { Comparison } from '../compare/comparison.ts';
import { loadPlots } from '../compare/plots.ts';
import type { Row } from '../compare/row.ts';
import { axisOf, type Experiment } from '../sweep/experiment.ts';
import { latencyFromFirstRouter, measuring, overLoads, packetsToOthers } from './shared/measuring.ts';
import { atLeast, atMost, type Claim, near, type Study } from './study.ts';

type Results = Record<'light' | 'full' | 'curves', Comparison>;

const SHARED = ['dsb', 'dsb-bypass1', 'dsb-bypass2'];
const ROUTERS = ['ibr3', ...SHARED];
/** In flits per node per cycle, under uniform traffic. */
const CAPACITY = 0.5;
const LIGHTEST_LOAD = 0.01 * CAPACITY;
const CURVE_LOADS = [LIGHTEST_LOAD, 0.05, 0.1, 0.15, 0.2, 0.22, 0.24, 0.26, 0.3, 0.35, 0.38, 0.4, 0.42, 0.44];
const QUICK_CURVE_LOADS = [LIGHTEST_LOAD, 0.1, 0.2, 0.3, 0.38, 0.42];

/** The paper's figures, in percent. */
const PATTERNS = [
  { pattern: 'uniform', cutByOne: 17.2, bypassed: 99.7, cutByTwo: 36.1 },
  { pattern: 'bit-complement', cutByOne: 17.9, bypassed: 99.6, cutByTwo: 37.1 },
  { pattern: 'tornado', cutByOne: 17.9, bypassed: 99.6, cutByTwo: 37.0 },
];
const PATTERN_NAMES = PATTERNS.map(({ pattern }) => pattern);

/** Every router has 200 flits of storage. */
function experiment(patterns: string[], loads: number[], warmupCycles: number, cycles: number): Experiment {
  return {
    dimensions: [
      [axisOf('pattern.name', patterns, 'pattern')],
      [
        axisOf('router.name', ROUTERS, 'router'),
        axisOf('router.vcs', [8, 5, 5, 5]),
        axisOf('router.bufferFlits', [5, 4, 4, 4]),
      ],
      overLoads(loads),
    ],
    settings: {
      size: '8x8',
      'router.memories': 5,
      'router.memoryFlits': 20,
      ...packetsToOthers(4),
      ...measuring(warmupCycles, cycles),
    },
  };
}

function cyclesOf(quick: boolean): { light: number; full: number } {
  return quick ? { light: 30_000, full: 3000 } : { light: 90_000, full: 20_000 };
}

function experiments(quick: boolean): Record<keyof Results, Experiment> {
  const warmup = quick ? 1000 : 10_000;
  return {
    light: experiment(PATTERN_NAMES, [LIGHTEST_LOAD], warmup, cyclesOf(quick).light),
    full: experiment(PATTERN_NAMES, [CAPACITY], warmup, cyclesOf(quick).full),
    curves: quick
      ? experiment(['uniform'], QUICK_CURVE_LOADS, 500, 1500)
      : experiment(PATTERN_NAMES, CURVE_LOADS, 2000, 5000),
  };
}

function lightLoadClaims({ light }: Results): Claim[] {
  return PATTERNS.flatMap(({ pattern, cutByOne, bypassed, cutByTwo }) => {
    const [ibr3, dsb, one, two] = ROUTERS.map((router) => light.row({ pattern, router }));
    const cut = (stages: string, row: Row, paper: number): Claim =>
      near({
        claim: `On light ${pattern} traffic, the ${stages} bypass cuts the latency of dsb`,
        paper,
        measured: percentBelow(latencyFromFirstRouter(row), latencyFromFirstRouter(dsb)),
        unit: '%',
        within: 2,
      });
    return [
      cut('one-stage', one, cutByOne),
      cut('two-stage', two, cutByTwo),
      near({
        claim: `On light ${pattern} traffic, nearly all flits take the one-stage bypass`,
        paper: bypassed,
        measured: (100 * one.counter('bypassedFlits')) / one.mean('flit_hops'),
        unit: '%',
        within: 0.6,
      }),
      near({
        claim: `On light ${pattern} traffic, the latency of dsb-bypass2 is level with that of ibr3`,
        paper: 1,
        measured: latencyFromFirstRouter(two) / latencyFromFirstRouter(ibr3),
        unit: 'x',
        within: 0.02,
      }),
    ];
  });
}

function saturationClaims({ full }: Results): Claim[] {
  const throughput = (pattern: string, router: string): number => full.row({ pattern, router }).mean('accepted_load');
  const shared = (pattern: string): number[] => SHARED.map((router) => throughput(pattern, router));
  return [
    ...PATTERN_NAMES.map((pattern) =>
      atMost({
        claim: `On ${pattern} traffic, the bypasses leave the saturation throughput as it is`,
        paper: 'the same',
        measured: percentAbove(Math.max(...shared(pattern)), Math.min(...shared(pattern))),
        unit: '%',
        most: 2,
        note: `The spread among the three DSB routers, at an offered load of ${CAPACITY}.`,
      }),
    ),
    atLeast({
      claim: 'On uniform traffic, DSB routers saturate above ibr3 with the same storage',
      paper: 'higher',
      measured: percentAbove(Math.min(...shared('uniform')), throughput('uniform', 'ibr3')),
      unit: '%',
      least: 1,
      note: 'The gain of the worst of the three.',
    }),
  ];
}

export const dsbRouter: Study<keyof Results> = {
  name: 'dsb-router',
  summary: 'Bypassing one or two pipeline stages of a distributed shared-buffer router',
  paper:
    'Sato, Sasakawa and Kise, "Enhancement of Pipeline Bypassing Method for Distributed Shared-Buffer NoC Router", 2011',
  method: (quick) =>
    'An 8x8 mesh with XY routing, 4-flit packets and 200 flits of storage in each router. Light traffic is 1% of ' +
    `capacity, measured for ${grouped(cyclesOf(quick).light)} cycles, and its latency counts from the first router. ` +
    `Throughput is measured for ${grouped(cyclesOf(quick).full)} cycles.`,
  experiments,
  claims: (results) => [...lightLoadClaims(results), ...saturationClaims(results)],
  plots: ({ curves }) => loadPlots(curves, ({ machine }) => machine?.router ?? ''),
};
