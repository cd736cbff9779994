import type { Chip, CoreProbe } from '../../machine/chip.ts';

/** What is traced: these ranks, from the cycle `from` up to but not including `to`. */
export interface Window {
  /** By rank, 1 or 0. */
  readonly ranks: Uint8Array;
  readonly from: number;
  readonly to: number;
}

export type Sink = (text: string) => void;

/** Follows a run, and never changes it. */
export interface Tracer extends CoreProbe {
  /** Whether it must hear of every cycle of the window's ranks. */
  readonly steps?: boolean;
  /** Whether it must hear of all ranks, from cycle 0 on. */
  readonly needsHistory?: boolean;
  /** The window opens, and it closes or the run ends. Every core is at the chip's cycle. */
  begin(): void;
  end(): void;
}

/** Lets the tracers hear what they need of a chip, and lets the chip run at full speed outside their window. */
export class Tracers {
  private phase: 'before' | 'inside' | 'after' = 'before';

  constructor(
    private readonly chip: Chip,
    private readonly window: Window,
    private readonly tracers: readonly Tracer[],
  ) {
    this.listen(tracers.filter(({ needsHistory }) => needsHistory));
  }

  begin(): void {
    this.phase = 'inside';
    if (this.tracers.some(({ steps }) => steps)) this.chip.stepped.set(this.window.ranks);
    this.listen(this.tracers);
    for (const tracer of this.tracers) tracer.begin();
  }

  /** It may be called again, and before the window has opened. */
  end(): void {
    if (this.phase === 'after') return;
    if (this.phase === 'before') this.begin();
    this.phase = 'after';
    for (const tracer of this.tracers) tracer.end();
    this.chip.stepped.fill(0);
    this.chip.probe = undefined;
  }

  private listen(tracers: readonly Tracer[]): void {
    const { ranks } = this.window;
    this.chip.probe = {
      before(core): void {
        for (const tracer of tracers) if (ranks[core.rank] === 1 || tracer.needsHistory) tracer.before?.(core);
      },
      after(core): void {
        for (const tracer of tracers) if (ranks[core.rank] === 1 || tracer.needsHistory) tracer.after?.(core);
      },
    };
  }
}
