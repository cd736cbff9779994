import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { builtInPrograms } from '../../src/toolchain/built-in-programs.ts';
import { manymips } from './tools.ts';

export const CROSS_COMPILER = 'mipsel-linux-gnu-gcc';
export const MPICH = ['mpicc.mpich', 'mpiexec.mpich'];

const require = createRequire(import.meta.url);

/** The emulator as one bundle, which runs at its shipped speed and stays warm from one short run to the next. */
export function loadEmulator() {
  const { outputFiles } = buildSync({
    stdin: { contents: "export { finish, start } from './machine.ts';", resolveDir: import.meta.dirname },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    write: false,
  });
  const module = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(module, (name) => (name === 'vitest' ? {} : require(name)));
  return module.exports;
}

const { start, finish } = loadEmulator();
const newVolume = () => new (require('memfs').Volume)();

export function compile(args, elf) {
  expect(manymips(['cc', '-Wall', '-Wextra', ...args, '-o', elf])).toMatchObject({ status: 0, stderr: '' });
  return elf;
}

/** Runs a built-in program or an ELF. `settings` is a line such as "ranks=4 mpi.eagerBytes=0". */
export function run(settings, program, ...args) {
  const elf = readFileSync(builtInPrograms.find(program)?.elfPath ?? program);
  const given = Object.fromEntries(settings.split(' ').map((setting) => setting.split('=')));
  return finish(start(elf, given, { args: args.map(String), files: { inputs: new Map(), newVolume } }));
}

/** The output of a run that must succeed. */
export function outputOf(result) {
  expect({ status: result.status, message: result.message, output: result.output }).toMatchObject({
    status: 'ok',
    message: null,
  });
  return result.output;
}

export function compileForMpich(sources, executable) {
  execFileSync('mpicc.mpich', ['-O1', '-w', ...sources, '-lm', '-o', executable]);
  return executable;
}

/** MPICH's ranks spin while they wait, so more of them than the host has cores are very slow. */
export function runUnderMpich(ranks, executable, ...args) {
  const onLoopback = ['-launcher', 'fork', '-hosts', '127.0.0.1', '-iface', 'lo'];
  return execFileSync('mpiexec.mpich', [...onLoopback, '-n', String(ranks), executable, ...args.map(String)], {
    cwd: dirname(executable),
    encoding: 'utf8',
    env: { ...process.env, UCX_TLS: 'self,sm' },
    timeout: 170_000,
  });
}
