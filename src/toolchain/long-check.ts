// Warns of code that relies on a 64-bit `long`, as it may on a cluster. Here a `long` has 32 bits.
import { join } from 'node:path';
import { printable } from '../base/errors.ts';
import { withScratchFolder } from './cache.ts';
import type { Compiler } from './families.ts';
import { compileFlags } from './flags.ts';
import { runTool } from './process.ts';

export interface Source {
  path: string;
  text: string;
}

interface Finding {
  /** Such as "main.c:12". */
  place: string;
  problem: string;
}

const MAX_FINDINGS = 5;
/** A warning, and the note in which GCC names the types of an argument. */
const DIAGNOSTIC = /^(.+?:\d+):\d+: (?:warning|error): (.*)(?:(?:\n .*)*\n.*: note: (expected .*))?/gm;
/** Each matches the spellings of both GCC and clang. */
const LONG_LONG = /'(const )?(unsigned )?long long\b/;
const PLAIN_LONG = /'(const )?(unsigned )?long(?! long| double)\b/;
const SHIFT = /shift count >= width/;
const MAY_MATTER = /long|int64|\du?l|[<>]{2}=? *[3-6]\d/i;

function problemIn(diagnostic: string): string | undefined {
  if (SHIFT.test(diagnostic)) return 'this shift needs a type of 64 bits';
  if (!LONG_LONG.test(diagnostic) || !PLAIN_LONG.test(diagnostic)) return undefined;
  if (diagnostic.includes('format')) return 'this format takes long and a 64-bit type to be the same';
  return diagnostic.includes('pointer')
    ? 'this pointer takes long and a 64-bit type to be the same'
    : 'this 64-bit value is cut to fit a long';
}

/** Compiles the source apart with more warnings, so that the user's own build shows only those that it asked for. */
function askCompiler(compiler: Compiler, preprocessor: string[], { path }: Source): Promise<Finding[]> {
  return withScratchFolder(async (scratch) => {
    const warnings = ['-Wformat', ...compiler.family.narrowingWarnings];
    const job = ['-O0', '-g0', '-S', path, '-o', join(scratch, 'check.s')];
    const { stderr } = await runTool([
      ...compiler.command,
      ...compileFlags(compiler),
      ...preprocessor,
      ...warnings,
      ...job,
    ]);
    return [...stderr.matchAll(DIAGNOSTIC)].flatMap(([, place, warning, note = '']) => {
      const problem = problemIn(`${warning} ${note}`);
      return problem === undefined ? [] : [{ place, problem }];
    });
  });
}

/** The names that the declarations of a type declare, as far as the text shows them. */
function declaredNames(code: string, type: RegExp): Set<string> {
  const lists = code.matchAll(new RegExp(`${type.source}(?:\\s+(?:unsigned|int))*\\b([^;(){]{0,400})`, 'g'));
  const declarators = [...lists].flatMap(([, list]) => list.split(','));
  return new Set(declarators.flatMap((text) => text.match(/^[\s*]*(\w+)\s*(?:[[=]|$)/)?.[1] ?? []));
}

/** No compiler sees this one, since MPI takes its buffers as `void *`. */
function misdescribedBuffers({ path, text }: Source): Finding[] {
  const code = text.replace(/\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"/g, (match) => match.replace(/[^\n]/g, ''));
  const wide = declaredNames(code, /\b(?:u?int64_t|long\s+long)/);
  const narrow = declaredNames(code, /(?<!long\s+)\blong(?!\s+long)/);
  return [...code.matchAll(/\bMPI_\w+\s*\(\s*&?\s*(\w+)[^;]{0,400}?\b(MPI_(?:UNSIGNED_)?LONG)\b/g)]
    .filter(([, buffer]) => wide.has(buffer) && !narrow.has(buffer))
    .map(({ 1: buffer, 2: type, index }) => ({
      place: `${path}:${code.slice(0, index).split('\n').length}`,
      problem: `${type} describes only half of each element of ${buffer}`,
    }));
}

/** The lines to show for one source; none if it looks sound. */
export async function longWarnings(compiler: Compiler, preprocessor: string[], source: Source): Promise<string[]> {
  if (!MAY_MATTER.test(source.text)) return [];
  const findings = [...(await askCompiler(compiler, preprocessor, source)), ...misdescribedBuffers(source)];
  const lines = [...new Set(findings.map(({ place, problem }) => `${printable(place)}: warning: ${problem}`))];
  if (lines.length === 0) return [];
  lines.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const hidden = lines.length > MAX_FINDINGS ? `, which matters in ${lines.length} places` : '';
  const advice = 'Use long long, with %lld and MPI_LONG_LONG, where 64 bits are needed.';
  return [...lines.slice(0, MAX_FINDINGS), `manymips: long has 32 bits on these cores${hidden}. ${advice}`];
}
