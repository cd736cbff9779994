import { setImmediate } from 'node:timers/promises';
import { sumOf } from '../../base/numbers.ts';
import { grouped } from '../../base/text.ts';
import { Diagnosis } from '../../debug/diagnosis.ts';
import { type HostedResult, hostedResultOf, type RunResult } from '../../experiments/run-result.ts';
import { type EngineName, ProgramRun, type RunOptions } from '../../machine/program-run.ts';
import type { MachinePlan } from '../../machine/settings.ts';
import type { Files } from '../../runtime/host/file-system.ts';
import type { Launch } from '../../runtime/host/process-image.ts';
import { ExitStatus, STATUS_OF_ENDING } from '../exit-status.ts';
import type { HostTerminal } from './host-terminal.ts';

const SLICE_MILLISECONDS = 100;
const PROGRESS_AFTER_SECONDS = 1;

/** Something to do when every core is exactly at a cycle. */
export interface Appointment {
  readonly cycle: number;
  keep(): void;
}

/** Goes along with a run: to restore it, save it, trace it or debug it. */
export interface Companion {
  readonly appointments?: readonly Appointment[];
  /** Runs the run in place of the supervisor, to its end or until `shouldStop` says so. */
  drive?(shouldStop: () => boolean): Promise<void>;
}

export interface Supervision extends RunOptions {
  accompany?(run: ProgramRun, diagnosis: Diagnosis): Companion;
  /** Whether the run is going over old ground, so that its output and warnings have been shown. */
  isReplaying?(): boolean;
  /** Stands in for the terminal's `read`. */
  readonly input?: Pick<HostTerminal, 'read'>;
  readonly engine: EngineName;
  readonly terminal: HostTerminal;
  readonly timeoutSeconds: number;
  readonly showsProgress: boolean;
}

export interface Finished {
  readonly result: HostedResult;
  readonly exitStatus: number;
  readonly files: Files;
}

export function exitStatusOf({ exitCode, status }: RunResult): number {
  return exitCode ?? STATUS_OF_ENDING[status] ?? ExitStatus.Internal;
}

function progressText({ chip }: ProgramRun, seconds: number): string {
  const instructions = sumOf(chip.cores, (core) => core.instructions);
  const ranks = `${chip.running} running, ${chip.blocked} waiting`;
  return `${Math.floor(seconds)} s  cycle ${grouped(chip.cycle)}  ${(instructions / seconds / 1e6).toFixed(1)} M instructions/s  ${ranks}`;
}

/** Runs a program to its end, passing on its output and warnings, and stopping at a timeout or Ctrl-C. */
export async function supervise(plan: MachinePlan, launch: Launch, options: Supervision): Promise<Finished> {
  const { terminal, timeoutSeconds, engine } = options;
  const startedAt = performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const timedOut = `the run has reached its timeout of ${timeoutSeconds} s`;
  const read = (): Uint8Array => {
    const deadline = startedAt + 1000 * timeoutSeconds;
    const input = (options.input ?? terminal).read(deadline);
    if (input.length === 0 && performance.now() >= deadline)
      run.chip.end({ status: 'limit', cause: `${timedOut} while rank 0 waits for standard input` });
    return input;
  };
  const run: ProgramRun = new ProgramRun(plan, launch, {
    ...options,
    terminal: {
      write: (rank, stream, bytes): void => void (options.isReplaying?.() || terminal.write(rank, stream, bytes)),
      read,
      forgetsInput: options.isReplaying === undefined,
    },
    onWarning(warning): void {
      if (!options.isReplaying?.()) terminal.say(`manymips: warning: ${diagnosis.warning(warning)}`);
    },
  });
  const diagnosis: Diagnosis = new Diagnosis(run.chip);
  const companion = options.accompany?.(run, diagnosis) ?? {};
  const appointments = (companion.appointments ?? []).toSorted((one, other) => one.cycle - other.cycle);

  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
  };
  process.on('SIGINT', interrupt);
  await companion.drive?.(() => interrupted || seconds() >= timeoutSeconds);
  while (!run.finished) {
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    while (appointments[0]?.cycle <= run.cycle) appointments.shift()?.keep();
    if (companion.drive === undefined) run.runWhile(() => performance.now() < sliceEnd, appointments[0]?.cycle);
    terminal.flush();
    if (run.finished) break;
    await setImmediate();
    if (interrupted) run.interrupt('it was interrupted');
    else if (seconds() >= timeoutSeconds) run.interrupt(timedOut);
    else if (options.showsProgress && seconds() >= PROGRESS_AFTER_SECONDS)
      terminal.progress(progressText(run, seconds()));
  }
  process.off('SIGINT', interrupt);
  terminal.say();

  const result = hostedResultOf(run, diagnosis, engine, seconds());
  const exitStatus = interrupted ? ExitStatus.Interrupted : exitStatusOf(result);
  return { result, exitStatus, files: run.chip.host.files.outputs() };
}
