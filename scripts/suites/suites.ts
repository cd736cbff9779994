// Programs that others wrote or generate, as tests of the cores and the runtime. None of them is kept in the project.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Translation } from '../../src/cpu-mips/processors.ts';
import { readArguments } from '../../src/toolchain/arguments.ts';
import { cachedFile, withScratchFolder } from '../../src/toolchain/cache.ts';
import { commandLine } from '../../src/toolchain/compile.ts';
import { findCompiler } from '../../src/toolchain/compiler.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { runTool } from '../../src/toolchain/process.ts';
import { type Habits, judge, type Verdict } from './judge.ts';

export interface Case extends Habits {
  name: string;
  /** Writes the source if need be, and returns the command that compiles it, without an output file. */
  compileCommand(): string[];
}

/** Lists a suite's cases. They keep their files in `scratch`, and run one at a time. */
export type Suite = (scratch: string) => Promise<Case[]>;

/** From Debian's gcc-12-source and libcsmith-dev. */
export const GCC_SOURCES = '/usr/src/gcc-12/gcc-12.2.0-dfsg.tar.xz';
const CSMITH_HEADERS = '/usr/include/csmith';
const TORTURE_FOLDER = '*/gcc/testsuite/gcc.c-torture/execute/*';
/** Those that a test asks for on every target. */
const TORTURE_OPTIONS = /dg-(?:additional-)?options\s+(?:\{ )?"([^"]*)"(?!\s*\{\s*target)/g;
/** Some of csmith's programs never end, so this gives a little over 200 that do. */
const CSMITH_SEEDS = 240;
const MUSL_FLAGS = [
  '--target=mipsel-linux-musleabihf',
  '-mcpu=mips32r2',
  '-O2',
  '-static',
  '-Wl,-z,max-page-size=4096',
];

/** Returns the compiler's command, without the output file, for the arguments of `manymips cc`. */
async function ourCompiler(): Promise<(args: string[]) => string[]> {
  const compiler = await findCompiler();
  const marker = 'ARGUMENTS';
  const template = await commandLine(compiler, [marker], true);
  return (args) => template.flatMap((word) => (word === marker ? readArguments(args).passed : word));
}

export async function runCase(test: Case, scratch: string, translation: Translation): Promise<Verdict> {
  const elf = join(scratch, 'case.elf');
  const { status } = await runTool([...test.compileCommand(), '-w', '-o', elf]);
  return status === 0 ? judge(elf, test, translation) : 'does not build';
}

/** GCC's sources take long to unpack, so the cache keeps a small archive of these tests alone. */
function tortureArchive(): Promise<string> {
  return cachedFile('gcc-torture.tar', [GCC_SOURCES, String(statSync(GCC_SOURCES).size)], () =>
    withScratchFolder(async (folder) => {
      const unpack = ['tar', '-xf', GCC_SOURCES, '--strip-components=5', '--wildcards', TORTURE_FOLDER];
      const { status, stderr } = await runTool(unpack, { cwd: folder });
      if (status !== 0) throw new Error(stderr);
      return execFileSync('tar', ['-cf', '-', '.'], { cwd: folder, maxBuffer: 2 ** 28 });
    }),
  );
}

async function torture(scratch: string): Promise<Case[]> {
  execFileSync('tar', ['-xf', await tortureArchive()], { cwd: scratch });
  const cc = await ourCompiler();
  const names = ['.', 'ieee'].flatMap((folder) => readdirSync(join(scratch, folder)).map((name) => join(folder, name)));
  return names
    .filter((name) => name.endsWith('.c'))
    .sort()
    .map((name) => ({
      name,
      printsAddresses: name === 'return-addr.c',
      compileCommand(): string[] {
        const source = join(scratch, name);
        const options = [...readFileSync(source, 'latin1').matchAll(TORTURE_OPTIONS)].map(([, text]) =>
          text.split(' '),
        );
        return cc([source, ...options.flat().filter((word) => word !== '')]);
      },
    }));
}

async function csmith(scratch: string): Promise<Case[]> {
  const cc = await ourCompiler();
  return Array.from({ length: CSMITH_SEEDS }, (_, index) => ({
    name: `seed ${index + 1}`,
    compileCommand(): string[] {
      const source = join(scratch, 'random.c');
      execFileSync('csmith', ['--seed', String(index + 1), '--output', source], { cwd: scratch });
      return cc([source, `-I${CSMITH_HEADERS}`, `-O${index % 3}`, '-g0']);
    },
  }));
}

/** The test programs of our own C library, linked with musl instead. */
async function musl(): Promise<Case[]> {
  return ['files.c', 'memory.c', 'printf.c', 'scanf.c'].map((name) => ({
    name,
    compileCommand(): string[] {
      const source = packagePath('test', 'runtime', 'libc', 'fixtures', name);
      return ['zig', 'cc', ...MUSL_FLAGS, '-UNDEBUG', source];
    },
    args: ['200'],
  }));
}

export const suites: Record<string, Suite> = { torture, csmith, musl };
