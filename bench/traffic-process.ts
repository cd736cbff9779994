// Runs `manymips traffic` and BookSim as whole processes, for the benchmarks of the network.
import { spawnSync } from 'node:child_process';
import type { TrafficPoint, TrafficResult } from '../src/machine/traffic/result.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

/** Makes a Node process report its peak memory as it ends. */
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("rss",process.resourceUsage().maxRSS))';

export interface TrafficProcess {
  readonly point: TrafficPoint;
  /** User and system time, over all threads. */
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

/** A BookSim file that the tests carry, by its name without `.cfg`. */
export function referenceConfig(name: string): string {
  return packagePath(`test/machine/traffic/fixtures/${name}.cfg`);
}

/** Runs a program under the shell's `times`, which is the portable way to learn a child's CPU time. */
export function timed(program: string, args: string[]): { stdout: string; stderr: string; cpuSeconds: number } {
  const script = '"$@"; times >&2';
  const { stdout, stderr } = spawnSync('sh', ['-c', script, 'sh', program, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const childTimes = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const cpuSeconds = childTimes.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
  return { stdout, stderr, cpuSeconds };
}

export function runTraffic(args: string[]): TrafficProcess {
  const command = ['--import', REPORT_MEMORY, packagePath('dist/manymips.js'), 'traffic', '--json', ...args];
  const { stdout, stderr, cpuSeconds } = timed(process.execPath, command);
  const { status, message, points } = JSON.parse(stdout) as TrafficResult;
  if (status !== 'ok') throw new Error(`traffic ${args.join(' ')}: ${message}`);
  return { point: points[0], cpuSeconds, peakMegabytes: Number(/rss (\d+)/.exec(stderr)?.[1]) / 1024 };
}
