// The distributed shared-buffer routers. The defaults are those of chapter 5 of Sato's thesis: half of the storage in
// the input buffers, and half in one middle memory for each port.
import { InputError } from '../../base/errors.ts';
import { SHARED_BUFFER_COUNTERS, SharedBufferDatapath, Stamp } from '../datapath/shared-buffer.ts';
import { credits } from '../kernel/admission.ts';
import { FlitNetwork } from '../kernel/flit-network.ts';
import { MOST_PORTS } from '../topology/topology.ts';
import {
  type Automatic,
  automatic,
  bufferFlits,
  depthOf,
  FAIR_FLITS,
  type RouterDesign,
  type RouterPlan,
  type VcValues,
  vcs,
} from './router.ts';

interface DsbValues extends VcValues {
  memories: Automatic;
  memoryFlits: Automatic;
}

function planDsb(values: DsbValues, radix: number, bypassStages: number): RouterPlan<DsbValues> {
  const memories = values.memories === 'auto' ? radix : values.memories;
  if (bypassStages > 0 && memories < radix) {
    const cause = `the bypass needs a memory for each of the ${radix} inputs`;
    throw new InputError(
      `router.memories cannot be ${memories}, because ${cause}: make it ${radix} or more, or use dsb.`,
    );
  }
  const bufferFlits = depthOf(values.bufferFlits, FAIR_FLITS / 2, radix * values.vcs);
  const memoryFlits = depthOf(values.memoryFlits, FAIR_FLITS / 2, memories);
  return {
    resolved: { bufferFlits, memories, memoryFlits },
    vcs: values.vcs,
    bufferFlits,
    sharedFlits: memories * memoryFlits,
    onePacketPerVc: true,
    powerDomains: ['port', 'vc', 'slot'],
    build: (site) =>
      new FlitNetwork(site, {
        admission: credits,
        bufferFlits,
        waitForTailCredit: true,
        routeCycles: 0,
        headsBid: false,
        // A flit is held until its stamp, and then takes the second crossbar and the link.
        longestHold: Stamp.Lead + memoryFlits,
        flightCycles: 2,
        signalCycles: 2,
        datapath: (fabric) => new SharedBufferDatapath(fabric, { memories, memoryFlits, bypassStages }),
      }),
  };
}

function sharedBuffer(name: string, summary: string, bypassStages: number): RouterDesign<DsbValues> {
  return {
    name,
    summary,
    settings: {
      vcs,
      bufferFlits,
      memories: automatic(1, MOST_PORTS, 'memories', 'Middle memories. With auto, one for each port.'),
      memoryFlits: automatic(
        1,
        256,
        'flits',
        `Depth of each middle memory. With auto, they hold ${FAIR_FLITS / 2} flits in all.`,
      ),
    },
    counters: SHARED_BUFFER_COUNTERS,
    plan: (values, { radix }) => planDsb(values, radix, bypassStages),
  };
}

export const dsb: RouterDesign<DsbValues> = sharedBuffer(
  'dsb',
  'Distributed shared buffers imitate output buffering: more throughput, 5 cycles a hop',
  0,
);
export const dsbBypass1: RouterDesign<DsbValues> = sharedBuffer(
  'dsb-bypass1',
  'dsb that skips the middle memories while it is quiet: 4 cycles a hop, else 5',
  1,
);
export const dsbBypass2: RouterDesign<DsbValues> = sharedBuffer(
  'dsb-bypass2',
  "M-Core Advanced's router: dsb that skips two stages while it is quiet, for 3 cycles a hop",
  2,
);
