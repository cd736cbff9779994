import type { Topology } from '../../topology/topology.ts';
import { linksLeaving } from '../../topology/topology.ts';

/** Gives the links from one router to another: none, one, or on a ring of two a second. */
export function linkFinder(topology: Topology): (from: number, to: number) => number[] {
  const leaving = linksLeaving(topology);
  return (from, to) => leaving[from]?.filter((link) => topology.links[link].to === to) ?? [];
}

/** The routers at which routes begin and end. */
export function endRouters({ terminals }: Topology): number[] {
  return [...new Set(terminals.map(({ router }) => router))];
}
