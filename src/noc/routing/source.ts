// Source routing: each pair of routers has one route, which is listed or else follows from a rule.
import * as z from 'zod';
import { isOneOf, onlyIf } from '../../base/conditions.ts';
import { InputError, quote } from '../../base/errors.ts';
import { ItemError, list } from '../../base/lists.ts';
import { choice } from '../../base/setting-types.ts';
import { bitRange } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import { LegalRoutes, type Route } from './paths/legal-routes.ts';
import { endRouters, linkFinder } from './paths/link-finder.ts';
import { fixedRouting, type Hop, hopsOf } from './paths/path-routing.ts';
import { RULE_NAMES, type RuleName, ruleNamed } from './paths/rules.ts';
import { needsForwarding, type Routing, type RoutingDesign } from './routing.ts';
import { rootSetting } from './up-down.ts';

const KEY = 'routing.routes';
const ROUTE = /^\d+( \d+(:\d+)?)+$/;

interface SourceValues {
  routes: string[];
  rule: RuleName | 'none';
  root: number;
}

/** "0-4-5", "0, 4, 5" and [0, 4, 5] all become "0 4 5". */
function tidyRoute(route: unknown): unknown {
  const text = Array.isArray(route) ? route.join(' ') : route;
  return typeof text === 'string' ? text.trim().replace(/\s*(?:->|[-,;>\s])\s*/g, ' ') : text;
}

/** Reads the listed routes, and refuses any that a packet could not follow. */
class RouteList {
  private readonly hopsOfPair: Map<number, readonly Hop[]> = new Map();
  private readonly linksBetween: (from: number, to: number) => number[];

  constructor(
    private readonly topology: Topology,
    private readonly vcs: number,
    private readonly values: SourceValues,
    private readonly legal: LegalRoutes | undefined,
  ) {
    this.linksBetween = linkFinder(topology);
    for (const index of values.routes.keys()) this.add(index);
  }

  find(from: number, to: number): readonly Hop[] | undefined {
    return from === to ? [] : this.hopsOfPair.get(this.pairOf(from, to));
  }

  private pairOf(from: number, to: number): number {
    return from * this.topology.routers.length + to;
  }

  private add(index: number): void {
    const stops = this.values.routes[index].split(' ');
    const routers = stops.map((stop) => Number.parseInt(stop, 10));
    const steps = routers.slice(1).map((router, hop) => this.linksFor(index, routers[hop], router));
    const again = routers.find((router, hop) => routers.indexOf(router) < hop);
    if (again !== undefined) throw this.refusal(index, `has a loop: it passes router ${again} twice. Cut the loop out`);
    const pair = this.pairOf(routers[0], routers[routers.length - 1]);
    if (this.hopsOfPair.has(pair)) throw this.refusal(index, 'is the second between its two ends. Keep one');
    const hops =
      this.legal === undefined
        ? steps.map(([link], hop) => ({ link, vcs: this.namedVcs(index, stops[hop + 1]) }))
        : hopsOf(this.legal, this.vcs, this.followRule(index, this.legal, steps));
    this.hopsOfPair.set(pair, hops);
  }

  private linksFor(index: number, from: number, to: number): number[] {
    const links = this.linksBetween(from, to);
    if (links.length > 0) return links;
    const last = this.topology.routers.length - 1;
    if (Math.max(from, to) > last) throw this.refusal(index, `names an unknown router. Use routers 0 to ${last}`);
    throw this.refusal(index, `has a gap: no link leads from router ${from} to ${to}. Name every router on the way`);
  }

  private namedVcs(index: number, stop: string): number {
    if (!stop.includes(':')) return bitRange(0, this.vcs);
    const vc = Number(stop.split(':')[1]);
    if (vc >= this.vcs) throw this.refusal(index, `names VC ${vc}. Use VCs below ${this.vcs}, or raise router.vcs`);
    return 1 << vc;
  }

  private followRule(index: number, legal: LegalRoutes, steps: readonly number[][]): Route {
    const { routes, rule } = this.values;
    if (routes[index].includes(':'))
      throw this.refusal(index, `names a VC, which ${rule} decides. Use routing.rule=none`);
    let position = legal.startAt(this.topology.links[steps[0][0]].from);
    return steps.map((links) => {
      const ways = links.map((link) => legal.step(position, link)).filter((next) => next !== Id.None);
      if (ways.length === 0) {
        const turn = `breaks the rule ${rule} at router ${legal.routerOf(position)}`;
        throw this.refusal(index, `${turn}. Change it, or use routing.rule=none`);
      }
      [position] = ways.sort((a, b) => legal.phaseOf(a) - legal.phaseOf(b));
      return position;
    });
  }

  private refusal(index: number, reason: string): ItemError {
    return new ItemError(KEY, index, `the route ${quote(this.values.routes[index])} ${reason}.`);
  }
}

function requireComplete(listed: RouteList, topology: Topology): void {
  const ends = endRouters(topology);
  for (const from of ends) {
    const to = ends.find((end) => listed.find(from, end) === undefined);
    if (to === undefined) continue;
    const remedy = 'Add it, or set routing.rule to up-down or west-first to give the other pairs shortest routes';
    throw new ItemError(KEY, undefined, `the routes have a gap: none leads from router ${from} to ${to}. ${remedy}.`);
  }
}

export const source: RoutingDesign<SourceValues> = {
  name: 'source',
  summary: 'A whole route for each pair of routers, from routing.file or "plan routes"',
  settings: {
    routes: list(
      z.preprocess(tidyRoute, z.string().regex(ROUTE)),
      {
        help: 'The routes. routing.file reads them from a file.',
        accepts: 'routes such as "0 4 5 1", or with a VC for a hop "0 4:0 5:1"',
      },
      /;/,
    ),
    rule: choice(
      'none',
      ['none', ...RULE_NAMES],
      'The rule that every route obeys. It picks the VCs, and gives the pairs that are not listed shortest routes.',
    ),
    root: onlyIf(isOneOf('routing.rule', 'up-down'), rootSetting),
  },
  unmetNeed: needsForwarding,
  build(topology, vcs, values): Routing {
    const { routes, rule, root } = values;
    if (routes.length === 0 && rule === 'none') {
      throw new InputError('source routing needs its routes. Use --set routing.file=FILE, or "manymips plan routes".');
    }
    const legal = rule === 'none' ? undefined : new LegalRoutes(topology, ruleNamed(rule, topology, root));
    const listed = new RouteList(topology, vcs, values, legal);
    if (legal === undefined) requireComplete(listed, topology);
    const shortest = (from: number, to: number): Hop[] => (legal ? hopsOf(legal, vcs, legal.walk(from, to)) : []);
    const routing = fixedRouting(topology, vcs, (...terminals) => {
      const [from, to] = terminals.map((terminal) => topology.terminals[terminal].router);
      return listed.find(from, to) ?? shortest(from, to);
    });
    return { ...routing, provedSafe: legal !== undefined && vcs >= legal.rule.vcClasses };
  },
};
