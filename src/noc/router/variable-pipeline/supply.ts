// The network's supply voltage, and the paper's power summed over the intervals in which that and the clock held still.
import { HZ_PER_MHZ } from '../../clock.ts';
import type { Site } from '../../kernel/site.ts';
import { DEEPEST_MODE, FULL_MILLIVOLTS, fastestMHz, relativePower } from './power-model.ts';

const NS_PER_SECOND = 1e9;
const FULL_MHZ = fastestMHz(DEEPEST_MODE, FULL_MILLIVOLTS);

export interface SupplyRules {
  readonly millivolts: number;
  readonly transitionNs: number;
  /** What a router draws in mode 3 at its fastest, or 0 if that is not known. */
  readonly fullMilliwatts: number;
}

export class Supply {
  /** Where the voltage is, or was before the transition that is under way; and where that leads. */
  from: number;
  to: number;
  arrivesAtSeconds: number = 0;
  /** The first cycle at the present `charged`, and the cycles before it, each weighted by its voltage squared. */
  since: number = 0;
  fullCycles: number = 0;

  constructor(
    private readonly site: Site,
    private readonly rules: SupplyRules,
  ) {
    const { energy, state, wiring } = site;
    this.from = rules.millivolts;
    this.to = rules.millivolts;
    state.scope('supply').track<Supply>(this, 'from', 'to', 'arrivesAtSeconds', 'since', 'fullCycles');
    energy.supply = rules.millivolts / FULL_MILLIVOLTS;
    energy.note(`The table stands for the full supply of ${FULL_MILLIVOLTS} mV, and is scaled from there.`);
    if (rules.fullMilliwatts === 0) return;
    const routers = energy.component('routers');
    const cyclePj = (wiring.topology.routers.length * 1000 * rules.fullMilliwatts) / FULL_MHZ;
    energy.adjust((cycle) => {
      routers.dynamicPj = cyclePj * cycle;
    });
    energy.note('Routers and their clocks draw what router.fullMilliwatts says in every cycle, whatever they carry.');
  }

  get isMoving(): boolean {
    return this.from !== this.to;
  }

  /** During a transition, timing may count on only the lower of its ends, and energy is charged at the higher. */
  get assured(): number {
    return Math.min(this.from, this.to);
  }

  get charged(): number {
    return Math.max(this.from, this.to);
  }

  /** Begins a transition with `cycle`. None may be under way. */
  moveTo(millivolts: number, cycle: number): void {
    this.arrivesAtSeconds = this.site.clock.secondsAt(cycle) + this.rules.transitionNs / NS_PER_SECOND;
    this.set(this.from, millivolts, cycle);
    this.settle(cycle);
  }

  /** Ends the transition, if its time is up when `cycle` begins. */
  settle(cycle: number): void {
    if (this.isMoving && this.site.clock.secondsAt(cycle) >= this.arrivesAtSeconds) this.set(this.to, this.to, cycle);
  }

  /** Over the first `cycle` cycles, as `relativePower` gives it. */
  meanPower(cycle: number): number {
    const { clock } = this.site;
    if (cycle === 0) return relativePower(clock.mhz, this.charged);
    return this.fullCyclesAt(cycle) / (HZ_PER_MHZ * FULL_MHZ) / clock.secondsAt(cycle);
  }

  private fullCyclesAt(cycle: number): number {
    return this.fullCycles + (cycle - this.since) * (this.charged / FULL_MILLIVOLTS) ** 2;
  }

  private set(from: number, to: number, cycle: number): void {
    this.fullCycles = this.fullCyclesAt(cycle);
    this.since = cycle;
    this.from = from;
    this.to = to;
    this.site.energy.setSupply(this.charged / FULL_MILLIVOLTS, cycle);
  }
}
