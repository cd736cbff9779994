// Reads a compiler's command line as far as the wrapper must: what is built from what, and what cannot apply here.
import { existsSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';

export interface CompilerArguments {
  /** The words to hand to the compiler, in their order. */
  passed: string[];
  /** The files to compile or link. */
  inputs: string[];
  /** The words that affect how a source is read, such as -I and -std. */
  preprocessor: string[];
  /** Where the work stops. */
  goal: 'text' | 'object' | 'program';
  /** Whether to warn of code that needs a 64-bit `long`. */
  checksLong: boolean;
}

const TAKES_VALUE =
  /^(-[oIDULlxuTzeBG]|-M[FTQ]|-(include|imacros|isystem|iquote|idirafter|isysroot)|-X(linker|assembler|preprocessor|clang)|--param|-mllvm)$/;
const PREPROCESSOR = /^-([IDU]|include|imacros|isystem|iquote|idirafter|std=|ansi$)/;
const STOPS_AT_TEXT = /^-(E|M|MM)$/;
const STOPS_AT_OBJECT = /^-(c|S|r|fsyntax-only)$/;
const NO_LONG_CHECK = '-Wno-long-size';

/** Flags that Makefiles carry for the host, and that mean nothing on a node. */
const IGNORED = [
  /^-l(c|m|rt|dl|gcc|atomic|pthread|mpi|mpich)$/, // all in the runtime
  /^-(pthread|rdynamic|pie|f(PIC|pic|PIE|pie))$/,
  /^-m(arch|tune|cpu)=(?!mips|\d+k|m\d+k)/,
  /^-m(32|64|cmodel=.*|fpmath=.*|(no-)?(s?sse|avx|fma|bmi|popcnt).*)$/,
  /^-x(Host|HOST)$/,
];

/** Files that mark the headers of the host's C library, of MPICH and of Open MPI, which would hide ours. */
const HOST_HEADERS = ['gconv.h', 'mpio.h', 'mpi_portable_platform.h'];

const ONLY_C = 'manymips compiles only C';
const CPP = `C++ is not supported: ${ONLY_C}`;
const FORTRAN = `Fortran is not supported: ${ONLY_C}`;

const REFUSED_FLAGS: [RegExp, string][] = [
  [
    /^-([fq]?openmp(=.*)?|l(g|i)?omp5?)$/,
    'OpenMP is not supported, since a node runs one thread. Remove the flag, and use more ranks',
  ],
  [/^-(xc\+\+.*|std=(c|gnu)\+\+.*|l(std)?c\+\+)$/, CPP],
  [/^-(xf(77|95).*|lgfortran)$/, FORTRAN],
  [/^-shared$/, 'programs are linked statically. Make an archive (.a) instead'],
  [/^-(pg|-coverage|fprofile-(arcs|generate).*|fsanitize=.*)$/, 'its run-time library does not exist here. Remove it'],
  [
    /^-(EB|msoft-float|msingle-float|mfp64|mips16|mmicromips|mnan=2008|mabi=(n32|64|o64|eabi)|m(arch=m)?ips(64.*|32r6))$/,
    'the cores run little-endian MIPS32r2 with the o32 ABI and hard float. Remove it',
  ],
];

const REFUSED_FILES: [RegExp, string][] = [
  [/^\.C$/, `a capital .C means C++, and ${ONLY_C}. If the file is C, rename it to .c`],
  [/^\.(cc|cp|cpp|CPP|cxx|c\+\+|ii)$/, CPP],
  [/^\.(f|for|ftn|f77|f90|f95|f03|f08)$/i, FORTRAN],
  [/^\.cu$/, `CUDA is not supported: ${ONLY_C}`],
];

function refuse(word: string, text: string, rules: [RegExp, string][]): void {
  const reason = rules.find(([pattern]) => pattern.test(text))?.[1];
  if (reason !== undefined) throw new InputError(`cannot use ${quote(word)}: ${reason}.`);
}

function isForHost(option: string): boolean {
  if (option.startsWith('-I')) return HOST_HEADERS.some((header) => existsSync(join(option.slice(2), header)));
  return IGNORED.some((pattern) => pattern.test(option));
}

/** Pairs each option with its value, where that is the next word. */
function* groups(args: string[]): Generator<string[]> {
  for (let at = 0; at < args.length; at++) {
    if (!TAKES_VALUE.test(args[at])) yield [args[at]];
    else if (at + 1 < args.length) yield [args[at], args[++at]];
    else throw new InputError(`${args[at]} needs a value after it.`);
  }
}

export function readArguments(args: string[]): CompilerArguments {
  const read: CompilerArguments = { passed: [], inputs: [], preprocessor: [], goal: 'program', checksLong: true };
  let namesLanguage = false;
  for (const words of groups(args)) {
    const joined = words.join('');
    if (joined === '-' || !joined.startsWith('-')) {
      refuse(joined, extname(joined), REFUSED_FILES);
      read.inputs.push(joined);
    }
    refuse(words.join(' '), joined, REFUSED_FLAGS);
    if (joined === '-w' || joined === NO_LONG_CHECK) read.checksLong = false;
    if (joined === NO_LONG_CHECK || isForHost(joined)) continue;
    if (STOPS_AT_TEXT.test(joined)) read.goal = 'text';
    if (STOPS_AT_OBJECT.test(joined) && read.goal === 'program') read.goal = 'object';
    if (PREPROCESSOR.test(joined)) read.preprocessor.push(...words);
    namesLanguage ||= joined.startsWith('-x');
    read.passed.push(...words);
  }
  // Otherwise the runtime's libraries, which follow, would be read as source.
  if (namesLanguage && read.goal === 'program') read.passed.push('-x', 'none');
  return read;
}
