import type { StateRegistry } from './state.ts';

/** A run of a program or of synthetic traffic, as its drivers see it. */
export interface Simulation<Result> {
  /** The number of cycles that have been simulated. */
  readonly cycle: number;
  readonly finished: boolean;
  /** All that changes. It may be saved and restored between any two calls. */
  readonly state: StateRegistry;
  /** Simulates until `cycle` cycles have passed, or the run ends. How a run is cut into calls never changes it. */
  runUntil(cycle: number): void;
  /** The result so far. Reading it never changes the run. */
  result(): Result;
}
