// The settings of On-Chip Micro Mobility, after Matsutani, Koibuchi and Amano, "Design of the On-Chip Micro Mobility
// Protocol Supporting Task Migration for Many-Core Chips".
import * as z from 'zod';
import { InputError, quote } from '../../base/errors.ts';
import { list } from '../../base/lists.ts';
import { choice, flag, integer, numberFromText, type SettingsOf } from '../../base/setting-types.ts';
import type { SettingsReader } from '../../base/settings.ts';
import { groupBy } from '../../base/text.ts';
import type { Topology } from '../../noc/topology/topology.ts';

export interface BindingSettings {
  readonly optimize: boolean;
  readonly cacheEntries: number;
  readonly clusters: boolean;
}

export interface MobilitySettings extends BindingSettings {
  readonly holdPackets: number;
  readonly retryCycles: number;
  readonly acknowledge: boolean;
  readonly copy: 'used' | 'all';
}

export const BINDING_SETTINGS: SettingsOf<BindingSettings> = {
  optimize: flag(true, 'Whether senders learn where a task is, or always go by way of its home'),
  cacheEntries: integer(0, { min: 0, max: 65_536, unit: 'bindings' }, "Size of a NIC's binding cache; 0 holds all"),
  clusters: flag(false, 'Whether the nodes of one router move together, and share one binding'),
};

export const MOBILITY_SETTINGS: SettingsOf<MobilitySettings> = {
  ...BINDING_SETTINGS,
  holdPackets: integer(
    64,
    { min: 0, max: 1_000_000, unit: 'packets' },
    'What a home buffers while its task moves; it drops any more, and sends a NACK',
  ),
  retryCycles: integer(64, { min: 0, max: 1_000_000, unit: 'cycles' }, 'From a NACK to sending the packet again'),
  acknowledge: flag(true, 'Whether a task waits for packets on their way before it leaves; the paper loses them'),
  copy: choice('used', ['used', 'all'], 'What moves: the data, heap and stack that are in use, or all of node memory'),
};

/** What moves as one and has one binding: a node, or the nodes of a router. Any other terminal is a site of its own. */
export class Sites {
  /** By site, its terminals. The first speaks for it. */
  readonly members: readonly (readonly number[])[];
  /** The sites that hold nodes come first, and are this many. */
  readonly count: number;
  private readonly sites: number[] = [];

  constructor({ terminals }: Topology, nodes: number, clusters: boolean) {
    const keyOf = (terminal: number): number =>
      clusters && terminal < nodes ? terminals[terminal].router : -1 - terminal;
    this.members = [...groupBy(terminals.keys(), keyOf).values()];
    for (const [site, members] of this.members.entries()) for (const terminal of members) this.sites[terminal] = site;
    this.count = this.members.filter(([first]) => first < nodes).length;
    if (this.members.slice(0, this.count).some(({ length }) => length !== this.members[0].length))
      throw new InputError('mobility.clusters needs as many nodes at one router as at another. Choose another size.');
  }

  of(terminal: number): number {
    return this.sites[terminal];
  }

  /** The terminal that has the same place in `site` as `terminal` has in its own. */
  twin(terminal: number, site: number): number {
    return this.members[site][this.members[this.sites[terminal]].indexOf(terminal)];
  }
}

/** The binding cache and the binding update list of one NIC. A limited cache also needs a tag for each entry. */
export function bindingBits({ count }: Sites, { optimize, cacheEntries }: BindingSettings): number {
  if (!optimize) return 0;
  const addressBits = Math.ceil(Math.log2(count));
  const isLimited = cacheEntries > 0 && cacheEntries < count;
  return (isLimited ? cacheEntries * (2 * addressBits + 1) : count * (addressBits + 1)) + count;
}

export interface ScheduledMove {
  readonly rank: number;
  readonly node: number;
  readonly cycle: number;
}

export interface MobilityPlan extends MobilitySettings {
  readonly sites: Sites;
  /** In order of cycle. */
  readonly moves: readonly ScheduledMove[];
}

export function moveFromText(text: string): ScheduledMove | undefined {
  const fields =
    /^([^:@]+):([^:@]+)@([^:@]+)$/.exec(text.replace(/\s|(?<=\d),(?=\d{3}\b[^@:]{0,30}$)/g, ''))?.slice(1) ?? [];
  const [rank, node, cycle] = fields.map(numberFromText);
  return [rank, node, cycle].every((value) => Number.isSafeInteger(value) && value >= 0)
    ? { rank, node, cycle }
    : undefined;
}

const moveText = ({ rank, node, cycle }: ScheduledMove): string => `${rank}:${node}@${cycle}`;

/** Each move must find its target free once all earlier ones are over. */
function requirePossible(
  moves: readonly ScheduledMove[],
  sites: Sites,
  nodeOfRank: readonly number[],
  nodes: number,
): void {
  const homes = nodeOfRank.map((node) => sites.of(node));
  const [homeAt, placeOf] = [0, 1].map(() => new Map(homes.map((home) => [home, home])));
  for (const move of moves) {
    const refusal = (reason: string): InputError => new InputError(`the move ${quote(moveText(move))} ${reason}.`);
    if (move.rank >= homes.length) throw refusal(`names no rank. Choose one from 0 to ${homes.length - 1}`);
    if (move.node >= nodes) throw refusal(`names no node. Choose one from 0 to ${nodes - 1}, or a larger --size`);
    const [home, target] = [homes[move.rank], sites.of(move.node)];
    const occupant = homeAt.get(target) ?? home;
    if (occupant !== home) {
      const free = sites.members.slice(0, sites.count).find((_, site) => !homeAt.has(site));
      const remedy =
        free === undefined ? 'No node is free: give a larger --size with -n' : `Node ${free[0]} is free then`;
      throw refusal(`needs a free node, and rank ${homes.indexOf(occupant)} is there. ${remedy}`);
    }
    homeAt.delete(placeOf.get(home) as number);
    homeAt.set(target, home);
    placeOf.set(home, target);
  }
}

export const MOVES_KEY = 'mobility.moves';

export function readMoves(settings: SettingsReader): string[] {
  const item = z.string().refine((text) => moveFromText(text) !== undefined);
  const info = {
    help: 'When ranks move; --migrate gives one',
    accepts: 'moves written RANK:NODE@CYCLE, as in 3:15@10000',
  };
  return settings.read(MOVES_KEY, list(item, info));
}

export function readMobility(
  settings: SettingsReader,
  { topology, nodes }: { topology: Topology; nodes: number },
  nodeOfRank: readonly number[],
): MobilityPlan {
  const moves = readMoves(settings).map((text) => moveFromText(text) as ScheduledMove);
  const values = settings.section('mobility', MOBILITY_SETTINGS);
  const sites = new Sites(topology, nodes, values.clusters);
  moves.sort((one, other) => one.cycle - other.cycle);
  if (moves.length > 0) requirePossible(moves, sites, nodeOfRank, nodes);
  settings.resolve(MOVES_KEY, moves.map(moveText));
  return { ...values, sites, moves };
}
