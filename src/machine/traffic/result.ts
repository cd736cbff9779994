// What `traffic --json` prints. Loads are in flits per sending node per cycle, and latencies in cycles.
import type { SettingsTree } from '../../base/settings.ts';
import type { NetworkEnergy } from '../../noc/energy.ts';
import type { NetworkTotals } from '../../noc/network.ts';
import type { PriorityFigures } from '../../noc/priority-latencies.ts';

export const TRAFFIC_SCHEMA = 1;

/** What was measured. A mean is null where there was nothing to average. */
export interface Figures {
  accepted: number;
  /** From a packet's creation to the arrival of its tail. */
  packetLatency: number | null;
  /** From the head leaving its source to the arrival of the tail. */
  networkLatency: number | null;
  /** Routers visited. */
  hops: number | null;
  /** In a closed loop, from a request's creation to the arrival of its reply. */
  roundTrip: number | null;
  /** Of packet latency. */
  percentiles: { min: number; p50: number; p90: number; p95: number; p99: number; max: number } | null;
  /** Half the width of each 95% confidence interval. */
  confidence: { packetLatency: number | null; accepted: number | null };
  /** Flits per cycle at the destinations that received the least and the most. */
  acceptedByNode: { min: number; max: number };
  /** How many the latencies are over. */
  packets: number;
  measuredCycles: number;
}

export type TrafficStatus = 'ok' | 'deadlock' | 'limit';

/**
 * One run at one load. If it was given up with measured packets missing, the packet latency and its percentiles are
 * null, since they would only grow with the length of the run.
 */
export interface TrafficPoint extends Figures {
  offered: number;
  saturated: boolean;
  status: TrafficStatus;
  /** Of the measured packets, the most urgent first. Null if none had a priority, or there is no packet latency. */
  byPriority: PriorityFigures[] | null;
  /** Why the run is saturated or did not end well. */
  message: string | null;
  cycles: number;
  /** The same time by the network's clock. */
  seconds: number;
  /** `packetLatency` and `accepted` by that clock. */
  packetLatencySeconds: number | null;
  acceptedPerSecond: number;
  /** Over the whole run, warm-up and drain included. */
  network: NetworkTotals & { energy: NetworkEnergy };
  /** The router design's own, likewise. */
  counters: Record<string, number>;
  /** What else the network's parts report. */
  details: Record<string, unknown>;
  warnings: string[];
}

export interface SaturationFigures {
  /** The highest load found that is not saturated and keeps packet latency within `traffic.kneeLatency`. */
  load: number;
  /** What is accepted when every node offers all that it can. */
  throughput: number;
  zeroLoadLatency: number;
}

export interface TrafficResult {
  schema: typeof TRAFFIC_SCHEMA;
  status: TrafficStatus;
  message: string | null;
  config: SettingsTree;
  /** What a reader must know to interpret the figures. */
  notes: string[];
  /** By rising load. */
  points: TrafficPoint[];
  /** From a saturation search. Null if there was none, or if even its lightest load was past the knee. */
  saturation: SaturationFigures | null;
}
