// Builds users' programs: the compiler's command line, with the target's flags before it and the runtime after it.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname, join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { encodingOf } from '../formats/decoding.ts';
import { readBytes } from '../formats/files.ts';
import { type CompilerArguments, readArguments } from './arguments.ts';
import { withScratchFolder } from './cache.ts';
import { findCompiler } from './compiler.ts';
import { isMipsElf } from './elf-header.ts';
import type { Compiler } from './families.ts';
import { compileFlags, linkFlags } from './flags.ts';
import { longWarnings, type Source } from './long-check.ts';
import { mapConcurrently, runTool, type ToolOptions } from './process.ts';
import { runtimeLibraries } from './runtime.ts';

const MAX_INPUT_BYTES = 256 * 2 ** 20;
/** What clang's objects start with under -flto. */
const BITCODE_MAGIC = 'BC';

function readSource(path: string): Source {
  const bytes = readBytes(path, 'the source file', MAX_INPUT_BYTES);
  if (encodingOf(bytes) !== 'utf-8') {
    throw new InputError(`the source file ${quote(path)} is in UTF-16, which compilers cannot read. Save it as UTF-8.`);
  }
  return { path, text: bytes.toString() };
}

function checkObject(path: string): void {
  const bytes = readBytes(path, 'the object file', MAX_INPUT_BYTES);
  if (isMipsElf(bytes) || bytes.toString('latin1', 0, BITCODE_MAGIC.length) === BITCODE_MAGIC) return;
  throw new InputError(`${quote(path)} was not compiled for MIPS. Remove it ("make clean") and build it again.`);
}

/** The whole command for these arguments. If it links, the runtime is built first. */
export async function commandLine(compiler: Compiler, passed: string[], links: boolean): Promise<string[]> {
  const link = links ? linkFlags(compiler, await runtimeLibraries(compiler)) : [];
  return [...compiler.command, ...compileFlags(compiler), ...passed, ...link];
}

/** Does what `mpicc` does, and returns the compiler's exit status. */
export async function runCompiler(
  { passed, inputs, preprocessor, goal, checksLong }: CompilerArguments,
  options: Pick<ToolOptions, 'output'> & { compilerName?: string },
): Promise<number> {
  const sources = inputs.filter((path) => extname(path) === '.c').map(readSource);
  inputs.filter((path) => extname(path) === '.o').forEach(checkObject);
  const compiler = await findCompiler(options.compilerName);
  const command = await commandLine(compiler, passed, goal === 'program' && inputs.length > 0);
  const checked = checksLong && goal !== 'text' ? sources : [];
  const [{ status }, warnings] = await Promise.all([
    runTool(command, { output: options.output }),
    mapConcurrently(checked, availableParallelism(), (source) => longWarnings(compiler, preprocessor, source)),
  ]);
  for (const line of warnings.flat()) console.error(line);
  return status;
}

/** Compiles and links a program, and returns its ELF. The compiler's diagnostics go to stderr. */
export function compileProgram(request: { sources: string[]; flags: string[] }): Promise<Uint8Array> {
  return withScratchFolder(async (scratch) => {
    const elf = join(scratch, 'program.elf');
    // A compiler reads "-x.c" as an option, and "@x.c" as a file of options.
    const sources = request.sources.map((path) => (/^[-@]/.test(path) ? `./${path}` : path));
    const args = readArguments([...sources, ...request.flags, '-o', elf]);
    if (args.goal !== 'program') throw new InputError('flags such as -c and -E leave no program to run. Remove them.');
    if ((await runCompiler(args, { output: 'stderr' })) !== 0) {
      throw new InputError(`cannot build ${quote(request.sources[0])}. The compiler's messages are above.`);
    }
    return readFileSync(elf);
  });
}
