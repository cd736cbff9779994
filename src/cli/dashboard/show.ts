// Opens the dashboard on a run, and afterwards leaves in the terminal what `run` or `traffic` would have.
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { printable } from '../../base/errors.ts';
import type { Leaving } from '../../dashboard/dashboard-screen.entry.tsx';
import type { Job, Outcome, Pace } from '../../dashboard/protocol.ts';
import type { Console } from '../../dashboard/screen/stage.tsx';
import { Session } from '../../dashboard/session.ts';
import { builtInPrograms } from '../../toolchain/built-in-programs.ts';
import { importEntry, packagePath } from '../../toolchain/package-files.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { reportRun } from '../commands/run.ts';
import { conclude } from '../commands/traffic.ts';
import { ExitStatus } from '../exit-status.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import type { RunOptions } from '../run/options.ts';
import { prepareRun } from '../run/prepare.ts';
import { exitStatusOf } from '../run/supervise.ts';
import type { TrafficOptions } from '../traffic/options.ts';
import { prepareTraffic } from '../traffic/prepare.ts';
import { guestInput } from './options.ts';

/** A shell reports a signal as this plus its number. */
const SIGNALLED = 128;

type Screens = typeof import('../../dashboard/dashboard-screen.entry.tsx');

export interface Showing {
  readonly console: Console;
  readonly pace: Pace;
}

export function loadScreens(): Promise<Screens> {
  // With DEV set, Ink looks for a debugger.
  delete process.env.DEV;
  return importEntry<Screens>('dashboard-screen');
}

export function statusAfter(leaving: Leaving, otherwise: number): number {
  return leaving === 'quit' ? otherwise : SIGNALLED + constants.signals[leaving];
}

/** The worker builds the chip while Ink loads. */
async function show<Kind extends Job['kind']>(
  job: Job & { kind: Kind },
  { console, pace }: Showing,
): Promise<[Outcome & { kind: Kind }, Leaving]> {
  const session = new Session(job, pace);
  try {
    const { watch } = await loadScreens();
    const routers = knownDesigns().network.routers.entries;
    const leaving = await watch(session, routers, console);
    return [(await session.close()) as Outcome & { kind: Kind }, leaving];
  } finally {
    for (const run of session.runs) run.discard();
  }
}

function asText(output: string): Buffer {
  return Buffer.from(output.replace(/\r\n/g, '\n').replace(/[^\n\t]+/g, printable));
}

export async function showProgram(
  options: RunOptions,
  name: string,
  guestArgs: readonly string[],
  showing: Showing,
): Promise<number> {
  const { settings, plan, launch, supply, timeout } = await prepareRun(options, name, guestArgs);
  const ownFolders = [name, ...(options.source ?? [])].map((path) => dirname(path));
  const [{ result, files, wasStopped }, leaving] = await show(
    {
      kind: 'program',
      settings,
      launch,
      inputs: supply.inputs,
      stdin: guestInput(showing.console),
      engine: options.engine,
      translation: options.translate,
      timeoutSeconds: timeout,
      packetLog: options.packetLog,
      sourceFolders: builtInPrograms.find(name) === undefined ? [...ownFolders, '.'] : [packagePath('programs')],
    },
    showing,
  );
  const terminal = new HostTerminal({ echo: !options.json, tagged: false });
  if (result.output !== '') terminal.write(0, 'stdout', asText(result.output));
  if (result.errorOutput !== '') terminal.write(0, 'stderr', asText(result.errorOutput));
  terminal.say(...result.warnings.map((warning) => `manymips: warning: ${warning}`));
  const exitStatus = wasStopped ? ExitStatus.Ok : exitStatusOf(result);
  return statusAfter(leaving, reportRun({ result, files, exitStatus }, plan, options, terminal));
}

export async function showTraffic(
  options: TrafficOptions,
  words: readonly string[],
  showing: Showing,
): Promise<number> {
  const { given, notes, report } = await prepareTraffic(options, words);
  const [{ result, seconds, wasStopped }, leaving] = await show(
    { kind: 'traffic', settings: given, packetLog: options.packetLog },
    showing,
  );
  if (!options.json && result.points.length > 0) {
    console.log(
      [...report.heading(notes), ...result.points.map((point) => report.row(point)), ...report.closing(result)].join(
        '\n',
      ),
    );
  }
  const status = conclude({ ...result, notes }, seconds, options);
  return statusAfter(leaving, wasStopped ? ExitStatus.Ok : status);
}
