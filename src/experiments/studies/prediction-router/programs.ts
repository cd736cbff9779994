// The prediction router's second case: hit rates on the traffic of programs, and of synthetic patterns.
import { mean } from '../../../base/numbers.ts';
import type { GivenSettings } from '../../../base/settings.ts';
import { groupBy, listed } from '../../../base/text.ts';
import { presets } from '../../../machine/presets.ts';
import type { InputFigures } from '../../../noc/router/prediction/scoreboard.ts';
import { Budget } from '../../../planning/budget.ts';
import { predictorPlanner } from '../../../planning/predictors.ts';
import { pointsOf } from '../../mode-throughput.ts';
import type { Plot } from '../../report/blocks.ts';
import { barChart } from '../../report/charts.ts';
import { once } from '../shared/measuring.ts';
import { RECORDED, type RecordedPacket, record, replaying } from '../shared/recorded-programs.ts';
import { atLeast, type Claim, near } from '../study.ts';

const CMP_PREDICTORS = ['ss', 'lp', 'fcm', 'spm', 'custom', 'random'] as const;
/** In percent. */
type HitRates = Record<(typeof CMP_PREDICTORS)[number], number>;

/** By the NAS benchmark that each stands in for. */
const PROGRAMS = { LU: 'lu 16 2', 'BT and SP': 'bt 16 1', CG: 'cg 64', MG: 'mg 8', EP: 'nqueens 8', IS: 'is 4096' };
const QUICK_PROGRAMS = ['LU', 'BT and SP', 'CG'];
const MOST_PACKETS = 30_000;
/** A packet of this length has no data. */
const HEADER_FLITS = 2;
type Benchmark = keyof typeof PROGRAMS;

interface Outcome extends HitRates {
  /** The packets that a node sends in a row to one other, on average. */
  readonly inARow: number;
  /** Over the inputs from other routers alone. */
  readonly onLinks: HitRates;
  /** Replays the packets that carry data, without MPI's acknowledgements. */
  lpOnData(): number;
}

function inARow(packets: readonly RecordedPacket[]): number {
  const runs = [...groupBy(packets, ({ source }) => source).values()].flatMap((own) =>
    own.filter(({ destination }, index) => destination !== own[index - 1]?.destination),
  );
  return packets.length / runs.length;
}

function replay(packets: readonly RecordedPacket[], settings: GivenSettings): InputFigures[] {
  const [{ details }] = pointsOf(replaying(packets)({ ...settings, ...RECORDED, 'router.countInputs': true }));
  return details.predictionInputs as InputFigures[];
}

function hitRate(inputs: readonly InputFigures[]): number {
  return (100 * mean(inputs.map(({ hits }) => hits))) / mean(inputs.map(({ heads }) => heads));
}

function outcomeOf(command: string, quick: boolean): Outcome {
  const chip = { ...presets.get('prediction-cmp').settings, ...(quick && { size: '4x4' }) };
  const packets = record(command, { ...chip, 'nic.packetFlits': 4 }, quick ? MOST_PACKETS / 10 : MOST_PACKETS);
  const { network } = replaying(packets)({ ...chip, ...RECORDED }).setup;
  const flows = packets.map(({ source, destination }) => ({ source, destination, volume: 1 }));
  const profiled = predictorPlanner(network)(
    { network, flows, nodeOfRank: [], settings: chip },
    new Budget(0),
  ).settings;
  const replays = CMP_PREDICTORS.map((name) => replay(packets, { ...chip, ...profiled, 'router.predictor': name }));
  const ratesAt = (counts: (input: InputFigures) => boolean): HitRates =>
    Object.fromEntries(CMP_PREDICTORS.map((name, index) => [name, hitRate(replays[index].filter(counts))])) as HitRates;
  const data = packets.filter(({ flits }) => flits > HEADER_FLITS);
  return {
    ...ratesAt(() => true),
    onLinks: ratesAt(({ link }) => !link.startsWith('terminal')),
    inARow: inARow(packets),
    lpOnData: () => hitRate(replay(data, { ...chip, 'router.predictor': 'lp' })),
  };
}

const outcomes: (quick: boolean) => Record<Benchmark, Outcome> = once((quick) => {
  const entries = Object.entries(PROGRAMS)
    .filter(([name]) => !quick || QUICK_PROGRAMS.includes(name))
    .map(([name, command]) => [name, outcomeOf(command, quick)]);
  return Object.fromEntries(entries);
});

const best = ({ ss, lp, fcm }: HitRates): number => Math.max(ss, lp, fcm);

/** `synthetic` holds the best hit rate on each pattern. */
export function programClaims(synthetic: readonly number[], quick: boolean): Claim[] {
  const byName = outcomes(quick);
  const all = Object.values(byName);
  const standIn = (name: Benchmark): string =>
    `Our program ${PROGRAMS[name].split(' ')[0]} stands in, and sends ${byName[name].inARow.toFixed(1)} packets in a row to one node.`;
  const trend = (name: Benchmark, predictor: keyof HitRates, paper: number, cause: string): Claim =>
    near({
      claim: `On ${name}, the hit rate of ${predictor}`,
      paper,
      measured: byName[name][predictor],
      unit: '%',
      within: 10,
      note: standIn(name),
      cause,
    });
  const busy = (Object.keys(byName) as Benchmark[]).filter((name) => name !== 'MG' && name !== 'EP');
  const acknowledged =
    'Our MPI acknowledges messages, and those packets break up the runs that lp needs. Without them it hits ' +
    `${byName['BT and SP'].lpOnData().toFixed(0)}% on BT and ${byName.LU.lpOnData().toFixed(0)}% on LU.`;
  const onLinks = all.map((outcome) => outcome.onLinks);
  const matchingSs = (each: readonly HitRates[]): number =>
    each.filter(({ ss, lp, fcm, spm }) => Math.min(lp, fcm, spm) >= ss - 1).length;
  const customLead = (each: readonly HitRates[]): number =>
    Math.min(...each.map(({ custom, ss, random }) => custom - Math.max(ss, random)));
  const bursts = "At a node's own input ss runs lp, which follows bursts better. At the other inputs the figure is";
  return [
    trend(
      'LU',
      'ss',
      12,
      `A packet to a neighbour can hit only at the first of its two routers, where ss runs lp. That alone gives ${(50 * (1 - 1 / byName.LU.inARow)).toFixed(0)}% with such runs of packets.`,
    ),
    trend('BT and SP', 'lp', 89.8, acknowledged),
    trend('LU', 'spm', 94.9, 'Our stand-in is not the same trace.'),
    atLeast({
      claim: 'Except on MG and EP, the best of ss, lp and fcm is right over 70% of the time',
      paper: 'over 70%',
      measured: Math.min(...busy.map((name) => best(byName[name]))),
      unit: '%',
      least: 70,
      note: `The lowest of ${listed(busy.map((name) => best(byName[name]).toFixed(0)))}.`,
      cause: acknowledged,
    }),
    atLeast({
      claim: 'On most programs lp, fcm and spm match or beat ss',
      paper: 'most',
      measured: matchingSs(all),
      unit: ' programs',
      least: Math.floor(all.length / 2) + 1,
      note: `Of ${all.length}, to a point.`,
      cause: `${bursts} ${matchingSs(onLinks)}.`,
    }),
    atLeast({
      claim: 'A custom table from a profile does well throughout',
      paper: 'high',
      measured: customLead(all),
      unit: ' points',
      least: 0,
      note: 'Its least lead over ss and random.',
      cause: `${bursts} ${customLead(onLinks).toFixed(1)}.`,
    }),
    near({
      claim: 'On programs, random is right about a third of the time',
      paper: 35,
      measured: mean(all.map(({ random }) => random)),
      unit: '%',
      within: 5,
      cause: 'The 35% is that of a torus. At the edge of a mesh there are fewer outputs to choose from.',
    }),
    atLeast({
      claim: 'Synthetic traffic is easier to predict than that of programs',
      paper: 'higher',
      measured: mean(synthetic) - mean(all.map(best)),
      unit: ' points',
      least: 0,
      note: 'Means of the best of ss, lp and fcm.',
    }),
  ];
}

export function programPlot(quick: boolean): Plot {
  const bars = Object.entries(outcomes(quick)).flatMap(([name, outcome]) =>
    CMP_PREDICTORS.map((label) => ({
      panel: `${name} (${outcome.inARow.toFixed(1)} packets in a row)`,
      label,
      value: outcome[label],
    })),
  );
  const caption = 'Hit rates on the programs that stand in for the NAS benchmarks.';
  return barChart({ name: 'programs', caption, axis: 'hit rate (%)', sharedScale: true }, bars);
}
