// Installs the dependencies and builds dist/, each only when it is stale. Plain JavaScript, because it runs before
// anything is installed. It logs to stderr, which keeps stdout free for `--json`.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const installStamp = join(root, 'node_modules', '.manymips-installed');
const buildStamp = join(root, 'dist', '.built');
/** What other projects import, as `exports` in package.json names it. scripts/tsconfig.types.json lists the same files. */
const LIBRARIES = [
  { in: 'src/index.ts', out: 'index' },
  { in: 'src/rtl/index.ts', out: 'rtl' },
];
/** The dependencies that every run or every dashboard needs. The others are loaded when they are used. */
const BUNDLED = ['commander', 'elfy', 'fastest-levenshtein', 'zod', 'ink', 'react', 'string-width'];
/** Ink loads this only for a debugger, whose packages are not installed. */
const INK_DEBUGGER = './devtools.js';
const ENTRY_SUFFIX = /\.entry\.tsx?$/;
/** It has no `await`, which would keep CommonJS from loading the libraries. */
const REQUIRE_IN_ESM =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** @param {string[]} files @returns {string} */
function digest(files) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/** @param {string} stamp @param {string} expected @returns {boolean} */
function isFresh(stamp, expected) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === expected;
}

/** @returns {string[]} */
function sourceFiles() {
  const names = readdirSync(join(root, 'src'), { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => join('src', name))
    .sort();
}

/** @returns {boolean} */
export function hasBuildTools() {
  return ['esbuild', 'typescript'].every((name) => existsSync(join(root, 'node_modules', name)));
}

/** @returns {void} */
export function installIfStale() {
  const wanted = digest(['package-lock.json']);
  if (isFresh(installStamp, wanted)) return;
  console.error('manymips: installing dependencies');
  // An npm that runs this script passes its own options on, in the environment.
  const inherited = ['--global=false', '--location=project', '--dry-run=false'];
  const args = ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error', ...inherited];
  const npmScript = process.env.npm_execpath;
  /** @type {import('node:child_process').SpawnSyncOptions} */
  const options = { cwd: root, stdio: ['ignore', 2, 2] };
  const { status } = npmScript?.endsWith('npm-cli.js')
    ? spawnSync(process.execPath, [npmScript, ...args], options)
    : spawnSync('npm', args, { ...options, shell: process.platform === 'win32' });
  if (status !== 0) {
    console.error('manymips: "npm ci" failed. Check that the npm registry can be reached, then try again.');
    process.exit(1);
  }
  writeFileSync(installStamp, wanted);
}

/** @param {string} dist @returns {Promise<void>} */
async function bundleInto(dist) {
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  /** @type {import('esbuild').BuildOptions} */
  const common = {
    absWorkingDir: root,
    bundle: true,
    external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), INK_DEBUGGER],
    platform: 'node',
    target: 'node20',
    minifySyntax: true,
    logLevel: 'warning',
  };
  // One script starts far sooner than hundreds of modules, and has its enums and constants inlined.
  await build({
    ...common,
    entryPoints: ['src/cli/manymips.ts'],
    outfile: join(dist, 'bundle.js'),
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';" },
  });
  // Worker threads, and code that needs ESM-only packages, start from NAME.entry.ts, which becomes dist/NAME.mjs.
  const entries = sourceFiles().filter((file) => ENTRY_SUFFIX.test(file));
  await build({
    ...common,
    entryPoints: [
      ...LIBRARIES,
      ...entries.map((file) => ({ in: file, out: basename(file).replace(ENTRY_SUFFIX, '') })),
    ],
    outdir: dist,
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    // React's development build is half as fast, and leaks.
    define: { 'process.env.NODE_ENV': '"production"' },
    banner: { js: REQUIRE_IN_ESM },
  });
}

/** @param {boolean} force @returns {Promise<void>} */
export async function buildIfStale(force) {
  const inputs = [...sourceFiles(), 'package.json', 'package-lock.json', 'scripts/ready.js', 'scripts/launcher.cjs'];
  const wanted = `${process.version} ${digest(inputs)}`;
  if (!force && isFresh(buildStamp, wanted)) return;
  console.error('manymips: building');
  const dist = join(root, 'dist');
  const launcher = join(dist, 'manymips.js');
  rmSync(dist, { recursive: true, force: true });
  await bundleInto(dist);
  writeFileSync(join(dist, 'package.json'), '{ "type": "commonjs" }\n');
  writeFileSync(launcher, readFileSync(join(root, 'scripts', 'launcher.cjs')), { mode: 0o755 });
  const env = { ...process.env, MANYMIPS_WRITE_BYTECODE: '1' };
  spawnSync(process.execPath, [launcher, 'run', 'hello'], { env, stdio: 'ignore' });
  writeFileSync(buildStamp, wanted);
}

/**
 * Adds the libraries' declarations to a fresh dist/. Only an importing project reads them, so a run from a checkout
 * does not wait for them.
 * @returns {void}
 */
export function declareTypes() {
  const types = join(root, 'dist', 'types');
  const stamp = join(types, 'package.json');
  if (existsSync(stamp)) return;
  const tsc = join(createRequire(import.meta.url).resolve('typescript/package.json'), '..', 'bin', 'tsc');
  const project = join(root, 'scripts', 'tsconfig.types.json');
  if (spawnSync(process.execPath, [tsc, '--project', project], { stdio: ['ignore', 2, 2] }).status !== 0) {
    console.error('manymips: the type declarations could not be written. Run "npm run typecheck".');
    process.exit(1);
  }
  // The bundles export every public enum as an object. Declared const, it would be refused under isolatedModules.
  for (const name of readdirSync(types, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.d.ts')) continue;
    const file = join(types, name);
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('declare const enum ', 'declare enum '));
  }
  writeFileSync(stamp, '{ "type": "module" }\n');
}
