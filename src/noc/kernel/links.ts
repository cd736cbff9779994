import type { Site } from './site.ts';
import { Wheel } from './wheel.ts';

/** A router's timing as its neighbours see it, over a link of one cycle. A longer or shorter link adds the difference. */
export interface LinkTiming {
  /** From a flit's leaving its input buffer to its being in the next one. */
  readonly flightCycles: number;
  /** The most by which a router may hold a flit back after that. */
  readonly longestHold: number;
  /** From a flit's leaving its input buffer to the upstream router's knowing it. */
  readonly signalCycles: number;
  /**
   * Both delays of the link from a terminal, for buffers too shallow for its usual round trip. What a flit saves there
   * is added to the link out to a terminal, so a path takes as long as with any other router.
   */
  readonly terminalCycles?: number;
}

/** From a terminal's sending a flit to the flit's being in the first router. */
export const INJECTION_CYCLES = 2;
/** From a flit's leaving that first buffer to the terminal's knowing it. */
export const TERMINAL_SIGNAL_CYCLES = 2;

/** The flits on their way from one buffer to the next. All tables are by receiving port. */
export class Links {
  /** Pairs of a channel and the flit that arrives there. */
  readonly arrivals: Wheel;
  readonly flightCycles: Uint8Array;
  readonly signalCycles: Uint8Array;
  private readonly vcShift: number;

  constructor(
    { wiring, state }: Site,
    timing: LinkTiming,
    readonly carried: Float64Array,
  ) {
    this.vcShift = wiring.vcShift;
    this.flightCycles = wiring.linkCycles.map((cycles) => Math.max(1, timing.flightCycles + cycles - 1));
    this.signalCycles = wiring.linkCycles.map((cycles) => Math.max(1, timing.signalCycles + cycles - 1));
    for (let port = wiring.routerPorts; port < wiring.ports; port++) {
      const injectionCycles = timing.terminalCycles ?? INJECTION_CYCLES;
      this.flightCycles[wiring.receiver[port]] = injectionCycles;
      this.signalCycles[wiring.receiver[port]] = timing.terminalCycles ?? TERMINAL_SIGNAL_CYCLES;
      this.flightCycles[port] += INJECTION_CYCLES - injectionCycles;
    }
    this.arrivals = new Wheel(state.scope('arrivals'), longest(this.flightCycles) + timing.longestHold, wiring.ports);
  }

  /** Sends a flit to a channel, `lateBy` cycles later than usual (or earlier, if that is negative). */
  send(channel: number, flit: number, lateBy: number): void {
    const port = channel >> this.vcShift;
    this.carried[port]++;
    this.arrivals.add(Math.max(1, this.flightCycles[port] + lateBy), channel, flit);
  }
}

export function longest(delays: Uint8Array): number {
  return delays.reduce((most, delay) => Math.max(most, delay), 0);
}
