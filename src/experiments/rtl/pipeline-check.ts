// Runs one program on the RTL pipeline and on the emulator's core, and compares all that they end with.
import { InputError, quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { REGISTER_NAMES } from '../../cpu-mips/core-state.ts';
import { Diagnosis } from '../../debug/diagnosis.ts';
import { readBytes } from '../../formats/files.ts';
import type { Chip } from '../../machine/chip.ts';
import { ProgramRun } from '../../machine/program-run.ts';
import { planMachine } from '../../machine/settings.ts';
import { hex } from '../../memory/address-map.ts';
import { builtInNetworkDesigns } from '../../noc/designs.ts';
import { loadProgram, MAX_ELF_BYTES } from '../../program/elf.ts';
import type { Launch } from '../../runtime/host/process-image.ts';
import { packagePath } from '../../toolchain/package-files.ts';
import { resultOf } from '../run-result.ts';
import { PipelineHost } from './pipeline-host.ts';

/** It ships compiled, as the built-in programs do. */
export const PIPELINE_PROGRAM = {
  name: 'quicksort',
  elfPath: packagePath('programs', 'elf', 'quicksort.elf'),
} as const;

const USUAL_SETTINGS: GivenSettings = { 'memory.bytes': '64KB', maxCycles: 500_000_000 };
const MOST_MEMORY_BYTES = 16 * 2 ** 20;
/** No instruction takes longer, nor does the host's answer to a system call for each word that it writes. */
const MOST_CYCLES_EACH = 40;

export interface PipelineVerdict {
  /** The first difference, or null. */
  readonly mismatch: string | null;
  readonly instructions: number;
  /** Of the pipeline. */
  readonly cycles: number;
  readonly memoryBytes: number;
  readonly output: string;
}

export function quicksortLaunch(args: readonly string[]): Launch {
  const { name, elfPath } = PIPELINE_PROGRAM;
  return {
    program: loadProgram(name, readBytes(elfPath, 'the program', MAX_ELF_BYTES)),
    args: [name, ...args],
    environment: [],
  };
}

function differenceOf(rtl: PipelineHost, { cores, memories, exitCodes, image }: Chip): string | undefined {
  const unlike = (what: string, ours: number, theirs: number): string =>
    `${what} is ${hex(ours)} in the RTL, and ${hex(theirs)} in the emulator`;
  if (typeof rtl.ending !== 'number')
    return `the program ends in the emulator, but in the RTL ${rtl.ending ?? 'it runs on'}`;
  if (rtl.ending !== exitCodes[0]) return unlike('the exit status', rtl.ending, exitCodes[0]);
  const [words, expected] = [
    rtl.memory(),
    new Uint32Array(memories.nodes[0].bytes.slice(0, image.map.memory.end).buffer),
  ];
  const word = expected.findIndex((value, at) => 4 * at >= image.map.memory.start && words[at] !== value);
  if (word >= 0) return unlike(`the word at ${hex(4 * word)}`, words[word], expected[word]);
  const number = REGISTER_NAMES.findIndex((_, each) => rtl.register(each) !== cores[0].register(each) >>> 0);
  return number < 0 ? undefined : unlike(`$${REGISTER_NAMES[number]}`, rtl.register(number), cores[0].register(number));
}

export class PipelineCheck {
  readonly rtl: PipelineHost;
  private readonly emulator: ProgramRun;
  private readonly idleChip: Chip;

  constructor(launch: Launch, given: GivenSettings = {}) {
    const plan = planMachine({ ...USUAL_SETTINGS, ...given, ranks: 1 }, builtInNetworkDesigns);
    if (plan.memoryBytes > MOST_MEMORY_BYTES)
      throw new InputError('the RTL pipeline has at most 16 MB. Lower memory.bytes.');
    this.emulator = new ProgramRun(plan, launch);
    this.idleChip = new ProgramRun(plan, launch).chip;
    this.rtl = new PipelineHost(this.idleChip);
  }

  /** The emulator's part of `run`, for those who would time the rest. */
  emulate(): void {
    this.emulator.runUntil(Number.POSITIVE_INFINITY);
  }

  run(): PipelineVerdict {
    const { emulator, rtl } = this;
    const { chip } = emulator;
    this.emulate();
    const { status, message, instructions, output } = resultOf(emulator, new Diagnosis(chip));
    if (status !== 'ok' && status !== 'exit') {
      throw new InputError(
        `${quote(chip.image.launch.program.name)} must run to its end in the emulator, and does not: ${message}`,
      );
    }
    const { memoryBytes } = chip.plan;
    rtl.run(MOST_CYCLES_EACH * (instructions + memoryBytes));
    const { console } = this.idleChip.host;
    console.flush(0);
    const printed = console.text('stdout');
    const mismatch =
      differenceOf(rtl, chip) ??
      (printed === output ? null : `the RTL prints ${quote(printed)}, and the emulator ${quote(output)}`);
    return { mismatch, instructions, cycles: rtl.simulator.cycle, memoryBytes, output: printed };
  }
}
