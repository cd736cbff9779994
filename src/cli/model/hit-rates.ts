import { InputError } from '../../base/errors.ts';
import { Random } from '../../base/random.ts';
import { flattenSettings, type GivenSettings, SettingsReader } from '../../base/settings.ts';
import { StateRegistry } from '../../base/state.ts';
import { percent } from '../../base/text.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import { layerSettings } from '../../machine/presets.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { placedFlows } from '../../machine/traffic/tasks.ts';
import { INJECTION_CYCLES } from '../../noc/kernel/links.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import { type ClosedForm, fatTreeForms, meshForms, torusForms } from '../../noc/router/prediction/closed-forms.ts';
import { hitRatesOf, zeroLoadCycles } from '../../noc/router/prediction/hit-rates.ts';
import type { Demand } from '../../noc/router/prediction/paths.ts';
import { Mix, type MixSetting } from '../../noc/traffic/mix.ts';
import { demandOf, pathsOf } from '../../planning/predictors.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { trafficSettings } from '../traffic/options.ts';
import { type Answer, addTrafficChoice, type Model, paragraph, table } from './model.ts';

/** Destinations that are drawn for each source of a pattern. */
const DRAWS = 4096;

function demandIn({ taskGraph, nodeOfTask, setup }: TrafficPlan, settings: GivenSettings, terminals: number): Demand {
  if (taskGraph !== undefined) return demandOf(placedFlows(taskGraph.flows, nodeOfTask), terminals);
  const reader = new SettingsReader(settings);
  const pattern = reader.choose('pattern.name', knownDesigns().patterns, '');
  const destinationOf = pattern.create(setup.network, reader.section('pattern', pattern.settings));
  const random = new Random(setup.seed, new StateRegistry('pattern'));
  const packets = new Int32Array(terminals ** 2);
  for (let source = 0; source < setup.network.nodes; source++) {
    for (let draw = 0; draw < DRAWS; draw++) packets[source * terminals + destinationOf(source, random)]++;
  }
  return (source, destination) => packets[source * terminals + destination];
}

/** None unless the network and the traffic are those of the formulas. */
function closedFormsFor({ shape, nodes }: NetworkPlan, settings: GivenSettings): ClosedForm[] {
  const [topology, routing] = [settings['topology.name'], settings['routing.name']];
  if (settings['pattern.name'] !== 'uniform') return [];
  if (routing === 'xy' && shape[0] > 2 && shape.every((side) => side === shape[0])) {
    if (topology === 'torus' || topology === 'ring') return torusForms(shape[0], shape.length);
    if (topology === 'mesh') return meshForms(shape[0]);
  }
  const isPlainTree = topology === 'h-tree' || (topology === 'fat-tree' && settings['topology.nodePorts'] === 1);
  const downLinks = Number(settings['topology.downLinks'] ?? 4);
  const ranks = Math.log2(nodes) / Math.log2(downLinks);
  const takesAnyLink = routing === 'tree' && settings['routing.paths'] === 'adaptive';
  return isPlainTree && takesAnyLink && Number.isInteger(ranks) ? fatTreeForms(downLinks, ranks) : [];
}

function closedFormLines(forms: readonly ClosedForm[]): string[] {
  if (forms.length === 0) return [];
  const rows = forms.map(({ input, fixed, lp, random }) => [
    input,
    ...[fixed, lp, random].map((rate) => (rate === undefined ? '-' : percent(rate))),
  ]);
  return table(['closed form, by input', 'fixed guess', 'lp', 'random'], rows);
}

function answerFor(plan: TrafficPlan): Answer {
  const { network } = plan.setup;
  const settings = flattenSettings(plan.config);
  const demandFor = (terminals: number): Demand => demandIn(plan, settings, terminals);
  const { hops, rates } = hitRatesOf(
    ...pathsOf(network, settings['pattern.name'] === 'uniform' ? undefined : demandFor),
  );
  const flits = new Mix(settings['traffic.packetFlits'] as MixSetting).mean;
  const latencyAt = (rate: number): number =>
    zeroLoadCycles(hops, rate, flits, Number(settings['topology.linkCycles'] ?? 1));
  const predictors = Object.entries(rates)
    .filter(([name]) => network.topology.ranks !== undefined || !name.startsWith('lru'))
    .map(([name, hitRate]) => ({ name, hitRate, zeroLoadCycles: latencyAt(hitRate) }));
  const closedForms = closedFormsFor(network, settings);
  const rows = predictors.map(({ name, hitRate, zeroLoadCycles: cycles }) => [
    name,
    percent(hitRate),
    cycles.toFixed(2),
    percent(1 - cycles / latencyAt(0)),
  ]);
  const lines = [
    `${network.description}; ${settings['pattern.name'] ?? 'a task graph'}, through ${hops.toFixed(3)} routers on average`,
    ...table(['predictor', 'hit rate', 'zero-load latency', 'cut'], rows),
    ...closedFormLines(closedForms),
    ...paragraph(
      'Packets are taken to be independent, and none goes to its own node. fcm is of order 0 with endless counters, ' +
        `and spm is the paper's estimate. Latency is in cycles with 3 stages; "traffic" counts ${INJECTION_CYCLES} more, for injection.`,
    ),
  ];
  return { config: plan.config, figures: { hops, predictors, closedForms }, lines };
}

export const hitRates: Model = {
  name: 'hit-rates',
  summary: "Count the paths through every input, for each predictor's hit rate and zero-load latency",
  examples: ['--preset prediction-mesh', '--topology torus --size 8x8', '--size 8x8 --pattern transpose'],
  addOptions: addTrafficChoice,
  async apply(options): Promise<Answer> {
    const { given } = await trafficSettings(options, []);
    if ('trace.file' in given) {
      throw new InputError(
        'this model takes no trace. Sum it up with "traffic --traffic-matrix", and give that to --tasks.',
      );
    }
    return answerFor(planTraffic(layerSettings([{ 'router.name': 'prediction' }, given])));
  },
};
