// Checks one point's settings without running it, and leaves out those that its designs lack.
import { InputError } from '../../base/errors.ts';
import { flattenSettings, type GivenSettings, UnknownSetting } from '../../base/settings.ts';
import { planMachine } from '../../machine/settings.ts';
import { TrafficPlan } from '../../machine/traffic/plan.ts';
import type { NetworkPlan } from '../../noc/plan.ts';
import type { RouterCost } from '../../noc/router/router.ts';
import type { Trace } from '../../noc/traffic/trace.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { checkRanks } from '../program-source.ts';
import type { Recipe } from './recipe.ts';

/** What is known of a point before it runs. */
export interface Machine {
  /** Every setting, defaults included, by dotted key. */
  readonly config: GivenSettings;
  /** Such as "8x8 mesh, xy, ibr3". */
  readonly description: string;
  readonly router: string;
  readonly nodes: number;
  /** For the network alone, its nodes. */
  readonly ranks: number;
  readonly seed: number;
  /** Of the clock that the point's cycles count. */
  readonly clockMHz: number;
  readonly storageBits: number;
  readonly cost: RouterCost | undefined;
  readonly idle: NetworkPlan['idle'];
}

export interface Fit {
  /** Without the keys that do not fit. */
  readonly settings: GivenSettings;
  readonly lacking: readonly UnknownSetting[];
  /** Or why the point cannot run. */
  readonly machine: Machine | InputError;
}

/** A trace is read by the run that replays it, and not once more for each point that is checked. */
const UNREAD_TRACE: Trace = { flits: 1, lastCycle: 0, packetOf: () => undefined };

function describe(network: NetworkPlan, config: GivenSettings): Omit<Machine, 'ranks' | 'seed' | 'clockMHz'> {
  const { description, nodes, storageBits, cost, idle } = network;
  return { config, description, router: String(config['router.name']), nodes, storageBits, cost, idle };
}

function trafficMachine(settings: GivenSettings): Machine {
  const plan = new TrafficPlan(settings, knownDesigns(), () => UNREAD_TRACE);
  if (plan.runs !== undefined && plan.runs > 1) {
    throw new InputError('a point has one load or time scale. To try several, vary it, as in --vary load=0.1,0.2.');
  }
  const { network, seed } = plan.setup;
  return { ...describe(network, flattenSettings(plan.config)), ranks: network.nodes, seed, clockMHz: network.clockMHz };
}

function machineOf(settings: GivenSettings, work: Recipe['work']): Machine {
  if (work.kind === 'traffic') return trafficMachine(settings);
  const { network, config, ranks, seed, clock } = planMachine(settings, knownDesigns().network);
  checkRanks(work.executable.name, ranks);
  return { ...describe(network, flattenSettings(config)), ranks, seed, clockMHz: clock.coreMHz };
}

export function fit(given: GivenSettings, work: Recipe['work']): Fit {
  const settings = { ...given };
  const lacking: UnknownSetting[] = [];
  for (;;) {
    try {
      return { settings, lacking, machine: machineOf(settings, work) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof UnknownSetting && Object.hasOwn(settings, error.key))) {
        return { settings, lacking, machine: error };
      }
      lacking.push(error);
      delete settings[error.key];
    }
  }
}

/** A point that was refused for the key's value shows that the key fits it. */
export function takesKey({ settings, machine }: Fit, key: string): boolean {
  return Object.hasOwn(settings, key) && (!(machine instanceof InputError) || machine.message.startsWith(key));
}

/** The error for a key that fits nowhere. It comes from a design that has a similar key, if there is one. */
export function strayError(key: string, fits: readonly Fit[]): UnknownSetting {
  const errors = fits.flatMap(({ lacking }) => lacking.filter((error) => error.key === key));
  return errors.find(({ nearest }) => nearest !== undefined) ?? errors[0];
}
