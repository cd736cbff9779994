import { mean, percentAbove } from '../../base/numbers.ts';
import { counted, grouped } from '../../base/text.ts';
import type { Survey } from '../../planning/route-survey.ts';
import type { Plot } from '../report/blocks.ts';
import { barChart } from '../report/charts.ts';
import {
  type Case,
  fleeExperiments,
  type Graph,
  largestPortLoad,
  type Method,
  methodsOn,
  type Net,
  nameOf,
  STREAMS,
  scopeOf,
} from './flee-routing/cases.ts';
import { gainOver, settingsOf, signedPercent, throughputOf } from './shared/measuring.ts';
import { profileOf, surveyOf } from './shared/planned-runs.ts';
import { atLeast, atMost, between, type Claim, near, type ResultsByName, type Study } from './study.ts';

const LEAST_GAIN = 5;
/** What the paper found for the applications that the graphs look like, in percent. */
const PAPER_GAINS: readonly { graph: Graph; net: Net; paper: number }[] = [
  { graph: 'fork-join', net: 'mesh', paper: 14.2 },
  { graph: 'fork-join', net: 'torus', paper: 22.2 },
  { graph: 'fork-join', net: 0, paper: 12 },
  { graph: 'services', net: 'mesh', paper: 28.6 },
];

/** One graph on one network, in one placement or averaged over several. */
class Trials {
  constructor(
    private readonly results: ResultsByName,
    private readonly cases: readonly Case[],
  ) {}

  get baseline(): Method {
    return typeof this.cases[0].net === 'number' ? 'balanced' : 'xy';
  }

  throughput(method: Method): number {
    return mean(this.cases.map((each) => throughputOf(this.results[nameOf(each, method)])));
  }

  gain(method: Method): number {
    return mean(
      this.cases.map((each) => gainOver(this.results[nameOf(each, method)], this.results[nameOf(each, this.baseline)])),
    );
  }

  surveyed(method: Method, figure: keyof Omit<Survey, 'loads'>): number {
    return mean(this.cases.map((each) => surveyOf(settingsOf(this.results[nameOf(each, method)]))[figure]));
  }

  /** Why flee may gain little. */
  get bottleneck(): string {
    const [before, after] = [this.baseline, 'flee' as const].map((method) => this.surveyed(method, 'largestLoad'));
    const port = largestPortLoad(this.cases[0].graph);
    const loads = `The busiest link carries ${grouped(before)} before and ${grouped(after)} with flee, and the busiest task's own port ${grouped(port)}`;
    if (before <= port) return `${loads}: the limit is a port, which no route avoids.`;
    if (after >= before) return `${loads}: flee's one greedy pass does not relieve that link.`;
    const longer = signedPercent(
      percentAbove(this.surveyed('flee', 'meanLinks'), this.surveyed(this.baseline, 'meanLinks')),
    );
    const westward = this.cases.filter((each) => this.isBusiestWestward(each)).length;
    const noDetour = ` In ${westward} of ${this.cases.length} placements that link leads west, where west-first allows no detour.`;
    return `${loads}, while the length of routes changes by ${longer}.${westward > 0 ? noDetour : ''}`;
  }

  private isBusiestWestward(each: Case): boolean {
    const settings = settingsOf(this.results[nameOf(each, 'flee')]);
    const { loads, largestLoad } = surveyOf(settings);
    const { links } = profileOf(settings).network.topology;
    return each.net === 'mesh' && links.some(({ from, to }, link) => to === from - 1 && loads[link] === largestLoad);
  }
}

function shuffled(results: ResultsByName, quick: boolean, graph: Graph, net: Net): Trials {
  return new Trials(
    results,
    scopeOf(quick).seeds.map((placement) => ({ graph, placement, net })),
  );
}

function netName(net: Net): string {
  return typeof net === 'number' ? 'up*/down* mesh' : net;
}

function simpleClaims(results: ResultsByName): Claim[] {
  const alone = (each: Case): Trials => new Trials(results, [each]);
  const shared = alone({ graph: 'shared-link', placement: 'linear', net: 'mesh' });
  return [
    between({
      claim: 'Two flows that share a link under xy get twice the throughput with flee',
      paper: 'no figure',
      measured: 1 + shared.gain('flee') / 100,
      unit: 'x',
      least: 1.8,
      most: 2.05,
      note: 'The range is our own expectation.',
    }),
    atMost({
      claim: 'Without their volumes, those two flows gain nothing',
      paper: 'no gain',
      measured: shared.gain('flee-in'),
      unit: '%',
      most: 0,
    }),
    ...(['mesh', 'torus'] as const).map((net) => {
      const trials = alone({ graph: 'uniform', placement: 'linear', net });
      const claim = `On uniform traffic in the ${net}, flee has less throughput than xy`;
      return atMost({
        claim,
        paper: 'lower',
        measured: trials.gain('flee'),
        unit: '%',
        most: 0,
        cause: trials.bottleneck,
      });
    }),
    near({
      claim: 'On two chains of neighbours, like JPEG, flee makes hardly any difference',
      paper: 0,
      measured: alone({ graph: 'chains', placement: 'planned', net: 'mesh' }).gain('flee'),
      unit: '%',
      within: 2,
    }),
  ];
}

function routeClaims(results: ResultsByName, quick: boolean, graph: Graph): Claim[] {
  const trials = shuffled(results, quick, graph, 'mesh');
  const ratio = (figure: 'meanLinks' | 'largestLoad'): number =>
    trials.surveyed('flee', figure) / trials.surveyed('xy', figure);
  return [
    atLeast({
      claim: `For ${graph} in the mesh, flee's routes are longer than xy's`,
      paper: 'longer',
      measured: ratio('meanLinks'),
      unit: 'x',
      least: 1.01,
    }),
    atMost({
      claim: `For ${graph} in the mesh, flee lowers the load of the busiest link`,
      paper: 'lower',
      measured: ratio('largestLoad'),
      unit: 'x',
      most: 0.99,
      cause: trials.bottleneck,
    }),
  ];
}

/** The paper finds these uneven, so they are given without a verdict. */
function unevenFigures(results: ResultsByName, quick: boolean, graph: Graph, net: Net): string {
  const trials = shuffled(results, quick, graph, net);
  const withoutVolumes = `Without the volumes: ${signedPercent(trials.gain('flee-in'))}.`;
  if (typeof net !== 'number') return withoutVolumes;
  const damaged = scopeOf(quick)
    .faults.filter((count) => count > 0)
    .map((count) => `With ${count} missing: ${signedPercent(shuffled(results, quick, graph, count).gain('flee'))}.`);
  return [
    `Against balanced routes; random ones give ${signedPercent(trials.gain('random'))}.`,
    withoutVolumes,
    ...damaged,
  ].join(' ');
}

function gainClaims(results: ResultsByName, quick: boolean): Claim[] {
  const rows = [...PAPER_GAINS, { graph: 'services', net: 0, paper: 'higher' } as const];
  const gain = (claim: string, paper: Claim['paper'], trials: Trials, note?: string): Claim =>
    atLeast({
      claim,
      paper,
      measured: trials.gain('flee'),
      unit: '%',
      least: LEAST_GAIN,
      note,
      cause: trials.bottleneck,
    });
  return [
    ...rows.map(({ graph, net, paper }) =>
      gain(
        `For ${graph} placed at random in the ${netName(net)}, flee raises the throughput`,
        paper,
        shuffled(results, quick, graph, net),
        unevenFigures(results, quick, graph, net),
      ),
    ),
    ...PAPER_GAINS.filter(({ net }) => net === 'mesh').map(({ graph, net, paper }) =>
      gain(
        `For ${graph} placed for the fewest hops in the mesh, flee raises the throughput`,
        paper,
        new Trials(results, [{ graph, placement: 'planned', net }]),
      ),
    ),
  ];
}

function plots(results: ResultsByName, quick: boolean): Plot[] {
  const chart = (name: string, nets: readonly Net[]): Plot => {
    const bars = STREAMS.flatMap((graph) =>
      nets.flatMap((net) =>
        methodsOn(net).map((method) => ({
          panel: `${graph}, ${typeof net === 'number' ? `${counted(net, 'link')} missing` : net}`,
          label: method,
          value: shuffled(results, quick, graph, net).throughput(method),
        })),
      ),
    );
    const caption = `Throughput under the rule ${name}, averaged over the random placements. flee-in is flee without the volumes.`;
    return barChart({ name, caption, axis: 'flits per sender per cycle', sharedScale: true }, bars);
  };
  return [chart('west-first', ['mesh', 'torus']), chart('up-down', scopeOf(quick).faults)];
}

export const fleeRouting: Study = {
  name: 'flee-routing',
  summary: 'Fixed routes that lead light flows round the links of heavy ones',
  paper: 'Matsutani, Koibuchi, Yamada, Jouraku and Amano, "Non-minimal Routing Strategy for Networks-on-Chips", 2005',
  method(quick): string {
    const { seeds, cycles } = scopeOf(quick);
    return (
      'A 4x4 mesh with one VC, or a torus with two; 4-flit buffers and 259-flit packets. The traces and placements of the ' +
      'paper are lost, so task graphs stand in: fork-join for its Viterbi decoder and services for its IPsec ' +
      `accelerator. Each is run in ${seeds.length} random placements, and in the one with the fewest hops. Throughput is ` +
      `what is accepted in ${grouped(cycles)} cycles while the busiest task sends all the time.${quick ? ' No link is missing.' : ''}`
    );
  },
  experiments: fleeExperiments,
  claims: (results, quick) => [
    ...simpleClaims(results),
    ...STREAMS.flatMap((graph) => routeClaims(results, quick, graph)),
    ...gainClaims(results, quick),
  ],
  plots,
};
