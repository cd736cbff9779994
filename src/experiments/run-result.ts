import type { Culprit, Diagnosis } from '../debug/diagnosis.ts';
import { withSchema } from '../formats/settings-file.ts';
import type { Ending, Status } from '../machine/outcome.ts';
import type { EngineName, ProgramRun } from '../machine/program-run.ts';
import type { RunFigures } from '../machine/result.ts';

const RESULT_SCHEMA = 1;

/** A finished run, without what depends on the host. */
export interface RunResult extends RunFigures {
  readonly schema: number;
  readonly status: Status;
  /** Null if the status is ok. */
  readonly message: string | null;
  /** The guest's own, if the status is ok or exit. */
  readonly exitCode: number | null;
  readonly culprit: Culprit | null;
  readonly warnings: readonly string[];
  readonly program: {
    readonly name: string;
    readonly args: readonly string[];
    readonly environment: readonly string[];
  };
}

export interface HostedResult extends RunResult {
  readonly host: {
    readonly seconds: number;
    readonly engine: EngineName;
    readonly translatedRegions: number;
    readonly peakBytes: number;
  };
}

function exitCodeOf(ending: Ending): number | null {
  if (ending.status !== 'exit') return ending.status === 'ok' ? 0 : null;
  // An abort is a failure even if its code is 0, or a multiple of 256.
  return ending.code & 0xff || 1;
}

export function resultOf(run: ProgramRun, diagnosis: Diagnosis): RunResult {
  const { chip } = run;
  if (chip.ending === undefined) throw new Error('the run has not finished');
  const { config, ...figures } = run.result();
  const { message, culprit } = diagnosis.verdict(chip.ending);
  const [name, ...args] = chip.image.launch.args;
  return {
    schema: RESULT_SCHEMA,
    status: chip.ending.status,
    message,
    exitCode: exitCodeOf(chip.ending),
    culprit,
    warnings: chip.warnings.all.map((warning) => diagnosis.warning(warning)),
    program: { name, args, environment: chip.image.launch.environment },
    config: withSchema(config),
    ...figures,
  };
}

export function hostedResultOf(
  run: ProgramRun,
  diagnosis: Diagnosis,
  engine: EngineName,
  seconds: number,
): HostedResult {
  const result = resultOf(run, diagnosis);
  const { translatedRegions } = run.chip.processors;
  return { ...result, host: { seconds, engine, translatedRegions, peakBytes: 1024 * process.resourceUsage().maxRSS } };
}
