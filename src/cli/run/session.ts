// One run of the `run` command, with all that saves, debugs and traces it.
import { PacketLog } from '../../formats/packet-log.ts';
import { MatrixFile } from '../../formats/task-graph.ts';
import { moveFromText } from '../../nic/mobility/plan.ts';
import { ExitStatus } from '../exit-status.ts';
import type { HostTerminal } from './host-terminal.ts';
import type { PreparedRun } from './prepare.ts';
import { flagOf, type SessionOptions, TRACES, wholeNumber } from './session-options.ts';
import { type Appointment, type Companion, type Finished, supervise } from './supervise.ts';

/** These tell of a whole run, or need to know what went before. */
const NEED_HISTORY = ['packetLog', 'trafficMatrix', 'perfetto'] as const;

/** Why a restored run must start from cycle 0, if something concerns a cycle before the checkpoint's. */
function reasonToReplay(
  options: SessionOptions,
  { plan, checkpoint }: PreparedRun,
  atCycle?: number,
  traceFrom?: number,
): string | undefined {
  const saved = checkpoint?.cycle ?? 0;
  const cycles: (readonly [string, number | undefined])[] = [
    ['atCycle', atCycle],
    ['maxCycles', plan.maxCycles - 1],
    ['traceCycles', traceFrom],
    ...(options.migrate ?? []).map((text) => ['migrate', moveFromText(text)?.cycle] as const),
  ];
  const name = NEED_HISTORY.find((each) => each in options) ?? cycles.find(([, cycle = saved]) => cycle < saved)?.[0];
  return name && `${flagOf(name)} needs the cycles before it`;
}

export async function runSession(
  prepared: PreparedRun,
  options: SessionOptions,
  terminal: HostTerminal,
): Promise<Finished> {
  const { plan, launch, checkpoint } = prepared;
  const atCycle = options.atCycle === undefined ? undefined : wholeNumber('atCycle', options.atCycle);
  // Hashing and compression take long to load.
  const checkpoints = (options.save ?? checkpoint) === undefined ? undefined : await import('./checkpoints.ts');
  const input = checkpoints && new checkpoints.RecordedInput(terminal, checkpoint);
  const saver =
    options.save === undefined ? undefined : input && new checkpoints.Saver(options.save, prepared, input, terminal);
  const tracing = TRACES.some((name) => name in options)
    ? new (await import('./tracing.ts')).Tracing(options, plan.ranks, checkpoint?.cycle ?? 0)
    : undefined;
  const matrixFile = options.trafficMatrix === undefined ? undefined : new MatrixFile(options.trafficMatrix);
  const log = options.packetLog === undefined ? undefined : new PacketLog(options.packetLog);
  const gdb =
    options.gdb === undefined ? undefined : await (await import('./gdb.ts')).listenForGdb(options, prepared, terminal);

  const finished = await supervise(plan, launch, {
    engine: options.engine,
    translation: options.translate,
    terminal,
    input,
    countsInstructions: options.profile || options.profileCsv !== undefined,
    files: prepared.supply,
    onPacket: log?.record.bind(log),
    timeoutSeconds: prepared.timeout,
    showsProgress: !options.quiet,
    isReplaying: gdb?.isReplaying,
    beforeLimit: (run): void => saver?.save(run),
    accompany(run, diagnosis): Companion {
      run.chip.interventions.writes = checkpoint?.writes ?? [];
      run.chip.interconnect.nics.onArrival = matrixFile?.matrix.record;
      const drive = gdb?.attach(run);
      if (checkpoint !== undefined) {
        const reason = reasonToReplay(options, prepared, atCycle, tracing?.window.from);
        checkpoints?.restoreRun(run, checkpoint, diagnosis, terminal, reason);
      }
      const saving: Appointment[] =
        atCycle === undefined ? [] : [{ cycle: atCycle, keep: (): void => saver?.save(run) }];
      return { drive, appointments: [...saving, ...(tracing?.attach(run) ?? [])] };
    },
  }).finally(() => gdb?.close());
  log?.close();
  matrixFile?.write(plan.nodeOfRank, plan.network.nodes);
  const profile = tracing?.close(finished.result.cycles, terminal);
  const isUnsaved = saver?.conclude(finished.result.cycles, atCycle) && finished.exitStatus === ExitStatus.Ok;
  return {
    ...finished,
    result: profile === undefined ? finished.result : Object.assign(finished.result, { profile }),
    exitStatus: isUnsaved ? ExitStatus.BadInput : finished.exitStatus,
  };
}
