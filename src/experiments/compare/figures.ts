// The numbers that are taken from each run. Each is a column of results.csv, and tables, plots and studies ask for it
// by that name. A new figure is one more line here.
import type { CycleBuckets } from '../../machine/result.ts';
import type { TrafficPoint } from '../../machine/traffic/result.ts';
import type { NetworkEnergy } from '../../noc/energy.ts';
import type { PowerFigures } from '../../noc/power/report.ts';
import type { PriorityFigures } from '../../noc/priority-latencies.ts';
import type { LatencySplit } from '../explain/network-watch.ts';
import type { ProgramOutcome, TrafficOutcome } from '../sweep/job.ts';

type Value = number | null | undefined;

interface Figure {
  program?(run: ProgramOutcome): Value;
  /** `point` is the run at the one load or, in a search, at the heaviest. */
  traffic?(point: TrafficPoint, run: TrafficOutcome): Value;
}

function bucket(name: keyof CycleBuckets): Figure {
  return { program: ({ region }) => region.buckets?.[name] };
}

function explained(value: (run: ProgramOutcome | TrafficOutcome) => Value): Figure {
  return { program: value, traffic: (_, run) => value(run) };
}

function latencyPart(name: keyof LatencySplit): Figure {
  return explained(({ explanation }) => explanation?.latency?.[name]);
}

/** Of a program's region of interest, or of the traffic that was measured. */
function ofPackets(name: 'packets' | 'hops' | 'packetLatency' | 'packetLatencySeconds' | 'networkLatency'): Figure {
  return { program: ({ region }) => region.network[name], traffic: (point) => point[name] };
}

/** Of a program's region of interest, or of a whole run of traffic. */
function energy(name: keyof NetworkEnergy & `${string}Pj`): Figure {
  return { program: ({ region }) => region.network.energy[name], traffic: ({ network }) => network.energy[name] };
}

/** Of the whole run, if anything was gated. */
function gating(value: (power: PowerFigures) => number): Figure {
  const of = ({ details: { power } }: { details: Record<string, unknown> }): Value =>
    power === undefined ? undefined : value(power as PowerFigures);
  return { program: ({ network }) => of(network), traffic: of };
}

/** Of the highest priority that packets had (0), or of the lowest (-1). For a program, over the whole run. */
function ofPriority(place: 0 | -1, name: keyof PriorityFigures): Figure {
  return {
    program: ({ network }) => network.byPriority?.at(place)?.[name],
    traffic: ({ byPriority }) => byPriority?.at(place)?.[name],
  };
}

/** The run at the load that a search found. */
function kneeOf({ points, saturation }: TrafficOutcome): TrafficPoint | undefined {
  return points.find(({ offered }) => offered === saturation?.load);
}

export const FIGURES = {
  cycles: { program: ({ cycles }): Value => cycles, traffic: ({ cycles }): Value => cycles },
  region_cycles: { program: ({ region }): Value => region.cycles },
  seconds: { program: ({ seconds }): Value => seconds, traffic: ({ seconds }): Value => seconds },
  instructions: { program: ({ instructions }): Value => instructions },
  compute_cycles: bucket('compute'),
  mpi_cycles: bucket('mpi'),
  waiting_cycles: bucket('waiting'),
  memory_stall_cycles: bucket('memoryStall'),
  io_cycles: bucket('io'),
  outside_cycles: bucket('done'),
  offered_load: { traffic: ({ offered }): Value => offered },
  accepted_load: { traffic: ({ accepted }): Value => accepted },
  accepted_per_second: { traffic: ({ acceptedPerSecond }): Value => acceptedPerSecond },
  saturated: { traffic: ({ saturated }): Value => Number(saturated) },
  saturation_load: { traffic: (_, { saturation }): Value => saturation?.load },
  zero_load_latency_cycles: { traffic: (_, { saturation }): Value => saturation?.zeroLoadLatency },
  packets: ofPackets('packets'),
  flits: {
    program: ({ region }): Value => region.network.flits,
    traffic: ({ network }): Value => network.flits,
  },
  flit_hops: {
    program: ({ region }): Value => region.network.flitHops,
    traffic: ({ network }): Value => network.flitHops,
  },
  hops: ofPackets('hops'),
  packet_latency_cycles: ofPackets('packetLatency'),
  packet_latency_seconds: ofPackets('packetLatencySeconds'),
  network_latency_cycles: ofPackets('networkLatency'),
  round_trip_cycles: { traffic: ({ roundTrip }): Value => roundTrip },
  p99_latency_cycles: { traffic: ({ percentiles }): Value => percentiles?.p99 },
  source_queue_cycles: latencyPart('sourceQueue'),
  pipeline_cycles: latencyPart('pipeline'),
  serialisation_cycles: latencyPart('serialisation'),
  wakeup_cycles: latencyPart('wakeUp'),
  contention_cycles: latencyPart('contention'),
  busiest_link_utilisation: explained(({ explanation }) => explanation?.busiestLinks[0]?.utilisation),
  energy_pj: energy('totalPj'),
  dynamic_energy_pj: energy('dynamicPj'),
  leakage_energy_pj: energy('leakagePj'),
  overhead_energy_pj: energy('overheadPj'),
  energy_per_flit_pj: energy('perFlitPj'),
  asleep_share: gating(({ active }) => 1 - active),
  uncompensated_share: gating(({ uncompensated }) => uncompensated),
  gated_leakage_share: gating(({ leakage }) => leakage),
  buffer_utilisation: {
    program: ({ network }): Value => network.details.bufferUtilisation as Value,
    traffic: (point, run): Value => (kneeOf(run) ?? point).details.bufferUtilisation as Value,
  },
  top_priority_latency_cycles: ofPriority(0, 'packetLatency'),
  top_priority_max_cycles: ofPriority(0, 'longestPacketLatency'),
  top_priority_jitter_cycles: ofPriority(0, 'jitter'),
  bottom_priority_latency_cycles: ofPriority(-1, 'packetLatency'),
  bottom_priority_max_cycles: ofPriority(-1, 'longestPacketLatency'),
  bottom_priority_jitter_cycles: ofPriority(-1, 'jitter'),
} satisfies Record<string, Figure>;

export type FigureName = keyof typeof FIGURES;
export type Figures = Partial<Record<FigureName, number>>;

/** The figures that a kind of run has. */
export function figureNames(kind: keyof Figure): FigureName[] {
  return (Object.keys(FIGURES) as FigureName[]).filter((name) => kind in FIGURES[name]);
}

export function figuresOf(run: ProgramOutcome | TrafficOutcome): Figures {
  const entries = Object.entries<Figure>(FIGURES).map(([name, { program, traffic }]) => [
    name,
    run.kind === 'program' ? program?.(run) : traffic?.(run.points[run.points.length - 1], run),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => typeof value === 'number'));
}

/** A figure that is one part of a whole, with its names in a table's heading and in a sentence. */
export interface Part {
  readonly figure: FigureName;
  readonly heading: string;
  readonly phrase: string;
}

/** These sum to `region_cycles`. */
export const CYCLE_PARTS: readonly Part[] = [
  { figure: 'compute_cycles', heading: 'compute', phrase: 'computing' },
  { figure: 'mpi_cycles', heading: 'MPI', phrase: 'MPI software' },
  { figure: 'waiting_cycles', heading: 'waiting', phrase: 'waiting for messages' },
  { figure: 'memory_stall_cycles', heading: 'stalls', phrase: 'memory stalls' },
  { figure: 'io_cycles', heading: 'I/O', phrase: 'system calls' },
  { figure: 'outside_cycles', heading: 'idle', phrase: 'idling until the slowest rank is done' },
];

/** These sum to `packet_latency_cycles`. */
export const LATENCY_PARTS: readonly Part[] = [
  { figure: 'source_queue_cycles', heading: 'source queue', phrase: 'the source queue' },
  { figure: 'pipeline_cycles', heading: 'pipeline', phrase: "the routers' pipelines" },
  { figure: 'serialisation_cycles', heading: 'serialisation', phrase: 'serialisation' },
  { figure: 'wakeup_cycles', heading: 'wake-up', phrase: 'waiting for buffers to wake' },
  { figure: 'contention_cycles', heading: 'contention', phrase: 'contention' },
];
