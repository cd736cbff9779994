// Runs one ELF under qemu and on the emulator, and compares what they do.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Translation } from '../../src/cpu-mips/processors.ts';
import { fileSupply } from '../../src/formats/guest-files.ts';
import { ProgramRun } from '../../src/machine/program-run.ts';
import { planMachine } from '../../src/machine/settings.ts';
import { builtInNetworkDesigns } from '../../src/noc/designs.ts';
import { loadProgram } from '../../src/program/elf.ts';

/** Only "differs" is a defect of the emulator. The other failures lie in the program, the compiler or the library. */
export type Verdict = 'passes' | 'differs' | 'does not build' | 'fails under qemu' | 'too slow under qemu';

export interface Habits {
  args?: string[];
  /** Its output cannot be compared, since qemu puts the stack elsewhere. */
  printsAddresses?: boolean;
}

/** Of processor time, so that a busy host changes no verdict. */
const QEMU_SECONDS = 2;
const MACHINE = { ranks: 1, 'memory.bytes': '8MB', maxCycles: 20e9 };

/** What the program prints, or undefined if it does not end with status 0. */
function emulate(elf: string, args: string[], translation: Translation): string | undefined {
  const launch = { program: loadProgram(elf, readFileSync(elf)), args: [elf, ...args], environment: [] };
  const plan = planMachine(MACHINE, builtInNetworkDesigns);
  const run = new ProgramRun(plan, launch, { translation, files: fileSupply([], plan.io.fileBytes) });
  run.runUntil(Number.POSITIVE_INFINITY);
  return run.chip.ending?.status === 'ok' ? run.result().output : undefined;
}

/** A program passes if it exits with 0 under qemu, and does the same on the emulator, with the same output. */
export function judge(elf: string, { args = [], printsAddresses }: Habits, translation: Translation): Verdict {
  const qemu = spawnSync('prlimit', [`--cpu=${QEMU_SECONDS}`, '--core=0', 'qemu-mipsel', elf, ...args], {
    cwd: dirname(elf),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (qemu.signal === 'SIGKILL') return 'too slow under qemu';
  if (qemu.error) throw qemu.error;
  if (qemu.status !== 0) return 'fails under qemu';
  const output = emulate(elf, args, translation);
  return output !== undefined && (printsAddresses || output === qemu.stdout) ? 'passes' : 'differs';
}
