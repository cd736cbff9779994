// From the emulator's settings to the RTL mesh of the same design.
import { InputError, quote } from '../../base/errors.ts';
import { flattenSettings, type GivenSettings, SettingsReader } from '../../base/settings.ts';
import { grouped } from '../../base/text.ts';
import { layerSettings } from '../../machine/presets.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import { builtInNetworkDesigns } from '../../noc/designs.ts';
import { planNetwork } from '../../noc/plan.ts';
import type { MeshLayout } from '../../rtl/designs/router/mesh.ts';
import { PORTS, type RouterParameters, THESIS_ROUTER } from '../../rtl/designs/router/parameters.ts';
import { indexBits } from '../../rtl/index.ts';
import { planBuiltIn } from '../traffic-runs.ts';

const MOST_ROUTERS = 1024;
/** In flits per node per cycle. */
export const THESIS_LOAD = 0.2;

/** The router of chapter 3 of the thesis. With no cycle for the crossbar alone, a hop takes RC, VA, SA and ST. */
const THESIS_SETTINGS: GivenSettings = {
  'router.name': 'ibr5',
  'router.vcs': THESIS_ROUTER.vcs,
  'router.bufferFlits': THESIS_ROUTER.bufferFlits,
  'router.traversalCycles': 0,
  'routing.name': 'xy-fixed-vc',
};

/** The settings of which the RTL has only some values. */
const CHOICES: Readonly<Record<string, readonly unknown[]>> = {
  'topology.name': ['mesh'],
  'routing.name': ['xy', 'xy-fixed-vc'],
  'router.name': ['ibr5', 'ibr4', 'ibr3'],
  'router.routeCycles': [0, 1],
  'router.traversalCycles': [0, 1],
};
/** Those of which it has all. Any other setting of the network must have its default. */
const FREE = [
  'size',
  'topology.memory',
  'link.flitBits',
  'router.vcs',
  'router.bufferFlits',
  'router.waitForTailCredit',
  'router.speculative',
];
const SHAPING = /^(topology|routing|router|link|power|overrides)\b/;

export interface RtlNetwork {
  readonly layout: MeshLayout;
  readonly parameters: RouterParameters;
}

function noSuchRtl(key: string, value: unknown, remedy: string): InputError {
  return new InputError(`the RTL router does not have ${key}=${quote(value)}. ${remedy}.`);
}

function requireChoices(settings: GivenSettings): void {
  for (const [key, values] of Object.entries(CHOICES)) {
    const value = settings[key];
    if (value === undefined || values.some((each) => String(each) === String(value).trim().toLowerCase())) continue;
    throw noSuchRtl(key, value, `Choose from: ${values.join(', ')}`);
  }
}

/** The thesis's router lies beneath settings that name no other. */
export function withThesisRouter(given: GivenSettings): GivenSettings {
  requireChoices(given);
  return 'router.name' in given ? given : layerSettings([THESIS_SETTINGS, given]);
}

/** Synthetic traffic on the thesis's router, unless the settings name another. */
export function syntheticPlan(given: GivenSettings): TrafficPlan {
  return planBuiltIn(withThesisRouter(given));
}

function requireDefaults(config: GivenSettings, controllers: number): void {
  const plain = new SettingsReader(
    Object.fromEntries([...Object.keys(CHOICES), ...FREE].map((key) => [key, config[key]])),
  );
  planNetwork(plain, builtInNetworkDesigns, { minNodes: undefined, controllers });
  const defaults = flattenSettings(plain.finish());
  for (const [key, value] of Object.entries(config)) {
    if (!SHAPING.test(key) || JSON.stringify(value) === JSON.stringify(defaults[key])) continue;
    throw noSuchRtl(key, value, 'Leave that setting out');
  }
}

/** Throws an `InputError` if the plan's network is not one that the RTL describes. */
export function rtlNetworkOf({ config: tree, setup: { network, terminals } }: TrafficPlan): RtlNetwork {
  const config = flattenSettings(tree);
  requireChoices(config);
  requireDefaults(config, terminals - network.nodes);
  const { topology } = network;
  const [width, height, ...more] = topology.grid?.shape ?? [];
  if (more.length > 0 || width * height > MOST_ROUTERS) {
    throw noSuchRtl('size', config.size, `Give two sides, with at most ${grouped(MOST_ROUTERS)} routers in all`);
  }
  if (topology.routers.some(({ ports }) => ports > PORTS)) {
    throw new InputError(
      `the RTL router has ${PORTS} ports, and these memory controllers need more. Use fewer of them.`,
    );
  }
  const parameters: RouterParameters = {
    vcs: network.vcs,
    bufferFlits: Number(config['router.bufferFlits']),
    dataBits: network.flitBits,
    placeBits: Math.max(THESIS_ROUTER.placeBits, indexBits(Math.max(width, height))),
    keepsVc: config['routing.name'] === 'xy-fixed-vc',
    waitForTailCredit: config['router.waitForTailCredit'] === true,
    routesAhead: config['router.routeCycles'] === 0,
    speculative: config['router.speculative'] === true,
    linkStage: config['router.traversalCycles'] === 1,
  };
  return { layout: { width, height, terminals: topology.terminals }, parameters };
}
