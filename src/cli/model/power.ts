import { InputError } from '../../base/errors.ts';
import type { Setting } from '../../base/setting-types.ts';
import { flattenSettings, type GivenSettings } from '../../base/settings.ts';
import { percent } from '../../base/text.ts';
import { LATENCY_LIMIT, throughputIn } from '../../experiments/mode-throughput.ts';
import { planTraffic } from '../../experiments/traffic-runs.ts';
import { layerSettings } from '../../machine/presets.ts';
import { numberList } from '../../machine/traffic/number-list.ts';
import {
  cheapestPoint,
  DEEPEST_MODE,
  FULL_MILLIVOLTS,
  fastestMHz,
  MODES,
  type OperatingPoint,
  pointFor,
} from '../../noc/router/variable-pipeline/power-model.ts';
import { optionValue } from '../machine-options.ts';
import { type TrafficOptions, trafficSettings } from '../traffic/options.ts';
import { type Answer, addTrafficChoice, type Model, paragraph, table } from './model.ts';

const TARGETS: Setting<number[]> = numberList(1, { min: 1e-3, max: 1000 }, '');
/** Without --target: shares of the most that any mode carries. */
const USUAL_SHARES = [0.2, 0.4, 0.6, 0.8, 0.95];
/** The model finds these itself. */
const FOUND_KEYS = ['clock.nocmhz', 'router.millivolts', 'router.mode', 'overrides'];

interface PowerOptions extends TrafficOptions {
  target?: string;
  throughputs?: string;
}

interface Choice {
  /** In Mflit/s per node. */
  readonly target: number;
  /** By mode from 1. Null where the target is out of reach. */
  readonly points: readonly (OperatingPoint | null)[];
  readonly cheapest: OperatingPoint | null;
}

function readThroughputs(text: string): number[] {
  const throughputs = text.split(',').map(Number);
  if (throughputs.length === MODES.length && throughputs.every((each) => each > 0 && each <= 1)) return throughputs;
  throw new InputError('--throughputs takes flits per node per cycle for modes 1, 2 and 3, as in 0.36,0.3,0.25.');
}

function choiceFor(throughputs: readonly number[], target: number): Choice {
  const points = MODES.map((mode) => pointFor(mode, throughputs[mode - 1], target) ?? null);
  return { target, points, cheapest: cheapestPoint(throughputs, target) ?? null };
}

function choiceRow({ target, points, cheapest }: Choice, fullMilliwatts: number): string[] {
  const power = (point: OperatingPoint | null): string => {
    if (point === null) return '-';
    return fullMilliwatts > 0 ? `${(point.power * fullMilliwatts).toPrecision(3)} mW` : percent(point.power);
  };
  const best = cheapest === null ? ['none'] : [cheapest.mode, Math.ceil(cheapest.mhz), cheapest.millivolts];
  return [String(target), ...points.map(power), ...best.map(String)];
}

async function apply(options: PowerOptions): Promise<Answer> {
  const { given: all } = await trafficSettings(options, []);
  const kept = Object.entries(all).filter(([key]) => !FOUND_KEYS.includes(key.toLowerCase()));
  const given: GivenSettings = layerSettings([Object.fromEntries(kept), { 'router.name': 'variable-pipeline' }]);
  const typedTargets = options.target && optionValue('--target', options.target, TARGETS);
  const { config, setup } = planTraffic(given);
  const throughputs =
    options.throughputs === undefined
      ? MODES.map((mode) => throughputIn(mode, given, planTraffic))
      : readThroughputs(options.throughputs);
  const most = MODES.map((mode) => throughputs[mode - 1] * fastestMHz(mode, FULL_MILLIVOLTS));
  if (Math.max(...most) === 0) {
    throw new InputError(
      `packets take over ${LATENCY_LIMIT} cycles at every load. Use shorter packets, or other traffic.`,
    );
  }
  const targets = typedTargets || USUAL_SHARES.map((share) => Number((share * Math.max(...most)).toPrecision(2)));
  const choices = targets.map((target) => choiceFor(throughputs, target));
  const fullMilliwatts = Number(flattenSettings(config)['router.fullMilliwatts']);
  const lines = [
    setup.network.description,
    ...table(
      ['mode', 'flits/cycle', 'most Mflit/s'],
      MODES.map((mode) => [String(mode), throughputs[mode - 1].toFixed(4), most[mode - 1].toFixed(1)]),
    ),
    ...table(
      ['Mflit/s', ...MODES.map((mode) => `power in ${mode}`), 'best mode', 'MHz', 'mV'],
      choices.map((choice) => choiceRow(choice, fullMilliwatts)),
    ),
    ...paragraph(
      `Throughput is for each node, with latency under ${LATENCY_LIMIT} cycles. Power is a router's, without leakage` +
        `${fullMilliwatts > 0 ? '' : `, as a share of that in mode ${DEEPEST_MODE} at its fastest`}. ` +
        'Any mode, clock or supply that was given plays no part. To run a row, set router.mode and clock.nocMHz.',
    ),
  ];
  return { config, figures: { throughputs, choices }, lines };
}

export const power: Model = {
  name: 'power',
  summary: 'Find the mode, clock and supply at which variable-pipeline routers carry a load on the least power',
  examples: ['--preset variable-pipeline --target 50,100,200', '--trace packets.csv', '--throughputs 0.36,0.3,0.25'],
  addOptions: (command) =>
    addTrafficChoice(command)
      .option('--trace <csv>', 'a trace in place of a pattern, in the columns cycle,source,destination,flits')
      .option('--target <loads>', 'millions of flits a second from each node, as in 50,100 or 20:200:20')
      .option('--throughputs <loads>', 'flits per node per cycle in modes 1, 2 and 3, in place of simulating them'),
  apply,
};
