/** Drives a chip. Every engine leaves it in the same state. */
export interface Engine {
  /**
   * Simulates until the chip's cycle is `cycle` or its alarm, whichever comes first. It asks `shouldPause` every few
   * milliseconds at most, and returns early if so, or if the chip's sentry objects. Cores may be left before or behind the chip's cycle.
   */
  advance(cycle: number, shouldPause: () => boolean): void;
  /** Brings every core to the chip's cycle. */
  settle(): void;
  /** Forgets its plans, because another has changed the chip since it was settled, or has restored it. */
  resume(): void;
}
