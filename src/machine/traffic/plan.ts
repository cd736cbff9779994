import type { Catalog } from '../../base/design.ts';
import { integer } from '../../base/setting-types.ts';
import { type GivenSettings, SettingsReader, type SettingsTree } from '../../base/settings.ts';
import type { NetworkDesigns } from '../../noc/designs.ts';
import { planNetwork } from '../../noc/plan.ts';
import type { PatternDesign } from '../../noc/traffic/pattern/pattern.ts';
import type { Trace } from '../../noc/traffic/trace.ts';
import { TRAFFIC_SCHEMA, type TrafficPoint, type TrafficResult } from './result.ts';
import { saturationFigures } from './saturation-search.ts';
import { type PacketObserver, type RunSetup, TrafficRun } from './traffic-run.ts';
import { type Sweep, syntheticSweep, traceSettings, traceSweep } from './workloads.ts';

/** Settings of cores and NICs, which presets and the results of programs carry along with those of the network. */
const PROGRAM_SECTIONS = ['memory', 'nic', 'core', 'mpi', 'clock', 'offchip', 'io', 'placement'];

export interface TrafficDesigns {
  readonly network: NetworkDesigns;
  readonly patterns: Catalog<PatternDesign>;
}

/** Reads the trace that the setting `trace.file` names, and checks that it fits a network of so many terminals. */
export type TraceOpener = (path: string, terminals: number) => Trace;

export function sectionOf(key: string): string {
  return key.split('.')[0].toLowerCase();
}

/** Checked settings for the network alone, from which runs are started one after another. */
export class TrafficPlan {
  readonly config: SettingsTree;
  readonly notes: readonly string[];
  private readonly setup: RunSetup;
  private readonly sweep: Sweep;

  /** Throws an `InputError` for anything that would stop a run. */
  constructor(given: GivenSettings, designs: TrafficDesigns, openTrace: TraceOpener, maxCycles: number = Infinity) {
    const aside = Object.keys(given).filter((key) => PROGRAM_SECTIONS.includes(sectionOf(key)));
    const { ranks, ...used } = Object.fromEntries(Object.entries(given).filter(([key]) => !aside.includes(key)));
    const settings = new SettingsReader(used);
    const minNodes =
      ranks === undefined
        ? undefined
        : new SettingsReader({ ranks }).read('ranks', integer(1, { min: 1, max: 65536 }, ''));
    const seed = settings.read(
      'seed',
      integer(1, { min: 0, max: Number.MAX_SAFE_INTEGER }, 'seed of all random choices'),
    );
    const trace = settings.has('trace.file') ? settings.section('trace', traceSettings) : undefined;
    const controllers = trace?.controllers ?? 0;
    const network = planNetwork(settings, designs.network, { minNodes, controllers });
    const grid = { nodes: network.nodes, shape: network.shape };
    const terminals = grid.nodes + controllers;
    this.setup = { network, terminals, seed, maxCycles };
    if (trace === undefined) {
      this.sweep = syntheticSweep(settings, designs.patterns, grid, seed);
      this.config = settings.finish();
    } else {
      this.config = settings.finish();
      this.sweep = traceSweep(openTrace(trace.file, terminals), trace.timeScale, grid.nodes, terminals);
    }
    const sections = [...new Set(aside.map(sectionOf))].join(', ');
    const leftAside = `The network runs alone, so these settings play no part: ${sections}.`;
    this.notes = [...this.sweep.notes, ...(aside.length > 0 ? [leftAside] : [])];
  }

  /** How many runs there are. It is not known in a search. */
  get runs(): number | undefined {
    return this.sweep.runs;
  }

  /** Starts the run that follows `points`, which are the results so far in order. A run that ends badly is the last. */
  nextRun(points: readonly TrafficPoint[], observer?: PacketObserver): TrafficRun | undefined {
    const offer = points.every(({ status }) => status === 'ok') ? this.sweep.next(points) : undefined;
    return offer === undefined ? undefined : new TrafficRun(this.setup, offer, observer);
  }

  result(points: readonly TrafficPoint[]): TrafficResult {
    const failed = points.find(({ status }) => status !== 'ok');
    return {
      schema: TRAFFIC_SCHEMA,
      status: failed?.status ?? 'ok',
      message: failed?.message ?? null,
      config: this.config,
      notes: [...this.notes],
      points: points.toSorted((a, b) => a.offered - b.offered),
      saturation: this.runs === undefined && failed === undefined ? saturationFigures(points) : null,
    };
  }
}
