import { quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { counted } from '../../base/text.ts';
import { findProgram } from '../../experiments/program-source.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import { fileSupply, prepareOutputFolder, saveOutputs } from '../../formats/guest-files.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import { MatrixFile } from '../../formats/task-graph.ts';
import { type MachinePlan, planMachine } from '../../machine/settings.ts';
import { together } from '../../machine/traffic-matrix.ts';
import type { FileSupply, Files } from '../../runtime/host/file-system.ts';
import type { Launch } from '../../runtime/host/process-image.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import {
  addRunOptions,
  compilerFlags,
  guestEnvironment,
  misplacedOption,
  misplacedSource,
  type RunOptions,
  simulationSettings,
  splitAtProgram,
  timeoutSeconds,
} from '../run/options.ts';
import { summaryLines } from '../run/summary.ts';
import { type Finished, supervise } from '../run/supervise.ts';

const EXAMPLES = `
What follows the program's name belongs to the program.

Examples:
  manymips run -n 16 hello
  manymips run --size 8x8 --router ibr5 nqueens 12
  manymips run -n 64 --input data.txt mine.c data.txt`;

function unsavedFiles(files: Files): string[] {
  const [first] = files.keys();
  if (first === undefined) return [];
  const others = files.size > 1 ? ` and ${counted(files.size - 1, 'more file')}` : '';
  return [
    `manymips: warning: the program wrote ${quote(first.slice(1))}${others}. To keep what it writes, add --output-dir FOLDER.`,
  ];
}

export interface PreparedRun {
  readonly settings: GivenSettings;
  readonly plan: MachinePlan;
  readonly launch: Launch;
  readonly supply: FileSupply;
  readonly timeout: number;
}

/** Checks the options, and finds or compiles the program. */
export async function prepareRun(
  options: RunOptions & { trafficMatrix?: string },
  name: string,
  guestArgs: readonly string[],
): Promise<PreparedRun> {
  const { source = [], config = [], input = [] } = options;
  refuseOverwriting([options.packetLog, options.trafficMatrix], [name, ...source, ...config, ...input]);
  const settings = await simulationSettings(options);
  const plan = planMachine(settings, knownDesigns().network);
  const environment = guestEnvironment(options);
  const timeout = timeoutSeconds(options);
  const supply = fileSupply(input, plan.io.fileBytes);
  const request = { name, moreSources: source, compilerFlags: compilerFlags(options) };
  const { program, command } = await findProgram(request, plan.ranks);
  if (options.outputDir !== undefined) prepareOutputFolder(options.outputDir);
  return { settings, plan, launch: { program, args: [command, ...guestArgs], environment }, supply, timeout };
}

/** Keeps the program's files, prints the result, and returns the exit status. */
export function reportRun(
  { result, exitStatus, files }: Finished,
  plan: MachinePlan,
  options: RunOptions,
  terminal: HostTerminal,
): number {
  const lost = options.outputDir === undefined ? [] : saveOutputs(options.outputDir, files);
  terminal.say(...(options.outputDir === undefined ? unsavedFiles(files) : lost.map((line) => `manymips: ${line}`)));

  if (options.json) printJson(result);
  else if (!options.quiet && result.status === 'ok') terminal.say(...summaryLines(result, plan));
  if (result.message !== null) terminal.say(`manymips: ${result.message}`);
  return exitStatus === ExitStatus.Ok && lost.length > 0 ? ExitStatus.BadInput : exitStatus;
}

export async function main(args: string[]): Promise<number> {
  const command = addRunOptions(newCommand('run', 'Run a program on every rank of the chip.'))
    .option('--traffic-matrix <csv>', 'write what each rank sent to each other, which is also a task graph')
    .usage('[options] <program> [arguments...]')
    .argument('<program>', 'a built-in program (see "manymips list"), an ELF or a .c file')
    .addHelpText('after', EXAMPLES);
  const [ours, guestArgs] = splitAtProgram(command, args);
  const options = parseCommandLine<RunOptions>(command, ours);
  const misplaced = misplacedOption(command, guestArgs) ?? misplacedSource(command.args[0], guestArgs);
  if (misplaced !== undefined) console.error(`manymips: warning: ${misplaced}`);
  return runProgram(options, command.args[0], guestArgs);
}

export async function runProgram(
  options: RunOptions & { trafficMatrix?: string },
  name: string,
  guestArgs: readonly string[],
): Promise<number> {
  const terminal = new HostTerminal({ echo: !options.json, tagged: options.tagOutput === true });
  const { plan, launch, supply, timeout } = await prepareRun(options, name, guestArgs);
  const matrixFile = options.trafficMatrix === undefined ? undefined : new MatrixFile(options.trafficMatrix);
  const log = options.packetLog === undefined ? undefined : new PacketLog(options.packetLog);

  const finished = await supervise(plan, launch, {
    engine: options.engine,
    translation: options.translate,
    terminal,
    files: supply,
    onPacket: together(log?.record.bind(log), matrixFile?.matrix.record),
    timeoutSeconds: timeout,
    showsProgress: !options.quiet,
  });
  log?.close();
  matrixFile?.write(plan.nodeOfRank, plan.network.nodes);
  return reportRun(finished, plan, options, terminal);
}
