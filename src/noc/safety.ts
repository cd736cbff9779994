// Decides before a run whether a combination of designs can deadlock, and what to suggest if it can.
import type { Catalog } from '../base/design.ts';
import type { Wiring } from './kernel/wiring.ts';
import type { RouterDesign, RouterPlan } from './router/router.ts';
import { checkDependencies, type Dependencies } from './routing/dependencies.ts';
import type { Routing, RoutingDesign } from './routing/routing.ts';

/** Positions of a packet that the check follows: a moment's worth to explain a refusal, and seconds' worth to prove a routing. */
const BUDGET_TO_EXPLAIN = 200_000;
const BUDGET_TO_PROVE = 10_000_000;

export interface Combination {
  /** Such as "8x8 torus". */
  readonly place: string;
  readonly wiring: Wiring;
  readonly routingDesign: RoutingDesign;
  readonly routing: Routing;
  readonly routerDesign: RouterDesign;
  readonly router: RouterPlan;
}

/** Whether some routers have fewer VCs than others. */
export function isUneven({ wiring, router }: Pick<Combination, 'wiring' | 'router'>): boolean {
  const { buffersAt, vcs } = router;
  return buffersAt !== undefined && wiring.topology.routers.some((_, each) => buffersAt(each).vcs < vcs);
}

function isKnownSafe(design: RoutingDesign, combination: Combination): boolean {
  const { wiring, router } = combination;
  const safeVcs = design.safeVcs?.(wiring.topology) ?? Number.POSITIVE_INFINITY;
  return (
    router.vcs >= safeVcs && (safeVcs === 1 || !isUneven(combination)) && (router.onePacketPerVc || !design.usesEscapes)
  );
}

export function dependenciesOf(
  { wiring, routing, routingDesign, router }: Combination,
  budget: number = BUDGET_TO_PROVE,
): Dependencies {
  return checkDependencies(wiring, routing, router.onePacketPerVc && routingDesign.usesEscapes === true, budget);
}

function shortfall(combination: Combination): { cause: string; remedies: string[] } {
  const { wiring, routingDesign, routerDesign, router } = combination;
  const safeVcs = routingDesign.safeVcs?.(wiring.topology);
  const isSettable = 'vcs' in routerDesign.settings;
  if (safeVcs === undefined) return { cause: '', remedies: [] };
  if (isUneven(combination) && router.vcs >= safeVcs) {
    return {
      cause: `, because its ${safeVcs} classes of VCs meet at the routers that have fewer`,
      remedies: ['more VCs there'],
    };
  }
  if (router.vcs >= safeVcs) {
    const remedy = 'waitForTailCredit' in routerDesign.settings ? 'router.waitForTailCredit=true' : '--router ibr3';
    return { cause: ', because its escape VCs must hold one packet at a time', remedies: [remedy] };
  }
  const cause = `, because it needs ${safeVcs} VCs and ${routerDesign.name} has ${router.vcs}`;
  return { cause, remedies: [isSettable ? `router.vcs=${safeVcs}` : '--router ibr3'] };
}

/** One line that says why the combination may deadlock and what would not, or undefined if it cannot. */
export function deadlockRisk(combination: Combination, routings: Catalog<RoutingDesign>): string | undefined {
  const { routingDesign, wiring, place } = combination;
  if (combination.routing.provedSafe || isKnownSafe(routingDesign, combination)) return undefined;
  const isUnknown = routingDesign.safeVcs?.(wiring.topology) === undefined || isUneven(combination);
  const found = dependenciesOf(combination, isUnknown ? BUDGET_TO_PROVE : BUDGET_TO_EXPLAIN);
  if (found.verdict === 'acyclic') return undefined;
  const { cause, remedies } = shortfall(combination);
  const safeRouting = routings.entries.find(
    (other) => other.unmetNeed(wiring.topology) === undefined && isKnownSafe(other, combination),
  );
  if (safeRouting !== undefined) remedies.push(`--routing ${safeRouting.name}`);
  const risk =
    found.verdict === 'cyclic' || cause !== '' ? 'can deadlock' : 'has too many routes to check for deadlock';
  const advice = `Use ${[...remedies, '--allow-deadlock to run it anyway'].join(', or ')}.`;
  const example = found.verdict === 'cyclic' ? ` There can be ${found.circle}.` : '';
  return `${routingDesign.name} routing on this ${place} ${risk}${cause}. ${advice}${example}`;
}
