// The mixed routing that Matsutani, Koibuchi and Amano propose in "Crossbar-Connected Multi-Layer Topologies for 3-D
// Network-on-Chips": tier 0 carries the packets that must stay in order, and adaptive tiers carry the rest.
import { integer } from '../../base/setting-types.ts';
import { bitRange } from '../kernel/bits.ts';
import { Id } from '../kernel/flit.ts';
import type { Topology } from '../topology/topology.ts';
import { adaptive } from './adaptive.ts';
import { vcsForLegs, xy } from './dimension-order.ts';
import type { Choices, Routing, RoutingDesign } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';
import { StackMap } from './stack-map.ts';

const enum Order {
  Any,
  Kept,
}

const FIRST_VC = 1;

function planeOf(topology: Topology): Topology {
  return new StackMap(topology).stack.networks[0].topology;
}

export const mixed: RoutingDesign<SelectionValues & { orderedFlits: number }> = {
  name: 'mixed',
  summary:
    'Through an xnots stack: short packets in order by xy on tier 0, and the rest by adaptive on the other tiers',
  topology: 'xnots',
  settings: {
    orderedFlits: integer(
      3,
      { min: 0, max: 1e6, unit: 'flits' },
      'Packets up to this long are marked as ordered. Those between two nodes arrive in the order sent.',
    ),
    ...selectionSettings,
  },
  usesEscapes: true,
  unmetNeed: ({ stack }) =>
    stack?.isUniform && stack.tiers > 1 && stack.networks[0].topology.grid !== undefined
      ? undefined
      : 'an xnots stack of two or more like meshes, tori or rings, such as size 4x4x4',
  safeVcs: (topology): number => vcsForLegs(planeOf(topology), 1) + 1,
  build(topology, vcs, values, designs): Routing {
    const map = new StackMap(topology);
    const plane = planeOf(topology);
    const escapes = Math.min(vcs, vcsForLegs(plane, 1));
    // With one VC in each class, and always the same way round a ring, no packet can overtake another.
    const inOrder = xy.build(plane, escapes, {}, designs);
    const anyOrder = adaptive.build(plane, vcs, values, designs);
    const otherVcs = bitRange(escapes, vcs);

    function addVertical(port: number, order: Order, choices: Choices): void {
      if (order === Order.Any && otherVcs !== 0) choices.add(port, otherVcs, order);
      choices.addEscape(port, FIRST_VC, order);
    }

    function crossTier(
      router: number,
      input: number,
      vc: number,
      terminal: number,
      order: Order,
      choices: Choices,
    ): void {
      const exit = plane.terminals[terminal];
      if (router === exit.router) addVertical(exit.port, order, choices);
      else if (order === Order.Any) anyOrder.route(router, input, vc, terminal, order, choices);
      else {
        inOrder.route(router, input, vc, terminal, 0, choices);
        choices.count = 0;
        choices.addEscape(choices.port[0], choices.vcs[0], order);
      }
    }

    return {
      startStates: 1,
      ordered: { flits: values.orderedFlits, state: Order.Kept },
      selection: SELECTIONS[values.selection],
      route(router, input, vc, destination, order, choices): void {
        const { router: goal, port } = topology.terminals[destination];
        const network = map.networkOf[router];
        if (router === goal) choices.add(port, order === Order.Kept ? FIRST_VC : bitRange(0, vcs), order);
        else if (network !== Id.None) {
          const { firstRouter, tier } = map.stack.networks[network];
          crossTier(router - firstRouter, input, vc, map.terminalAt[tier][goal], order, choices);
        } else if (order === Order.Kept) addVertical(map.portTo(0), order, choices);
        else for (let tier = 1; tier < map.stack.tiers; tier++) addVertical(map.portTo(tier), order, choices);
      },
    };
  },
};
