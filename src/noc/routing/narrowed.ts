// A routing for a network in which some routers have fewer VCs than it was built for. There, neighbouring VCs become
// one, which keeps its classes apart if it can; the deadlock check decides whether it has.
import { lowestBit } from '../kernel/bits.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { Routing } from './routing.ts';

export function narrowed(routing: Routing, wiring: Wiring, vcsAt: (router: number) => number): Routing {
  const { vcs: most, routerOf, firstPort, receiver } = wiring;
  const own = Uint8Array.from(wiring.topology.routers, (_, router) => vcsAt(router));
  const fold = (vcs: number, count: number): number => {
    let folded = 0;
    for (let rest = vcs; rest !== 0; rest &= rest - 1) folded |= 1 << Math.floor((lowestBit(rest) * count) / most);
    return folded;
  };
  const { live } = routing;
  return {
    ...routing,
    provedSafe: false,
    live: live && ((context): Routing => narrowed(live(context), wiring, vcsAt)),
    route(router, input, vc, destination, state, choices): void {
      routing.route(
        router,
        input,
        Math.min(most - 1, Math.ceil((vc * most) / own[router])),
        destination,
        state,
        choices,
      );
      for (let choice = 0; choice < choices.count; choice++) {
        const next = receiver[firstPort[router] + choices.port[choice]];
        if (!wiring.isTerminal(next)) choices.vcs[choice] = fold(choices.vcs[choice], own[routerOf[next]]);
      }
    },
  };
}
