// The rules that routes from a planner or a file may be held to.
import { InputError } from '../../../base/errors.ts';
import { Id } from '../../kernel/flit.ts';
import type { Topology } from '../../topology/topology.ts';
import { upDownRule } from '../up-down.ts';
import type { RouteRule } from './legal-routes.ts';

export const RULE_NAMES = ['west-first', 'up-down'] as const;
export type RuleName = (typeof RULE_NAMES)[number];

const WEST_PORT = 1;

/**
 * Glass and Ni's turn model, with detours. On a torus a route may take one wrap-around link, and changes to the second
 * VC there for good: going back to the first at a turn, as dimension order does, would close circles.
 */
function westFirstRule({ grid, links }: Topology): RouteRule {
  if (grid?.shape.length !== 2) {
    throw new InputError('the rule west-first needs a whole two-dimensional mesh or torus. Use up-down.');
  }
  const wraps = links.map(({ from, fromPort, to }) => (fromPort % 2 === 0 ? to < from : to > from));
  const isForbidden = (previous: number, next: number): boolean =>
    next === (previous ^ 1) || (next === WEST_PORT && previous !== WEST_PORT);
  const phases = grid.wraps ? 2 : 1;
  return {
    phases,
    vcClasses: phases,
    after(phase, previous, next): number {
      if (previous !== Id.None && isForbidden(links[previous].fromPort, links[next].fromPort)) return Id.None;
      if (!wraps[next]) return phase;
      return phase === 0 ? 1 : Id.None;
    },
    vcClassOf: (phase) => phase,
  };
}

export function ruleNamed(name: RuleName, topology: Topology, root: number): RouteRule {
  return name === 'west-first' ? westFirstRule(topology) : upDownRule(topology, root);
}

/** West-first where the topology and the VCs allow it, since it leaves more routes. */
export function usualRule({ grid }: Topology, vcs: number): RuleName {
  return grid?.shape.length === 2 && (!grid.wraps || vcs >= 2) ? 'west-first' : 'up-down';
}
