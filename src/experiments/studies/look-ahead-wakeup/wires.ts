// The wake-up wires of a mesh as the look-ahead paper counts them.
import { sum } from '../../../base/numbers.ts';
import { Wiring } from '../../../noc/kernel/wiring.ts';
import { twoHopReach } from '../../../noc/power/route-walk.ts';
import { idealNetwork } from '../shared/all-pairs.ts';
import { type Claim, near } from '../study.ts';

/** 64 bits of data and 4 of control. */
const LINK_BITS = 68;

/** The paper's tables, for sides of 4, 8 and 16: wires, and the percent that they add without and with busy wires. */
const TABLES = [
  { routing: 'xy', wires: [100, 580, 2692], growth: [[6.1, 7.6, 8.2]] },
  {
    routing: 'west-first',
    wires: [170, 970, 4490],
    growth: [
      [10.4, 12.7, 13.8],
      [20.8, 25.5, 27.5],
    ],
  },
  {
    routing: 'opt-y',
    wires: [240, 1360, 6288],
    growth: [
      [14.7, 17.9, 19.3],
      [29.4, 35.7, 38.5],
    ],
  },
];

/**
 * By router and input. The paper gives every router four inputs, also where the rim leaves one unconnected, so the
 * mesh is set inside a larger one that feeds those.
 */
export function wiresByInput(routing: string, side: number): number[][] {
  const plan = idealNetwork({ size: `${side + 2}x${side + 2}`, 'routing.name': routing });
  const wiring = new Wiring(plan.topology, plan.routedVcs);
  const isInside = (router: number): boolean =>
    plan.topology.routers[router].position.every((place) => place >= 1 && place <= side);
  const reach = twoHopReach(wiring, plan.routing, (port) => isInside(wiring.routerOf[port]), Number.POSITIVE_INFINITY);
  return [...plan.topology.routers.keys()]
    .filter(isInside)
    .map((router) => [0, 1, 2, 3].map((input) => reach?.get(wiring.firstPort[router] + input)?.size ?? 0));
}

export function wireClaims(sides: readonly number[]): Claim[] {
  return TABLES.flatMap(({ routing, wires, growth }) => {
    const counts = sides.map((side) => sum(wiresByInput(routing, side).flat()));
    // A wire spans two links, and a busy wire runs back beside it.
    const errors = growth.flatMap((percents, busy) =>
      sides.map((side, at) =>
        Math.abs((200 * (1 + busy) * counts[at]) / (4 * LINK_BITS * side * (side - 1)) - percents[at]),
      ),
    );
    return [
      ...sides.map((side, at) =>
        near({
          claim: `Wake-up wires for ${routing} on ${side}x${side}`,
          paper: wires[at],
          measured: counts[at],
          unit: '',
          within: 0,
        }),
      ),
      near({
        claim: `They add to the wiring what the paper's table says for ${routing}`,
        paper: 0,
        measured: Math.max(...errors),
        unit: '%',
        within: 0.05,
        note: `The largest gap. The table has ${growth.map((percents) => `${percents.join(', ')}%`).join(', and with busy wires ')}.`,
      }),
    ];
  });
}
