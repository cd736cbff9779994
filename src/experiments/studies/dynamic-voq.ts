import { percentAbove } from '../../base/numbers.ts';
import { grouped } from '../../base/text.ts';
import { SYNTHESES, type SynthesisedRouter, VOQ_PAPER } from '../../noc/queues/fpga-cost.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Row } from '../compare/row.ts';
import type { Plot } from '../report/blocks.ts';
import {
  type Bar,
  barChart,
  type LinePoint,
  latencyLoadChart,
  lineChart,
  OFFERED_LOAD_AXIS,
} from '../report/charts.ts';
import { axisOf, type Experiment } from '../sweep/experiment.ts';
import { measuring, overLoads, packetsToOthers } from './shared/measuring.ts';
import { atLeast, atMost, between, type Claim, constant, near, type ResultsByName, type Study } from './study.ts';

/** A router by the slots of each input. */
interface Size {
  readonly router: SynthesisedRouter;
  readonly slots: number;
}

const QUEUES: Record<SynthesisedRouter, number> = { 'dynamic-voq': 1, 'multi-voq': 8, voq: 4, '4vc': 4 };
const dynamic = (slots: number): Size => ({ router: 'dynamic-voq', slots });
const multiple = (slots: number): Size => ({ router: 'multi-voq', slots });
const nameOf = ({ router, slots }: Size): string => `${router} with ${slots} slots`;
/** The paper gives no saturation load for these. */
const isBaseline = ({ router }: Size): boolean => router === 'voq' || router === '4vc';
const depthOf = ({ router, slots }: Size): number => slots / QUEUES[router];

const ALL: readonly Size[] = (Object.keys(SYNTHESES) as SynthesisedRouter[]).flatMap((router) =>
  SYNTHESES[router].map(({ slots }) => ({ router, slots })),
);
const EQUAL_SIZES = ALL.filter(({ slots }) => slots <= 16);

/** The last two follow from the paper's percentages. */
const SATURATION: readonly (Size & { paper: number; within: number })[] = [
  { ...dynamic(8), paper: 0.355, within: 0.025 },
  { ...dynamic(16), paper: 0.38, within: 0.025 },
  { ...multiple(8), paper: 0.305, within: 0.045 },
  { ...multiple(16), paper: 0.33, within: 0.025 },
  { ...multiple(24), paper: 0.35, within: 0.025 },
  { ...multiple(32), paper: 0.36, within: 0.025 },
];
const LIGHTLY_LOADED = [dynamic(8), multiple(16)];
const KNEE_LATENCY = 100;
const BISECTION_BOUND = 63 / 128;
const CURVE_LOADS = [0.02, 0.1, 0.16, 0.22, 0.26, 0.3, 0.34, 0.38];
/** Our terminals' links take two cycles in all, and the paper's one. */
const EXTRA_TERMINAL_CYCLES = 1;

function experiment(sizes: readonly Size[], loads: readonly number[] | 'search', cycles: number): Experiment {
  // Each router takes whichever of the two depths it has.
  const routers = [
    axisOf(
      'router.name',
      sizes.map(({ router }) => router),
      'router',
    ),
    axisOf('router.bufferFlits', sizes.map(depthOf), 'depth'),
    ...(sizes.every(isBaseline) ? [] : [axisOf('router.poolFlits', sizes.map(depthOf))]),
  ];
  return {
    dimensions: loads === 'search' ? [routers] : [routers, overLoads(loads)],
    settings: {
      size: '8x8',
      'link.flitBits': 64,
      ...packetsToOthers(5),
      ...measuring(cycles / 9, cycles),
      ...(loads === 'search' && { 'traffic.saturation': true, 'traffic.kneeLatency': KNEE_LATENCY }),
    },
  };
}

function cyclesOf(quick: boolean): { searches: number; baselines: number } {
  return quick ? { searches: 1800, baselines: 450 } : { searches: 9000, baselines: 3600 };
}

function rowOf(results: Comparison, size: Size, load?: number): Row {
  return results.row({ router: size.router, depth: String(depthOf(size)), ...(load && { load: String(load) }) });
}

const searchOf = ({ searches, baselines }: ResultsByName, size: Size): Row =>
  rowOf(isBaseline(size) ? baselines : searches, size);
const saturation = (results: ResultsByName, size: Size): number => searchOf(results, size).mean('saturation_load');
const utilisation = (results: ResultsByName, size: Size): number => searchOf(results, size).mean('buffer_utilisation');
const mhzOf = ({ router, slots }: Size): number =>
  SYNTHESES[router].find((row) => row.slots === slots)?.mhz ?? Number.NaN;

/** Our fixed queues saturate a little below the paper's, and by about as much as one more slot in each makes up. */
function depthCause(results: ResultsByName): string {
  const deeper = [16, 24, 32].map((slots) => saturation(results, multiple(slots)));
  return (
    "The paper's fixed queues act as if each were a slot deeper, as they would if a slot were reused in the cycle " +
    `that frees it. With one more, multi-voq saturates at ${deeper.join(', ')}, against the paper's 0.305, 0.33, 0.35.`
  );
}

function saturationClaims(results: ResultsByName): Claim[] {
  const gain = (own: Size, other: Size, paper: number, [least, most]: number[]): Claim =>
    between({
      claim: `${nameOf(own)} saturates above ${nameOf(other)}`,
      paper,
      measured: percentAbove(saturation(results, own), saturation(results, other)),
      unit: '%',
      cause: depthCause(results),
      least,
      most,
    });
  return [
    ...SATURATION.map((size) =>
      near({
        ...size,
        claim: `The saturation load of ${nameOf(size)}`,
        measured: saturation(results, size),
        unit: '',
        cause: depthCause(results),
      }),
    ),
    atMost({
      claim: 'No router saturates above the bisection bound',
      paper: '63/128',
      measured: Math.max(...ALL.map((size) => saturation(results, size))),
      unit: '',
      most: Number(BISECTION_BOUND.toFixed(3)),
    }),
    gain(dynamic(8), multiple(8), 16.7, [10, 35]),
    gain(dynamic(16), multiple(16), 15.2, [10, 35]),
    gain(dynamic(8), multiple(24), 1.4, [-5, 5]),
    gain(dynamic(16), multiple(32), 5.7, [2, 14]),
  ];
}

function utilisationClaims(results: ResultsByName): Claim[] {
  const ratio = (slots: number, router: SynthesisedRouter): number =>
    utilisation(results, dynamic(slots)) / utilisation(results, { router, slots });
  const note = 'Each at its own saturation load.';
  const againstMultiple = [
    [8, 2.89],
    [16, 3.38],
  ].map(([slots, paper]) =>
    between({
      claim: `With ${slots} slots, dynamic-voq fills more of its buffers than multi-voq`,
      paper,
      measured: ratio(slots, 'multi-voq'),
      unit: 'x',
      least: 2.3,
      most: 4.2,
      note,
    }),
  );
  return [
    ...againstMultiple,
    atLeast({
      claim: 'dynamic-voq fills more of its buffers than voq',
      paper: 'much more',
      measured: Math.min(ratio(8, 'voq'), ratio(16, 'voq')),
      unit: 'x',
      least: 2,
      note: `${note} The lesser of 8 and 16 slots.`,
    }),
  ];
}

function lightLoadClaim({ light }: ResultsByName, size: Size): Claim {
  return between({
    claim: `The latency of ${nameOf(size)} under a light load`,
    paper: '1 cycle a hop',
    measured: rowOf(light, size).mean('packet_latency_cycles') - EXTRA_TERMINAL_CYCLES,
    unit: ' cycles',
    least: 11.3,
    most: 11.8,
    note: "A lone packet takes 11.33 on average. Less the one cycle by which our terminals' links are longer.",
  });
}

function costClaims(results: ResultsByName): Claim[] {
  const rate = (size: Size): number => saturation(results, size) * mhzOf(size);
  const inTime = [8, 16].map((slots) =>
    atMost({
      claim: `At their own clocks, dynamic-voq with ${slots} slots carries no more than multi-voq`,
      paper: slots === 8 ? '13.0 against 14.7 Mflit/s' : '13.8 against 14.1 Mflit/s',
      measured: rate(dynamic(slots)) / rate(multiple(slots)),
      unit: 'x',
      most: 1,
      cause: depthCause(results),
      note: `Saturation load times clock: ${rate(dynamic(slots)).toFixed(1)} against ${rate(multiple(slots)).toFixed(1)} Mflit/s a node. The paper has both factors, and compares only cycles.`,
    }),
  );
  const syntheses = (Object.keys(SYNTHESES) as SynthesisedRouter[]).flatMap((router) =>
    SYNTHESES[router].map(({ slots, logicElements, combinational, registers, mhz }) =>
      constant({
        claim: `The area and clock of ${nameOf({ router, slots })}`,
        paper: `${grouped(logicElements)} elements, ${mhz} MHz`,
        note: `On a Cyclone IV: ${grouped(combinational)} combinational, and ${grouped(registers)} registers.`,
      }),
    ),
  );
  return [...inTime, ...syntheses];
}

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const bars = (panel: string, value: (size: Size) => number): Bar[] =>
    ALL.map((size) => ({ panel, label: nameOf(size), value: value(size) }));
  const caption = `The load at which mean latency passes ${KNEE_LATENCY} cycles, and the same at each router's clock.`;
  const knees = barChart({ name: 'saturation', caption, axis: 'for each node' }, [
    ...bars('flits a cycle', (size) => saturation(results, size)),
    ...bars('Mflit/s on the FPGA', (size) => saturation(results, size) * mhzOf(size)),
  ]);
  if (quick) return [knees];
  const curve = (y: (row: Row) => number): LinePoint[] =>
    EQUAL_SIZES.flatMap((size) =>
      CURVE_LOADS.map((x) => ({
        panel: `${size.slots} slots`,
        series: size.router,
        x,
        y: y(rowOf(results.curves, size, x)),
      })),
    );
  return [
    knees,
    latencyLoadChart(
      'Latency against load.',
      KNEE_LATENCY,
      curve((row) => row.mean('packet_latency_cycles')),
    ),
    lineChart(
      {
        name: 'utilisation',
        caption: 'The share of all slots that hold a flit.',
        xAxis: OFFERED_LOAD_AXIS,
        yAxis: 'buffer utilisation (%)',
      },
      curve((row) => 100 * row.mean('buffer_utilisation')),
    ),
  ];
}

export const dynamicVoq: Study = {
  name: 'dynamic-voq',
  summary: 'Virtual output queues that share one pool of slots at each input',
  paper: VOQ_PAPER,
  method: (quick) =>
    `An 8x8 mesh with XY routing and uniform 5-flit packets, measured for ${grouped(cyclesOf(quick).searches)} cycles ` +
    `(voq and 4vc for ${grouped(cyclesOf(quick).baselines)}). ` +
    `Saturation is where mean latency passes ${KNEE_LATENCY} cycles, found to 1.5%. Slots are those of one input.`,
  experiments: (quick) => ({
    searches: experiment(SATURATION, 'search', cyclesOf(quick).searches),
    baselines: experiment(ALL.filter(isBaseline), 'search', cyclesOf(quick).baselines),
    light: experiment(LIGHTLY_LOADED, [0.005], 45_000),
    ...(!quick && { curves: experiment(EQUAL_SIZES, CURVE_LOADS, 1800) }),
  }),
  claims: (results) => [
    ...LIGHTLY_LOADED.map((size) => lightLoadClaim(results, size)),
    ...saturationClaims(results),
    ...utilisationClaims(results),
    ...costClaims(results),
  ],
  plots,
};
