import * as z from 'zod';
import { ItemError } from '../base/lists.ts';
import { Random } from '../base/random.ts';
import { custom, numberFromText, type Setting } from '../base/setting-types.ts';
import type { SettingsReader } from '../base/settings.ts';
import { StateRegistry } from '../base/state.ts';

type Placement = 'linear' | 'shuffled' | number[];

function fromText(text: string): unknown {
  if (/^linear$/i.test(text)) return 'linear';
  if (/^(shuffled?|random)$/i.test(text)) return 'shuffled';
  return text
    .replace(/^\[|\]$/g, '')
    .trim()
    .split(/\s*[,;\s]\s*/)
    .map(numberFromText);
}

const PLACEMENT: Setting<Placement> = custom<Placement>(
  z.union([z.enum(['linear', 'shuffled']), z.array(z.number().int().min(0))]),
  'linear',
  { help: 'The node of each rank', accepts: 'linear, shuffled, or a list of nodes in the order of ranks' },
  fromText,
);

function requireValid(nodeOfRank: readonly number[], ranks: number, nodes: number): void {
  if (nodeOfRank.length !== ranks) {
    throw new ItemError(
      'placement',
      undefined,
      `placement lists ${nodeOfRank.length} nodes for ${ranks} ranks. List one for each, or set the number of ranks with -n.`,
    );
  }
  const rankAt = new Map<number, number>();
  nodeOfRank.forEach((node, rank) => {
    if (node >= nodes)
      throw new ItemError(
        'placement',
        rank,
        `placement puts rank ${rank} on node ${node}. Choose a node from 0 to ${nodes - 1}.`,
      );
    if (rankAt.has(node)) {
      throw new ItemError(
        'placement',
        rank,
        `placement puts ranks ${rankAt.get(node)} and ${rank} both on node ${node}. Give each a node of its own.`,
      );
    }
    rankAt.set(node, rank);
  });
}

/** The rank-to-node table. */
export function placeRanks(settings: SettingsReader, ranks: number, nodes: number, seed: number): number[] {
  const placement = settings.read('placement', PLACEMENT);
  if (placement === 'linear') return Array.from({ length: ranks }, (_, rank) => rank);
  if (placement === 'shuffled')
    return new Random(seed, new StateRegistry('placement')).permutation(nodes).slice(0, ranks);
  settings.placing(() => requireValid(placement, ranks, nodes));
  return placement;
}
