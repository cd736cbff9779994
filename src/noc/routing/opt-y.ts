// Opt-y: minimal and fully adaptive with one VC along x and two along y. The first VC carries west-first routing, and
// is the escape; the second one along y is open to every packet. With more VCs, each half of them stands for one.
import { lowestBit } from '../kernel/bits.ts';
import { GridMap } from './grid-map.ts';
import { type Routing, type RoutingDesign, vcClass } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';
import { needsPlane, Way } from './turn-models.ts';

export const optY: RoutingDesign<SelectionValues> = {
  name: 'opt-y',
  summary: 'Any shortest path, with one VC along x and two along y',
  settings: selectionSettings,
  usesEscapes: true,
  unmetNeed: needsPlane,
  safeVcs: (): number => 2,
  build(topology, vcs, values): Routing {
    const map = new GridMap(topology, vcs);
    const [first, second] = [0, 1].map((half) => vcClass(vcs, 2, half));
    return {
      startStates: 1,
      selection: SELECTIONS[values.selection],
      escapesAreEqual: true,
      route(router, _input, _vc, destination, state, choices): void {
        const goal = map.home[destination];
        if (router === goal) {
          map.addExit(destination, state, choices);
          return;
        }
        const closer = map.portsCloser(router, goal);
        const [alongX, alongY] = [closer & ~Way.Vertical, closer & Way.Vertical];
        if (alongX !== 0) choices.addEscape(lowestBit(alongX), first, state);
        if (alongY !== 0) choices.add(lowestBit(alongY), second, state);
        if (alongY !== 0 && alongX !== Way.West) choices.addEscape(lowestBit(alongY), first, state);
      },
    };
  },
};
