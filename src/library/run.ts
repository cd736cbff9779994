import { InputError, quote } from '../base/errors.ts';
import { coreView } from '../debug/core-view.ts';
import { Diagnosis } from '../debug/diagnosis.ts';
import { SourceMap } from '../debug/source-map.ts';
import { type RunResult, resultOf } from '../experiments/run-result.ts';
import type { ProgramRun } from '../machine/program-run.ts';
import type { RunFigures } from '../machine/result.ts';
import { hex } from '../memory/address-map.ts';

/** One core, between two cycles. */
export interface CoreState {
  readonly pc: number;
  /** By name, such as `sp`, `a0` and `hi`, and unsigned. */
  readonly registers: Readonly<Record<string, number>>;
  /** The innermost place in the user's source, as far as the program's file tells it. */
  readonly place: { readonly function: string | null; readonly file: string | null; readonly line: number | null };
  /** The MPI call in progress, such as `MPI_Recv`. */
  readonly call: string | null;
}

/** One program on one chip. How a run is cut into steps, and what is read between them, never changes it. */
export interface Run {
  /** The number of cycles that have been simulated. */
  readonly cycle: number;
  readonly finished: boolean;
  /** Simulates so many cycles, one by default, or fewer if the run ends. */
  step(cycles?: number): void;
  /** Simulates to the end. A fault, a deadlock or the setting `maxCycles` is a result like any other. */
  finish(): RunResult;
  /** The figures so far. */
  figures(): RunFigures;
  core(rank: number): CoreState;
  /** A copy of some of a rank's memory. */
  read(rank: number, address: number, bytes: number): Uint8Array;
  /** What the program has written so far, by path. */
  files(): ReadonlyMap<string, Uint8Array>;
}

function requireWhole(what: string, value: number, limit: number): void {
  if (Number.isInteger(value) && value >= 0 && value < limit) return;
  throw new InputError(`${what} cannot be ${quote(value)}: make it a whole number from 0 to ${limit - 1}.`);
}

export function runOf(run: ProgramRun): Run {
  const { chip } = run;
  const source = new SourceMap(chip);
  return {
    get cycle(): number {
      return run.cycle;
    },
    get finished(): boolean {
      return run.finished;
    },
    step(cycles = 1): void {
      requireWhole('the number of cycles', cycles, Number.MAX_SAFE_INTEGER);
      run.runUntil(run.cycle + cycles);
    },
    finish(): RunResult {
      run.runUntil(Number.POSITIVE_INFINITY);
      return resultOf(run, new Diagnosis(chip));
    },
    figures: () => run.result(),
    core(rank): CoreState {
      requireWhole('the rank', rank, chip.plan.ranks);
      const { pc, registers, place, call } = coreView(chip, source, rank);
      return {
        pc,
        registers: Object.fromEntries(registers),
        place: { function: place.function, file: place.file, line: place.line },
        call: call?.name ?? null,
      };
    },
    read(rank, address, bytes): Uint8Array {
      const { map } = chip.image;
      requireWhole('the rank', rank, chip.plan.ranks);
      requireWhole('the address', address, 2 ** 32);
      requireWhole('the number of bytes', bytes, 2 ** 32);
      if (map.canRead(address, bytes)) return chip.memoryOf(rank).readable(address, bytes).slice();
      throw new InputError(`cannot read ${bytes} bytes from ${hex(address)}, ${map.objection(address, bytes)}.`);
    },
    files: () => chip.host.files.outputs(),
  };
}
