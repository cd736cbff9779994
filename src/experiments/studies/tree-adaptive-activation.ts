// Section 5 of the paper. Its curves are given in words and a few ratios, so most tolerances are ours.
import { percentAbove } from '../../base/numbers.ts';
import { grouped } from '../../base/text.ts';
import { signedPercent } from './shared/measuring.ts';
import { atLeast, atMost, between, type Claim, constant, near, type Study } from './study.ts';
import {
  activationExperiments,
  BYPASSES,
  type Change,
  type Pattern,
  scopeOf,
  type Tree,
  type Variant,
} from './tree-adaptive-activation/cases.ts';
import { plots } from './tree-adaptive-activation/plots.ts';
import { compensated, saving, Trials, treeName } from './tree-adaptive-activation/trials.ts';

/** The area of the 64-node (2,4,2) with LPort routers, from synthesis. */
const LPORT_AREA = 1.035;
/** A load that every variant accepts. */
const COMMON_LOAD = 0.2;

function throughputClaims(trials: Trials): Claim[] {
  const against = (
    variant: Variant,
    cycles: number,
    change: Change,
  ): { claim: string; measured: number; unit: string } => ({
    claim: `Throughput of ${variant} against NoPG, if waking takes ${cycles} cycles`,
    measured: trials.share(variant, change),
    unit: 'x',
  });
  const whenSlow = (variant: Variant, paper: number): Claim =>
    between({ ...against(variant, 6, 'slow'), paper, least: 0.7, most: 0.95, cause: trials.spreading(variant) });
  const changes = ['usual', 'slow'] as const;
  return [
    atLeast({ ...against('BPort', 3, 'usual'), paper: 0.994, least: 0.92, note: trials.spreading('BPort') }),
    atLeast({ ...against('LPort', 3, 'usual'), paper: 0.964, least: 0.88, note: trials.spreading('LPort') }),
    whenSlow('BPort', 0.852),
    whenSlow('LPort', 0.821),
    atLeast({
      claim: 'Both bypasses have more throughput than Orig, at both wake-up times',
      paper: 'more',
      measured: Math.min(
        ...changes.flatMap((each) => BYPASSES.map((own) => trials.share(own, each) / trials.share('Orig', each))),
      ),
      unit: 'x',
      least: 1,
      note: `The least ratio. Orig has ${changes.map((each) => `${trials.share('Orig', each).toFixed(2)}x`).join(' and ')} of NoPG's.`,
    }),
    atMost({
      claim: "LPort's throughput is close to BPort's",
      paper: 3.6,
      measured: Math.max(
        ...changes.map((each) => 100 * Math.abs(trials.share('LPort', each) / trials.share('BPort', each) - 1)),
      ),
      unit: '%',
      most: 8,
      note: `The larger gap of the two wake-up times. If packets share its wire (routing.bypassShared), LPort has ${(trials.share('LPort', 'shared') / trials.share('BPort')).toFixed(2)}x of BPort's.`,
    }),
  ];
}

function treeClaims(trials: Trials): Claim[] {
  const gain = (tree: Tree): number =>
    percentAbove(trials.share('LPort', 'usual', tree), trials.share('Orig', 'usual', tree));
  const moves = (tree: Tree): number =>
    trials.atFullLoad('BPort', 'hops', tree) - trials.atFullLoad('Orig', 'hops', tree);
  return [
    ...(['142', '441'] as const).map((tree) =>
      atLeast({
        claim: `In ${treeName(tree)}, both bypasses bring the throughput near NoPG's`,
        paper: 'near',
        measured: Math.min(...BYPASSES.map((variant) => trials.share(variant, 'usual', tree))),
        unit: 'x',
        least: 0.88,
        note: `The lower of the two. Orig has ${trials.share('Orig', 'usual', tree).toFixed(2)}x.`,
      }),
    ),
    atMost({
      claim: 'In (2,4,1), whose lowest routers have no brothers, LPort gains less over Orig than in (2,4,2)',
      paper: 'less',
      measured: gain('241') - gain('242'),
      unit: ' points',
      most: 0,
      note: `It gains ${signedPercent(gain('241'))} and ${signedPercent(gain('242'))}.`,
    }),
    atLeast({
      claim: 'The bypass adds more hops in (1,4,2) and (2,4,2) than in (2,4,1)',
      paper: 'more',
      measured: Math.min(moves('142'), moves('242')) - moves('241'),
      unit: ' hops',
      least: 0,
      note: `With BPort at full load it adds ${(['142', '242', '241'] as const).map((tree) => moves(tree).toFixed(2)).join(', ')}.`,
    }),
  ];
}

function leakageClaims(trials: Trials, patterns: readonly Pattern[]): Claim[] {
  const shares = trials.curve('LPort').map(compensated);
  const atPeak = (pattern: Pattern): Claim => {
    const row = trials.curve('LPort', pattern).at(-1);
    const claim = `Just below saturation on ${pattern} traffic, LPort saves leakage`;
    const note = `At ${row?.mean('offered_load')}, the highest load tried that it accepts.`;
    const paper = pattern === 'uniform' ? 27.2 : '27.2% to 42.8%';
    return between({ claim, paper, least: 15, most: 50, measured: saving(row), unit: '%', note });
  };
  const withPenalty = (change: Change): number => {
    const width = Math.max(1, 2 - trials.share('LPort', change));
    return (1 - saving(trials.curve('LPort', 'uniform', change).at(-1)) / 100) * LPORT_AREA * width;
  };
  return [
    atMost({
      claim: 'The share of time in sleeps that break even falls as the load rises',
      paper: 'falls',
      measured: Math.max(...shares.slice(1).map((share, step) => share - shares[step])),
      unit: ' points',
      most: 0,
      note: 'The least fall from one load to the next, with LPort.',
    }),
    atLeast({
      claim: 'At equal load, that share is higher with LPort than with Orig',
      paper: 'higher',
      measured: Math.min(...trials.leads(compensated)),
      unit: ' points',
      least: 0,
      note: 'The least lead at any load.',
    }),
    atLeast({
      claim: 'At equal load, LPort leaks no more than Orig',
      paper: 'less',
      measured: Math.min(...trials.leads(saving)),
      unit: ' points',
      least: 0,
      note: 'The least lead in leakage saved.',
    }),
    ...patterns.map(atPeak),
    atMost({
      claim: 'Just below saturation, LPort leaks less than NoPG even with its area, and widened to equal throughput',
      paper: 'less',
      measured: Math.max(withPenalty('usual'), withPenalty('slow')),
      unit: 'x',
      most: 1,
      note: "The worse of the two wake-up times, with the paper's area.",
    }),
  ];
}

function energyClaims(trials: Trials): Claim[] {
  const extra = (variant: Variant): { claim: string; measured: number; unit: string } => {
    const [own, plain] = [variant, 'Orig' as const].map((each) =>
      trials.atLoad(each, COMMON_LOAD).mean('energy_per_flit_pj'),
    );
    return { claim: `A flit costs more with ${variant} than with Orig`, measured: percentAbove(own, plain), unit: '%' };
  };
  const note = `At the load ${COMMON_LOAD}.`;
  return [
    near({ ...extra('BPort'), paper: 4.6, within: 2, note }),
    atMost({ ...extra('LPort'), paper: 'hardly', most: 2, note }),
  ];
}

function aggressiveClaims(trials: Trials): Claim[] {
  const [aggressive, conservative] = (['aggressive', 'usual'] as const).map((change) =>
    trials.atLoad('Orig', 0.1, change),
  );
  const paper = 'expected, not measured';
  return [
    atLeast({
      claim: 'The aggressive policy spreads the load, and has more throughput than the conservative one',
      paper,
      measured: trials.share('Orig', 'aggressive') / trials.share('Orig'),
      unit: 'x',
      least: 1,
      note: 'With no bypass.',
    }),
    atLeast({
      claim: 'At a light load, the conservative policy saves more leakage',
      paper,
      measured: saving(conservative) - saving(aggressive),
      unit: ' points',
      least: 0,
      note: `At the load 0.1. Of the aggressive one's ${grouped(aggressive.counter('wakeups'))} wake-ups, ${grouped(aggressive.counter('vainWakeups'))} are in vain.`,
    }),
  ];
}

const CONSTANTS: Claim[] = [
  [
    'The largest gain in area, with BPort and with LPort',
    '11.8% and 5.2%',
    'Synthesised at 90 nm, for 16 nodes and (1,4,2).',
  ],
  ['The same for 64 nodes and (2,4,2)', '11.2% and 3.5%', 'Likewise.'],
  [
    'Their leakage at equal throughput, before gating',
    '+11.9% and +7.2%',
    "Area times width, from the paper's own figures: 1.112 x 1.006 and 1.035 x 1.036.",
  ],
  [
    'The sleep that breaks even, at 25 and 75 degrees',
    '9 and 5 cycles',
    'From its circuit; power.breakEvenCycles sets it.',
  ],
].map(([claim, paper, note]) => constant({ claim, paper, note }));

export const treeAdaptiveActivation: Study = {
  name: 'tree-adaptive-activation',
  summary: 'Fat trees that sleep down to a thin one, with a bypass round the inputs that are asleep',
  paper: 'Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based Networks"',
  method: (quick) =>
    'Fat trees of 64 nodes, (2,4,2) unless another is named, with 2 VCs of 4 flits and 5-flit packets. NoPG is not gated. ' +
    'Orig is, with the conservative policy; BPort adds the buffered bypass, and LPort the bufferless one. Waking takes 3 ' +
    `cycles unless 6 are named. Throughput is what is accepted at full load, over ${grouped(scopeOf(quick).cycles)} cycles. ` +
    (quick
      ? 'All traffic is uniform.'
      : 'Task graphs, placed for the fewest hops, stand in for the NAS benchmarks: BT for SP too, and uniform traffic for IS.'),
  experiments: activationExperiments,
  claims(results, quick): Claim[] {
    const trials = new Trials(results);
    return [
      ...throughputClaims(trials),
      ...treeClaims(trials),
      ...leakageClaims(trials, scopeOf(quick).patterns),
      ...energyClaims(trials),
      ...aggressiveClaims(trials),
      ...CONSTANTS,
    ];
  },
  plots,
};
