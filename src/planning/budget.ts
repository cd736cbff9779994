/** Far fewer than a computer takes, so that the steps run out before the time does and a search can be repeated. */
const STEPS_PER_SECOND = 2e7;
const STEPS_BETWEEN_CLOCKS = 2 ** 18;

/** What a search may spend: a number of small steps, and on a slow computer the time itself. */
export class Budget {
  /** Whether the time ran out before the steps, so that another computer may give another answer. */
  timedOut: boolean = false;
  private steps: number;
  private clockAt: number;
  private readonly deadline: number;

  /** `now` gives milliseconds. */
  constructor(
    seconds: number,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.steps = seconds * STEPS_PER_SECOND;
    this.clockAt = this.steps - STEPS_BETWEEN_CLOCKS;
    this.deadline = now() + 1000 * seconds;
  }

  get stepsLeft(): number {
    return this.timedOut ? 0 : Math.max(0, this.steps);
  }

  spend(steps: number): void {
    this.steps -= steps;
    if (this.steps > this.clockAt) return;
    this.clockAt = this.steps - STEPS_BETWEEN_CLOCKS;
    this.timedOut = this.now() > this.deadline;
  }
}
