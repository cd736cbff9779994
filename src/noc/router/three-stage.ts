// The router of Matsutani, Koibuchi, Wang and Amano, "An Adaptive Activation Scheme for On-chip Tree-based Networks".
// A head is routed, wins the switch and a VC together, and then crosses the crossbar and the link in one cycle.
import { InputError } from '../../base/errors.ts';
import { sumOf } from '../../base/numbers.ts';
import { flag } from '../../base/setting-types.ts';
import type { AllocatorMaker } from '../datapath/allocator.ts';
import { overOneWire } from '../datapath/borrowed-outputs.ts';
import { SWITCH_COUNTERS } from '../datapath/switch-stage.ts';
import { vcWithSwitch } from '../datapath/vc-policy.ts';
import { Id } from '../kernel/flit.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Brothers } from '../topology/brothers.ts';
import type { Topology } from '../topology/topology.ts';
import { FIVE_STAGES, planInputBuffered } from './recipe.ts';
import { bufferFlits, type RouterDesign, type RouterPlan, type VcValues, vcDepthOf, vcs } from './router.ts';

/** The paper's 0.193 pJ a bit with a bufferless bypass, against 0.183 without. */
const BYPASS_ENERGY = 0.193 / 0.183;
/** An arbiter tells its requests apart by the low bits of their ports' numbers, which in a ring lie this far apart. */
const MOST_PORTS_OF_BROTHERS = 1000;

interface ThreeStageValues extends VcValues {
  waitForTailCredit: boolean;
}

function requireFewBrothers({ routers }: Topology, { count, bypassShape }: Brothers): void {
  const isTooMany = routers.some(({ ports }, router) => ports * count[router] > MOST_PORTS_OF_BROTHERS);
  if (!isTooMany || bypassShape === 'chain') return;
  const cause = `the brothers on a bufferless ring have at most ${MOST_PORTS_OF_BROTHERS} ports in all`;
  throw new InputError(`${cause}. Use topology.bypassShape=chain, or a smaller tree.`);
}

/** Every flit through a router that has the bypass pays for its larger crossbar. */
function chargeBypass({ energy, wiring, links }: Fabric, { next }: Brothers): void {
  const routers = energy.component('routers');
  const ports = [...wiring.routerOf.keys()].filter((port) => next[wiring.routerOf[port]] !== Id.None);
  const extraPj = (BYPASS_ENERGY - 1) * energy.technology.routerPjPerBit * energy.hardware.flitBits;
  energy.adjust(() => {
    routers.dynamicPj += extraPj * sumOf(ports, (port) => links.carried[port]);
  });
}

function bypassAllocator(brothers: Brothers): AllocatorMaker {
  return (shape, state) => {
    chargeBypass(shape.fabric, brothers);
    return overOneWire(FIVE_STAGES.switch.allocator)(shape, state);
  };
}

export const threeStage: RouterDesign<ThreeStageValues> = {
  name: 'three-stage',
  summary: 'Input-buffered with VCs, 3 cycles a hop: route; VC and switch together; crossbar and link',
  settings: {
    vcs,
    bufferFlits,
    waitForTailCredit: flag(
      false,
      'A VC holds one packet at a time. Otherwise it is free once the tail is sent to it.',
    ),
  },
  counters: SWITCH_COUNTERS,
  plan(values, topology): RouterPlan<ThreeStageValues> {
    const brothers = topology.brothers?.bypass === 'bufferless' ? topology.brothers : undefined;
    const allocator = brothers === undefined ? FIVE_STAGES.switch.allocator : bypassAllocator(brothers);
    if (brothers !== undefined) requireFewBrothers(topology, brothers);
    const plan = planInputBuffered({
      ...FIVE_STAGES,
      vcs: values.vcs,
      bufferFlits: vcDepthOf(values, topology.radix),
      waitForTailCredit: values.waitForTailCredit,
      headsBid: true,
      vcPolicy: vcWithSwitch,
      switch: { ...FIVE_STAGES.switch, allocator, ordinaryFirst: false },
      flightCycles: 2,
    });
    return { ...plan, lendsOutputs: true };
  },
};
