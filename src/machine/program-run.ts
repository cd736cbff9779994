import type { Simulation } from '../base/simulation.ts';
import type { StateRegistry } from '../base/state.ts';
import type { Translation } from '../cpu-mips/processors.ts';
import type { Launch } from '../runtime/host/process-image.ts';
import { Chip, type ChipOptions } from './chip.ts';
import type { Engine } from './engines/engine.ts';
import { FastEngine } from './engines/fast.ts';
import { ReferenceEngine } from './engines/reference.ts';
import type { Ending } from './outcome.ts';
import { figuresOf, type RunFigures } from './result.ts';
import type { MachinePlan } from './settings.ts';

export const ENGINE_NAMES = ['fast', 'reference'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

/** None of these changes the result. */
export interface RunOptions extends Omit<ChipOptions, 'translation'> {
  readonly engine?: EngineName;
  /** For the fast engine. */
  readonly translation?: Translation;
  /** The host or `maxCycles` is about to end a run that could go on, so this is the last chance to save it. */
  readonly beforeLimit?: (run: ProgramRun) => void;
}

/** One program on one chip. */
export class ProgramRun implements Simulation<RunFigures> {
  readonly chip: Chip;
  private readonly engine: Engine;
  private readonly beforeLimit: RunOptions['beforeLimit'];

  constructor(
    plan: MachinePlan,
    launch: Launch,
    { engine = 'fast', translation = 'hot', beforeLimit, ...options }: RunOptions = {},
  ) {
    this.beforeLimit = beforeLimit;
    this.chip = new Chip(plan, launch, { ...options, translation });
    this.engine = engine === 'fast' ? new FastEngine(this.chip) : new ReferenceEngine(this.chip);
    this.state.hook({ beforeSave: () => this.engine.settle(), afterRestore: () => this.engine.resume() });
  }

  get state(): StateRegistry {
    return this.chip.state;
  }

  get cycle(): number {
    return this.chip.cycle;
  }

  get finished(): boolean {
    return this.chip.ending !== undefined;
  }

  /** Stops sooner if `shouldStop` says so, which wastes the work of cores that have run ahead. */
  runUntil(cycle: number, shouldStop: () => boolean = (): boolean => false): void {
    while (!this.finished && this.cycle < cycle) {
      this.advance(cycle, shouldStop);
      if (shouldStop()) break;
    }
    this.engine.settle();
  }

  /** Runs towards `cycle` for as long as `shouldGoOn` says so. Only `result` and `cycle` are exact during a pause. */
  runWhile(shouldGoOn: () => boolean, cycle: number = Number.POSITIVE_INFINITY): void {
    do this.advance(cycle, () => !shouldGoOn());
    while (!this.finished && this.cycle < cycle && shouldGoOn());
    if (this.cycle === cycle) this.engine.settle();
  }

  /** Begins a cycle in which the caller, not the engine, calls `chip.giveCycle` for each core in order. */
  openCycle(): void {
    const { chip } = this;
    this.intervene();
    this.engine.settle();
    chip.interconnect.step(chip.cycle, true);
  }

  closeCycle(): void {
    this.chip.finishCycle();
    this.engine.resume();
    this.heedAlarm();
  }

  /** Ends the run where it is, for a reason of the host's. */
  interrupt(cause: string): void {
    this.conclude({ status: 'limit', cause });
  }

  result(): RunFigures {
    this.engine.settle();
    return figuresOf(this.chip);
  }

  private advance(cycle: number, shouldPause: () => boolean): void {
    this.intervene();
    this.engine.advance(cycle, shouldPause);
    this.heedAlarm();
  }

  private intervene(): void {
    const { chip, engine } = this;
    if (chip.interventions.next > chip.cycle) return;
    engine.settle();
    chip.interventions.make();
    engine.resume();
  }

  private heedAlarm(): void {
    const { chip } = this;
    if (chip.cycle >= chip.polls.nextReview && chip.cycle < chip.endCycle) {
      this.engine.settle();
      chip.polls.review();
    }
    if (chip.ending?.status === 'ok') chip.interventions.warnOfUnmade();
    if (chip.cycle >= chip.lastCycle)
      this.conclude(chip.failureOr({ status: 'limit', cause: 'the run has reached --max-cycles' }));
  }

  private conclude(ending: Ending): void {
    const { chip } = this;
    this.engine.settle();
    if (chip.ending === undefined && chip.cycle < chip.endCycle) this.beforeLimit?.(this);
    chip.ending ??= ending;
    for (const { rank } of chip.cores) chip.host.console.flush(rank);
  }
}
