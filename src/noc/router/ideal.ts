import { IdealNetwork } from '../datapath/ideal-network.ts';
import type { RouterDesign, RouterPlan } from './router.ts';

/** Enough for every routing's classes, and for a terminal's buffer never to run dry between packets. */
const VCS = 4;

export const ideal: RouterDesign = {
  name: 'ideal',
  summary: 'No contention and 1 cycle a hop: a bound on what any router could gain',
  settings: {},
  counters: { peakWaitingFlits: "The most flits that waited at one time for room in terminals' buffers" },
  plan: (): RouterPlan => ({
    resolved: {},
    vcs: VCS,
    bufferFlits: 0,
    onePacketPerVc: true,
    lendsOutputs: true,
    build: (site) => new IdealNetwork(site),
  }),
};
