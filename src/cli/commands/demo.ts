import { alignedRows, counted, grouped, percent } from '../../base/text.ts';
import { findProgram } from '../../experiments/program-source.ts';
import type { HostedResult } from '../../experiments/run-result.ts';
import { planMachine } from '../../machine/settings.ts';
import { knownDesigns } from '../../toolchain/plugins/known-designs.ts';
import { newCommand, parseCommandLine, printJson, warn } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';
import { spellOutNp } from '../machine-options.ts';
import { HostTerminal } from '../run/host-terminal.ts';
import { addSimulationOptions, type SimulationOptions, simulationSettings, timeoutSeconds } from '../run/options.ts';
import { shareOf } from '../run/summary.ts';
import { supervise } from '../run/supervise.ts';

const APPLICATIONS = ['bitonic', 'cannon', 'stencil', 'nqueens'];
const DEFAULT_CHIP = { size: '8x8' };

function table(results: readonly HostedResult[]): string[] {
  const heading = ['program', 'answer', 'cycles', 'region', 'compute', 'packets', 'latency', 'top link', 'host'];
  const rows = results.map((result) => [
    result.program.name,
    result.status === 'ok' ? 'right' : 'FAILED',
    grouped(result.cycles),
    grouped(result.region.cycles),
    percent(shareOf(result, 'compute')),
    grouped(result.network.packets),
    result.network.packetLatency?.toFixed(1) ?? '-',
    percent(result.network.busiestLink?.utilisation ?? 0),
    `${result.host.seconds.toFixed(1)} s`,
  ]);
  return alignedRows([heading, ...rows], [2, 3, 4, 5, 6, 7, 8]);
}

const LEGEND = [
  "region: cycles without setting up and checking. compute: share of the cores' time.",
  'latency: mean cycles of a packet. top link: how busy the busiest link was.',
  'Next: "manymips run --help", or from a checkout "npm start -s -- run --help".',
];

export async function main(args: string[]): Promise<number> {
  const description =
    "Run the M-Core thesis's four applications, by default on an 8x8 mesh. Each checks its own answer.";
  const options = parseCommandLine<SimulationOptions>(
    addSimulationOptions(newCommand('demo', description), DEFAULT_CHIP.size),
    spellOutNp(args),
  );
  const given = await simulationSettings(options);
  const plan = planMachine('ranks' in given ? given : { ...DEFAULT_CHIP, ...given }, knownDesigns().network);
  for (const { warning } of plan.network.idle) warn(warning);
  const programs = await Promise.all(APPLICATIONS.map((name) => findProgram({ name }, plan.ranks)));
  const terminal = new HostTerminal({ echo: !options.json, tagged: false });
  const supervision = {
    engine: options.engine,
    translation: options.translate,
    terminal,
    timeoutSeconds: timeoutSeconds(options),
    showsProgress: true,
  };
  if (!options.json)
    console.log(`Four MPI programs on ${counted(plan.ranks, 'MIPS core')}: ${plan.network.description}\n`);

  const results: HostedResult[] = [];
  let status: number = ExitStatus.Ok;
  for (const { program, command } of programs) {
    const { result, exitStatus } = await supervise(plan, { program, args: [command], environment: [] }, supervision);
    results.push(result);
    if (result.message !== null) terminal.say(`manymips: ${command}: ${result.message}`);
    status ||= exitStatus;
    if (exitStatus === ExitStatus.Interrupted) break;
  }
  if (options.json) printJson({ schema: 1, runs: results });
  else console.log(['', ...table(results), '', ...LEGEND].join('\n'));
  return status;
}
