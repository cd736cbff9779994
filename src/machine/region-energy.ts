import type { StateRegistry } from '../base/state.ts';
import type { EnergyMeter, EnergyReading, NetworkEnergy } from '../noc/energy.ts';

/** The network's energy meter as it read at the two edges of the region of interest. */
export class RegionEnergy {
  /** The network cycle of the last reading. The ranks that pass a mark in one cycle share it. */
  readAt: number = -1;
  private readonly begin: EnergyReading;
  private readonly end: EnergyReading;

  constructor(
    private readonly meter: EnergyMeter,
    state: StateRegistry,
  ) {
    this.begin = state.float64('begin', meter.readingLength);
    this.end = state.float64('end', meter.readingLength);
    state.track<RegionEnergy>(this, 'readAt');
  }

  pass(edge: 'begin' | 'end', networkCycle: number): void {
    if (networkCycle !== this.readAt) this.end.set(this.meter.read(networkCycle));
    this.readAt = networkCycle;
    if (edge === 'begin') this.begin.set(this.end);
  }

  /** A region that has not ended lasts until `networkCycle`. */
  report(hasEnded: boolean, networkCycle: number): NetworkEnergy {
    return this.meter.between(this.begin, hasEnded ? this.end : this.meter.read(networkCycle));
  }
}
