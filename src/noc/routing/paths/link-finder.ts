import type { Topology } from '../../topology/topology.ts';

/** Gives the links from one router to another: none, one, or on a ring of two a second. */
export function linkFinder({ routers, links }: Topology): (from: number, to: number) => number[] {
  const leaving = routers.map((): number[] => []);
  for (const [link, { from }] of links.entries()) leaving[from].push(link);
  return (from, to) => leaving[from]?.filter((link) => links[link].to === to) ?? [];
}

/** The routers at which routes begin and end. */
export function endRouters({ terminals }: Topology): number[] {
  return [...new Set(terminals.map(({ router }) => router))];
}
