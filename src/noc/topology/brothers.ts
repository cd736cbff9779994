// The routers of a fat tree that have one rank and lie over the same nodes, and the one-way bypass between them, after
// Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based Networks".
import { isOneOf, onlyIf } from '../../base/conditions.ts';
import { choice, type SettingsOf } from '../../base/setting-types.ts';
import { Id } from '../kernel/flit.ts';
import type { Link, Topology } from './topology.ts';

export interface BypassValues {
  bypass: 'none' | 'buffered' | 'bufferless';
  bypassShape: 'ring' | 'chain';
}

export const bypassSettings: SettingsOf<BypassValues> = {
  bypass: choice(
    'none',
    ['none', 'buffered', 'bufferless'],
    "A way from each router to the next of its brothers: into one more input, or straight to that brother's outputs.",
  ),
  bypassShape: onlyIf(
    isOneOf('topology.bypass', 'buffered', 'bufferless'),
    choice('ring', ['ring', 'chain'], 'Whether the bypass also leads from the last brother to the first.'),
  ),
};

/** Brothers have consecutive numbers. Both lists are by router. */
export interface Brothers extends Readonly<BypassValues> {
  /** The first follows the last. `Id.None` for a router that is alone. */
  readonly next: readonly number[];
  /** How many there are, itself included. */
  readonly count: readonly number[];
}

/** Where the bypass takes a packet that has made `moves` among these brothers, or `Id.None` if it may make no more. */
export function bypassFrom({ bypass, bypassShape, next, count }: Brothers, router: number, moves: number): number {
  if (bypass === 'none' || moves >= count[router] - 1) return Id.None;
  return next[router] > router || (bypassShape === 'ring' && moves === 0) ? next[router] : Id.None;
}

/** A buffered bypass is one more port, the last, of each router that has brothers. */
export function withBrothers(
  topology: Topology,
  groups: readonly (readonly number[])[],
  { bypass, bypassShape }: BypassValues,
  cycles: number,
): Topology {
  const next = topology.routers.map((): number => Id.None);
  const count = topology.routers.map(() => 1);
  for (const group of groups.filter(({ length }) => length > 1)) {
    for (const [index, router] of group.entries()) {
      next[router] = group[(index + 1) % group.length];
      count[router] = group.length;
    }
  }
  const brothers = { bypass, bypassShape, next, count };
  if (bypass === 'none') return { ...topology, brothers };
  if (bypass === 'bufferless')
    return { ...topology, brothers, usual: { routing: 'activation', router: 'three-stage' } };
  const sideways = topology.routers.flatMap(({ ports }, from): Link[] => {
    const to = bypassFrom(brothers, from, 0);
    return to === Id.None ? [] : [{ from, fromPort: ports, to, toPort: ports, cycles, alwaysOn: true }];
  });
  return {
    ...topology,
    routers: topology.routers.map((router, index) =>
      count[index] > 1 ? { ...router, ports: router.ports + 1 } : router,
    ),
    links: [...topology.links, ...sideways],
    brothers,
    usual: { routing: 'activation' },
  };
}
