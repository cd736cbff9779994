// Turns the `power` settings into parts for a network, or refuses them with the reason.
import type { Catalog } from '../../base/design.ts';
import { InputError } from '../../base/errors.ts';
import { choice, flag, type SettingsOf } from '../../base/setting-types.ts';
import { SettingsReader, UnknownSetting } from '../../base/settings.ts';
import { listed } from '../../base/text.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Site } from '../kernel/site.ts';
import type { Wiring } from '../kernel/wiring.ts';
import { type ByRouter, overridesOf, readByRouter } from '../overrides.ts';
import type { DomainKind, RouterPlan } from '../router/router.ts';
import { type Combination, isUneven } from '../safety.ts';
import { pinnedClasses } from './classes.ts';
import { DEMAND_COUNTERS, Demand } from './demand.ts';
import { DOMAIN_COUNTERS, PowerDomains } from './domains.ts';
import { bufferGateSettings, type GateValues, type GatingDesign } from './gating.ts';
import { type Layout, layOut, type ZoneRules } from './layout.ts';
import { chargeGating, type PowerFigures, powerFigures, powerInspector, summaryRows } from './report.ts';

const MOST_SLOTS = 2 ** 22;

type Values = GateValues & { gating: string };

export interface PowerPlan extends Pick<Site, 'attachments' | 'classMap'>, Pick<RouterPlan, 'summarise'> {
  /** Such as "naive gating", or undefined if there is none. */
  readonly description: string | undefined;
  readonly counters: DeclaredCounters;
}

function refuseOthersKeys(settings: SettingsReader, catalog: Catalog<GatingDesign>): void {
  for (const key of settings.unread()) {
    const hasKey = ({ settings: own }: GatingDesign): boolean =>
      Object.keys(own).some((name) => `power.${name}`.toLowerCase() === key.toLowerCase());
    const owners = catalog.entries.filter(hasKey).map(({ name }) => name);
    if (owners.length === 0) continue;
    throw new UnknownSetting(
      key,
      `${key} is for another scheme. Leave it out, or make power.gating one of: ${owners.join(', ')}.`,
    );
  }
}

/** Every scheme that is named for some router, and their settings together, by router. */
function readSchemes(
  settings: SettingsReader,
  catalog: Catalog<GatingDesign>,
  wiring: Wiring,
): { schemes: GatingDesign[]; byRouter: ByRouter<Values> } {
  const usual = settings.choose('power.gating', catalog, 'none');
  const others = overridesOf(settings, 'power').map(({ set }) =>
    new SettingsReader(set).choose('power.gating', catalog, usual.name),
  );
  const schemes = [...new Set([usual, ...others])];
  const declared: SettingsOf<Values> = Object.assign({}, ...schemes.map((scheme) => scheme.settings));
  const values = { ...settings.section('power', declared), gating: usual.name };
  refuseOthersKeys(settings, catalog);
  const local = Object.entries(declared).filter(([name]) => name in bufferGateSettings);
  const gating = choice(usual.name, catalog.names, '');
  const byRouter = readByRouter(settings, wiring.topology, 'power', values, { gating, ...Object.fromEntries(local) });
  return { schemes, byRouter };
}

function requireGateable(kinds: readonly DomainKind[], { router, routerDesign }: Combination, wiring: Wiring): void {
  const isPlain = router.recipe !== undefined && router.storedFlits === undefined;
  const possible = router.powerDomains ?? (isPlain ? ['port', 'vc', 'slot'] : []);
  if (kinds.some((kind) => !possible.includes(kind))) {
    const cause = possible.includes('port')
      ? 'only a whole input could be switched off. Use power.domain=port with a scheme that has it'
      : 'no input has a buffer of its own that could be switched off. Use power.gating=none';
    throw new InputError(`in the router ${routerDesign.name}, ${cause}, or --router ibr3.`);
  }
  const slots = wiring.routerPorts * wiring.vcs * router.bufferFlits;
  if (kinds.includes('slot') && slots > MOST_SLOTS) {
    const remedy = 'lower router.bufferFlits, router.vcs or the size';
    throw new InputError(`there would be ${slots} slots to gate, and ${MOST_SLOTS} is the most: ${remedy}.`);
  }
}

/** Whether classes are pinned to VCs, which gating each VC needs. */
function readPinning(settings: SettingsReader, gatesVcs: boolean, combination: Combination): boolean {
  const { router, routerDesign } = combination;
  const help = 'Whether each class of messages keeps to one VC. By default, only if VCs are gated one by one.';
  const isPinned = settings.read('classes.pinned', flag(gatesVcs, help));
  const remedy = gatesVcs ? 'power.domain=port' : 'classes.pinned=false';
  if (gatesVcs && !isPinned) {
    throw new InputError(
      `power.domain=vc must know a packet's VC before it is allocated. Use classes.pinned=true, or ${remedy}.`,
    );
  }
  if (isPinned && (router.queues !== undefined || router.recipe?.queueMap !== undefined)) {
    throw new InputError(
      `${routerDesign.name} picks a packet's queue itself, so classes cannot be pinned to VCs. Use ${remedy}, or --router ibr3.`,
    );
  }
  if (isPinned && router.bufferFlits === 0) {
    throw new InputError(`${routerDesign.name} has no VCs to pin classes to. Use ${remedy}, or --router ibr3.`);
  }
  if (isPinned && isUneven(combination)) {
    throw new InputError(
      `classes cannot be pinned to VCs if some routers have fewer. Use ${remedy}, or one router.vcs.`,
    );
  }
  return isPinned;
}

/** The rules at each router, as one object for all that have the same settings and buffers. */
function zoneRules(
  kinds: ReadonlyMap<Values, DomainKind>,
  byRouter: ByRouter<Values>,
  { storedFlits, bufferFlits, buffersAt }: RouterPlan,
  { vcs, routerPorts }: Wiring,
): (router: number) => ZoneRules | undefined {
  // VCs that share the storage of their port are each charged an equal part of it.
  const usual = { vcs, bufferFlits: storedFlits === undefined ? bufferFlits : storedFlits / routerPorts / vcs };
  const known = new Map<string, ZoneRules>();
  return (router) => {
    const values = byRouter.at(router);
    const kind = kinds.get(values);
    if (kind === undefined) return undefined;
    const sizes = buffersAt?.(router) ?? usual;
    const key = `${byRouter.variants.indexOf(values)} ${sizes.vcs} ${sizes.bufferFlits}`;
    if (!known.has(key)) known.set(key, { ...values, kind, vcs: sizes.vcs, bufferFlits: sizes.bufferFlits });
    return known.get(key);
  };
}

function buildDomains(fabric: Fabric, layout: Layout, { router }: Combination): PowerDomains {
  // A flit that takes a shortcut may come sooner than others, though never in the cycle in which it is sent.
  const isEarly = (port: number): boolean =>
    router.recipe?.shortcut !== undefined && !fabric.wiring.isTerminal(fabric.wiring.sender[port]);
  const domains = new PowerDomains(fabric, layout, (port) => (isEarly(port) ? 1 : fabric.links.flightCycles[port]));
  chargeGating(fabric.energy, domains);
  fabric.details.set('power', (cycle) => powerFigures(domains, cycle));
  fabric.power.domains = domains;
  fabric.power.inspector = powerInspector(fabric, domains);
  return domains;
}

/** `wiring` has the router's channels, where the combination's has the routing's VCs. */
export function planPower(
  settings: SettingsReader,
  catalog: Catalog<GatingDesign>,
  combination: Combination,
  wiring: Wiring,
): PowerPlan {
  const { schemes, byRouter } = readSchemes(settings, catalog, wiring);
  const kindOf = new Map<Values, DomainKind>();
  for (const values of byRouter.variants) {
    const kind = catalog.get(values.gating).domain(values);
    if (kind !== undefined) kindOf.set(values, kind);
  }
  const kinds = [...kindOf.values()];
  requireGateable(kinds, combination, wiring);
  const classMap = readPinning(settings, kinds.includes('vc'), combination) ? pinnedClasses : undefined;
  const gating = schemes.filter(({ name }) => [...kindOf.keys()].some((each) => each.gating === name));
  if (gating.length === 0) return { description: undefined, counters: {}, classMap, attachments: [] };

  const builders = gating.map((scheme) => scheme.plan(byRouter.usual, combination));
  const attach = (fabric: Fabric): void => {
    const layout = layOut(wiring, zoneRules(kindOf, byRouter, combination.router, wiring));
    for (const zone of layout.zones) if (fabric.wakesAtOnce && zone.kind !== 'slot') zone.wakeupCycles = 0;
    const domains = buildDomains(fabric, layout, combination);
    const demand = new Demand(fabric, domains);
    for (const [index, { name }] of gating.entries()) {
      const own = Uint8Array.from(layout.firstDomain, (domain) =>
        Number(domain !== Id.None && domains.zoneOf(domain).gating === name),
      );
      if (!own.includes(1)) continue;
      const state = fabric.state.scope(name);
      builders[index]({ ...fabric, state, domains, demand, governs: (channel) => own[channel] === 1 });
    }
    fabric.events.on('cycleBegins', domains.settle);
  };
  return {
    description: `${listed(gating.map(({ name }) => name))} gating`,
    counters: Object.assign({}, DOMAIN_COUNTERS, DEMAND_COUNTERS, ...gating.map(({ counters }) => counters)),
    classMap,
    attachments: [attach],
    summarise: (counters, details) => summaryRows(counters, details.power as PowerFigures),
  };
}
