import { mean } from '../../base/numbers.ts';
import {
  OVERHEADS,
  PRIORITY_PAPER,
  type PriorityRouter,
  STORAGE_BYTES,
  storageOverhead,
} from '../../noc/queues/priority-cost.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart, lineChart, OFFERED_LOAD_AXIS } from '../report/charts.ts';
import type { Experiment } from '../sweep/experiment.ts';
import { CASES, type Case, experimentOf, Findings, type Metric, ROUTERS } from './priority-router/cases.ts';
import { atLeast, atMost, type Claim, constant, near, type Study } from './study.ts';

const PATTERNS = ['uniform', 'transpose', 'bit-complement'] as const;
const TWO_OR_FOUR_LOAD = 0.18;
/** The paper finds that stealing lowers the longest latency only this far. */
const TRANSPOSE_MAX_GAINS_UP_TO = 0.07;
const BUSY_LOAD = 0.21;

const OUTLIERS =
  'A few packets set this figure, mostly by their wait behind others in the queue of their source, where no router helps.';

type FindingsOf = (name: Case) => Findings;

function furthestFromZero(values: readonly number[]): number {
  return values.reduce((most, value) => (Math.abs(value) > Math.abs(most) || Number.isNaN(value) ? value : most));
}

function inheritanceClaims(of: FindingsOf): Claim[] {
  return PATTERNS.flatMap((pattern) => {
    const worst = (metric: Metric): number =>
      furthestFromZero(of(pattern).changes('priority-inherit', metric, pattern === 'uniform' ? 0.15 : 0));
    const common = { paper: 0, unit: '%', note: 'The largest change at any load.' };
    return [
      near({
        ...common,
        claim: `On ${pattern} traffic, inheritance leaves the inversions as they are`,
        measured: worst('inversions'),
        within: 20,
      }),
      near({
        ...common,
        claim: `On ${pattern} traffic, inheritance leaves the latency of priority 15 as it is`,
        measured: worst('top_priority_latency_cycles'),
        within: 5,
      }),
    ];
  });
}

function inversionClaims(of: FindingsOf): Claim[] {
  const gaps = (['uniform', 'bit-complement'] as const).flatMap((pattern) => {
    const gains = of(pattern).loads.map((load) => of(pattern).gain('inversions', load));
    return gains.slice(1).map((gain, earlier) => gain / gains[earlier]);
  });
  return [
    ...PATTERNS.map((pattern) =>
      atMost({
        claim: `On ${pattern} traffic, stealing cuts the inversions at every load below saturation`,
        paper: 'fewer',
        measured: Math.max(...of(pattern).changes('vc-steal', 'inversions')),
        unit: '%',
        most: -50,
        note: 'The smallest cut.',
      }),
    ),
    atLeast({
      claim: 'The inversions that stealing saves grow with the load',
      paper: 'the gap widens',
      measured: Math.min(...gaps),
      unit: 'x',
      least: 1,
      note: 'The least growth from one load to the next, on uniform and bit-complement traffic.',
    }),
    atLeast({
      claim: 'On heavy transpose traffic, stealing no longer cuts the inversions',
      paper: 'no visible gain',
      measured: of('transpose, overloaded').change('vc-steal', 'inversions'),
      unit: '%',
      least: -20,
      note: `At a load of ${CASES['transpose, overloaded'].loads[0]}.`,
    }),
  ];
}

function latencyClaims(of: FindingsOf): Claim[] {
  return PATTERNS.flatMap((pattern) => {
    const findings = of(pattern);
    const maxLoads = findings.loads.filter((load) => pattern !== 'transpose' || load <= TRANSPOSE_MAX_GAINS_UP_TO);
    const evidence = (verb: string, metric: Metric): Pick<Claim, 'claim' | 'unit' | 'note'> & { measured: number } => ({
      claim: `On ${pattern} traffic, stealing ${verb}`,
      measured: findings.change('vc-steal', metric),
      unit: '%',
      note: `At a load of ${findings.loads.at(-1)}.`,
    });
    const [lower, higher] = [
      { paper: 'lower', most: 0 },
      { paper: 'higher', least: 0 },
    ];
    return [
      atMost({
        ...evidence('lowers the mean latency of priority 15', 'top_priority_latency_cycles'),
        ...lower,
        most: pattern === 'uniform' ? -3 : 0,
      }),
      atMost({
        ...evidence('lowers the jitter of priority 15', 'top_priority_jitter_cycles'),
        ...lower,
        cause: OUTLIERS,
      }),
      atMost({
        ...evidence('lowers the longest latency of priority 15', 'top_priority_max_cycles'),
        ...lower,
        measured: mean(maxLoads.map((load) => findings.change('vc-steal', 'top_priority_max_cycles', load))),
        note: `The mean change over the loads up to ${maxLoads.at(-1)}.`,
        cause: OUTLIERS,
      }),
      atLeast({ ...evidence('raises the mean latency of priority 0', 'bottom_priority_latency_cycles'), ...higher }),
      atLeast({
        ...evidence('raises the jitter of priority 0', 'bottom_priority_jitter_cycles'),
        ...higher,
        cause: OUTLIERS,
      }),
    ];
  });
}

function fourVcClaims(of: FindingsOf): Claim[] {
  const ratio = (figure: (findings: Findings) => number): number =>
    figure(of('uniform, 4 VCs')) / figure(of('uniform'));
  const common = { unit: 'x', note: `Against 2 VCs, on uniform traffic at a load of ${TWO_OR_FOUR_LOAD}.` };
  return [
    atMost({
      ...common,
      claim: 'With 4 VCs, stealing saves priority 15 fewer cycles',
      paper: 'far fewer',
      measured: ratio((findings) => findings.gain('top_priority_latency_cycles', TWO_OR_FOUR_LOAD)),
      most: 0.5,
    }),
    atMost({
      ...common,
      claim: 'With 4 VCs, the baseline has fewer inversions',
      paper: 'fewer',
      measured: ratio((findings) => findings.value('priority', 'inversions', TWO_OR_FOUR_LOAD)),
      most: 0.2,
    }),
  ];
}

/** The latency of priority 15 in cycles of the baseline, if each router runs at its fastest clock. */
function topTime(findings: Findings, router: PriorityRouter): number {
  return findings.value(router, 'top_priority_latency_cycles') / (1 + OVERHEADS[router][2].clock / 100);
}

function timeClaims(uniform: Findings): Claim[] {
  return ROUTERS.slice(1).map((router) => {
    const [own, base] = [router, ROUTERS[0]].map((each) =>
      uniform.value(each, 'top_priority_latency_cycles').toFixed(1),
    );
    return atLeast({
      claim: `At its own clock, ${router} takes longer over priority 15 than the baseline`,
      paper: `a clock ${-OVERHEADS[router][2].clock}% slower`,
      measured: topTime(uniform, router) / topTime(uniform, 'priority'),
      unit: 'x',
      least: 1,
      note:
        `In cycles ${own} against ${base}; in the baseline's clock periods ${topTime(uniform, router).toFixed(1)} ` +
        `against ${base}. Uniform traffic at ${BUSY_LOAD} flits a cycle. The paper compares only cycles.`,
    });
  });
}

function costClaims(): Claim[] {
  const signed = (percent: number): string => `${percent > 0 ? '+' : ''}${percent}%`;
  const synthesis = ROUTERS.slice(1).flatMap((router) =>
    (['area', 'clock'] as const).map((figure) =>
      constant({
        claim: `The ${figure} of ${router} against the baseline, with 2 and with 4 VCs`,
        paper: `${signed(OVERHEADS[router][2][figure])}, ${signed(OVERHEADS[router][4][figure])}`,
        note: 'Synthesised in TSMC 90 nm.',
      }),
    ),
  );
  const printed = { GSF: '16,700', PVC: '80', 'priority-inherit': '0.4', 'vc-steal': '9.3' };
  const storage = (Object.keys(printed) as (keyof typeof printed)[]).map((scheme) =>
    constant({
      claim: `The storage of a router with ${scheme}`,
      paper: `${STORAGE_BYTES[scheme]} bytes`,
      note: `That is ${storageOverhead(scheme).toFixed(1)}% over ${STORAGE_BYTES.none} bytes; the paper prints ${printed[scheme]}%.`,
    }),
  );
  return [...synthesis, ...storage];
}

function plotsOf(of: FindingsOf): Plot[] {
  const curves = (name: string, caption: string, yAxis: string, metrics: Record<string, Metric>): Plot =>
    lineChart(
      { name, caption, xAxis: OFFERED_LOAD_AXIS, yAxis },
      Object.entries(metrics).flatMap(([suffix, metric]) =>
        PATTERNS.flatMap((pattern) =>
          ROUTERS.flatMap((series) =>
            of(pattern).loads.map((x) => ({
              panel: pattern + suffix,
              series,
              x,
              y: of(pattern).value(series, metric, x),
            })),
          ),
        ),
      ),
    );
  const byPriority = (figure: 'latency' | 'jitter' | 'max'): Record<string, Metric> => ({
    ', priority 15': `top_priority_${figure}_cycles`,
    ', priority 0': `bottom_priority_${figure}_cycles`,
  });
  const uniform = of('uniform');
  const caption = `Priority 15 on uniform traffic at ${BUSY_LOAD}, in cycles and at each router's own clock.`;
  return [
    curves('inversions', 'Inversions in the whole chip, with 2 VCs.', 'inversions a cycle', { '': 'inversions' }),
    curves('latency', 'Mean latency of the highest priority and the lowest.', 'cycles', byPriority('latency')),
    curves('jitter', 'The standard deviation of latency less zero-load latency.', 'cycles', byPriority('jitter')),
    curves('longest', 'The longest latency.', 'cycles', byPriority('max')),
    barChart({ name: 'cycles-and-time', caption, axis: 'mean latency', sharedScale: true }, [
      ...ROUTERS.map((label) => ({
        panel: 'own cycles',
        label,
        value: uniform.value(label, 'top_priority_latency_cycles'),
      })),
      ...ROUTERS.map((label) => ({ panel: "the baseline's clock periods", label, value: topTime(uniform, label) })),
    ]),
  ];
}

export const priorityRouter: Study<Case> = {
  name: 'priority-router',
  summary: 'Priority inheritance and VC stealing, against priority inversion',
  paper: `${PRIORITY_PAPER}, 2013`,
  method: (quick) =>
    'An 8x8 mesh with XY routing, VCs of 4 flits, and 5-flit packets with priorities from 0 to 15, measured for ' +
    `${quick ? '8,000 cycles at the heaviest loads only' : '40,000 cycles'}. The paper gives directions in words, ` +
    'and the bounds are ours. Changes are against the router priority.',
  experiments: (quick) =>
    Object.fromEntries((Object.keys(CASES) as Case[]).map((name) => [name, experimentOf(name, quick)])) as Record<
      Case,
      Experiment
    >,
  claims(results, quick): Claim[] {
    const of: FindingsOf = (name) => new Findings(results, name, quick);
    return [
      ...[inheritanceClaims, inversionClaims, latencyClaims, fourVcClaims].flatMap((claims) => claims(of)),
      ...timeClaims(of('uniform')),
      ...costClaims(),
    ];
  },
  plots: (results, quick) => plotsOf((name) => new Findings(results, name, quick)),
};
