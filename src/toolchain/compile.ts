import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { withScratchFolder } from './cache.ts';
import { findCompiler } from './compiler.ts';
import { compileFlags, linkFlags } from './flags.ts';
import { runTool, type ToolOptions } from './process.ts';
import { runtimeLibraries } from './runtime.ts';

/** Does what `mpicc` does with these arguments, and returns the compiler's exit status. */
export async function runCompiler(args: string[], output: ToolOptions['output']): Promise<number> {
  const compiler = await findCompiler();
  const links = !args.some((word) => ['-c', '-E', '-S'].includes(word));
  const link = links ? linkFlags(compiler, await runtimeLibraries(compiler)) : [];
  const given = args.filter((word) => word !== '-lm');
  return (await runTool([...compiler.command, ...compileFlags(compiler), ...given, ...link], { output })).status;
}

/** Compiles and links a program, and returns its ELF. The compiler's diagnostics go to stderr. */
export function compileProgram(request: { sources: string[]; flags: string[] }): Promise<Uint8Array> {
  return withScratchFolder(async (scratch) => {
    const elf = join(scratch, 'program.elf');
    if ((await runCompiler([...request.sources, ...request.flags, '-o', elf], 'stderr')) !== 0) {
      throw new InputError(`cannot build ${quote(request.sources[0])}. The compiler's messages are above.`);
    }
    return readFileSync(elf);
  });
}
