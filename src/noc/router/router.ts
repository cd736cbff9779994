import * as z from 'zod';
import type { Named } from '../../base/design.ts';
import { custom, integer, numberFromText, type Setting, type SettingsOf } from '../../base/setting-types.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import type { Site } from '../kernel/site.ts';
import type { Network } from '../network.ts';
import type { Topology } from '../topology/topology.ts';

export interface RouterPlan<Values = object> {
  /** What the settings that were left to `auto` came to. */
  readonly resolved: Partial<Values>;
  readonly vcs: number;
  /** Flits that each VC holds. */
  readonly bufferFlits: number;
  /** Flits that a router holds beside its VCs. */
  readonly sharedFlits?: number;
  /** Whether a VC stays its packet's until the tail has left it. */
  readonly onePacketPerVc: boolean;
  build(site: Site): Network;
}

export interface RouterDesign<Values = object> extends Named {
  readonly settings: SettingsOf<Values>;
  readonly counters: DeclaredCounters;
  /** Throws an `InputError` if the settings do not suit one another or the topology. */
  plan(values: Values, topology: Topology): RouterPlan<Values>;
}

/** The storage of every router in Sato's thesis, and of each of ours by default, so that comparisons are fair. */
export const FAIR_FLITS = 160;

export type Automatic = number | 'auto';

/** A whole number that is worked out from other settings unless it is given. */
export function automatic(min: number, max: number, unit: string, help: string): Setting<Automatic> {
  const schema = z.union([z.literal('auto'), z.number().int().min(min).max(max)]);
  const accepts = `auto, or a whole number of ${unit} from ${min} to ${max}`;
  return custom<Automatic>(schema, 'auto', { help, accepts }, (text) =>
    /^auto$/i.test(text) ? 'auto' : numberFromText(text),
  );
}

/** The depth of each of `buffers` that comes nearest to `flits` in all, unless one is given. */
export function depthOf(given: Automatic, flits: number, buffers: number): number {
  return given === 'auto' ? Math.max(1, Math.round(flits / buffers)) : given;
}

export const vcs: Setting<number> = integer(4, { min: 1, max: 32 }, 'Virtual channels (VCs) at each input.');

export const bufferFlits: Setting<Automatic> = automatic(
  1,
  1024,
  'flits',
  `Depth of each VC. With auto, the router holds as near ${FAIR_FLITS} flits in all as it can.`,
);
