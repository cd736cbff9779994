// A scheme of power gating: which parts of the input buffers are switched off, and what wakes them.
import type { Named } from '../../base/design.ts';
import { choice, flag, integer, type Setting, type SettingsOf } from '../../base/setting-types.ts';
import type { DeclaredCounters } from '../kernel/counters.ts';
import type { Fabric } from '../kernel/flit-network.ts';
import type { Wiring } from '../kernel/wiring.ts';
import type { DomainKind } from '../router/router.ts';
import type { Routing, RoutingDesign } from '../routing/routing.ts';
import type { Demand } from './demand.ts';
import type { PowerDomains } from './domains.ts';
import { MOST_BREAK_EVEN_CYCLES, SLEEP_MODELS, type SleepRules } from './sleeps.ts';

/** What every scheme that gates anything declares. */
export interface GateValues extends SleepRules {
  wakeupCycles: number;
  idleCycles: number;
  gateInjection: boolean;
}

/** And one that switches whole buffers. */
export interface BufferGateValues extends GateValues {
  domain: 'port' | 'vc';
}

export const gateSettings: SettingsOf<GateValues> = {
  wakeupCycles: integer(4, { min: 0, max: 256, unit: 'cycles' }, 'From power-on until a domain can take a flit.'),
  idleCycles: integer(0, { min: 0, max: 256, unit: 'cycles' }, 'How long a domain stays on after its last use.'),
  breakEvenCycles: integer(
    9,
    { min: 0, max: MOST_BREAK_EVEN_CYCLES, unit: 'cycles' },
    'The sleep that saves just what switching off and on costs.',
  ),
  sleepModel: choice('step', SLEEP_MODELS, 'Whether leakage stops at once, or fades as the voltage falls.'),
  gateInjection: flag(true, 'Whether the inputs that terminals feed are gated too.'),
};

export const bufferGateSettings: SettingsOf<BufferGateValues> = {
  domain: choice('port', ['port', 'vc'], 'What is switched: an input with all its VCs, or each VC.'),
  ...gateSettings,
};

export type EarlyTiming = 'signals' | 'formula';

export const earlyTiming: Setting<EarlyTiming> = choice(
  'signals',
  ['signals', 'formula'],
  "Simulate the early signals, or take off each wake-up what the paper's formula says they hide.",
);

/** What a scheme works on. */
export interface GatedFabric extends Fabric {
  readonly domains: PowerDomains;
  /** It wakes whole buffers as late as can be, and keeps them on while they are used. A scheme only adds foresight. */
  readonly demand: Demand;
  /** Whether a channel is gated, and by this scheme. Other routers may have another. */
  governs(channel: number): boolean;
}

export interface GatingContext {
  /** With the VCs that the routing sees. */
  readonly wiring: Wiring;
  readonly routing: Routing;
  readonly routingDesign: RoutingDesign;
}

export interface GatingDesign<Values = object> extends Named {
  /** Keys under `power`. They include `gateSettings`, unless it gates nothing. */
  readonly settings: SettingsOf<Values>;
  readonly counters: DeclaredCounters;
  domain(values: Values): DomainKind | undefined;
  /** Throws an `InputError` if it cannot work here. What it returns is called once for each network that is built. */
  plan(values: Values, context: GatingContext): (fabric: GatedFabric) => void;
}
