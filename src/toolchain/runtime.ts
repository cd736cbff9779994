// Builds the guest's runtime into static libraries, once for each compiler and each version of the sources.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, parse, sep } from 'node:path';
import { InputError } from '../base/errors.ts';
import { RUNTIME_FOLDER } from '../program/debug-info.ts';
import { type Member, weaken, writeArchive } from './archive.ts';
import { cachedFile, withScratchFolder } from './cache.ts';
import type { Compiler } from './families.ts';
import { compileFlags, GUEST_FOLDER } from './flags.ts';
import { mapConcurrently, runTool } from './process.ts';

interface Library {
  name: string;
  folders: string[];
  /** Whether a program may define the library's names for itself. */
  replaceable: boolean;
  flags: string[];
}

const LIBRARIES: Library[] = [
  { name: 'libmpi.a', folders: ['mpi', 'dma'], replaceable: false, flags: [] },
  {
    name: 'libc.a',
    folders: ['crt', 'helpers', 'libc', 'libm'],
    replaceable: true,
    flags: ['-fno-builtin', '-fno-strict-aliasing', '-fno-math-errno'],
  },
];

/** Debug information is limited to lines and frames, which is what a backtrace needs. */
const RUNTIME_FLAGS = ['-std=gnu11', '-D_GNU_SOURCE', '-Wall', '-Wextra', '-g1', '-gno-column-info'];

/** The files below these folders of the runtime, in a fixed order and with forward slashes. */
function filesIn(folders: string[]): string[] {
  return readdirSync(GUEST_FOLDER, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll(sep, '/'))
    .filter((file) => folders.includes(file.split('/')[0]) && statSync(join(GUEST_FOLDER, file)).isFile())
    .sort();
}

function build(compiler: Compiler, library: Library, flags: string[]): Promise<Buffer> {
  const sources = filesIn(library.folders).filter((file) => /\.[cS]$/.test(file));
  if (process.stderr.isTTY) console.error(`manymips: building ${library.name}, once for this compiler`);
  return withScratchFolder(async (scratch) => {
    const compile = async (source: string, index: number): Promise<Member> => {
      const output = join(scratch, `${index}.o`);
      const command = [
        ...compiler.command,
        ...compileFlags(compiler),
        ...flags,
        '-c',
        join(GUEST_FOLDER, source),
        '-o',
        output,
      ];
      const { status, stderr } = await runTool(command, { cwd: GUEST_FOLDER });
      process.stderr.write(stderr);
      if (status !== 0) {
        const remedy = 'Choose another compiler with MANYMIPS_CC, and please report this.';
        throw new InputError(`${compiler.version} cannot compile the runtime's ${source}. ${remedy}`);
      }
      const object = readFileSync(output);
      if (library.replaceable) weaken(object);
      return { name: `${parse(source).name}.o`, object };
    };
    return writeArchive(await mapConcurrently(sources, availableParallelism(), compile));
  });
}

/** The paths of the runtime's libraries for this compiler. Builds those that are not yet in the cache. */
export async function runtimeLibraries(compiler: Compiler): Promise<string[]> {
  const paths: string[] = [];
  for (const library of LIBRARIES) {
    const flags = [...RUNTIME_FLAGS, ...compiler.family.runtime, ...library.flags];
    const portableFlags = [...compileFlags(compiler), ...flags].map((flag) => flag.replace(GUEST_FOLDER, ''));
    const files = filesIn([...library.folders, 'include']);
    const contents = files.map((file) => readFileSync(join(GUEST_FOLDER, file)));
    const inputs = [
      compiler.version,
      ...portableFlags,
      ...files.map((file) => `${RUNTIME_FOLDER}/${file}`),
      ...contents,
    ];
    paths.push(await cachedFile(library.name, inputs, () => build(compiler, library, flags)));
  }
  return paths;
}
