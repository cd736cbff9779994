import { Catalog } from '../../base/design.ts';
import { bufferSizing } from './buffer-sizing.ts';
import { dsbRouter } from './dsb-router.ts';
import { dynamicVoq } from './dynamic-voq.ts';
import { fatHTree } from './fat-h-tree.ts';
import { fineGrainedPowerGating } from './fine-grained-power-gating.ts';
import { fleeRouting } from './flee-routing.ts';
import { linkSharing } from './link-sharing.ts';
import { lookAheadWakeup } from './look-ahead-wakeup.ts';
import { mCore } from './m-core.ts';
import { microMobility } from './micro-mobility.ts';
import { predictionRouter } from './prediction-router.ts';
import { priorityRouter } from './priority-router.ts';
import { rearrangeableNoc } from './rearrangeable-noc.ts';
import { rtlModeling } from './rtl-modeling.ts';
import type { Study } from './study.ts';
import { treeAdaptiveActivation } from './tree-adaptive-activation.ts';
import { variablePipeline } from './variable-pipeline.ts';
import { vcFreeTorusMapping } from './vc-free-torus-mapping.ts';
import { xnots } from './xnots.ts';

export const studies: Catalog<Study> = new Catalog<Study>('study', [
  mCore,
  dsbRouter,
  fatHTree,
  xnots,
  vcFreeTorusMapping,
  fleeRouting,
  predictionRouter,
  variablePipeline,
  rtlModeling,
  lookAheadWakeup,
  fineGrainedPowerGating,
  treeAdaptiveActivation,
  linkSharing,
  bufferSizing,
  rearrangeableNoc,
  priorityRouter,
  dynamicVoq,
  microMobility,
]);
