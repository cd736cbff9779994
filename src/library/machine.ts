import { Buffer } from 'node:buffer';
import { InputError, unknownName } from '../base/errors.ts';
import { findProgram } from '../experiments/program-source.ts';
import { fileSupply } from '../formats/guest-files.ts';
import { withSchema } from '../formats/settings-file.ts';
import { ENGINE_NAMES, ProgramRun, type RunOptions } from '../machine/program-run.ts';
import { type MachinePlan, planMachine } from '../machine/settings.ts';
import { knownDesigns } from '../toolchain/plugins/known-designs.ts';
import { BYTES, FUNCTION, LIST, listOf, OBJECT, type OptionTypes, requireOptions, TEXT } from './arguments.ts';
import { type DeliveredPacket, observerOf } from './packets.ts';
import { type Run, runOf } from './run.ts';
import { allSettings, BASE_TYPES, type Settings, type SettingsBase } from './settings.ts';

/** How a program is built, and what it is given. */
export interface ProgramOptions {
  readonly args?: readonly (string | number)[];
  readonly env?: Readonly<Record<string, string>>;
  /** Files and folders of the host that the program may read. */
  readonly inputs?: readonly string[];
  /** For a .c file: further C files, and the compiler's flags. */
  readonly sources?: readonly string[];
  readonly compilerFlags?: readonly string[];
  /** Both give the same result. */
  readonly engine?: 'fast' | 'reference';
}

export interface LoadOptions extends ProgramOptions {
  /** Rank 0's standard input. */
  readonly stdin?: string | Uint8Array;
  /** Hears whole lines as they are printed. The result holds them too. */
  onOutput?(text: string, rank: number, stream: 'stdout' | 'stderr'): void;
  onPacket?(packet: DeliveredPacket): void;
}

/** A chip whose settings have been checked. It holds no state, so it can be loaded any number of times. */
export interface Machine {
  /** Such as "8x8 mesh, xy, ibr3". */
  readonly description: string;
  readonly nodes: number;
  readonly ranks: number;
  /** Every setting, defaults included. */
  readonly config: Settings;
  /** One for each setting that was given and has no effect on these designs. */
  readonly warnings: readonly string[];
  /** Takes a built-in program's name, or the path of an ELF or a .c file, and gives a run at cycle 0. */
  load(program: string, options?: LoadOptions): Promise<Run>;
}

export const PROGRAM_TYPES: OptionTypes = {
  args: LIST,
  env: OBJECT,
  inputs: LIST,
  sources: LIST,
  compilerFlags: LIST,
  engine: TEXT,
};

export function environmentOf({ env = {} }: ProgramOptions): string[] {
  return Object.entries(env).map(([name, value]) => `${name}=${value}`);
}

export function engineOf({ engine = 'fast' }: ProgramOptions): 'fast' | 'reference' {
  if (!ENGINE_NAMES.includes(engine)) throw unknownName('engine', engine, ENGINE_NAMES);
  return engine;
}

function terminalOf({ stdin = '', onOutput }: LoadOptions): RunOptions['terminal'] {
  const unread = [Buffer.from(stdin)];
  return {
    read: () => unread.pop() ?? new Uint8Array(0),
    write: onOutput && ((rank, stream, bytes): void => onOutput(Buffer.from(bytes).toString(), rank, stream)),
  };
}

async function load(plan: MachinePlan, name: string, options: LoadOptions): Promise<Run> {
  if (typeof name !== 'string') throw new InputError("load needs a program: a built-in one's name, or a file's path.");
  requireOptions('the options of load', options, {
    ...PROGRAM_TYPES,
    stdin: BYTES,
    onOutput: FUNCTION,
    onPacket: FUNCTION,
  });
  const [args, inputs, sources, compilerFlags] = [
    options.args,
    options.inputs,
    options.sources,
    options.compilerFlags,
  ].map(listOf);
  const { program, command } = await findProgram({ name, moreSources: sources, compilerFlags }, plan.ranks);
  const launch = { program, args: [command, ...args], environment: environmentOf(options) };
  return runOf(
    new ProgramRun(plan, launch, {
      engine: engineOf(options),
      terminal: terminalOf(options),
      files: fileSupply(inputs, plan.io.fileBytes),
      onPacket: observerOf(options.onPacket),
    }),
  );
}

/** Rejects with an `InputError` that names the cause and the remedy, if the settings give no chip that works. */
export async function buildMachine(settings: Settings = {}, base: SettingsBase = {}): Promise<Machine> {
  requireOptions('the second argument', base, BASE_TYPES);
  const plan = planMachine(await allSettings(settings, base), knownDesigns().network);
  return {
    description: plan.network.description,
    nodes: plan.network.nodes,
    ranks: plan.ranks,
    config: structuredClone(withSchema(plan.config)),
    warnings: plan.network.idle.map(({ warning }) => warning),
    load: (program, options = {}) => load(plan, program, options),
  };
}
