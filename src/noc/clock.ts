import { Epochs } from '../base/epochs.ts';
import type { StateRegistry } from '../base/state.ts';

export const HZ_PER_MHZ = 1e6;
export const PS_PER_SECOND = 1e12;

/** The clock of a network, which turns its cycles into seconds. */
export class NetworkClock {
  /** The first cycle at the present rate, and the time at which that began. */
  since: number = 0;
  secondsBefore: number = 0;
  /** Hears of the first cycle at a new rate, while the old one still holds. */
  beforeRetune: ((cycle: number) => void) | undefined;
  private readonly past: Epochs;

  constructor(
    public mhz: number,
    state: StateRegistry,
  ) {
    state.track<NetworkClock>(this, 'mhz', 'since', 'secondsBefore');
    this.past = new Epochs(state.scope('past'));
  }

  /** The time at which `cycle` begins. */
  secondsAt(cycle: number): number {
    if (cycle >= this.since) return this.secondsBefore + (cycle - this.since) / (this.mhz * HZ_PER_MHZ);
    const { start, origin, mhz } = this.past.at(cycle);
    return origin + (cycle - start) / (mhz * HZ_PER_MHZ);
  }

  secondsBetween(from: number, to: number): number {
    return from >= this.since ? (to - from) / (this.mhz * HZ_PER_MHZ) : this.secondsAt(to) - this.secondsAt(from);
  }

  /** Runs at a whole number of MHz from the next cycle on. Only a part that is stepping `cycle` may call this. */
  retune(mhz: number, cycle: number): void {
    this.beforeRetune?.(cycle + 1);
    this.past.add({ start: this.since, origin: this.secondsBefore, mhz: this.mhz });
    this.secondsBefore = this.secondsAt(cycle + 1);
    this.since = cycle + 1;
    this.mhz = mhz;
  }
}
