// Checks that imports between the folders of src/ go one way, and that the simulation never reaches the host.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const src = fileURLToPath(new URL('../src', import.meta.url));

/** Lowest first. A folder may import from the rows above its own. */
const LAYERS = [
  ['base'],
  ['noc', 'memory', 'program', 'rtl'],
  ['cpu-mips', 'nic', 'runtime'],
  ['machine'],
  ['planning', 'debug', 'formats'],
  ['toolchain'],
  ['experiments'],
  ['dashboard'],
  ['cli'],
  ['library'],
  ['index.ts'],
];
const FORBIDDEN = ['cpu-mips>noc', 'runtime>noc'];
const HOST_FREE_UP_TO = LAYERS.findIndex((row) => row.includes('machine'));
const HOST_FREE_MODULES = ['node:buffer', 'node:path/posix'];

/** @param {string} folder @returns {number} */
function layerOf(folder) {
  return LAYERS.findIndex((row) => row.includes(folder));
}

/** @param {string} file @param {string} specifier @returns {string | undefined} */
function objection(file, specifier) {
  const from = file.split(sep)[0];
  if (layerOf(from) < 0) return `${from} is not in the list of layers`;
  if (specifier.startsWith('node:')) {
    const allowed = layerOf(from) > HOST_FREE_UP_TO || HOST_FREE_MODULES.includes(specifier);
    return allowed ? undefined : `${from} must not reach the host`;
  }
  if (!specifier.startsWith('.')) return undefined;
  const to = relative(src, join(src, dirname(file), specifier)).split(sep)[0];
  const allowed = to === from || (layerOf(to) < layerOf(from) && !FORBIDDEN.includes(`${from}>${to}`));
  return allowed ? undefined : `${from} must not depend on ${to}`;
}

for (const file of readdirSync(src, { recursive: true, encoding: 'utf8' }).filter((name) => /\.tsx?$/.test(name))) {
  for (const [, specifier] of readFileSync(join(src, file), 'utf8').matchAll(/(?:from |import\(|import )'([^']+)'/g)) {
    const reason = objection(file, specifier);
    if (reason === undefined) continue;
    console.error(`src/${file} imports ${specifier}: ${reason}`);
    process.exitCode = 1;
  }
}
