import { Catalog } from '../base/design.ts';
import type { GatingDesign } from './power/gating.ts';
import { gatingSchemes } from './power/schemes.ts';
import { dsb, dsbBypass1, dsbBypass2 } from './router/dsb.ts';
import { ibr3, ibr4, ibr5 } from './router/ibr.ts';
import { ideal } from './router/ideal.ts';
import { linkSharing } from './router/link-sharing.ts';
import { mcrouter } from './router/mcrouter.ts';
import { mergedBuffer } from './router/merged-buffer.ts';
import { prediction } from './router/prediction.ts';
import { priority, priorityInherit, vcSteal } from './router/priority.ts';
import { rnoc } from './router/rnoc.ts';
import type { RouterDesign } from './router/router.ts';
import { threeStage } from './router/three-stage.ts';
import { variablePipeline } from './router/variable-pipeline.ts';
import { dynamicVoq, fourVc, multiVoq, voq } from './router/voq.ts';
import { singleCycle, wormhole } from './router/wormhole.ts';
import { acrossFirst } from './routing/across-first.ts';
import { activation } from './routing/activation/routing.ts';
import { adaptive } from './routing/adaptive.ts';
import { dateline } from './routing/dateline.ts';
import { xy } from './routing/dimension-order.ts';
import { xyFixedVc } from './routing/fixed-vc.ts';
import { mixed } from './routing/mixed.ts';
import { o1turn } from './routing/o1turn.ts';
import { optY } from './routing/opt-y.ts';
import type { RoutingDesign } from './routing/routing.ts';
import { source } from './routing/source.ts';
import { table } from './routing/table.ts';
import { tiers } from './routing/tiers.ts';
import { dtr, str, tor, tree } from './routing/trees.ts';
import { negativeFirst, northLast, oddEven, westFirst } from './routing/turn-models.ts';
import { upDown } from './routing/up-down.ts';
import { valiant } from './routing/valiant.ts';
import { vcFree } from './routing/vc-free.ts';
import { cmesh } from './topology/cmesh.ts';
import { fatHTree } from './topology/fat-h-tree.ts';
import { fatTree, hTree } from './topology/fat-tree.ts';
import { graph } from './topology/graph.ts';
import { mesh } from './topology/mesh.ts';
import { spidergon } from './topology/spidergon.ts';
import type { TopologyDesign } from './topology/topology.ts';
import { ring, torus } from './topology/torus.ts';
import { xnots } from './topology/xnots.ts';

export interface NetworkDesigns {
  readonly routers: Catalog<RouterDesign>;
  readonly topologies: Catalog<TopologyDesign>;
  readonly routing: Catalog<RoutingDesign>;
  readonly gating: Catalog<GatingDesign>;
}

/** The setting that picks a design of each kind. */
export const KEY_OF_KIND: Readonly<Record<keyof NetworkDesigns, string>> = {
  routers: 'router.name',
  topologies: 'topology.name',
  routing: 'routing.name',
  gating: 'power.gating',
};

export const builtInNetworkDesigns: NetworkDesigns = {
  routers: new Catalog<RouterDesign>('router', [
    ideal,
    wormhole,
    ibr5,
    ibr4,
    ibr3,
    threeStage,
    singleCycle,
    mcrouter,
    dsb,
    dsbBypass1,
    dsbBypass2,
    prediction,
    variablePipeline,
    linkSharing,
    mergedBuffer,
    rnoc,
    priority,
    priorityInherit,
    vcSteal,
    fourVc,
    voq,
    multiVoq,
    dynamicVoq,
  ]),
  topologies: new Catalog<TopologyDesign>('topology', [
    mesh,
    torus,
    ring,
    cmesh,
    hTree,
    fatTree,
    fatHTree,
    xnots,
    spidergon,
    graph,
  ]),
  routing: new Catalog<RoutingDesign>('routing', [
    xy,
    xyFixedVc,
    dateline,
    o1turn,
    valiant,
    westFirst,
    northLast,
    negativeFirst,
    oddEven,
    adaptive,
    optY,
    upDown,
    tree,
    activation,
    str,
    dtr,
    tor,
    tiers,
    mixed,
    acrossFirst,
    vcFree,
    source,
    table,
  ]),
  gating: gatingSchemes,
};
