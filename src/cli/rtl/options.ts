// From the command line of `rtl` to a network and its traffic, or to a program.
import type { Command } from 'commander';
import { InputError, quote } from '../../base/errors.ts';
import { integer } from '../../base/setting-types.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { findExecutable } from '../../experiments/program-source.ts';
import { THESIS_LOAD, withThesisRouter } from '../../experiments/rtl/network-match.ts';
import { PIPELINE_PROGRAM, PipelineCheck, quicksortLaunch } from '../../experiments/rtl/pipeline-check.ts';
import { addMachineOptions, optionValue, settingsFromOptions } from '../machine-options.ts';
import { PATTERN_HELP, type TrafficOptions, trafficSettings } from '../traffic/options.ts';

export const RTL_SCHEMA = 1;

export type RtlOptions = TrafficOptions & { cycles?: string; out?: string; vcd?: boolean; against?: string[] };

/** The options that mean something for any design, for one that has settings, and for one that has traffic. */
const GENERAL_OPTIONS = ['json', 'out', 'vcd'];
export const SETTING_OPTIONS = ['set', 'config'];
export const ROUTER_OPTIONS = [
  ...SETTING_OPTIONS,
  'router',
  'routing',
  'topology',
  'preset',
  'size',
  'ranks',
  'cycles',
];
export const TRAFFIC_OPTIONS = [
  ...ROUTER_OPTIONS,
  'seed',
  'plugin',
  'pattern',
  'load',
  'packetFlits',
  'injection',
  'trace',
  'timeScale',
];

export function addRtlOptions(command: Command, usualCycles: number): Command {
  return addMachineOptions(command)
    .argument('[program...]', 'for the pipeline: a .c file or an ELF, and its arguments (default quicksort 1024)')
    .optionsGroup('The work:')
    .option('--pattern <name>', PATTERN_HELP)
    .option('--load <load>', `flits per node per cycle (default ${THESIS_LOAD})`)
    .option('--packet-flits <flits>', 'packet length: 4 (default), or a mix such as 1,5')
    .option('--injection <name>', 'when packets are made: bernoulli (default) or bursty')
    .option('--trace <csv>', "take the packets from a trace or a program's packet log")
    .option('--time-scale <factor>', "multiply the trace's times: 0.5 doubles its load")
    .option(
      '--cycles <count>',
      `cycles in which packets or inputs are made (default ${usualCycles}, or a whole trace)`,
    );
}

/** Refuses what would be ignored. */
export function requireFitting(command: Command, design: string, fitting: readonly string[]): void {
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return name in command.opts() && !GENERAL_OPTIONS.includes(name) && !fitting.includes(name);
  });
  if (stray !== undefined) throw new InputError(`${stray.long} has no meaning for the ${design}. Leave it out.`);
  if (design === 'pipeline' || command.args.length < 2) return;
  throw new InputError(
    `only the pipeline runs a program, so ${quote(command.args[1])} has no place here. A packet log goes after --trace.`,
  );
}

export function cyclesOf({ cycles }: RtlOptions, usual: number, most: number): number {
  if (cycles === undefined) return usual;
  return optionValue('--cycles', cycles, integer(1, { min: 1, max: most }, ''));
}

export async function networkSettings(options: RtlOptions): Promise<GivenSettings> {
  const { given } = await trafficSettings(options, []);
  return withThesisRouter('trace.file' in given ? given : { 'traffic.load': THESIS_LOAD, ...given });
}

export async function pipelineCheckOf(
  options: RtlOptions,
  [name = PIPELINE_PROGRAM.name, ...args]: string[],
): Promise<PipelineCheck> {
  const given = await settingsFromOptions(options);
  if (name === PIPELINE_PROGRAM.name) return new PipelineCheck(quicksortLaunch(args), given);
  const { program, command } = await findExecutable({ name });
  return new PipelineCheck({ program, args: [command, ...args], environment: [] }, given);
}
