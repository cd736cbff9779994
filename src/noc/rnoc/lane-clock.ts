/** The clock of one of the parallel networks, against the terminals'. Both begin together, and then run freely. */
export class LaneClock {
  constructor(
    readonly mhz: number,
    private readonly terminalMHz: number,
  ) {}

  /** The first tick that falls in `cycle` of the terminals, or later. */
  firstTickFrom(cycle: number): number {
    const { mhz, terminalMHz } = this;
    if (mhz === terminalMHz) return cycle;
    return Math.floor(cycle / terminalMHz) * mhz + Math.ceil(((cycle % terminalMHz) * mhz) / terminalMHz);
  }

  /** The cycle of the terminals in which a tick falls. */
  cycleOf(tick: number): number {
    const { mhz, terminalMHz } = this;
    return Math.floor(tick / mhz) * terminalMHz + Math.floor(((tick % mhz) * terminalMHz) / mhz);
  }
}
