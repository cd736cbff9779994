// The kinds of C compiler that can build for the cores, and the flags that each one needs.
import { join } from 'node:path';
import { runTool } from './process.ts';

export interface Family {
  /** Selects little-endian MIPS32r2, o32, with hard float in 32-bit registers and no position-independent code. */
  target: string[];
  link: string[];
  /** Flags for the runtime's own sources. */
  runtime: string[];
  /** Turns on the warnings about narrowing that reveal a reliance on a 64-bit `long`. */
  narrowingWarnings: string[];
  /** The folder of the compiler's own headers, such as <stdarg.h>. */
  includeFolder(command: string[]): Promise<string>;
}

export interface Compiler {
  family: Family;
  /** The program's full path, and the words that go before any flags. */
  command: string[];
  /** The first line of its answer to --version. */
  version: string;
  includeFolder: string;
}

const MIPS32R2 = ['-march=mips32r2', '-mabi=32', '-mhard-float', '-mfp32', '-mno-abicalls', '-fno-pic', '-G0'];
const CLANG_NARROWING = ['-Wshorten-64-to-32'];

async function answer(command: string[]): Promise<string> {
  return (await runTool(command)).stdout.trim();
}

export const families = {
  gcc: {
    target: ['-EL', ...MIPS32R2],
    link: ['-no-pie'],
    // Without the first, GCC turns the loop in memset into a call of memset.
    runtime: ['-fno-tree-loop-distribute-patterns', '-gno-statement-frontiers', '-gno-variable-location-views'],
    narrowingWarnings: ['-Wconversion', '-Wno-sign-conversion'],
    includeFolder: (command: string[]): Promise<string> => answer([...command, '-print-file-name=include']),
  },
  clang: {
    target: ['--target=mipsel-linux-gnu', ...MIPS32R2, '-fomit-frame-pointer', '-Qunused-arguments'],
    link: ['-fuse-ld=lld', '-no-pie'],
    runtime: [],
    narrowingWarnings: CLANG_NARROWING,
    includeFolder: async (command: string[]): Promise<string> =>
      join(await answer([...command, '-print-resource-dir']), 'include'),
  },
  zig: {
    target: [
      // A Linux target would put musl's headers before ours.
      '--target=mipsel-freestanding-eabihf',
      '-fhosted',
      '-mcpu=mips32r2+noabicalls',
      '-mno-abicalls',
      '-mfp32',
      '-fno-pic',
      '-fomit-frame-pointer',
      // Left alone, zig drops assertions at -O2, traps on undefined behaviour at -O0, and refuses __DATE__.
      '-UNDEBUG',
      '-fno-sanitize=undefined',
      '-Wno-date-time',
      '-Qunused-arguments',
    ],
    link: ['-rtlib=none'],
    runtime: [],
    narrowingWarnings: CLANG_NARROWING,
    async includeFolder([program]: string[]): Promise<string> {
      // The answer is JSON up to zig 0.14, and ZON after it.
      const quoted = (await answer([program, 'env'])).match(/lib_dir"?\s*[:=]\s*(".*")/)?.[1] ?? '""';
      return join(JSON.parse(quoted), 'include');
    },
  },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof families;
