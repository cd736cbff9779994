import { grouped } from '../../base/text.ts';
import { runEach } from '../../experiments/traffic-runs.ts';
import { PacketLog } from '../../formats/packet-log.ts';
import { withSchema } from '../../formats/settings-file.ts';
import { MatrixFile } from '../../formats/task-graph.ts';
import type { TrafficPlan } from '../../machine/traffic/plan.ts';
import type { TrafficPoint, TrafficResult } from '../../machine/traffic/result.ts';
import type { TrafficRun } from '../../machine/traffic/traffic-run.ts';
import { type TrafficMatrix, together } from '../../machine/traffic-matrix.ts';
import { newCommand, parseCommandLine, printJson, warn } from '../command-line.ts';
import { ExitStatus, STATUS_OF_ENDING } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import { addTrafficOptions, type TrafficOptions } from '../traffic/options.ts';
import { prepareTraffic } from '../traffic/prepare.ts';

const EXAMPLES = `
Examples:
  manymips traffic --size 8x8 --load 0.05:0.45:0.05
  manymips traffic --size 8x8 --router dsb --pattern tornado --saturation
  manymips traffic mesh.cfg injection_rate=0.01
  manymips traffic --size 8x8 --trace packets.csv --time-scale 0.5

docs/traffic.md lists the settings of patterns, bursts and replies, and docs/booksim.md BookSim's keys.`;

const PROGRESS_MILLISECONDS = 200;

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
  const observer = together(log?.record.bind(log), matrix?.record);
  return runEach(plan, observer, (run) => {
    finish(run);
    const point = run.result();
    if (observer !== undefined) run.deliverRest();
    log?.close();
    show(point);
    return point;
  });
}

/** Prints the JSON and any bad news, and returns the exit status. */
export function conclude(result: TrafficResult, seconds: number, { json }: TrafficOptions): number {
  if (json) printJson({ ...result, config: withSchema(result.config), host: { seconds } });
  const [warning] = result.points.flatMap(({ warnings }) => warnings);
  warn(warning);
  if (result.message !== null) console.error(`manymips: ${result.message}`);
  return STATUS_OF_ENDING[result.status] ?? ExitStatus.Ok;
}

export async function main(args: string[]): Promise<number> {
  const command = addTrafficOptions(
    newCommand('traffic', 'Drive the network alone, with a pattern, a task graph, a trace or a BookSim file.'),
  );
  command.option('--traffic-matrix <csv>', 'write what each node or task sent to each other, over all runs');
  const options = parseCommandLine<TrafficOptions>(command.addHelpText('after', EXAMPLES), spellOutNp(args));
  return runTraffic(options, command.args);
}

export async function runTraffic(options: TrafficOptions, words: readonly string[]): Promise<number> {
  const { plan, notes, report } = await prepareTraffic(options, words);
  const matrixFile = options.trafficMatrix === undefined ? undefined : new MatrixFile(options.trafficMatrix);
  const log = options.packetLog === undefined ? undefined : new PacketLog(options.packetLog);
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
