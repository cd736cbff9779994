// Minimal adaptive routings for a mesh that need only one VC, because they forbid some turns: three from Glass and Ni,
// "The Turn Model for Adaptive Routing", and Chiu's "The Odd-Even Turn Model for Adaptive Routing".
import { lowestBit } from '../kernel/bits.ts';
import type { Topology } from '../topology/topology.ts';
import { GridMap } from './grid-map.ts';
import type { Routing, RoutingDesign } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';

/** Sets of ports. East is up x, and north is up y. */
export const enum Way {
  East = 1,
  West = 2,
  North = 4,
  South = 8,
  Vertical = North | South,
  /** Down any dimension. */
  Negative = 0x2aaaaaaa,
}

/** Which of the ports `closer` to the router `goal` may be taken. */
type TurnRule = (closer: number, map: GridMap, router: number, input: number, goal: number) => number;

function needsMesh({ grid }: Topology): string | undefined {
  return grid?.wraps === false ? undefined : 'a mesh';
}

export function needsPlane(topology: Topology): string | undefined {
  return needsMesh(topology) === undefined && topology.grid?.shape.length === 2 ? undefined : 'a two-dimensional mesh';
}

function turnModel(
  name: string,
  summary: string,
  unmetNeed: RoutingDesign['unmetNeed'],
  rule: TurnRule,
): RoutingDesign<SelectionValues> {
  return {
    name,
    summary,
    settings: selectionSettings,
    unmetNeed,
    safeVcs: (): number => 1,
    build(topology, vcs, values): Routing {
      const map = new GridMap(topology, vcs);
      return {
        startStates: 1,
        selection: SELECTIONS[values.selection],
        route(router, input, _vc, destination, state, choices): void {
          const goal = map.home[destination];
          if (router === goal) {
            map.addExit(destination, state, choices);
            return;
          }
          const allowed = rule(map.portsCloser(router, goal), map, router, input, goal);
          for (let rest = allowed; rest !== 0; rest &= rest - 1) choices.add(lowestBit(rest), map.allVcs, state);
        },
      };
    },
  };
}

/** A packet takes the ports `early` for as long as any of them brings it closer. */
function before(early: number): TurnRule {
  return (closer) => closer & early || closer;
}

/** No turn from east in an even column, and no turn to west in an odd one. */
const oddEvenRule: TurnRule = (closer, map, router, input, goal) => {
  const column = map.coordinate(router, 0);
  const isOdd = (column & 1) === 1;
  if (closer & Way.West) return isOdd ? Way.West : closer;
  if (!(closer & Way.East && closer & Way.Vertical)) return closer;
  if (isOdd) return map.coordinate(goal, 0) === column + 1 ? closer & Way.Vertical : closer;
  const isHeadingEast = 1 << input === Way.West;
  return isHeadingEast ? Way.East : closer;
};

export const westFirst: RoutingDesign<SelectionValues> = turnModel(
  'west-first',
  'Any hops to the west come first; the rest are adaptive',
  needsPlane,
  before(Way.West),
);
export const northLast: RoutingDesign<SelectionValues> = turnModel(
  'north-last',
  'Any hops to the north come last; the rest are adaptive',
  needsPlane,
  before(~Way.North),
);
export const negativeFirst: RoutingDesign<SelectionValues> = turnModel(
  'negative-first',
  'Adaptive among the hops down any dimension, and then among the hops up',
  needsMesh,
  before(Way.Negative),
);
export const oddEven: RoutingDesign<SelectionValues> = turnModel(
  'odd-even',
  'Adaptive in every direction, with different turns forbidden in odd and even columns',
  needsPlane,
  oddEvenRule,
);
