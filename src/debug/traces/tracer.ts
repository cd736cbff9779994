import type { Core } from '../../cpu-mips/core.ts';
import { switchesBucket } from '../../cpu-mips/instructions/control.ts';
import type { Chip } from '../../machine/chip.ts';
import type { CoreProbe } from '../../machine/probes.ts';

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
  /** Addresses at which it must hear of a core, beside those at which MPI is entered and left. */
  readonly guards?: readonly number[];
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
    this.listen([]);
  }

  private listen(tracers: readonly Tracer[]): void {
    const { chip } = this;
    const { ranks } = this.window;
    const probes = tracers.filter(({ after }) => after !== undefined);
    const tell =
      (event: keyof CoreProbe) =>
      (core: Core): void => {
        for (const probe of probes) if (ranks[core.rank] === 1 || probe.needsHistory) probe[event]?.(core);
      };
    chip.probe =
      probes.length === 0 ? undefined : { before: tell('before'), after: tell('after'), accessing: tell('accessing') };
    chip.processors.guard(
      probes.length === 0 ? [] : [...this.mpiBrackets(), ...probes.flatMap(({ guards = [] }) => guards)],
    );
  }

  private mpiBrackets(): number[] {
    const [{ text }, memory] = [this.chip.image, this.chip.memoryOf(0)];
    const brackets: number[] = [];
    for (let pc = text.start; pc < text.end; pc += 4) if (switchesBucket(memory.word(pc))) brackets.push(pc);
    return brackets;
  }
}
