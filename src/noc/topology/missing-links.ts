import { ItemError, list, wholeNumbers } from '../../base/lists.ts';
import type { Setting } from '../../base/setting-types.ts';
import { distancesFrom, type Link, neighboursOf, type Topology } from './topology.ts';

const KEY = 'topology.missingLinks';

export const missingLinks: Setting<number[][]> = list(wholeNumbers(2, 2), {
  help: 'Links that are missing, both ways. The default routing is then up-down.',
  accepts: 'two routers each, as in 5-6,9-13',
});

function joins({ from, to }: Link, [a, b]: readonly number[]): boolean {
  return (from === a && to === b) || (from === b && to === a);
}

/** What is left is no grid, since a packet can no longer steer by coordinates. */
export function withoutLinks(whole: Topology, missing: readonly (readonly number[])[]): Topology {
  if (missing.length === 0) return whole;
  let { links } = whole;
  missing.forEach((ends, index) => {
    const refusal = (reason: string): ItemError =>
      new ItemError(KEY, index, `${KEY} names ${ends.join('-')}, ${reason}.`);
    if (!whole.links.some((link) => joins(link, ends)))
      throw refusal('which is no link. Name two neighbouring routers');
    links = links.filter((link) => !joins(link, ends));
    if (distancesFrom(neighboursOf({ ...whole, links }), ends[0])[ends[1]] < 0) {
      throw refusal('without which the chip is disconnected. Keep a path between the two');
    }
  });
  return { ...whole, links, grid: undefined, missingLinks: (whole.links.length - links.length) / 2 };
}
