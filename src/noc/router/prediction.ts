// Matsutani, Koibuchi, Amano and Yoshinaga, "Prediction Router: Yet Another Low Latency On-Chip Router Architecture".
// Each input guesses the output of its next packet. A right guess takes the head through in one cycle, and a wrong one
// costs energy but no time. With no predictor it is the paper's baseline, of one to four cycles.
import * as z from 'zod';
import { type Condition, isOneOf, onlyIf } from '../../base/conditions.ts';
import { Catalog } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import { ItemError, list, wholeNumbers } from '../../base/lists.ts';
import { choice, custom, flag, integer, type Setting, type SettingsOf } from '../../base/setting-types.ts';
import type { AllocatorMaker } from '../datapath/allocator.ts';
import { HeldConnections } from '../datapath/held-connections.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import type { Network } from '../network.ts';
import type { Routing } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import { mostPorts } from '../topology/topology.ts';
import { chargePredictors, costOf, synthesisOf } from './prediction/cost.ts';
import type { PredictorDesign, PredictorSettings } from './prediction/predictor.ts';
import { type BankPlan, PredictorBank } from './prediction/predictor-bank.ts';
import { adaptive } from './prediction/predictors/adaptive.ts';
import { BUILT_IN_PREDICTORS, FIRST_ADDED } from './prediction/predictors.ts';
import { Reservations } from './prediction/reservations.ts';
import { PREDICTION_COUNTERS, Scoreboard, summarise } from './prediction/scoreboard.ts';
import { FIVE_STAGES, type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import {
  bufferFlits,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcDepthOf,
  vcs,
  waitForTailCredit,
} from './router.ts';

const MOST_FCM_COUNTERS = 2 ** 25;

export interface PredictionValues extends VcValues, PredictorSettings {
  waitForTailCredit: boolean;
  stages: number;
  predictor: string;
  customPorts: number[][];
  countInputs: boolean;
}

function candidatesSetting(names: readonly string[]): Setting<string[]> {
  const others = names.filter((name) => name !== adaptive.name);
  const info = {
    help: 'The predictors among which adaptive chooses. It starts with the first.',
    accepts: `a list such as ss+lp, of different ones of ${others.join(', ')}`,
  };
  const schema = z
    .array(z.literal(others))
    .min(1)
    .refine((given) => new Set(given).size === given.length);
  return custom(schema, ['ss', 'lp', 'fcm'], info, (text) => text.toLowerCase().split(/\s*[+,;\s]\s*/));
}

function settingsFor(names: readonly string[]): SettingsOf<PredictionValues> {
  // The adaptive predictor runs others, and those of plug-ins can read every setting.
  const mayUseAll = [adaptive.name, ...names.slice(BUILT_IN_PREDICTORS.length)];
  const uses = (name: string): Condition[] => [
    isOneOf('router.predictor', ...new Set([name, ...mayUseAll])),
    { phrase: `a program chooses ${name}`, holds: () => false },
  ];
  return {
    vcs,
    bufferFlits,
    waitForTailCredit,
    stages: integer(3, { min: 1, max: 4, unit: 'cycles' }, 'What a head takes in a router when it is not predicted.'),
    predictor: choice('lp', names, 'How an input guesses, until a program chooses otherwise.'),
    customPorts: onlyIf(
      uses('custom'),
      list(wholeNumbers(3, 3), {
        help: 'What custom guesses. "plan predictors" writes it from a profile.',
        accepts: 'a router, an input and an output, such as 5-1-0',
      }),
    ),
    fcmOrder: onlyIf(uses('fcm'), integer(0, { min: 0, max: 3, unit: 'outputs' }, 'The context of fcm.')),
    fcmBits: onlyIf(uses('fcm'), integer(4, { min: 1, max: 15, unit: 'bits' }, 'Width of the counters of fcm.')),
    fcmShift: onlyIf(
      uses('fcm'),
      integer(1, { min: 1, max: 16, unit: 'bits' }, 'What they all lose when one overflows: 1 halves them.'),
    ),
    spmHistory: onlyIf(uses('spm'), integer(64, { min: 2, max: 255, unit: 'outputs' }, 'What spm remembers.')),
    spmSuffix: onlyIf(
      uses('spm'),
      integer(8, { min: 1, max: 255, unit: 'outputs' }, 'The longest match that spm looks for.'),
    ),
    candidates: onlyIf(uses('adaptive'), candidatesSetting(names)),
    roundPackets: onlyIf(
      uses('adaptive'),
      integer(64, { min: 1, max: 1e6, unit: 'packets' }, 'How often adaptive chooses at an input.'),
    ),
    countInputs: flag(false, "Add each input's counters and the use of its outputs to the results."),
  };
}

function requireFit({ customPorts, fcmOrder }: PredictionValues, topology: Topology): void {
  const { routers } = topology;
  for (const [index, [router, ...ports]] of customPorts.entries()) {
    const count = routers[router]?.ports;
    if (count !== undefined && Math.max(...ports) < count) continue;
    const range =
      count === undefined ? `the router from 0 to ${routers.length - 1}` : `its ports from 0 to ${count - 1}`;
    const message = `router.customPorts cannot hold ${[router, ...ports].join('-')}: make ${range}.`;
    throw new ItemError('router.customPorts', index, message);
  }
  const counters = routers.length * mostPorts(topology) ** (fcmOrder + 2);
  if (counters > MOST_FCM_COUNTERS) {
    throw new InputError(
      `fcm would have ${counters} counters, and ${MOST_FCM_COUNTERS} is the most: lower router.fcmOrder.`,
    );
  }
}

/** The switch's allocator, with the inputs' reservations beneath it. */
function withReservations(values: PredictionValues, bank: BankPlan): AllocatorMaker {
  return (shape, state) => {
    const { fabric } = shape;
    const allocator = FIVE_STAGES.switch.allocator(shape, state.scope('arbiters'));
    const rules = { crossesAtOnce: values.stages === 1, beforeAllocation: (): void => reservations.step() };
    const connections = new HeldConnections(fabric, state, allocator, rules);
    const scores = new Scoreboard(fabric);
    const reservations: Reservations = new Reservations(fabric, connections, new PredictorBank(fabric, bank), scores);
    if (values.countInputs) fabric.details.set('predictionInputs', () => scores.byInput());
    return connections;
  };
}

/** A flit leaves its buffer as it crosses the switch, and then has only the link ahead of it. */
function recipeOf(values: PredictionValues, radix: number, bank: BankPlan): InputBufferedRecipe {
  const hasVcStage = values.stages === 4;
  return {
    ...FIVE_STAGES,
    vcs: values.vcs,
    bufferFlits: vcDepthOf(values, radix),
    waitForTailCredit: values.waitForTailCredit,
    routeCycles: values.stages > 2 ? 1 : 0,
    headsBid: !hasVcStage,
    vcPolicy: hasVcStage ? FIVE_STAGES.vcPolicy : vcWithSwitch,
    switch: { ...FIVE_STAGES.switch, allocator: withReservations(values, bank) },
    flightCycles: 2,
  };
}

/** The prediction router with more predictors, which programs know by the numbers from 128 up. */
export function predictionWith(added: readonly PredictorDesign[]): RouterDesign<PredictionValues> {
  const designs = new Map([...BUILT_IN_PREDICTORS.entries()]);
  for (const [index, design] of added.entries()) designs.set(FIRST_ADDED + index, design);
  const catalog = new Catalog('predictor', [...designs.values()]);
  return {
    name: 'prediction',
    summary: "Guesses each packet's output ahead of time: 2 cycles a hop if it is right, else 4",
    settings: settingsFor(catalog.names),
    localSettings: ['predictor'],
    counters: { ...SWITCH_COUNTERS, ...PREDICTION_COUNTERS },
    plan(values, topology, { byRouter }): RouterPlan<PredictionValues> {
      requireFit(values, topology);
      const nameAt = (router: number): string => byRouter.at(router).predictor;
      const bank = { designs, settings: values, customPorts: values.customPorts, nameAt };
      const selected = byRouter.variants.map(({ predictor }) => predictor);
      const used = selected.flatMap((name) => (name === adaptive.name ? values.candidates : [name]));
      const synthesis = synthesisOf(used, values.vcs);
      const plan = planInputBuffered(recipeOf(values, topology.radix, bank));
      return {
        ...plan,
        cost: costOf(synthesis),
        summarise,
        build(site): Network {
          chargePredictors(site, synthesis);
          return plan.build(site);
        },
        admit(routing: Routing): void {
          for (const name of new Set([...selected, ...values.candidates])) {
            const need = catalog.get(name).unmetNeed?.(topology.terminals.length, routing);
            if (need !== undefined)
              throw new InputError(`the predictor ${name} needs ${need}. Use lp, or a smaller chip.`);
          }
        },
      };
    },
  };
}

export const prediction: RouterDesign<PredictionValues> = predictionWith([]);
