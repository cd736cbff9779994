import { InputError } from '../base/errors.ts';
import { type Family, families } from './families.ts';
import { findProgram, runTool } from './process.ts';

export interface Compiler {
  family: Family;
  /** The program and its subcommand. */
  command: string[];
  version: string;
  includeFolder: string;
}

export async function findCompiler(): Promise<Compiler> {
  const program = findProgram(process.env.MANYMIPS_CC || 'mipsel-linux-gnu-gcc');
  if (program === undefined) {
    throw new InputError('no C compiler for MIPS was found. Install one: sudo apt install gcc-mipsel-linux-gnu');
  }
  const version = (await runTool([program, '--version'])).stdout.split('\n')[0];
  const family: Family = version.includes('clang') ? families.clang : families.gcc;
  return { family, command: [program], version, includeFolder: await family.includeFolder(program) };
}
