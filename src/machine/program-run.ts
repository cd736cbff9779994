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
}

/** One program on one chip. */
export class ProgramRun implements Simulation<RunFigures> {
  readonly chip: Chip;
  private readonly engine: Engine;

  constructor(
    plan: MachinePlan,
    launch: Launch,
    { engine = 'fast', translation = 'hot', ...options }: RunOptions = {},
  ) {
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

  /** Runs towards the end for as long as `shouldGoOn` says so. Only `result` and `cycle` are exact during a pause. */
  runWhile(shouldGoOn: () => boolean): void {
    do this.advance(Number.POSITIVE_INFINITY, () => !shouldGoOn());
    while (!this.finished && shouldGoOn());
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
    const { chip, engine } = this;
    engine.advance(cycle, shouldPause);
    if (chip.cycle >= chip.lastCycle) {
      this.conclude(chip.failureOr({ status: 'limit', cause: 'the run has reached --max-cycles' }));
    } else if (chip.cycle >= chip.alarm) {
      engine.settle();
      chip.polls.review();
    }
  }

  private conclude(ending: Ending): void {
    const { chip } = this;
    this.engine.settle();
    chip.ending ??= ending;
    for (const { rank } of chip.cores) chip.host.console.flush(rank);
  }
}
