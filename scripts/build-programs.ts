// Compiles the built-in programs into programs/elf. With --check it writes nothing, and fails if any ELF is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { PIPELINE_PROGRAM } from '../src/experiments/rtl/pipeline-check.ts';
import { builtInPrograms } from '../src/toolchain/built-in-programs.ts';
import { compileProgram } from '../src/toolchain/compile.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

const onlyChecking = process.argv.includes('--check');

// Debug information names the working folder and the sources, and must be the same in every checkout.
process.chdir(packagePath());
const flags = ['-Wall', '-Wextra', '-Werror', `-ffile-prefix-map=${packagePath()}=.`];

const stale: string[] = [];
for (const { name, elfPath } of [...builtInPrograms.entries, PIPELINE_PROGRAM]) {
  const elf = await compileProgram({ sources: [`programs/${name}.c`], flags });
  if (existsSync(elfPath) && readFileSync(elfPath).equals(elf)) continue;
  stale.push(name);
  if (onlyChecking) continue;
  mkdirSync(dirname(elfPath), { recursive: true });
  writeFileSync(elfPath, elf);
}

if (stale.length === 0) {
  console.log('The built-in programs are up to date.');
} else if (onlyChecking) {
  console.error(`Stale ELFs: ${stale.join(', ')}. Run "npm run programs" with Debian 12's gcc-mipsel-linux-gnu.`);
  process.exitCode = 1;
} else {
  console.log(`Rebuilt ${stale.join(', ')}.`);
}
