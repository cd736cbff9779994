// How tracers and debuggers follow a chip's cores.
import type { Core } from '../cpu-mips/core.ts';

/** Sees the cores at work, and changes nothing. */
export interface CoreProbe {
  /**
   * A core is about to be given the present cycle, and has been. It hears of every cycle of a rank that is stepped,
   * save those in which it is blocked or asleep, of every stall, system call and access to the NIC, and of every
   * instruction at a guarded address. It may hear of more.
   */
  before?(core: Core): void;
  after?(core: Core): void;
  /** The core's load or store at the NIC is about to be completed, in the present cycle. */
  accessing?(core: Core): void;
}

/** Asked before a cycle is simulated. If it says true, the engine returns instead. */
export interface Sentry {
  objects(): boolean;
  /** Asked at least about the running cores that are stepped, or at a guarded address. */
  objectsTo(core: Core): boolean;
}
