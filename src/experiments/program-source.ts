import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { InputError, nearestName, quote } from '../base/errors.ts';
import { namesBeside, readBytes } from '../formats/files.ts';
import { loadProgram, MAX_ELF_BYTES, type Program } from '../program/elf.ts';
import { builtInPrograms } from '../toolchain/built-in-programs.ts';

/** Sources of any language go to the compiler driver, which says what it cannot build. */
const SOURCE_ENDING = /\.(c|s|cc|cpp|cxx|c\+\+|f|for|f77|f90|f95|f03|f08)$/i;

export interface ProgramRequest {
  /** A built-in program's name, or the path of an ELF or a C file. */
  readonly name: string;
  readonly moreSources?: readonly string[];
  readonly compilerFlags?: readonly string[];
}

export interface FoundProgram {
  readonly elf: Uint8Array;
  readonly program: Program;
  /** `argv[0]`. It leaves out the folder, so that a run does not depend on where its program lies. */
  readonly command: string;
}

function noSuchProgram(name: string): InputError {
  const { names } = builtInPrograms;
  const files = namesBeside(name).filter((each) => extname(each) === extname(name));
  const file = nearestName(basename(name), files);
  const nearest = existsSync(`${name}.c`)
    ? `${name}.c`
    : (nearestName(name, names) ?? (file && join(dirname(name), file)));
  const guess = nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
  return new InputError(
    `${quote(name)} is neither a file nor a built-in program.${guess} Name a .c file, an ELF, or one of: ${names.join(', ')}.`,
  );
}

/** Refuses a number of ranks that a built-in program cannot run on. */
export function checkRanks(name: string, ranks: number): void {
  const problem = builtInPrograms.find(name)?.rankProblem(ranks);
  if (problem !== undefined) throw new InputError(`${problem}.`);
}

async function readOrCompile({ name, moreSources = [], compilerFlags = [] }: ProgramRequest): Promise<Uint8Array> {
  const builtIn = builtInPrograms.find(name);
  const isSource = builtIn === undefined && SOURCE_ENDING.test(name);
  if (!isSource && moreSources.length + compilerFlags.length > 0) {
    throw new InputError(
      `--source and --cflags are for a program that is compiled, and ${quote(name)} is no .c file. Leave them out.`,
    );
  }
  if (builtIn === undefined && !existsSync(name)) throw noSuchProgram(name);
  if (!isSource) return readBytes(builtIn?.elfPath ?? name, 'the program', MAX_ELF_BYTES);
  const { compileProgram } = await import('../toolchain/compile.ts');
  return compileProgram({ sources: [name, ...moreSources], flags: [...compilerFlags] });
}

/** A file beats a built-in program of the same name only when it is named with a folder, as in ./hello. */
export async function findExecutable(request: ProgramRequest): Promise<FoundProgram> {
  const { name } = request;
  const builtInName = builtInPrograms.find(name)?.name;
  const elf = await readOrCompile(request);
  return { elf, program: loadProgram(builtInName ?? name, elf), command: builtInName ?? basename(name, extname(name)) };
}

export function findProgram(request: ProgramRequest, ranks: number): Promise<FoundProgram> {
  checkRanks(request.name, ranks);
  return findExecutable(request);
}
