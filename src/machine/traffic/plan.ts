import type { Catalog } from '../../base/design.ts';
import { choice, integer } from '../../base/setting-types.ts';
import { type GivenSettings, SettingsReader, type SettingsTree } from '../../base/settings.ts';
import { groupBy } from '../../base/text.ts';
import { SCATTER_KEY, withScatteredTasks } from '../../nic/mobility/roaming.ts';
import type { NetworkDesigns } from '../../noc/designs.ts';
import { planNetwork } from '../../noc/plan.ts';
import { MOST_NODES } from '../../noc/size.ts';
import type { PatternDesign } from '../../noc/traffic/pattern/pattern.ts';
import { taskSenders } from '../../noc/traffic/task-graph.ts';
import { placedTrace, type Trace } from '../../noc/traffic/trace.ts';
import { placeRanks } from '../placement.ts';
import { planMachine } from '../settings.ts';
import { TRAFFIC_SCHEMA, type TrafficPoint, type TrafficResult } from './result.ts';
import { saturationFigures } from './saturation-search.ts';
import { placedFlows, readTaskGraph, type TaskGraph } from './tasks.ts';
import { type PacketObserver, type RunSetup, TrafficRun } from './traffic-run.ts';
import { type Sweep, syntheticSweep, type TraceSettings, traceSettings, traceSweep } from './workloads.ts';

/** Settings of cores and NICs, which presets and the results of programs carry along with those of the network. */
const PROGRAM_SECTIONS = ['ranks', 'placement', 'core', 'memory', 'nic', 'mpi', 'offchip', 'io', 'clock', 'mobility'];

const seedSetting = integer(1, { min: 0, max: 2 ** 32 - 1 }, 'Seed of all random choices');
const limitSetting = integer(
  0,
  { min: 0, max: Number.MAX_SAFE_INTEGER, unit: 'cycles' },
  'Stop a run here; 0 for never',
);

export interface TrafficDesigns {
  readonly network: NetworkDesigns;
  readonly patterns: Catalog<PatternDesign>;
}

/** Reads the trace that the setting `trace.file` names, and checks that it fits a network of so many terminals. */
export type TraceOpener = (path: string, terminals: number) => Trace;

export function sectionOf(key: string): string {
  return key.split('.')[0].toLowerCase();
}

function isForProgram(key: string): boolean {
  return PROGRAM_SECTIONS.includes(sectionOf(key)) && key.toLowerCase() !== 'clock.nocmhz';
}

/** Splits off the settings that only a program's run has. A key that a program's run would not know is refused. */
function splitSettings(
  given: GivenSettings,
  designs: NetworkDesigns,
): { own: SettingsReader; program: SettingsReader } {
  const scatters = new SettingsReader(given).has(SCATTER_KEY);
  const entries = groupBy(
    Object.entries(given),
    ([key]) => isForProgram(key) && !(scatters && sectionOf(key) === 'mobility'),
  );
  const [own, program] = [false, true].map((forProgram) => Object.fromEntries(entries.get(forProgram) ?? []));
  // Only the names are checked, since the values may have been chosen for another network.
  const names = Object.keys(program).map((key) => [key, undefined]);
  if (names.length > 0) planMachine(Object.fromEntries(names), designs);
  return { own: new SettingsReader(own), program: new SettingsReader(program) };
}

/** A program's log names its memory controllers, so the settings of that run say how many a replay needs. */
function readTraceSettings(own: SettingsReader, program: SettingsReader): TraceSettings | undefined {
  if (!own.has('trace.file')) return undefined;
  const trace = own.section('trace', traceSettings);
  if (own.has('trace.controllers') || !program.has('offchip.controllers')) return trace;
  const controllers = program.read('offchip.controllers', traceSettings.controllers);
  own.resolve('trace.controllers', controllers);
  return { ...trace, controllers };
}

/** A program's log names nodes, so by default the `placement` among that run's settings is not applied once more. */
const endsSetting = choice('nodes', ['nodes', 'ranks'], 'What the numbers in a trace are; placement moves only ranks');

/** Checked settings for the network alone, from which runs are started one after another. */
export class TrafficPlan {
  readonly config: SettingsTree;
  readonly notes: readonly string[];
  readonly setup: RunSetup;
  readonly taskGraph: TaskGraph | undefined;
  /** Empty without a task graph or a trace of ranks. */
  readonly nodeOfTask: readonly number[];
  private readonly sweep: Sweep;

  /** Throws an `InputError` for anything that would stop a run. */
  constructor(given: GivenSettings, designs: TrafficDesigns, openTrace: TraceOpener) {
    const { own: settings, program } = splitSettings(given, designs.network);
    const graph = readTaskGraph(settings);
    const ranks = integer(1, { min: graph?.tasks ?? 1, max: MOST_NODES }, '');
    const minNodes = program.has('ranks') ? program.read('ranks', ranks) : graph?.tasks;
    const seed = settings.read('seed', seedSetting);
    const maxCycles = settings.read('maxCycles', limitSetting) || Number.POSITIVE_INFINITY;
    const trace = readTraceSettings(settings, program);
    const controllers = trace?.controllers ?? 0;
    const network = withScatteredTasks(settings, planNetwork(settings, designs.network, { minNodes, controllers }));
    const grid = { nodes: network.nodes, shape: network.shape };
    const terminals = grid.nodes + controllers;
    this.setup = { network, terminals, seed, maxCycles };
    this.taskGraph = graph;
    const isPlaced = trace === undefined ? graph !== undefined : settings.read('trace.ends', endsSetting) === 'ranks';
    this.nodeOfTask = isPlaced ? placeRanks(program, minNodes ?? grid.nodes, grid.nodes, seed) : [];
    if (isPlaced) {
      settings.resolve('ranks', this.nodeOfTask.length);
      settings.resolve('placement', this.nodeOfTask);
    }
    if (trace === undefined) {
      const tasks = graph && taskSenders(placedFlows(graph.flows, this.nodeOfTask), this.nodeOfTask, graph.randomShare);
      this.sweep = syntheticSweep(settings, designs.patterns, grid, seed, tasks);
      this.config = settings.finish();
    } else {
      this.config = settings.finish();
      const packets = placedTrace(openTrace(trace.file, terminals), this.nodeOfTask, terminals);
      this.sweep = traceSweep(packets, trace.timeScale, grid.nodes, terminals);
    }
    const unused = [...new Set(program.unread().map(sectionOf))];
    const leftAside = `The network runs alone, so these settings play no part: ${unused.join(', ')}.`;
    this.notes = [
      ...network.idle.map(({ warning }) => warning),
      ...this.sweep.notes,
      ...(unused.length > 0 ? [leftAside] : []),
    ];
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
      saturation:
        this.runs === undefined && failed === undefined ? saturationFigures(points, this.sweep.kneeLatency) : null,
    };
  }
}
