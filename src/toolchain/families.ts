// The kinds of C compiler that can build for the cores, and the flags that each one needs.
import { join } from 'node:path';
import { runTool } from './process.ts';

export interface Family {
  /** Words between the program's name and its flags. */
  subcommand: string[];
  /** Selects little-endian MIPS32r2, o32, with hard float in 32-bit registers and no position-independent code. */
  target: string[];
  link: string[];
  /** Flags for the runtime's own sources. */
  runtime: string[];
  /** The folder of the compiler's own headers, such as <stdarg.h>. */
  includeFolder(program: string): Promise<string>;
}

const O32 = ['-mabi=32', '-mfp32', '-mno-abicalls', '-fno-pic', '-G0'];

async function answer(...command: string[]): Promise<string> {
  return (await runTool(command)).stdout.trim();
}

export const families = {
  gcc: {
    subcommand: [],
    target: ['-EL', '-march=mips32r2', '-mhard-float', ...O32],
    link: ['-no-pie'],
    // Without the first, GCC turns the loop in memset into a call of memset.
    runtime: ['-fno-tree-loop-distribute-patterns', '-gno-statement-frontiers', '-gno-variable-location-views'],
    includeFolder: (program: string): Promise<string> => answer(program, '-print-file-name=include'),
  },
  clang: {
    subcommand: [],
    target: ['--target=mipsel-linux-gnu', '-march=mips32r2', '-mhard-float', ...O32, '-Qunused-arguments'],
    link: ['-fuse-ld=lld', '-no-pie'],
    runtime: [],
    includeFolder: async (program: string): Promise<string> =>
      join(await answer(program, '-print-resource-dir'), 'include'),
  },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof families;
