import type { StateRegistry } from '../base/state.ts';

const HZ_PER_MHZ = 1e6;

/** The clock of a network, which turns its cycles into seconds. */
export class NetworkClock {
  /** The first cycle at the present rate, and the time at which that began. */
  since: number = 0;
  secondsBefore: number = 0;
  /** Hears of the first cycle at a new rate, while the old one still holds. */
  beforeRetune: ((cycle: number) => void) | undefined;

  constructor(
    public mhz: number,
    state: StateRegistry,
  ) {
    state.track<NetworkClock>(this, 'mhz', 'since', 'secondsBefore');
  }

  /** The time at which `cycle` begins. It must not lie before the last change of rate. */
  secondsAt(cycle: number): number {
    return this.secondsBefore + (cycle - this.since) / (this.mhz * HZ_PER_MHZ);
  }

  /** Runs at a whole number of MHz from the next cycle on. Only a part that is stepping `cycle` may call this. */
  retune(mhz: number, cycle: number): void {
    this.beforeRetune?.(cycle + 1);
    this.secondsBefore = this.secondsAt(cycle + 1);
    this.since = cycle + 1;
    this.mhz = mhz;
  }
}
