import { HOLDS } from '../noc/inspection.ts';
import type { Frame } from './protocol.ts';

/** The mean number of VCs that are held up, by `Hold`, in one router or in all. */
export function holdsOf({ holds }: Frame, router?: number): number[] {
  const some = router === undefined ? holds : holds.subarray(router * HOLDS.length, (router + 1) * HOLDS.length);
  const sums = HOLDS.map(() => 0);
  for (let index = 0; index < some.length; index++) sums[index % HOLDS.length] += some[index];
  return sums;
}
