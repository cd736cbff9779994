// The network's speed and memory, as ratios beside their targets. BOOKSIM names the binary of an unmodified BookSim 2.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { GivenSettings } from '../src/base/settings.ts';
import { builtInNetworkDesigns } from '../src/noc/designs.ts';
import { runBookSim, runTraffic, type TrafficProcess, withBookSim } from './processes.ts';
import { printRatio, scaled } from './ratios.ts';
import { flitHopCosts } from './side-by-side.ts';

const BOOKSIM_SECONDS = 65;

const BOOKSIM_POINTS = [
  { side: 8, load: 0.1, target: 12 },
  { side: 8, load: 0.3, target: 12 },
  { side: 16, load: 0.1, target: 20 },
  { side: 32, load: 0.05, target: 40 },
];

function benchAgainstBookSim(binary: string): void {
  console.log('Speed against BookSim, whole process, same file and overrides');
  for (const { side, load, target } of BOOKSIM_POINTS) {
    const theirs = runBookSim(binary, side, load, scaled(BOOKSIM_SECONDS));
    const ours = runTraffic(theirs.args);
    const detail = `${theirs.cpuSeconds.toFixed(1)} s against ${ours.cpuSeconds.toFixed(2)} s, ${ours.point.cycles} cycles`;
    printRatio(`${side}x${side} at load ${load}`, theirs.cpuSeconds / ours.cpuSeconds, 'at least', target, detail);
  }
}

/** Each is set against the first. */
function benchCosts(key: string, names: readonly string[], settings: GivenSettings): void {
  const costs = flitHopCosts(names.map((name) => ({ settings: { size: '8x8', ...settings, [key]: name } })));
  for (const [index, { ratio, nanoseconds }] of costs.entries()) {
    printRatio(names[index], ratio, 'at most', 2, `${nanoseconds.toFixed(0)} ns`);
  }
}

export async function benchRouters(): Promise<void> {
  console.log('Cost of a flit-hop against ibr5, 8x8 uniform at load 0.15');
  benchCosts('router.name', [...new Set(['ibr5', ...builtInNetworkDesigns.routers.names])], { 'traffic.load': 0.15 });
}

/** At the light load nearly every hop wakes a buffer. */
export async function benchGating(): Promise<void> {
  for (const load of [0.15, 0.02]) {
    console.log(`Cost of a flit-hop with gating against none, 8x8 uniform at load ${load}`);
    benchCosts('power.gating', builtInNetworkDesigns.gating.names, { 'traffic.load': load });
  }
}

function benchMemory(folder: string): void {
  console.log('Peak memory of a run ten times longer, 8x8');
  const compare = (what: string, run: (cycles: number) => TrafficProcess): void => {
    const [short, long] = [scaled(40_000), 10 * scaled(40_000)].map((cycles) => run(cycles).peakMegabytes);
    printRatio(what, long / short, 'at most', 1.2, `${short.toFixed(0)} MB, then ${long.toFixed(0)} MB`);
  };
  const synthetic = (load: number, cycles: number, ...more: string[]): TrafficProcess =>
    runTraffic([...`--size 8x8 --load ${load} --warmup 0 --measure ${cycles}`.split(' '), ...more]);
  const logOf = (cycles: number): string => join(folder, `${cycles}.csv`);
  compare('below saturation', (cycles) => synthetic(0.2, cycles));
  compare('saturated', (cycles) => synthetic(1, cycles));
  compare('saturated, with a log', (cycles) => synthetic(1, cycles, '--packet-log', logOf(cycles)));
  compare('saturated replay of it', (cycles) => runTraffic(['--size', '8x8', '--trace', logOf(cycles)]));
}

export async function benchNetwork(): Promise<void> {
  withBookSim(benchAgainstBookSim);
  const folder = mkdtempSync(join(tmpdir(), 'manymips-bench-'));
  try {
    benchMemory(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
