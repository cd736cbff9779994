// The routing of the router in chapter 3 of Sato's thesis, "Design of a Manycore Processor on a Novel RTL Modeling
// Method". Its VC allocator is small, since only one VC of each input competes for a VC of an output.
import { xy } from './dimension-order.ts';
import { hasLongRings, needsGrid } from './grid-map.ts';
import type { Routing, RoutingDesign } from './routing.ts';

export const xyFixedVc: RoutingDesign = {
  name: 'xy-fixed-vc',
  summary: 'xy, with a packet keeping the number of the VC on which it set out',
  settings: {},
  unmetNeed: (topology): string | undefined =>
    needsGrid(topology) ?? (hasLongRings(topology) ? 'a mesh, since a ring needs a change of VC' : undefined),
  safeVcs: (): number => 1,
  build(topology, vcs, values, designs): Routing {
    const anyVc = xy.build(topology, vcs, values, designs);
    return {
      ...anyVc,
      route(router, input, vc, destination, state, choices): void {
        anyVc.route(router, input, vc, destination, state, choices);
        choices.vcs[choices.count - 1] = 1 << vc;
      },
    };
  },
};
