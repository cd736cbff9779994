// The cost of a flit-hop in several networks at once. They take turns in slices of about a millisecond, so whatever else
// slows the computer slows them all alike. Each has its own copy of the code, as it would in a process of its own.
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';
import type { GivenSettings } from '../src/base/settings.ts';
import type { TrafficRun } from '../src/machine/traffic/traffic-run.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { median, scaled } from './ratios.ts';

const SLICE_FLIT_HOPS = 8000;
const WARM_UP_SLICES = 250;
const SLICES = 1000;
const STEP_CYCLES = 4;

const ENTRY = `
  import { TrafficPlan } from './src/machine/traffic/plan.ts';
  import { builtInNetworkDesigns as network } from './src/noc/designs.ts';
  import { patterns } from './src/noc/traffic/patterns.ts';
  export const start = (settings) => new TrafficPlan(settings, { network, patterns }).nextRun([]);`;

export interface Entrant {
  readonly settings: GivenSettings;
  /** The checkout whose source is used, if not this one. */
  readonly checkout?: string;
}

export interface Cost {
  readonly nanoseconds: number;
  /** Over the first entrant's. */
  readonly ratio: number;
}

let copies = 0;

function start({ settings, checkout = packagePath() }: Entrant): TrafficRun {
  const { outputFiles } = buildSync({
    stdin: { contents: ENTRY, resolveDir: checkout },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    minifySyntax: true,
    // V8 would share the code of two scripts with the same text.
    banner: { js: `'use strict'; // ${copies++}` },
    write: false,
  });
  const module = { exports: {} as { start(settings: GivenSettings): TrafficRun } };
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports.start({ ...settings, 'measure.warmupCycles': 0, 'measure.cycles': 1e9 });
}

function slice(run: TrafficRun): number {
  const before = run.network.totals().flitHops;
  const startedAt = performance.now();
  while (run.network.totals().flitHops < before + SLICE_FLIT_HOPS) {
    if (run.finished) throw new Error(`a run has ended early: ${run.result().message}`);
    run.runUntil(run.cycle + STEP_CYCLES);
  }
  return (1e6 * (performance.now() - startedAt)) / (run.network.totals().flitHops - before);
}

/** Medians over the rounds. */
export function flitHopCosts(entrants: readonly Entrant[]): Cost[] {
  const runs = entrants.map(start);
  const rounds = Array.from({ length: WARM_UP_SLICES + scaled(SLICES) }, () => runs.map(slice)).slice(WARM_UP_SLICES);
  return runs.map((_, entrant) => ({
    nanoseconds: median(rounds.map((round) => round[entrant])),
    ratio: median(rounds.map((round) => round[entrant] / round[0])),
  }));
}
