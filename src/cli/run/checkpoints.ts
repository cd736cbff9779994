// Saving a run while it goes, and putting a new run where a checkpoint's was.
import { InputError, printable, quote } from '../../base/errors.ts';
import { formatBytes } from '../../base/setting-types.ts';
import { flattenSettings } from '../../base/settings.ts';
import type { Snapshot } from '../../base/state.ts';
import { grouped } from '../../base/text.ts';
import type { Diagnosis } from '../../debug/diagnosis.ts';
import { type Checkpoint, digestOf, requireReplaceable, writeCheckpoint } from '../../formats/checkpoint.ts';
import { requireWritable } from '../../formats/files.ts';
import type { ProgramRun } from '../../machine/program-run.ts';
import { packageVersion } from '../../toolchain/package-files.ts';
import { installedPlugins } from '../../toolchain/plugins/known-designs.ts';
import type { HostTerminal } from './host-terminal.ts';
import type { PreparedRun } from './prepare.ts';
import { RecordedInput } from './recorded-input.ts';

// It is loaded on demand together with this file.
export { RecordedInput };

function pluginsInUse(): Checkpoint['plugins'] {
  return installedPlugins().map(({ path, code }) => ({ path, digest: digestOf(code) }));
}

/** Writes one checkpoint of a run, at the first occasion. */
export class Saver {
  private outcome: 'saved' | 'failed' | undefined;

  /** Fails at once if `path` cannot be written. */
  constructor(
    private readonly path: string,
    private readonly prepared: PreparedRun,
    private readonly input: RecordedInput,
    private readonly terminal: HostTerminal,
  ) {
    requireWritable(path, 'the checkpoint');
    requireReplaceable(path);
  }

  /** A failure is reported, and leaves the run alone. */
  save(run: ProgramRun): void {
    if (this.outcome === 'saved') return;
    try {
      const checkpoint = this.checkpointOf(run);
      const { bytes, hasState } = writeCheckpoint(this.path, checkpoint);
      const isCut = !checkpoint.stdinEnded && checkpoint.stdin.length > 0;
      const caveat = [
        hasState ? '' : ' Its state is too large to keep, so --restore will replay the run.',
        isCut
          ? ` It holds ${formatBytes(checkpoint.stdin.length)} of stdin, which had not ended: give the rest to --restore.`
          : '',
      ].join('');
      this.terminal.say(
        `manymips: saved cycle ${grouped(run.cycle)} to ${quote(this.path)} (${formatBytes(bytes)}).${caveat}`,
      );
      this.outcome = 'saved';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.terminal.say(`manymips: ${error.message}`);
      this.outcome = 'failed';
    }
  }

  /** Call it once the run has ended. Returns whether a checkpoint that was asked for is missing. */
  conclude(cycles: number, wantedCycle: number | undefined): boolean {
    if (this.outcome !== undefined) return this.outcome === 'failed';
    const remedy =
      wantedCycle === undefined ? 'Add --at-cycle, or stop it with Ctrl-C' : 'Choose an earlier --at-cycle';
    this.terminal.say(`manymips: nothing was saved, because the run ended after ${grouped(cycles)} cycles. ${remedy}.`);
    return wantedCycle !== undefined;
  }

  private checkpointOf(run: ProgramRun): Checkpoint {
    const { plan, elf, launch, supply } = this.prepared;
    return {
      release: packageVersion(),
      cycle: run.cycle,
      settings: flattenSettings(plan.config),
      plugins: pluginsInUse(),
      name: launch.program.name,
      elf,
      args: launch.args,
      environment: launch.environment,
      inputs: supply.inputs,
      ...this.input.recording(),
      writes: run.chip.interventions.writes,
      layout: digestOf(run.state.layout),
      state: (): Snapshot => run.state.save(),
    };
  }
}

/** Why a checkpoint's state does not fit this run, if it does not. */
function misfit({ release, layout, plugins }: Checkpoint, run: ProgramRun): string | undefined {
  const digests = (all: Checkpoint['plugins']): string => all.map(({ digest }) => digest).join();
  if (release !== packageVersion()) return `it is from manymips ${printable(release)}, and this is ${packageVersion()}`;
  if (digests(plugins) !== digests(pluginsInUse())) return 'the plug-ins have changed';
  return layout === digestOf(run.state.layout) ? undefined : 'this manymips keeps its state in other arrays';
}

/**
 * Puts a new run at the checkpoint's cycle, and repeats what it had printed by then. If the state does not fit, or
 * there is a `reasonToReplay`, it says so and leaves the run at cycle 0, from where it will go the same way again.
 */
export function restoreRun(
  run: ProgramRun,
  checkpoint: Checkpoint,
  diagnosis: Diagnosis,
  terminal: HostTerminal,
  reasonToReplay: string | undefined,
): void {
  const when = `cycle ${grouped(checkpoint.cycle)}`;
  const reason = misfit(checkpoint, run) ?? reasonToReplay;
  const snapshot = reason === undefined ? checkpoint.state() : undefined;
  if (snapshot === undefined || !run.state.fits(snapshot)) {
    terminal.say(
      `manymips: replaying the checkpoint's run to ${when}, because ${reason ?? 'it holds no state that can be read here'}.`,
    );
    return;
  }
  try {
    run.state.restore(snapshot);
  } catch {
    throw new InputError("the checkpoint's state does not fit its settings. Save it again.");
  }
  run.chip.host.console.repeatOutput();
  terminal.say(...run.chip.warnings.all.map((warning) => `manymips: warning: ${diagnosis.warning(warning)}`));
}
