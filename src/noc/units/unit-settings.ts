// The settings that say which inputs share a unit, and which flows that must be safe for.
import * as z from 'zod';
import { ItemError, list, numbersIn } from '../../base/lists.ts';
import { custom, type Setting } from '../../base/setting-types.ts';
import type { Topology } from '../topology/topology.ts';
import type { Pair } from './unit-graph.ts';
import type { Merge } from './unit-map.ts';

export type Units = 'usual' | 'none' | string[];

const mergeItem = z.string().regex(/^\s*(\d+|all)\s*:\s*\d+(\s*\+\s*\d+)+\s*$/i);

export const unitsSetting: Setting<Units> = custom<Units>(
  z.union([z.literal(['usual', 'none']), z.array(mergeItem)]),
  'usual',
  {
    help: 'The inputs that share a buffer unit. With usual, a node shares with one link where that is safe for all pairs.',
    accepts: 'usual, none, or a list of ROUTER:PORT+PORT, such as 5:4+1+3,5:0+2 or all:4+1',
  },
  (text) => (/^(usual|none)$/i.test(text) ? text.toLowerCase() : text.split(/[;,]/)),
);

const flowsItem = z.preprocess(
  (item) => (Array.isArray(item) && item.length === 2 ? item.join('>') : item),
  z.string().regex(/^\s*\d+\s*-?>\s*\d+(\s+\d+)*\s*$/),
);

export const flowsSetting: Setting<string[]> = list(flowsItem, {
  help: 'The pairs of nodes that talk, for the deadlock check of router.units. Without it, all pairs do.',
  accepts: 'a node and those that it sends to, such as 0>1 4',
});

export function mergesIn(items: readonly string[], { routers }: Topology): Merge[] {
  const merged = new Set<string>();
  return items.flatMap((item, index) => {
    const refuse = (problem: string): never => {
      throw new ItemError('router.units', index, `router.units cannot hold ${item.trim()}: ${problem}.`);
    };
    const [where, group] = item.split(':');
    const ports = group.split('+').map(Number);
    return (/all/i.test(where) ? [...routers.keys()] : [Number(where)]).map((router) => {
      if (router >= routers.length) refuse(`name a router from 0 to ${routers.length - 1}`);
      for (const port of ports) {
        if (port >= routers[router].ports)
          refuse(`name ports of router ${router} from 0 to ${routers[router].ports - 1}`);
        if (merged.has(`${router} ${port}`)) refuse(`name port ${port} of router ${router} only once`);
        merged.add(`${router} ${port}`);
      }
      return { router, ports };
    });
  });
}

/** Undefined if none are listed. A pair with a memory controller that this chip lacks is left out. */
export function pairsIn(items: readonly string[], { terminals }: Topology): Pair[] | undefined {
  if (items.length === 0) return undefined;
  return items.flatMap((item) => {
    const [source, ...destinations] = numbersIn(item.trim());
    return destinations.flatMap((destination): Pair[] =>
      Math.max(source, destination) < terminals.length ? [[source, destination]] : [],
    );
  });
}
