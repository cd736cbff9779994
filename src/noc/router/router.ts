import * as z from 'zod';
import type { Named } from '../../base/design.ts';
import { custom, flag, integer, numberFromText, type Setting, type SettingsOf } from '../../base/setting-types.ts';
import type { BufferSizes } from '../kernel/admission.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import type { Site } from '../kernel/site.ts';
import type { Network } from '../network.ts';
import type { ByRouter } from '../overrides.ts';
import type { Routing, RoutingDesign } from '../routing/routing.ts';
import type { Topology } from '../topology/topology.ts';
import type { InputBufferedRecipe } from './recipe.ts';

/** What can be switched off: an input with all its VCs, one VC, or the room for one flit. */
export type DomainKind = 'port' | 'vc' | 'slot';

export interface RouterPlan<Values = object> {
  /** What the settings that were left to `auto` came to. */
  readonly resolved: Partial<Values>;
  /** The VCs that the routing shares out. */
  readonly vcs: number;
  /** The channels of each port, if a `QueueMap` makes them more than `vcs`. */
  readonly queues?: number;
  /** The packets that a NIC's send buffer holds by default, if not one for each of `vcs`. */
  readonly sendPackets?: number;
  /** The most flits that each channel holds. */
  readonly bufferFlits: number;
  /** Where some routers have less of those two. */
  readonly buffersAt?: (router: number) => BufferSizes;
  /** Flits that a router holds beside its VCs. */
  readonly sharedFlits?: number;
  /** The storage of all routers together, where channels share it, or it does not follow from the above. */
  readonly storedFlits?: number;
  /** The network's clock unless `clock.nocMHz` is given. */
  readonly clockMHz?: number;
  /** Area and clock with these settings, if its paper gives them. */
  readonly cost?: RouterCost;
  /** Whether a VC stays its packet's until the tail has left it. */
  readonly onePacketPerVc: boolean;
  /** What it can gate. By default that is everything if it has a `recipe` and no `storedFlits`, and else nothing. */
  readonly powerDomains?: readonly DomainKind[];
  /** Its parts, if it is an input-buffered router. */
  readonly recipe?: InputBufferedRecipe;
  /** Whether it works with a routing that `borrowsOutputs`. */
  readonly lendsOutputs?: boolean;
  /** Throws an `InputError` if it cannot work with this routing, or not without the risk of deadlock. */
  admit?(routing: Routing): void;
  build(site: Site): Network;
  /** What the summary of a run should say of this design, in rows of a label and a phrase. */
  summarise?(counters: Readonly<Record<string, number>>, details: Readonly<Record<string, unknown>>): string[][];
}

/** What a paper's synthesis found. Figures from two sources cannot be set against each other. */
export interface RouterCost {
  /** Authors and title. */
  readonly source: string;
  /** Such as "65 nm" or "Cyclone IV FPGA". */
  readonly process: string;
  /** Of one router, in a unit such as "um^2" or "times the 3-cycle router". */
  readonly area?: { readonly value: number; readonly unit: string };
  /** The fastest clock, in "MHz" or a unit such as "times the baseline". */
  readonly clock?: { readonly value: number; readonly unit: string };
  /** The paper's configuration, where these settings are not that. */
  readonly caveat?: string;
}

/** What a design may need to know beside its settings and the topology. */
export interface RouterContext<Values> {
  /** Its settings with `overrides` laid over them. */
  readonly byRouter: ByRouter<Values>;
  readonly routing: RoutingDesign;
  /** That routing as it will be with so many VCs, for a design whose shape depends on the routes. */
  routingWith(vcs: number): Routing;
  readonly flitBits: number;
  /** If it was given. */
  readonly clockMHz: number | undefined;
  readonly allowDeadlock: boolean;
}

export interface RouterDesign<Values = object> extends Named {
  readonly settings: SettingsOf<Values>;
  readonly counters: DeclaredCounters;
  /** The settings that `overrides` may change for some routers. */
  readonly localSettings?: readonly string[];
  /** Throws an `InputError` if the settings do not suit one another or the topology. */
  plan(values: Values, topology: Topology, context: RouterContext<Values>): RouterPlan<Values>;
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

/** The settings that nearly every router has. */
export interface VcValues {
  vcs: number;
  bufferFlits: Automatic;
}

/** The depth of each VC in a router of `radix` ports that has no other storage. */
export function vcDepthOf({ vcs, bufferFlits }: VcValues, radix: number): number {
  return depthOf(bufferFlits, FAIR_FLITS, radix * vcs);
}

export const vcs: Setting<number> = integer(4, { min: 1, max: 32 }, 'Virtual channels (VCs) at each input.');

export const waitForTailCredit: Setting<boolean> = flag(
  true,
  'A VC holds one packet at a time. Otherwise it is free once the tail is sent to it.',
);

export const bufferFlits: Setting<Automatic> = automatic(
  1,
  1024,
  'flits',
  `Depth of each VC. With auto, the router holds as near ${FAIR_FLITS} flits in all as it can.`,
);
