// Duato, "A New Theory of Deadlock-Free Adaptive Routing in Wormhole Networks". The escape is dimension order on VC 0.
// On a torus that is for packets with the wrap-around link still ahead, and the others escape on VC 1.
import { bitRange, lowestBit } from '../kernel/bits.ts';
import { vcsForLegs } from './dimension-order.ts';
import { GridMap, needsGrid } from './grid-map.ts';
import type { Routing, RoutingDesign } from './routing.ts';
import { SELECTIONS, type SelectionValues, selectionSettings } from './selection.ts';

export const adaptive: RoutingDesign<SelectionValues> = {
  name: 'adaptive',
  summary: 'Any shortest path, with dimension order on an escape VC as the last resort',
  settings: selectionSettings,
  usesEscapes: true,
  unmetNeed: needsGrid,
  safeVcs: (topology): number => vcsForLegs(topology, 1) + 1,
  build(topology, vcs, values): Routing {
    const map = new GridMap(topology, vcs);
    const escapes = Math.min(vcs, vcsForLegs(topology, 1));
    const adaptiveVcs = bitRange(escapes, vcs) || map.allVcs;
    return {
      startStates: 1,
      selection: SELECTIONS[values.selection],
      route(router, _input, _vc, destination, state, choices): void {
        const goal = map.home[destination];
        if (router === goal) {
          map.addExit(destination, state, choices);
          return;
        }
        const closer = map.portsCloser(router, goal);
        for (let rest = closer; rest !== 0; rest &= rest - 1) choices.add(lowestBit(rest), adaptiveVcs, state);
        const port = lowestBit(closer);
        const goesUp = (port & 1) === 0;
        const willWrap = goesUp === map.coordinate(goal, port >> 1) < map.coordinate(router, port >> 1);
        choices.addEscape(port, 1 << (willWrap ? 0 : escapes - 1), state);
      },
    };
  },
};
