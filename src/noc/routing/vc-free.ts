// Dimension order on a torus with one VC, after Matsutani, Koibuchi and Amano, "A Virtual-Channel Free Mapping for
// On-Chip Torus Networks". No ring can close: either its wrap-around link is off, or it has a break node, which takes
// any packet that would pass straight through it out of the network and sends it again.
import * as z from 'zod';
import { isOneOf, onlyIf } from '../../base/conditions.ts';
import { quote } from '../../base/errors.ts';
import { ItemError, list } from '../../base/lists.ts';
import { choice, flag, integer } from '../../base/setting-types.ts';
import { Id } from '../kernel/flit.ts';
import { GridMap } from './grid-map.ts';
import { breakOf, type RingSetting, RingSwitches } from './ring-switches.ts';
import type { Routing, RoutingDesign } from './routing.ts';
import { type Ties, TorusRings } from './torus-rings.ts';

interface VcFreeValues {
  wrapsOff: string[];
  breaks: string[];
  relay: boolean;
  relayCycles: number;
  ties: Ties;
}

const textLike = (pattern: RegExp): z.ZodType<string> => z.string().trim().toLowerCase().regex(pattern);

function ringNamed(rings: TorusRings, name: string, key: string, index: number): number {
  const ring = rings.all.findIndex((each) => each.name === name);
  if (ring >= 0) return ring;
  const known = `Rows are x+0 to x-${rings.height - 1}, and columns y+0 to y-${rings.width - 1}`;
  throw new ItemError(key, index, `${key} names the unknown ring ${quote(name)}. ${known}.`);
}

function switchedOff(rings: TorusRings, names: readonly string[]): Uint8Array {
  const isOff = new Uint8Array(rings.all.length);
  if (names.includes('all')) return isOff.fill(1);
  for (const [index, name] of names.entries()) isOff[ringNamed(rings, name, 'routing.wrapsOff', index)] = 1;
  return isOff;
}

/** By ring: its break node, or `Id.None`. */
function chosenBreaks(rings: TorusRings, breaks: readonly string[]): Int32Array {
  const chosen = new Int32Array(rings.all.length).fill(Id.None);
  breaks.forEach((item, index) => {
    const [name, node] = item.split(':');
    const ring = ringNamed(rings, name, 'routing.breaks', index);
    const { nodes } = rings.all[ring];
    if (!nodes.includes(Number(node))) {
      const reason = `routing.breaks puts the break of ${name} at node ${node}. Choose one of its nodes: ${nodes.join(', ')}.`;
      throw new ItemError('routing.breaks', index, reason);
    }
    chosen[ring] = Number(node);
  });
  return chosen;
}

function routeUnder(setting: RingSetting, map: GridMap, rings: TorusRings, relays: boolean): Routing['route'] {
  const ringToward = (router: number, goal: number): number => {
    const [x, y] = [map.coordinate(router, 0), map.coordinate(router, 1)];
    const dimension = x === map.coordinate(goal, 0) ? 1 : 0;
    const upward = dimension === 0 ? rings.rowRing(y) : rings.columnRing(x);
    const hops = rings.leg(upward, map.coordinate(router, dimension), map.coordinate(goal, dimension), setting.isOff);
    return hops > 0 ? upward : upward + 1;
  };
  return (router, input, _vc, destination, state, choices) => {
    if (router === map.home[destination]) {
      map.addExit(destination, state, choices);
      return;
    }
    const ring = ringToward(router, map.home[destination]);
    const { port } = rings.all[ring];
    const goesStraight = input === (port ^ 1);
    // On a torus, a router's node has the router's number.
    if (relays && goesStraight && breakOf(rings, setting, ring) === router) map.addExit(router, state, choices);
    else choices.add(port, map.allVcs, state);
  };
}

export const vcFree: RoutingDesign<VcFreeValues> = {
  name: 'vc-free',
  summary: 'Dimension order on a torus with one VC: each ring has its wrap-around off, or a node that relays',
  topology: 'torus',
  settings: {
    wrapsOff: list(textLike(/^(all|[xy][+-]\d+)$/), {
      help: 'The rings whose wrap-around links are not used.',
      accepts: 'rings such as x+0 (row 0, upwards) and y-3, or all',
    }),
    breaks: onlyIf(
      isOneOf('routing.relay', true),
      list(textLike(/^[xy][+-]\d+:\d+$/), {
        help: 'Break nodes. A ring that could close and is not listed has its break at its first node.',
        accepts: 'a ring and a node each, as in x+0:2',
      }),
    ),
    relay: flag(true, 'Whether there are break nodes at all.'),
    relayCycles: onlyIf(
      isOneOf('routing.relay', true),
      integer(0, { min: 0, max: 1000, unit: 'cycles' }, 'How long a break node holds a whole packet.'),
    ),
    ties: choice('no-wrap', ['no-wrap', 'plus'], 'The way to a node that is half-way round a ring.'),
  },
  unmetNeed: ({ grid }) => (grid?.wraps && grid.shape.length === 2 ? undefined : 'a two-dimensional torus'),
  build(topology, vcs, values): Routing {
    const map = new GridMap(topology, vcs);
    const rings = new TorusRings(map.shape, values.ties);
    const first = { isOff: switchedOff(rings, values.wrapsOff), chosenBreak: chosenBreaks(rings, values.breaks) };
    const { relay } = values;
    const routing: Routing = {
      startStates: 1,
      relayCycles: relay ? values.relayCycles : undefined,
      provedSafe: relay || rings.all.every((_, ring) => first.isOff[ring] === 1 || !rings.canClose(ring)),
      route: routeUnder(first, map, rings, relay),
      live(context): Routing {
        const switches = new RingSwitches(rings, first, relay, context);
        const start = (): number => {
          switches.settle();
          return 0;
        };
        return { ...routing, start, route: routeUnder(switches.inForce, map, rings, relay) };
      },
    };
    return routing;
  },
};
