// The runs of the study of look-ahead wake-up, each under the name NETWORK-SCHEME.
import type { GivenSettings } from '../../../base/settings.ts';
import { presets } from '../../../machine/presets.ts';
import type { Experiment } from '../../sweep/experiment.ts';
import { measuring, overLoads, packetsToOthers } from '../shared/measuring.ts';

export const ROUTINGS = {
  xy: {},
  'west-first': { 'routing.name': 'west-first' },
  'opt-y': { 'routing.name': 'opt-y', 'router.vcs': 2, 'router.waitForTailCredit': true },
} satisfies Record<string, GivenSettings>;
export type Routing = keyof typeof ROUTINGS;
export const ADAPTIVE = ['west-first', 'opt-y'] as const;

const SCHEMES = {
  ungated: { 'power.gating': 'none' },
  naive: { 'power.gating': 'naive' },
  flexible: {},
  stateful: { 'power.selection': 'stateful' },
  inflexible: { 'power.commitment': 'inflexible' },
} satisfies Record<string, GivenSettings>;
export type Scheme = keyof typeof SCHEMES;

export const SCHEMES_OF: Record<Routing, readonly Scheme[]> = {
  xy: ['ungated', 'naive', 'flexible'],
  'west-first': ['ungated', 'naive', 'flexible', 'stateful', 'inflexible'],
  'opt-y': ['ungated', 'naive', 'flexible', 'stateful'],
};

/** Changes that show what a loss under naive gating rests on. */
export const PROBES = {
  deep: { routing: 'xy', words: 'buffers of 6 flits', settings: { 'router.bufferFlits': 6 } },
  'two-vcs': { routing: 'xy', words: 'two VCs', settings: { 'router.vcs': 2 } },
  'west-first-two-vcs': { routing: 'west-first', words: 'two VCs', settings: { 'router.vcs': 2 } },
  'four-vcs': { routing: 'opt-y', words: 'twice the VCs', settings: { 'router.vcs': 4 } },
} as const;

export const loadsOf = (quick: boolean): number[] =>
  quick ? [0.12, 0.19] : [0.04, 0.08, 0.1, 0.12, 0.14, 0.16, 0.19, 0.25];
export const cyclesOf = (quick: boolean): number => (quick ? 2000 : 10_000);
const PROBE_LOADS = [0.22, 0.35];
const HOT_LOAD = 0.3;
const HOT = { hot: ROUTINGS['opt-y'], 'hot-inflexible': { ...ROUTINGS['west-first'], ...SCHEMES.inflexible } };

function sweep(settings: GivenSettings, loads: readonly number[], cycles: number): Experiment {
  return {
    dimensions: [overLoads(loads)],
    beneath: presets.get('look-ahead-wakeup').settings,
    settings: {
      ...settings,
      ...packetsToOthers(17),
      ...measuring(cycles / 4, cycles),
    },
  };
}

export function experiments(quick: boolean): Record<string, Experiment> {
  const cycles = cyclesOf(quick);
  const curves = Object.entries(SCHEMES_OF).flatMap(([routing, schemes]) =>
    schemes.map((scheme) => [
      `${routing}-${scheme}`,
      sweep({ ...ROUTINGS[routing as Routing], ...SCHEMES[scheme] }, loadsOf(quick), cycles),
    ]),
  );
  const probes = Object.entries(quick ? {} : PROBES).flatMap(([name, { routing, settings }]) =>
    (['ungated', 'naive'] as const).map((scheme) => [
      `${name}-${scheme}`,
      sweep({ ...ROUTINGS[routing], ...SCHEMES[scheme], ...settings }, PROBE_LOADS, cycles / 2),
    ]),
  );
  const hot = Object.entries(quick ? { hot: HOT.hot } : HOT).flatMap(([name, settings]) =>
    (['flexible', 'stateful'] as const).map((scheme) => [
      `${name}-${scheme}`,
      sweep({ ...settings, ...SCHEMES[scheme], 'pattern.name': 'transpose' }, [HOT_LOAD], cycles),
    ]),
  );
  return Object.fromEntries([...curves, ...probes, ...hot]);
}
