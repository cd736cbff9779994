// Section 4.2 and table 2 of the paper below: synthesis in TSMC 90 nm with five ports, VCs of four 128-bit flits, and
// priorities of 8 bits. It gives only ratios to its baseline.
import type { RouterCost } from '../router/router.ts';

export const PRIORITY_PAPER =
  'Taniguchi, Yamazaki, Sasagawa, Matsutani and Yamasaki, "Router Microarchitectures for Reducing Priority Inversions in Priority-aware On-chip-networks"';

export type PriorityRouter = 'priority' | 'priority-inherit' | 'vc-steal';

/** The change from `priority` in percent, by the number of VCs. */
export const OVERHEADS: Readonly<Record<PriorityRouter, Readonly<Record<2 | 4, { area: number; clock: number }>>>> = {
  priority: { 2: { area: 0, clock: 0 }, 4: { area: 0, clock: 0 } },
  'priority-inherit': { 2: { area: 5.1, clock: -13.4 }, 4: { area: 5.3, clock: -14.1 } },
  'vc-steal': { 2: { area: 17.7, clock: -36.8 }, 4: { area: 20.5, clock: -34.8 } },
};

/** Of one router. GSF and PVC are other schemes, and all are set against the router of PVC's paper, without QoS. */
export const STORAGE_BYTES = { none: 1920, GSF: 33_920, PVC: 3376, 'priority-inherit': 1928, 'vc-steal': 2100 };

/** In percent. */
export function storageOverhead(scheme: keyof typeof STORAGE_BYTES): number {
  return 100 * (STORAGE_BYTES[scheme] / STORAGE_BYTES.none - 1);
}

/** `isAlike` says that ports, depth and flits are the paper's. */
export function priorityCost(router: PriorityRouter, vcs: number, isAlike: boolean): RouterCost {
  const nearest = vcs <= 2 ? 2 : 4;
  const { area, clock } = OVERHEADS[router][nearest];
  const ratio = (percent: number): RouterCost['area'] => ({
    value: Number((1 + percent / 100).toFixed(3)),
    unit: 'times the router priority',
  });
  return {
    source: PRIORITY_PAPER,
    process: '90 nm',
    area: ratio(area),
    clock: ratio(clock),
    ...((nearest !== vcs || !isAlike) && {
      caveat: `These are for 5 ports with ${nearest} VCs of four 128-bit flits.`,
    }),
  };
}
