// The second step of planning a network: its routers, and whether they suit the routing.
import { InputError } from '../base/errors.ts';
import { sumOf } from '../base/numbers.ts';
import { flag, integer, type Setting } from '../base/setting-types.ts';
import type { SettingsReader } from '../base/settings.ts';
import type { NetworkDesigns } from './designs.ts';
import { Wiring } from './kernel/wiring.ts';
import { readByRouter } from './overrides.ts';
import type { TopologyPlan } from './plan-topology.ts';
import type { RouterContext, RouterDesign, RouterPlan } from './router/router.ts';
import { narrowed } from './routing/narrowed.ts';
import { type Combination, deadlockRisk, isUneven } from './safety.ts';
import type { Topology } from './topology/topology.ts';

/** Flits of storage in a whole network, which bounds the host's memory. */
const MOST_FLITS = 2 ** 26;

export interface RoutersPlan {
  readonly combination: Combination;
  /** With every queue of a port, where the combination's has only the routing's VCs. */
  readonly wiring: Wiring;
  readonly flitBits: number;
  readonly storageBits: number;
  readonly clockMHz: number;
}

const flitBitsSetting: Setting<number> = integer(
  32,
  { min: 32, max: 512, unit: 'bits' },
  'Width of a flit, in whole bytes.',
);
const allowDeadlockSetting: Setting<boolean> = flag(false, 'Run a network even though its routes can deadlock.');

export const USUAL_MHZ = 1000;

function clockSetting(fallback: number): Setting<number> {
  return integer(fallback, { min: 1, max: 100_000, unit: 'MHz' }, 'Clock of the network');
}

function readFlitBits(settings: SettingsReader): number {
  const bits = settings.read('link.flitBits', flitBitsSetting);
  if (bits % 8 === 0) return bits;
  throw new InputError(`link.flitBits cannot be ${bits}: make it whole bytes, such as ${8 * Math.round(bits / 8)}.`);
}

function storedFlits(router: RouterPlan, wiring: Wiring): number {
  const buffered = wiring.routerPorts * wiring.vcs * router.bufferFlits;
  const flits = buffered + wiring.topology.routers.length * (router.sharedFlits ?? 0);
  const { buffersAt } = router;
  const uneven = buffersAt && sumOf(wiring.routerOf, (at) => buffersAt(at).vcs * buffersAt(at).bufferFlits);
  if (flits <= MOST_FLITS) return router.storedFlits ?? uneven ?? flits;
  const remedy = 'lower router.bufferFlits, router.vcs or the size';
  throw new InputError(`the routers would hold ${flits} flits in all, and ${MOST_FLITS} is the most: ${remedy}.`);
}

function readRouter(
  settings: SettingsReader,
  design: RouterDesign,
  topology: Topology,
  context: Omit<RouterContext<object>, 'byRouter'>,
): RouterPlan {
  const values = settings.section<object>('router', design.settings);
  const local = Object.entries(design.settings).filter(([name]) => design.localSettings?.includes(name));
  const byRouter = readByRouter(settings, topology, 'router', values, Object.fromEntries(local));
  const router = design.plan(values, topology, { ...context, byRouter });
  for (const [name, value] of Object.entries(router.resolved)) settings.resolve(`router.${name}`, value);
  return router;
}

function requireSuited({ routing, router, routerDesign, wiring, place }: Combination): void {
  if (routing.borrowsOutputs && !router.lendsOutputs) {
    const remedy = `Use --router ${wiring.topology.usual?.router}`;
    throw new InputError(
      `routers of this ${place} use one another's outputs, which ${routerDesign.name} cannot. ${remedy}.`,
    );
  }
  router.admit?.(routing);
}

/** A network that `recovers` from deadlock may have routes that lead to it. */
export function planRouters(
  settings: SettingsReader,
  designs: NetworkDesigns,
  { topology, place, routingDesign, routingWith }: TopologyPlan,
  recovers: boolean,
): RoutersPlan {
  const routerDesign = settings.choose('router.name', designs.routers, topology.usual?.router ?? 'ibr3');
  const flitBits = readFlitBits(settings);
  const allowDeadlock = settings.read('allowDeadlock', allowDeadlockSetting) || recovers;
  const givenMHz = settings.has('clock.nocMHz') ? settings.read('clock.nocMHz', clockSetting(USUAL_MHZ)) : undefined;
  const context = { routing: routingDesign, routingWith, flitBits, clockMHz: givenMHz, allowDeadlock };
  const router = readRouter(settings, routerDesign, topology, context);
  const clockMHz = settings.read('clock.nocMHz', clockSetting(router.clockMHz ?? USUAL_MHZ));
  const wiring = new Wiring(topology, router.queues ?? router.vcs, router.vcs);
  const storageBits = storedFlits(router, wiring) * flitBits;

  const even = routingWith(router.vcs);
  const vcsAt = (each: number): number => (router.buffersAt?.(each) ?? router).vcs;
  const routing = isUneven({ wiring, router }) ? narrowed(even, wiring, vcsAt) : even;
  const routedWiring = wiring.vcs === router.vcs ? wiring : new Wiring(topology, router.vcs);
  const combination = { place, wiring: routedWiring, routingDesign, routing, routerDesign, router };
  const risk = allowDeadlock ? undefined : deadlockRisk(combination, designs.routing);
  if (risk !== undefined) throw new InputError(risk);
  requireSuited(combination);
  return { combination, wiring, flitBits, storageBits, clockMHz };
}
