// `manymips cc`. Its arguments are the compiler's, so it takes out the few that are its own and parses no others.
import { dirname } from 'node:path';
import { InputError, unknownName } from '../../base/errors.ts';
import { type CompilerArguments, readArguments } from '../../toolchain/arguments.ts';
import { commandLine, runCompiler } from '../../toolchain/compile.ts';
import { findCompiler } from '../../toolchain/compiler.ts';
import type { Compiler } from '../../toolchain/families.ts';
import { compileFlags, INCLUDE_FOLDER, linkFlags } from '../../toolchain/flags.ts';
import { runtimeLibraries } from '../../toolchain/runtime.ts';
import { commandText } from '../command-line.ts';
import { ExitStatus } from '../exit-status.ts';

const HELP = `Usage: manymips cc [options] FILE...

Compiles and links C for the emulated cores, as mpicc does. Options go to the compiler, and the defaults are -O2 -g.
MPI, the C library and libm are always linked.

Options of its own:
  -show, --showme   print the compiler's command line, and do not run it
  --showme:PART     print one part: compile, link, command, incdirs or libdirs
  -cc=COMPILER      use this compiler, as the variable MANYMIPS_CC does: a cross gcc, clang or zig
  -Wno-long-size    do not warn of code that needs a 64-bit long

Examples:
  manymips cc ring.c -o ring.elf && manymips run -n 16 ring.elf
  make CC="manymips cc"`;

type Query = (compiler: Compiler, args: CompilerArguments) => Promise<string[]> | string[];

const wholeCommand: Query = (compiler, { passed, goal }) => commandLine(compiler, passed, goal === 'program');

/** MPICH's spellings, then Open MPI's. Each may have one dash or two. */
const QUERIES: Record<string, Query> = {
  show: wholeCommand,
  'compile-info': (compiler, { passed }) => commandLine(compiler, passed, false),
  'link-info': (compiler, { passed }) => commandLine(compiler, passed, true),
  showme: wholeCommand,
  'showme:command': ({ command }) => command,
  'showme:compile': compileFlags,
  'showme:link': async (compiler) => [
    ...compiler.family.target,
    ...linkFlags(compiler, await runtimeLibraries(compiler)),
  ],
  'showme:incdirs': () => [INCLUDE_FOLDER],
  'showme:libdirs': async (compiler) => [dirname((await runtimeLibraries(compiler))[0])],
};
const QUERY = /^--?(show(me(:.*)?)?|(compile|link)[-_]info)$/;
const COMPILER_OPTION = /^-cc=/;

function queryNamed(word: string): Query {
  const name = word.replace(/^--?/, '').replace('_', '-');
  if (name in QUERIES) return QUERIES[name];
  throw unknownName('query', name, Object.keys(QUERIES));
}

export async function main(words: string[]): Promise<number> {
  if (words.includes('--help') || words.includes('-h')) {
    console.log(HELP);
    return ExitStatus.Ok;
  }
  if (words.length === 0) throw new InputError('name the files to compile, as in "manymips cc ring.c -o ring.elf".');
  const query = words.find((word) => QUERY.test(word));
  const compilerName = words.findLast((word) => COMPILER_OPTION.test(word))?.replace(COMPILER_OPTION, '');
  const args = readArguments(words.filter((word) => !QUERY.test(word) && !COMPILER_OPTION.test(word)));
  if (query === undefined) return runCompiler(args, { output: 'inherit', compilerName });
  const answer = await queryNamed(query)(await findCompiler(compilerName), args);
  console.log(commandText(answer));
  return ExitStatus.Ok;
}
