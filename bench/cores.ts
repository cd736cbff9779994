// The cores' speed beside qemu's on the same ELF, and the cost of starting. All times are those of whole processes.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RunResult } from '../src/experiments/run-result.ts';
import { compileProgram } from '../src/toolchain/compile.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { median, printRatio, scaled } from './ratios.ts';

const MANY_CORES = 256;
const INSTRUCTIONS = 20e9;
const START_UP_ROUNDS = 21;

type Hosted = RunResult & { host: { peakBytes: number } };

function timed(program: string, args: string[]): { stdout: string; seconds: number } {
  // Extra certificates slow every start of Node, which would flatter the ratios.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const startedAt = performance.now();
  const { stdout, stderr, status } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28, env });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${stderr}`);
  return { stdout, seconds: (performance.now() - startedAt) / 1000 };
}

const manymips = (args: string[]): ReturnType<typeof timed> =>
  timed(process.execPath, [packagePath('dist/manymips.js'), 'run', ...args]);

function emulated(ranks: number, ...program: string[]): Hosted & { seconds: number } {
  const { stdout, seconds } = manymips(['--json', '-q', '-n', `${ranks}`, ...program]);
  return { ...JSON.parse(stdout), seconds };
}

/** The one core runs all the rounds, as qemu does, and each of the many cores its share. */
async function benchKernel(name: string, folder: string): Promise<void> {
  const elf = join(folder, `${name}.elf`);
  writeFileSync(elf, await compileProgram({ sources: [packagePath('bench/kernels', `${name}.c`)], flags: [] }), {
    mode: 0o755,
  });
  const perRound = (emulated(1, elf, '20').instructions - emulated(1, elf, '10').instructions) / 10;
  const share = Math.ceil(scaled(INSTRUCTIONS) / perRound / MANY_CORES);
  const rounds = `${share * MANY_CORES}`;
  const one = emulated(1, elf, rounds);
  const qemu = timed('qemu-mipsel', [elf, rounds]);
  const many = emulated(MANY_CORES, elf, `${share}`);
  if (qemu.stdout !== one.output) throw new Error(`${name} printed ${one.output}, and under qemu ${qemu.stdout}`);

  const qemuRate = one.instructions / qemu.seconds;
  for (const [cores, run, target] of [
    ['1 core', one, 1],
    [`${MANY_CORES} cores`, many, 0.75],
  ] as const) {
    const rate = run.instructions / run.seconds;
    const detail = `${(rate / 1e6).toFixed(0)} against ${(qemuRate / 1e6).toFixed(0)} M instructions/s, ${(run.instructions / 1e9).toFixed(1)} billion`;
    printRatio(`${name}, ${cores}`, rate / qemuRate, 'at least', target, detail);
  }
}

export async function benchCores(kernel: 'integer' | 'float'): Promise<void> {
  if (spawnSync('qemu-mipsel', ['--version']).error !== undefined) {
    console.log('Speed against qemu: left out. Install qemu-user.');
    return;
  }
  console.log('Speed against qemu-mipsel, whole process, same ELF');
  const folder = mkdtempSync(join(tmpdir(), 'manymips-bench-'));
  try {
    await benchKernel(kernel, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function benchStartUp(): Promise<void> {
  console.log('Starting');
  const pairs = Array.from({ length: START_UP_ROUNDS }, () => [
    manymips(['-n', '16', 'hello']).seconds,
    timed(process.execPath, ['-e', '0']).seconds,
  ]);
  const [ours, bare] = [0, 1].map((side) => 1000 * median(pairs.map((pair) => pair[side])));
  printRatio(
    'hello on 16 / node -e 0',
    ours / bare,
    'at most',
    6,
    `${ours.toFixed(0)} ms against ${bare.toFixed(0)} ms`,
  );
  const large = emulated(1024, 'hello');
  printRatio('hello on 1,024, in MB', large.host.peakBytes / 1e6, 'at most', 300, `in ${large.seconds.toFixed(2)} s`);
}
