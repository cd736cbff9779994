// Vitest turns every import into a getter and leaves enums as objects, which makes a simulation several times slower
// than the one that ships. So the tests get the source as esbuild compiles it, in modules that Node loads itself.
import { readdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { buildSync } from 'esbuild';

const root = resolve(import.meta.dirname, '..', '..');
const source = join(root, 'src');
const compiled = join(root, 'node_modules', '.cache', 'manymips-source');
const ENDING = /(?<!\.d)\.tsx?$/;

function compile() {
  rmSync(compiled, { recursive: true, force: true });
  buildSync({
    entryPoints: readdirSync(source, { recursive: true }).flatMap((name) =>
      ENDING.test(name) ? join(source, name) : [],
    ),
    outbase: source,
    outdir: compiled,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    logLevel: 'error',
  });
}

export const nativeSource = {
  name: 'native-source',
  enforce: 'pre',
  buildStart: compile,
  resolveId(name, importer) {
    const path = name.startsWith('.') && importer !== undefined ? resolve(dirname(importer), name) : '';
    return path.startsWith(source + sep) ? join(compiled, relative(source, path).replace(ENDING, '.mjs')) : null;
  },
};
