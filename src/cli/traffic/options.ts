// From the command line of `traffic` to settings.
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { type BookSimConfig, readBookSimConfig } from '../../formats/booksim/config.ts';
import { sectionOf } from '../../machine/traffic/plan.ts';
import { SYNTHETIC_SECTIONS } from '../../machine/traffic/workloads.ts';
import { addMachineOptions, type MachineOptions, settingsFromOptions } from '../machine-options.ts';

/** The options that stand for one setting each. */
export const KEY_OF_OPTION = {
  pattern: 'pattern.name',
  tasks: 'tasks.file',
  load: 'traffic.load',
  saturation: 'traffic.saturation',
  packetFlits: 'traffic.packetFlits',
  priority: 'traffic.priority',
  sendToSelf: 'traffic.sendToSelf',
  injection: 'injection.name',
  warmup: 'measure.warmupCycles',
  measure: 'measure.cycles',
  trace: 'trace.file',
  timeScale: 'trace.timeScale',
  allowDeadlock: 'allowDeadlock',
  maxCycles: 'maxCycles',
} as const;

export type TrafficOptions = MachineOptions & { [Name in keyof typeof KEY_OF_OPTION]?: string | boolean } & {
  closedLoop?: boolean;
  packetLog?: string;
  trafficMatrix?: string;
  json?: boolean;
};

export const PATTERN_HELP = 'where packets go (default uniform); see "manymips list patterns"';

/** What is offered to the network, and how it is measured. */
export function addWorkloadOptions(command: Command): Command {
  return command
    .optionsGroup('Traffic without a program:')
    .option('--pattern <name>', PATTERN_HELP)
    .addOption(
      new Option('--tasks <csv>', 'a task graph, in the columns source,destination,volume').conflicts('pattern'),
    )
    .option('--load <loads>', 'flits per node per cycle: 0.1 (default), 0.1,0.2 or FROM:TO:STEP')
    .addOption(new Option('--saturation', 'search for the load at which the network saturates').conflicts('load'))
    .option('--packet-flits <flits>', 'packet length: 4 (default), a mix 1,5, or length:weight pairs 1:3,5:1')
    .option('--priority <levels>', 'priority of packets: 0 (default), a range 0:15, or priority:weight pairs 0:9,7:1')
    .option('--injection <name>', 'when packets are made: bernoulli (default) or bursty')
    .option('--send-to-self', 'let a node send to itself, as BookSim does (default)')
    .option('--no-send-to-self', 'a node never sends to itself')
    .option('--closed-loop', 'every packet is a request that waits for its reply')
    .option('--warmup <cycles>', 'cycles before the measurement (default 3000)')
    .option('--measure <cycles>', 'cycles of measurement (default 10000)')
    .option('--trace <csv>', 'replay packets from the columns cycle,source,destination,flits')
    .option('--time-scale <factors>', "multiply the trace's times: 0.5 doubles its load");
}

export function addTrafficOptions(command: Command): Command {
  return addMachineOptions(addWorkloadOptions(command))
    .argument('[booksim...]', 'a BookSim configuration file, then any key=value overrides of it')
    .optionsGroup('The simulation:')
    .option('--allow-deadlock', 'run a network even though its routes can deadlock')
    .option('--max-cycles <count>', 'stop a run after so many cycles, with exit status 124')
    .addOption(
      new Option('--engine <name>', 'accepted as in "run"; both simulate the network alike').choices([
        'fast',
        'reference',
      ]),
    )
    .optionsGroup('Output:')
    .option('--packet-log <csv>', 'write every packet, with the cycle of its arrival');
}

/** The traffic options as `--set` would spell them, with what each implies. */
function assignmentsOf(options: TrafficOptions): string[] {
  const named = Object.entries(KEY_OF_OPTION).flatMap(([name, key]) => {
    const value = options[name as keyof typeof KEY_OF_OPTION];
    return value === undefined ? [] : [`${key}=${value}`];
  });
  if (options.load !== undefined) named.push('traffic.saturation=false');
  if (options.closedLoop) named.push('traffic.loop=closed');
  if ((options.warmup ?? options.measure) !== undefined) named.push('measure.name=window');
  return named;
}

function without(settings: GivenSettings, sections: readonly string[]): GivenSettings {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => !sections.includes(sectionOf(key))));
}

/**
 * A BookSim file lies beneath all else. A run has a trace, a pattern or a task graph, so typing one of them replaces
 * the others where a file or preset gave it.
 */
export async function trafficSettings(
  options: TrafficOptions,
  words: readonly string[],
): Promise<{ given: GivenSettings; booksim: BookSimConfig | undefined }> {
  const set = [...(options.set ?? []), ...assignmentsOf(options)];
  const typedKeys = set.map((assignment) => assignment.split('=')[0].trim());
  const typedSynthetic = typedKeys.find((key) => SYNTHETIC_SECTIONS.includes(sectionOf(key)));
  const typedTrace = typedKeys.some((key) => sectionOf(key) === 'trace');
  if (typedTrace && typedSynthetic !== undefined) {
    throw new InputError(`${typedSynthetic} describes synthetic traffic, and a trace brings its own. Leave one out.`);
  }
  const booksim = words.length === 0 ? undefined : readBookSimConfig(words, !typedTrace);
  const all = await settingsFromOptions({ ...options, set }, booksim?.settings ?? {});
  const replays = typedSynthetic === undefined && 'trace.file' in all;
  if (typedTrace && !replays) throw new InputError('there is no trace to apply that to. Name one with --trace.');
  const hasTasks = 'tasks.flows' in all && !typedKeys.some((key) => sectionOf(key) === 'pattern');
  return { given: without(all, replays ? SYNTHETIC_SECTIONS : ['trace', hasTasks ? 'pattern' : 'tasks']), booksim };
}
