// Hirata, Matsutani, Koibuchi and Amano, "A Study of Low-power Variable-pipeline Router Using Pipeline-stage
// Integration". A router takes 1, 2 or 3 cycles a hop, link included, and can change that in mid-run. A shallow pipeline
// does more in a cycle; a deep one reaches a faster clock, or the same clock on a lower supply.
import { isNot, onlyIf } from '../../base/conditions.ts';
import { InputError } from '../../base/errors.ts';
import { integer, real, type SettingsOf } from '../../base/setting-types.ts';
import { counted, listed, percent } from '../../base/text.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Site } from '../kernel/site.ts';
import type { Network } from '../network.ts';
import type { ByRouter } from '../overrides.ts';
import { FIVE_STAGES, type InputBufferedRecipe, planInputBuffered } from './recipe.ts';
import {
  type Automatic,
  automatic,
  bufferFlits,
  type RouterCost,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcDepthOf,
  vcs,
  waitForTailCredit,
} from './router.ts';
import { GOVERNOR_COUNTERS, Governor } from './variable-pipeline/governor.ts';
import { Pipelines } from './variable-pipeline/pipelines.ts';
import {
  DEEPEST_MODE,
  FULL_MILLIVOLTS,
  fastestMHz,
  LEAST_MILLIVOLTS,
  leastMillivolts,
  REFERENCE_MODE,
  timingProblem,
} from './variable-pipeline/power-model.ts';
import { Supply } from './variable-pipeline/supply.ts';

interface VariableValues extends VcValues {
  waitForTailCredit: boolean;
  mode: number;
  retryGap: number;
  millivolts: Automatic;
  transitionNs: number;
  fullMilliwatts: number;
}

/** What `details.pipeline` holds. */
interface PipelineDetails {
  /** As the run ends. */
  readonly mhz: number;
  readonly millivolts: number;
  /** By mode from 1. */
  readonly routersInMode: readonly number[];
  /** The mean over the run, as a share of what mode 3 draws at its fastest. */
  readonly relativePower: number;
}

const settings: SettingsOf<VariableValues> = {
  vcs,
  bufferFlits,
  waitForTailCredit,
  mode: integer(
    DEEPEST_MODE,
    { min: 1, max: REFERENCE_MODE, unit: 'cycles' },
    'The depth of the pipeline at the start. 4 is a fixed router, to compare with.',
  ),
  retryGap: onlyIf(
    isNot('router.mode', REFERENCE_MODE),
    integer(1, { min: 0, max: 64, unit: 'cycles' }, 'What a head sits out after its allocation has failed.'),
  ),
  millivolts: automatic(
    LEAST_MILLIVOLTS,
    FULL_MILLIVOLTS,
    'mV',
    'The supply at the start. With auto, it is the least that meets clock.nocMHz.',
  ),
  transitionNs: integer(0, { min: 0, max: 1e6, unit: 'ns' }, 'What a change of the supply takes.'),
  fullMilliwatts: real(
    0,
    { min: 0, max: 1e6, unit: 'mW' },
    "What a router draws in mode 3 at its fastest. If given, it replaces the energy table's figure for routers.",
  ),
};

function shallowestOf({ variants }: ByRouter<VariableValues>, modes: readonly number[]): number {
  if (new Set(variants.map(({ mode }) => mode === REFERENCE_MODE)).size > 1) {
    throw new InputError(`mode ${REFERENCE_MODE} is another router, so overrides cannot mix it in. Use modes 1 to 3.`);
  }
  return modes.reduce((least, mode) => Math.min(least, mode));
}

/** The clock is the fastest that the supply allows, and the supply the least that the clock needs, unless given. */
function startOf(mode: number, givenMHz: number | undefined, supply: Automatic): { mhz: number; millivolts: number } {
  const mhz = givenMHz ?? Math.floor(fastestMHz(mode, supply === 'auto' ? FULL_MILLIVOLTS : supply));
  const millivolts = supply === 'auto' ? (leastMillivolts(mode, mhz) ?? FULL_MILLIVOLTS) : supply;
  const problem = timingProblem(mode, mhz, millivolts);
  if (problem === undefined) return { mhz, millivolts };
  throw new InputError(`${problem}. These are clock.nocMHz, router.millivolts and router.mode.`);
}

function costOf(mode: number): RouterCost {
  return {
    source: 'Hirata and others, "A Study of Low-power Variable-pipeline Router Using Pipeline-stage Integration"',
    process: '65 nm',
    area: mode === REFERENCE_MODE ? undefined : { value: 1.058, unit: 'times the 3-cycle router' },
    clock: { value: fastestMHz(mode, FULL_MILLIVOLTS), unit: 'MHz' },
    caveat: 'That is with 4 VCs of 5 flits of 64 bits, at 1.2 V.',
  };
}

/** The parts whose timing follows each router's mode. */
function partsOf(pipelines: Pipelines, { mode, retryGap }: VariableValues): Partial<InputBufferedRecipe> {
  const isSpeculative = mode !== REFERENCE_MODE;
  return {
    routeCycles: 0,
    routeWait: () => pipelines.routeWait,
    headsBid: isSpeculative,
    vcPolicy: isSpeculative ? pipelines.retryingAfter(retryGap, vcWithSwitch) : FIVE_STAGES.vcPolicy,
    switch: {
      ...FIVE_STAGES.switch,
      allocator: pipelines.holdingBack(FIVE_STAGES.switch.allocator),
      traversalWait: () => pipelines.traversalWait,
    },
    flightCycles: 2,
  };
}

function detailsOf({ clock }: Site, { mode }: Pipelines, supply: Supply, cycle: number): PipelineDetails {
  const routersInMode = Array<number>(REFERENCE_MODE).fill(0);
  for (const each of mode) routersInMode[each - 1]++;
  return { mhz: clock.mhz, millivolts: supply.from, routersInMode, relativePower: supply.meanPower(cycle) };
}

const summarise: RouterPlan['summarise'] = ({ modeChanges, clockChanges, supplyChanges }, details) => {
  const { mhz, millivolts, routersInMode, relativePower } = details.pipeline as PipelineDetails;
  const modes = routersInMode.flatMap((routers, index) => (routers === 0 ? [] : [String(index + 1)]));
  const point = `${modes.length > 1 ? 'modes' : 'mode'} ${listed(modes)} at ${mhz} MHz on ${millivolts} mV`;
  const changes = `${counted(clockChanges, 'change')} of clock, ${supplyChanges} of supply and ${modeChanges} of a mode`;
  return [
    ['pipeline', modeChanges + clockChanges + supplyChanges === 0 ? point : `${point} in the end, after ${changes}`],
    ['router power', `${percent(relativePower)} of that in mode ${DEEPEST_MODE} at its fastest`],
  ];
};

export const variablePipeline: RouterDesign<VariableValues> = {
  name: 'variable-pipeline',
  summary: 'Changes between 1, 2 and 3 cycles a hop in mid-run, with a clock and a supply voltage of its own',
  settings,
  localSettings: ['mode'],
  counters: {
    ...SWITCH_COUNTERS,
    failedAllocations: 'Times that a head lacked its VC or the switch, and withdrew',
    ...GOVERNOR_COUNTERS,
  },
  plan(values, { radix, routers }, { byRouter, clockMHz }): RouterPlan<VariableValues> {
    const modes = routers.map((_, router) => byRouter.at(router).mode);
    const mode = shallowestOf(byRouter, modes);
    const { mhz, millivolts } = startOf(mode, clockMHz, values.millivolts);
    const depth = vcDepthOf(values, radix);
    const storage = {
      ...FIVE_STAGES,
      vcs: values.vcs,
      bufferFlits: depth,
      waitForTailCredit: values.waitForTailCredit,
    };
    return {
      ...planInputBuffered(storage),
      // Its parts are made with each network.
      recipe: undefined,
      powerDomains: ['port', 'vc', 'slot'],
      resolved: { bufferFlits: depth, millivolts },
      clockMHz: mhz,
      cost: costOf(mode),
      summarise,
      build(site): Network {
        const pipelines = new Pipelines(site, (router) => modes[router]);
        const supply = new Supply(site, { ...values, millivolts });
        const govern = (fabric: Fabric): Governor => new Governor(fabric, pipelines, supply);
        site.details.set('pipeline', (cycle) => detailsOf(site, pipelines, supply, cycle));
        const plan = planInputBuffered({ ...storage, ...partsOf(pipelines, values) });
        return plan.build({ ...site, attachments: [govern, ...site.attachments] });
      },
    };
  },
};
