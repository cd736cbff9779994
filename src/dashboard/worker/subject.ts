import type { StateRegistry } from '../../base/state.ts';
import type { CycleBuckets } from '../../machine/result.ts';
import type { NetworkInspector } from '../../noc/inspection.ts';
import type { NetworkTotals } from '../../noc/network.ts';
import type { Details, ProgramOutcome, Query, Scene, TrafficOutcome, Verdict } from '../protocol.ts';
import type { TrafficMatrix } from './matrix.ts';

/** Counts since cycle 0. The arrays are the subject's own, and change with the next reading. */
export interface Reading {
  readonly cycle: number;
  readonly networkCycle: number;
  readonly instructions: number;
  readonly buckets: CycleBuckets;
  readonly totals: NetworkTotals;
  /** By rank: its `Doing` now. By rank and `Doing`: its cycles. */
  readonly doing: Uint8Array;
  readonly spent: Float64Array;
}

/** A run of a program or of traffic, as the dashboard watches it. */
export interface Subject {
  readonly scene: Scene;
  /** All that goes back when the run does. */
  readonly state: StateRegistry;
  readonly cycle: number;
  /** Undefined until the run has ended. */
  readonly verdict: Verdict | undefined;
  readonly network: NetworkInspector;
  readonly matrix: TrafficMatrix;
  /** Goes exactly to `cycle`, unless the run ends or `shouldStop` says so first. */
  runUntil(cycle: number, shouldStop: () => boolean): void;
  read(): Reading;
  /** By link, since cycle 0. */
  linkFlits(): Float64Array;
  /** By router, since cycle 0. Undefined unless the network gates power. */
  asleepCycles(): Float64Array | undefined;
  details(query: Query): Details;
  /** Ends the run if it has not ended, and writes its packet log. Call it once. */
  conclude(seconds: number): ProgramOutcome | TrafficOutcome;
}
