// The options of `run` that save, debug or trace it.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, quote } from '../../base/errors.ts';
import { integer } from '../../base/setting-types.ts';
import { optionValue } from '../machine-options.ts';
import type { RunOptions } from './options.ts';

export interface SessionOptions extends RunOptions {
  trafficMatrix?: string;
  save?: string;
  atCycle?: string;
  restore?: string;
  gdb?: string;
  gdbWait?: boolean;
  perfetto?: string;
  vcd?: string;
  vcdSignals?: string;
  instructionTrace?: string;
  profile?: boolean;
  profileCsv?: string;
  traceRanks?: string;
  traceCycles?: string;
}

type Name = keyof SessionOptions;

export const TRACES: readonly Name[] = ['perfetto', 'vcd', 'instructionTrace', 'profile', 'profileCsv'];
const FILES = ['packetLog', 'trafficMatrix', 'save', 'perfetto', 'vcd', 'instructionTrace', 'profileCsv'] as const;
/** Options that mean nothing without one of certain others. */
const NEEDS: readonly [Name, readonly Name[]][] = [
  ['atCycle', ['save']],
  ['vcdSignals', ['vcd']],
  ['traceRanks', TRACES],
  ['traceCycles', TRACES],
];
/** A debugger takes the run back and forth, and these follow it only forwards. */
const NOT_WITH_GDB: readonly Name[] = [...TRACES, 'packetLog', 'trafficMatrix', 'atCycle'];

export function addSessionOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--traffic-matrix <csv>', 'write what each rank sent to each other, which is also a task graph')
    .optionsGroup('Checkpoints and debugging:')
    .option('--save <file>', 'write a checkpoint at --at-cycle, or else at Ctrl-C or a limit')
    .option('--at-cycle <cycle>', 'when to save; the run then goes on')
    .option('--restore <file>', 'go on from a checkpoint, in place of a program')
    .option('--gdb <port>', 'wait for GDB on this port of 127.0.0.1, such as 1234')
    .option('--no-gdb-wait', 'with --gdb: start at once, and stop when GDB connects')
    .optionsGroup('Traces and profiles:')
    .option('--perfetto <json>', 'write MPI calls, messages and DMA for ui.perfetto.dev')
    .option('--vcd <file>', 'write the links and routers as waveforms')
    .option('--vcd-signals <patterns>', 'with --vcd: only these signals, such as "*.sent,router5.*"')
    .option('--instruction-trace <file>', 'write a line for each instruction')
    .option('--profile', 'report the cycles of each function and line')
    .option('--profile-csv <csv>', 'write the whole profile')
    .option('--trace-ranks <list>', 'trace and profile only these ranks, such as 0-3,8')
    .option('--trace-cycles <from:to>', 'trace and profile only these cycles, such as 1000:2000');
}

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The files that the options name for writing. */
export function outputsOf(options: SessionOptions): string[] {
  return FILES.flatMap((name) => options[name] ?? []);
}

export function checkCombination(options: SessionOptions): void {
  const has = (name: Name): boolean => options[name] !== undefined;
  for (const [name, others] of NEEDS) {
    if (has(name) && !others.some(has))
      throw new InputError(`${flagOf(name)} does nothing alone. Add ${others.map(flagOf).join(' or ')}.`);
  }
  if (options.gdbWait === false && !has('gdb')) throw new InputError('--no-gdb-wait does nothing alone. Add --gdb.');
  const clash = has('gdb') ? NOT_WITH_GDB.find(has) : undefined;
  if (clash !== undefined)
    throw new InputError(
      `GDB can take the run backwards, and ${flagOf(clash)} cannot follow. Use them in separate runs.`,
    );
  const paths = outputsOf(options).map((path) => resolve(path));
  const twice = paths.find((path, place) => paths.indexOf(path) < place);
  if (twice !== undefined)
    throw new InputError(`two options would write ${quote(twice)}. Give each a file of its own.`);
}

/** Thousands may be set off by commas, as our own messages print them. */
export function wholeNumber(name: Name, text: string, max: number = Number.MAX_SAFE_INTEGER): number {
  const plain = /^\d{1,3}(,\d{3})+$/.test(text) ? text.replaceAll(',', '') : text;
  return optionValue(flagOf(name), plain, integer(0, { min: 0, max }, ''));
}
