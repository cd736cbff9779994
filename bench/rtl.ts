// The RTL simulator beside Icarus Verilog and Verilator, on the same designs. Every run checks its outputs. Times are
// those of the processor, over all threads and child processes.
import { spawnSync } from 'node:child_process';
import { grouped } from '../src/base/text.ts';
import { type Bench, loadedMeshBench, pipelineBench } from '../src/experiments/rtl/benches.ts';
import { rtlNetworkOf, syntheticPlan, THESIS_LOAD } from '../src/experiments/rtl/network-match.ts';
import { PipelineCheck, quicksortLaunch } from '../src/experiments/rtl/pipeline-check.ts';
import {
  hasTool,
  inIcarus,
  recorded,
  type Simulation,
  sourcesOf,
  withFiles,
} from '../src/experiments/rtl/verilog-tools.ts';
import { Simulator } from '../src/rtl/index.ts';
import type { Tuning } from '../src/rtl/sim/machine.ts';
import type { Files } from '../src/rtl/verilog/design.ts';
import { printRatio, scaled } from './ratios.ts';

const MESH_CYCLES = 50_000;
const ITEMS = 1024;
/** Icarus gets this share of the cycles. */
const ICARUS_SHARE = 0.01;
/** Has Verilator compile the router once, rather than once for each instance. Its ports then look like loops. */
const ONE_ROUTER = '`verilator_config\nhier_block -module "router"\nlint_off -rule UNOPTFLAT\n';

/** Drives the clock of NAME_check without delays, which Verilator runs faster than NAME_tb. */
const VERILATOR_MAIN = `#include "Vcheck.h"
int main() {
  Vcheck check;
  for (check.clk = 0; !Verilated::gotFinish(); check.clk = !check.clk) check.eval();
}
`;

interface Timing {
  readonly buildSeconds: number;
  readonly runSeconds: number;
  readonly cycles: number;
}

function timed<Result>(work: () => Result): [Result, number] {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

function secondsOf(folder: string, command: readonly string[]): number {
  const script = 'TIMEFORMAT="%U %S"; time "$@" >&2';
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  const [user, system] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return user + system;
}

function inVerilator(files: Files, options: readonly string[] = []): Simulation {
  const sources = sourcesOf(files).filter((name) => !name.endsWith('_tb.v'));
  const fast = ['-O3', '-MAKEFLAGS', 'OPT_FAST=-O2'];
  return {
    files: { ...files, 'main.cpp': VERILATOR_MAIN },
    build: ['verilator', '--cc', '--exe', '--build', '--prefix', 'Vcheck', ...fast, ...options, ...sources, 'main.cpp'],
    run: ['obj_dir/Vcheck'],
  };
}

function timeTool({ files, build, run }: Simulation, cycles: number): Timing {
  return withFiles(files, (folder) => ({
    buildSeconds: secondsOf(folder, build),
    runSeconds: secondsOf(folder, run),
    cycles,
  }));
}

/** Our build is the description and its compilation. The engine's own optimising falls within the run. */
function timeOurs(make: () => Bench): Timing & { files: Files } {
  const [bench, buildSeconds] = timed(make);
  let runSeconds = 0;
  const drive = (): string | null => {
    const [mismatch, seconds] = timed(bench.drive);
    runSeconds = seconds;
    return mismatch;
  };
  const { files, mismatch } = recorded({ ...bench, drive });
  if (mismatch !== null) throw new Error(mismatch);
  return { buildSeconds, runSeconds, cycles: bench.simulator.cycle, files };
}

function described({ buildSeconds, runSeconds, cycles }: Timing): string {
  return `${grouped(cycles / runSeconds)} cycles/s for ${grouped(cycles)}, after ${buildSeconds.toFixed(1)} s to build`;
}

function printFigure(what: string, ratio: number, detail: string): void {
  console.log(`  ${what.padEnd(28)}${ratio.toFixed(2).padStart(7)} ${detail}`);
}

function againstIcarus(ours: Timing, shorter: () => Bench): void {
  if (!hasTool('iverilog')) {
    console.log('  Icarus: left out. Install iverilog.');
    return;
  }
  const { files, cycles } = timeOurs(shorter);
  const icarus = timeTool(inIcarus(files), cycles);
  const ratio = ours.cycles / ours.runSeconds / (cycles / icarus.runSeconds);
  printRatio('speed / Icarus', ratio, 'at least', 10, described(icarus));
}

function againstVerilator(ours: Timing, simulation: Simulation): void {
  if (!hasTool('verilator')) {
    console.log('  Verilator: left out. Install verilator.');
    return;
  }
  const theirs = timeTool(simulation, ours.cycles);
  const whole = ({ buildSeconds, runSeconds }: Timing): number => buildSeconds + runSeconds;
  printFigure('speed / Verilator', theirs.runSeconds / ours.runSeconds, described(theirs));
  printFigure('the same, with both builds', whole(theirs) / whole(ours), '');
}

function announced(title: string, make: () => Bench): Timing & { files: Files } {
  const ours = timeOurs(make);
  console.log(`RTL simulation of ${title}: ${described(ours)}`);
  return ours;
}

/** `share` is of the whole run's cycles. */
function meshOf(size: string, share: number): Bench {
  return loadedMeshBench(rtlNetworkOf(syntheticPlan({ size })), THESIS_LOAD, scaled(MESH_CYCLES * share));
}

/** The time of the sort grows with the square of the items. The emulator's run, which checks ours, counts as building. */
function sortOf(share: number): Bench {
  const check = new PipelineCheck(quicksortLaunch([String(Math.ceil(Math.sqrt(scaled(ITEMS ** 2 * share))))]));
  check.emulate();
  return pipelineBench(check);
}

async function benchMesh(): Promise<void> {
  const ours = announced('the 8x8 mesh, which Verilator builds hierarchically', () => meshOf('8x8', 1));
  againstIcarus(ours, () => meshOf('8x8', ICARUS_SHARE));
  againstVerilator(ours, inVerilator({ ...ours.files, 'router.vlt': ONE_ROUTER }, ['--hierarchical', 'router.vlt']));
}

/** Verilator's usual way gives each router code of its own. At 8x8 that is 65 MB of C++, so this mesh is smaller. */
async function benchFlatMesh(): Promise<void> {
  const ours = announced('the 4x4 mesh, which Verilator flattens', () => meshOf('4x4', 4));
  againstVerilator(ours, inVerilator(ours.files));
}

async function benchPipeline(): Promise<void> {
  const ours = announced('the pipeline', () => sortOf(1));
  againstIcarus(ours, () => sortOf(ICARUS_SHARE));
  againstVerilator(ours, inVerilator(ours.files));
}

/** What each of the simulator's two means is worth. */
async function benchTuning(): Promise<void> {
  const { module } = meshOf('4x4', 1).simulator;
  const tunings: [string, Partial<Tuning>][] = [
    ['as it is', {}],
    ['with no branches', { leastBranchSteps: Number.POSITIVE_INFINITY }],
    ['with no shared code', { leastUnitNodes: Number.POSITIVE_INFINITY }],
  ];
  console.log('The RTL simulator on the 4x4 mesh');
  for (const [name, tuning] of tunings) {
    const [simulator, buildSeconds] = timed(() => new Simulator(module, tuning));
    const [, runSeconds] = timed(() => simulator.step(scaled(MESH_CYCLES)));
    console.log(`  ${name.padEnd(28)}${described({ buildSeconds, runSeconds, cycles: simulator.cycle })}`);
  }
}

export const RTL_PARTS: Record<string, () => Promise<void>> = {
  'rtl-mesh': benchMesh,
  'rtl-flat': benchFlatMesh,
  'rtl-pipeline': benchPipeline,
  'rtl-tuning': benchTuning,
};
