import { Epochs } from '../base/epochs.ts';
import type { StateRegistry } from '../base/state.ts';

/** Where the network's cycles fall among the cores'. A new rate of the network starts on an edge of the core clock. */
export class ClockCrossing {
  /** The core cycle and the network cycle that began together when the network took its present rate. */
  coreOrigin: number = 0;
  networkOrigin: number = 0;
  /** In the time of `coreTicks` core cycles there are `networkTicks` network cycles. */
  coreTicks: number = 1;
  networkTicks: number = 1;
  private readonly past: Epochs;

  constructor(
    private readonly coreMHz: number,
    public nocMHz: number,
    state: StateRegistry,
  ) {
    state.track<ClockCrossing>(this, 'coreOrigin', 'networkOrigin', 'coreTicks', 'networkTicks', 'nocMHz');
    this.past = new Epochs(state.scope('past'));
    this.retune(nocMHz, 0);
  }

  /** The network cycles that begin no later than the core cycle before `coreCycle` does. */
  networkCyclesBefore(coreCycle: number): number {
    const elapsed = coreCycle - this.coreOrigin;
    if (elapsed <= 0) return this.inThePast(coreCycle);
    if (this.coreTicks === this.networkTicks) return this.networkOrigin + elapsed;
    return this.networkOrigin + begunBefore(elapsed, this.networkTicks, this.coreTicks);
  }

  /** The network's `cycle` is its first at a new rate. */
  retune(nocMHz: number, cycle: number): void {
    this.past.add({ start: this.coreOrigin, origin: this.networkOrigin, mhz: this.nocMHz });
    const divisor = greatestCommonDivisor(this.coreMHz, nocMHz);
    this.coreOrigin += Math.ceil(((cycle - this.networkOrigin) * this.coreTicks) / this.networkTicks);
    this.networkOrigin = cycle;
    this.nocMHz = nocMHz;
    this.coreTicks = this.coreMHz / divisor;
    this.networkTicks = nocMHz / divisor;
  }

  private inThePast(coreCycle: number): number {
    if (coreCycle <= 0) return 0;
    const { start, origin, mhz } = this.past.at(coreCycle - 1);
    return origin + begunBefore(coreCycle - start, mhz, this.coreMHz);
  }
}

/** The network cycles that begin no later than the last of `coreCycles`, if both clocks start together. */
function begunBefore(coreCycles: number, networkTicks: number, coreTicks: number): number {
  return Math.floor(((coreCycles - 1) * networkTicks) / coreTicks) + 1;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
