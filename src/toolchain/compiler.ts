// Chooses the C compiler: the one that the user names, or else the first that really builds a program for MIPS.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, printable, quote } from '../base/errors.ts';
import { cachedFile, withScratchFolder } from './cache.ts';
import { isMipsElf } from './elf-header.ts';
import { type Compiler, type FamilyName, families } from './families.ts';
import { compileFlags, linkFlags } from './flags.ts';
import { installHint } from './install-hint.ts';
import { findProgram, runTool, searchPath } from './process.ts';

const PREFERRED = ['mipsel-linux-gnu-gcc', 'clang', 'zig'];
/** Other cross compilers, and those whose names carry a version. */
const OTHER_NAMES = /^(mips(64)?(el)?-[\w-]*linux[\w-]*-gcc(-\d+)?|clang-\d+)$/;
/** Homebrew keeps its LLVM off the search path. */
const OTHER_PLACES = ['/opt/homebrew/opt/llvm/bin/clang', '/usr/local/opt/llvm/bin/clang'];
const TRIAL_SOURCE = '#include <stdarg.h>\ndouble __start(double x) { return x / 3; }\n';

/** A program that is installed, but cannot build for MIPS. */
class Unusable extends Error {}

/** What is learnt about a compiler by running it. It is kept in the cache. */
interface Facts {
  familyName: FamilyName;
  version: string;
  includeFolder: string;
}

export type Verdict = { command: string[]; compiler: Compiler } | { command: string[]; objection: string };

function isZig(program: string): boolean {
  return /(^|-)zig(\.exe)?$/i.test(basename(program));
}

/** The command that a name, a path, or words such as "zig cc" stand for, if the program exists. */
function commandFor(text: string): string[] | undefined {
  const [name, ...words] = findProgram(text) === undefined ? text.trim().split(/\s+/) : [text];
  const program = findProgram(name);
  if (program === undefined) return undefined;
  return isZig(program) && words.length === 0 ? [program, 'cc'] : [program, ...words];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The installed programs that may be compilers for MIPS, best first. The search path is listed only if need be. */
export function* candidates(): Generator<string[]> {
  const installed = (names: string[]): string[][] => names.map(commandFor).filter((command) => command !== undefined);
  yield* installed(PREFERRED);
  const others = new Set(searchPath().flatMap((folder) => namesIn(folder).filter((name) => OTHER_NAMES.test(name))));
  yield* installed([...[...others].sort().reverse(), ...OTHER_PLACES]);
}

function compilerOf(command: string[], { familyName, version, includeFolder }: Facts): Compiler {
  return { family: families[familyName], command, version, includeFolder };
}

function buildTrial(compiler: Compiler): Promise<void> {
  return withScratchFolder(async (scratch) => {
    const [source, elf] = [join(scratch, 'trial.c'), join(scratch, 'trial.elf')];
    writeFileSync(source, TRIAL_SOURCE);
    const flags = [...compileFlags(compiler), source, ...linkFlags(compiler, []), '-o', elf];
    const { status, stderr } = await runTool([...compiler.command, ...flags]);
    if (status === 0 && existsSync(elf) && isMipsElf(readFileSync(elf))) return;
    if (/invalid linker name|ld\.lld/.test(stderr)) throw new Unusable('it needs the linker lld');
    const complaint = stderr.split('\n').find((line) => /error/i.test(line));
    throw new Unusable(complaint === undefined ? 'it builds no MIPS program' : printable(complaint.trim()));
  });
}

async function learn(command: string[]): Promise<Facts> {
  const zig = isZig(command[0]);
  const [firstLine] = (await runTool(zig ? [command[0], 'version'] : [...command, '--version'])).stdout.split(/\r?\n/);
  const familyName = zig ? 'zig' : firstLine.includes('clang') ? 'clang' : 'gcc';
  const includeFolder = await families[familyName].includeFolder(command);
  const facts: Facts = { familyName, version: printable(zig ? `zig ${firstLine}` : firstLine), includeFolder };
  await buildTrial(compilerOf(command, facts));
  return facts;
}

/** Finds out whether a command builds for MIPS. A yes is remembered until the program's file changes. */
export async function examine(command: string[]): Promise<Verdict> {
  const { size, mtimeMs } = statSync(command[0]);
  try {
    const make = async (): Promise<string> => JSON.stringify(await learn(command));
    const path = await cachedFile('compiler-1.json', [...command, `${size} ${mtimeMs}`], make);
    return { command, compiler: compilerOf(command, JSON.parse(readFileSync(path, 'utf8'))) };
  } catch (error) {
    if (error instanceof Unusable) return { command, objection: error.message };
    throw error;
  }
}

async function namedCompiler(name: string): Promise<Compiler> {
  const remedy = `Name another, or unset MANYMIPS_CC. To install one: ${installHint()}`;
  const command = commandFor(name);
  if (command === undefined) throw new InputError(`the compiler ${quote(name)} was not found. ${remedy}`);
  const verdict = await examine(command);
  if ('compiler' in verdict) return verdict.compiler;
  throw new InputError(`the compiler ${quote(name)} cannot build for MIPS (${verdict.objection}). ${remedy}`);
}

export async function findCompiler(name: string | undefined = process.env.MANYMIPS_CC): Promise<Compiler> {
  if (name) return namedCompiler(name);
  let firstObjection = '';
  for (const command of candidates()) {
    const verdict = await examine(command);
    if ('compiler' in verdict) return verdict.compiler;
    firstObjection ||= ` (${printable(command[0])} will not do: ${verdict.objection})`;
  }
  throw new InputError(`no C compiler for MIPS was found${firstObjection}. Install one: ${installHint()}`);
}
