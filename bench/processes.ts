// Runs manymips and BookSim as whole processes, and takes their CPU time.
import { spawnSync } from 'node:child_process';
import type { RunResult } from '../src/experiments/run-result.ts';
import type { TrafficPoint, TrafficResult } from '../src/machine/traffic/result.ts';
import { packagePath } from '../src/toolchain/package-files.ts';

/** Makes a Node process report its peak memory as it ends. */
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error("rss",process.resourceUsage().maxRSS))';

/** A sample period of this many cycles, over the nodes, takes BookSim a few seconds. */
const PROBE_NODE_CYCLES = 250_000;

export interface Cost {
  /** User and system time, over all threads. */
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

export interface TrafficProcess extends Cost {
  readonly point: TrafficPoint;
}

export interface ProgramProcess extends Cost {
  readonly result: RunResult;
}

export interface BookSimProcess {
  readonly cycles: number;
  readonly flitHops: number;
  readonly cpuSeconds: number;
}

/** A BookSim file that the tests carry, by its name without `.cfg`. */
export function referenceConfig(name: string): string {
  return packagePath(`test/machine/traffic/fixtures/${name}.cfg`);
}

/** Runs a program under the shell's `times`, which is the portable way to learn a child's CPU time. */
function timed(program: string, args: string[]): { stdout: string; stderr: string; cpuSeconds: number } {
  const script = '"$@"; times >&2';
  const { stdout, stderr } = spawnSync('sh', ['-c', script, 'sh', program, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const childTimes = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const cpuSeconds = childTimes.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
  return { stdout, stderr, cpuSeconds };
}

function runJson<Result extends { status: string; message?: string | null }>(
  command: string,
  args: string[],
): Cost & { result: Result } {
  const all = ['--import', REPORT_MEMORY, packagePath('dist/manymips.js'), command, '--json', ...args];
  const { stdout, stderr, cpuSeconds } = timed(process.execPath, all);
  const result = JSON.parse(stdout) as Result;
  if (result.status !== 'ok') throw new Error(`${command} ${args.join(' ')}: ${result.message}`);
  return { result, cpuSeconds, peakMegabytes: Number(/rss (\d+)/.exec(stderr)?.[1]) / 1024 };
}

export function runTraffic(args: string[]): TrafficProcess {
  const { result, ...cost } = runJson<TrafficResult>('traffic', args);
  return { point: result.points[0], ...cost };
}

export function runProgram(ranks: number, program: string): ProgramProcess {
  return runJson<RunResult>('run', ['-q', '-n', `${ranks}`, ...program.split(' ')]);
}

/** For BookSim or `traffic`: four periods of uniform traffic in 5-flit packets, on a mesh with 4 VCs of 4 flits. */
export function meshArguments(side: number, load: number, periodCycles: number): string[] {
  const config = referenceConfig('mesh8-uniform-v4b4-p5-4stage-sif-wt0');
  return [config, `k=${side}`, `injection_rate=${load}`, `sample_period=${periodCycles}`];
}

/** Runs that mesh for about `seconds`, and gives the arguments that it took. */
export function runBookSim(
  binary: string,
  side: number,
  load: number,
  seconds: number,
): BookSimProcess & { args: string[] } {
  const run = (args: string[]): BookSimProcess => {
    const { stdout, stderr, cpuSeconds } = timed(binary, args);
    const [cycles, accepted, hops] = [
      /Time taken is (\d+)/,
      /Accepted flit rate average = (\S+) \(/,
      /Hops average = (\S+)/,
    ].map((figure) => Number(figure.exec(stdout)?.[1]));
    const flitHops = cycles * side ** 2 * accepted * hops;
    if (Number.isNaN(flitHops)) throw new Error(`BOOKSIM=${binary} did not finish a run: ${stderr.split('\n')[0]}`);
    return { cycles, flitHops, cpuSeconds };
  };
  const probe = run(meshArguments(side, load, Math.ceil(PROBE_NODE_CYCLES / side ** 2)));
  const args = meshArguments(side, load, Math.ceil((seconds * probe.cycles) / probe.cpuSeconds / 4));
  return { ...run(args), args };
}

/** Runs a benchmark with the binary of an unmodified BookSim 2, if BOOKSIM names one. */
export function withBookSim(bench: (binary: string) => void): void {
  if (process.env.BOOKSIM) bench(process.env.BOOKSIM);
  else console.log("Speed against BookSim: left out. Set BOOKSIM to the path of BookSim 2's binary.");
}
