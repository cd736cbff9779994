import { InputError } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { grouped } from '../../base/text.ts';
import type { BookSimConfig } from '../../formats/booksim/config.ts';
import { refuseOverwriting } from '../../formats/files.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import { SETTINGS_SCHEMA } from '../../formats/settings-file.ts';
import { MatrixFile } from '../../formats/task-graph.ts';
import { TraceFile } from '../../formats/trace-file.ts';
import { TrafficPlan } from '../../machine/traffic/plan.ts';
import type { TrafficPoint, TrafficResult, TrafficStatus } from '../../machine/traffic/result.ts';
import type { TrafficRun } from '../../machine/traffic/traffic-run.ts';
import { type TrafficMatrix, together } from '../../machine/traffic-matrix.ts';
import { knownDesigns, pluginPaths } from '../../toolchain/plugins/known-designs.ts';
import { newCommand, parseCommandLine, printJson } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import { addTrafficOptions, type TrafficOptions, trafficSettings } from '../traffic/options.ts';
import { type Screen, TrafficReport } from '../traffic/report.ts';

const EXIT_STATUS: Record<TrafficStatus, ExitStatus> = {
  ok: ExitStatus.Ok,
  limit: ExitStatus.Limit,
  deadlock: ExitStatus.Deadlock,
};

const EXAMPLES = `
Examples:
  manymips traffic --size 8x8 --load 0.05:0.45:0.05
  manymips traffic --size 8x8 --router dsb --pattern tornado --saturation
  manymips traffic mesh88_lat injection_rate=0.01
  manymips traffic --size 8x8 --trace packets.csv --time-scale 0.5

docs/traffic.md lists the settings of patterns, bursts and replies, and docs/booksim.md BookSim's keys.`;

const PROGRESS_MILLISECONDS = 200;

export function makePlan(given: GivenSettings, booksim: BookSimConfig | undefined): TrafficPlan {
  const designs = knownDesigns();
  try {
    return new TrafficPlan(given, designs, (path, terminals) => new TraceFile(path, terminals));
  } catch (error) {
    throw error instanceof InputError && booksim !== undefined ? withOrigin(error, given, booksim) : error;
  }
}

/** Tells a BookSim user which of their keys lies behind the setting that an error is about. */
function withOrigin(error: InputError, given: GivenSettings, { origins, settings }: BookSimConfig): InputError {
  const key = error.message.split(' ')[0];
  const fromBookSim = origins.has(key) && given[key] === settings[key];
  return fromBookSim ? new InputError(`${error.message} It comes from ${origins.get(key)}.`) : error;
}

export function checkOutputs(
  { packetLog, trafficMatrix, config = [] }: TrafficOptions & { trafficMatrix?: string },
  words: readonly string[],
  plan: TrafficPlan,
  given: GivenSettings,
): void {
  if (packetLog !== undefined && plan.runs !== 1)
    throw new InputError('a packet log holds one run. Give only one load or time scale.');
  refuseOverwriting(
    [packetLog, trafficMatrix],
    [...words, ...config, ...pluginPaths(), String(given['trace.file'] ?? '')],
  );
}

/** Runs to the end. A terminal sees how far a slow run has got. */
function finish(run: TrafficRun): void {
  if (!process.stderr.isTTY) {
    run.runUntil(Number.POSITIVE_INFINITY);
    return;
  }
  let slice = 16;
  let shownAt = performance.now();
  while (!run.finished) {
    const startedAt = performance.now();
    run.runUntil(run.cycle + slice);
    const now = performance.now();
    slice = now - startedAt < PROGRESS_MILLISECONDS / 4 ? 2 * slice : Math.ceil(slice / 2);
    if (now - shownAt < PROGRESS_MILLISECONDS) continue;
    process.stderr.write(`\r\x1b[Kload ${Number(run.offer.load.toPrecision(4))}, cycle ${grouped(run.cycle)}`);
    shownAt = now;
  }
  process.stderr.write('\r\x1b[K');
}

function runAll(
  plan: TrafficPlan,
  log: PacketLog | undefined,
  matrix: TrafficMatrix | undefined,
  show: (point: TrafficPoint) => void,
): TrafficPoint[] {
  const points: TrafficPoint[] = [];
  const observer = together(log?.record.bind(log), matrix?.record);
  for (let run = plan.nextRun(points, observer); run !== undefined; run = plan.nextRun(points, observer)) {
    finish(run);
    points.push(run.result());
    if (observer !== undefined) run.deliverRest();
    log?.close();
    show(points[points.length - 1]);
  }
  return points;
}

export function screen(): Screen {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const { isTTY, columns } = process.stdout;
  return {
    width: Math.min(100, Math.max(40, columns || 80)),
    unicode: isTTY === true && /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || ''),
  };
}

/** Prints the JSON and any bad news, and returns the exit status. */
export function conclude(result: TrafficResult, seconds: number, { json }: TrafficOptions): number {
  if (json) printJson({ ...result, config: { schema: SETTINGS_SCHEMA, ...result.config }, host: { seconds } });
  const [warning] = result.points.flatMap(({ warnings }) => warnings);
  if (warning !== undefined) console.error(`manymips: warning: ${warning}`);
  if (result.message !== null) console.error(`manymips: ${result.message}`);
  return EXIT_STATUS[result.status];
}

export async function main(args: string[]): Promise<number> {
  const command = addTrafficOptions(newCommand('traffic', 'Drive the network alone, with a pattern or a trace.'));
  command.option('--traffic-matrix <csv>', 'write what each node or task sent to each other, over all runs');
  const options = parseCommandLine<TrafficOptions>(command.addHelpText('after', EXAMPLES), spellOutNp(args));
  return runTraffic(options, command.args);
}

export async function runTraffic(
  options: TrafficOptions & { trafficMatrix?: string },
  words: readonly string[],
): Promise<number> {
  const { given, booksim } = await trafficSettings(options, words);
  const plan = makePlan(given, booksim);
  checkOutputs(options, words, plan, given);
  const matrixFile = options.trafficMatrix === undefined ? undefined : new MatrixFile(options.trafficMatrix);
  const log = options.packetLog === undefined ? undefined : new PacketLog(options.packetLog);
  const notes = [...plan.notes, ...(booksim?.notes ?? [])];
  const report = new TrafficReport(plan.config, screen(), plan.setup.network.summarise);
  const print = (...lines: string[]): void => {
    if (!options.json) console.log(lines.join('\n'));
  };

  // A search jumps about, so its rows wait until they can be sorted.
  const searching = plan.runs === undefined;
  print(...report.heading(notes));
  const startedAt = performance.now();
  const result = plan.result(runAll(plan, log, matrixFile?.matrix, (point) => searching || print(report.row(point))));
  const seconds = (performance.now() - startedAt) / 1000;
  matrixFile?.write(plan.nodeOfTask, plan.setup.network.nodes);
  print(...(searching ? result.points.map((point) => report.row(point)) : []), ...report.closing(result));
  return conclude({ ...result, notes }, seconds, options);
}
