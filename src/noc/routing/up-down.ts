// The up*/down* routing of Schroeder and others, "Autonet: A High-Speed, Self-Configuring Local Area Network Using
// Point-to-Point Links". It works on any connected graph with one VC.
import { InputError } from '../../base/errors.ts';
import { integer, type Setting } from '../../base/setting-types.ts';
import { Id } from '../kernel/flit.ts';
import { distancesFrom, neighboursOf, type Topology } from '../topology/topology.ts';
import { LegalRoutes, type RouteRule } from './paths/legal-routes.ts';
import { type PathValues, pathSettings, routeLegally } from './paths/path-routing.ts';
import { needsForwarding, type Routing, type RoutingDesign } from './routing.ts';

export const rootSetting: Setting<number> = integer(
  0,
  { min: 0, max: 1e6 },
  'The router at the root of the tree that says which way is up.',
);

/** `isUp` is by link. */
export function neverUpAfterDown(isUp: readonly boolean[]): RouteRule {
  return {
    phases: 1,
    vcClasses: 1,
    after: (phase, previous, next) => (previous !== Id.None && !isUp[previous] && isUp[next] ? Id.None : phase),
    vcClassOf: () => 0,
  };
}

/** Up is towards the root, or between equally deep routers towards the lower number. */
export function upDownRule(topology: Topology, root: number): RouteRule {
  const { routers, links } = topology;
  if (root >= routers.length) {
    throw new InputError(`routing.root cannot be ${root}: make it a router from 0 to ${routers.length - 1}.`);
  }
  const depth = distancesFrom(neighboursOf(topology), root);
  return neverUpAfterDown(links.map(({ from, to }) => (depth[to] - depth[from] || to - from) < 0));
}

export const upDown: RoutingDesign<PathValues & { root: number }> = {
  name: 'up-down',
  summary: 'up*/down*: on any graph, the shortest routes that never climb a spanning tree after descending it',
  settings: { root: rootSetting, ...pathSettings('adaptive') },
  unmetNeed: needsForwarding,
  safeVcs: (): number => 1,
  build: (topology, vcs, values): Routing =>
    routeLegally(new LegalRoutes(topology, upDownRule(topology, values.root)), vcs, values),
};
