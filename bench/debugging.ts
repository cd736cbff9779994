// What tracing and going back in time cost, beside the same run without them.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatBytes } from '../src/base/setting-types.ts';
import { packagePath } from '../src/toolchain/package-files.ts';
import { median, printRatio, scaled } from './ratios.ts';

const ROUNDS = 3;

/** The seconds that the run itself took, without starting Node. */
function secondsOf(args: readonly string[]): number {
  const command = [packagePath('dist/manymips.js'), 'run', '--json', '-q', ...args];
  const { stdout, stderr, status } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return JSON.parse(stdout).host.seconds;
}

export async function benchDebugging(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'manymips-bench-'));
  const file = join(folder, 'output');
  const program = ['-n', '16', 'stencil', '512', `${scaled(10)}`];
  const cases: [what: string, options: string[], target: number][] = [
    ['traces that never begin', ['--profile', '--vcd', file, '--trace-cycles', '1e15:'], 1.1],
    ['--save', ['--save', file, '--at-cycle', '100000'], 1.5],
    ['--gdb, with snapshots', ['--gdb', '0', '--no-gdb-wait'], 1.5],
    ['--perfetto', ['--perfetto', file], 2],
    ['--profile of one rank', ['--profile', '--trace-ranks', '0'], 2],
    ['--profile', ['--profile'], 5],
  ];
  console.log(`Time over that of a plain "run ${program.join(' ')}"`);
  try {
    for (const [what, options, target] of cases) {
      const pairs = Array.from({ length: ROUNDS }, () => [secondsOf([...options, ...program]), secondsOf(program)]);
      const [watched, plain] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
      const written = options.includes(file) ? `, ${formatBytes(statSync(file).size)}` : '';
      printRatio(
        what,
        watched / plain,
        'at most',
        target,
        `${watched.toFixed(2)} s against ${plain.toFixed(2)} s${written}`,
      );
      // The next case would refuse to overwrite a file of another kind.
      rmSync(file, { force: true });
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
