// Hands written Verilog to the tools that are installed: Icarus Verilog, Verilator and Yosys.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TestBench } from '../../rtl/index.ts';
import type { Files } from '../../rtl/verilog/design.ts';
import { writeFiles } from '../report/write.ts';
import type { Bench } from './benches.ts';

export type Tool = 'iverilog' | 'verilator' | 'yosys';

export interface ToolReport {
  readonly passed: boolean;
  /** All that the tool printed. */
  readonly log: string;
}

export function hasTool(tool: Tool): boolean {
  return spawnSync(tool, ['-V'], { stdio: 'ignore' }).error === undefined;
}

function runIn(folder: string, [program, ...args]: readonly string[]): ToolReport {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { passed: status === 0, log: error?.message ?? stdout + stderr };
}

/** Calls `use` with a folder that holds the files, and then removes it. */
export function withFiles<Result>(files: Files, use: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'manymips-rtl-'));
  try {
    writeFiles(folder, files);
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Drives a bench, and gives the design and a record of that as Verilog. */
export function recorded({ simulator, drive }: Bench): { files: Files; mismatch: string | null } {
  const bench = new TestBench(simulator);
  const mismatch = drive();
  return { files: bench.files(), mismatch };
}

export function sourcesOf(files: Files): string[] {
  return Object.keys(files).filter((name) => name.endsWith('.v'));
}

/** The commands that build a test bench's files and that run the result, and the files that they need. */
export interface Simulation {
  readonly files: Files;
  readonly build: readonly string[];
  readonly run: readonly string[];
}

export function inIcarus(files: Files): Simulation {
  return {
    files,
    build: ['iverilog', '-Wall', '-o', 'bench.vvp', ...sourcesOf(files)],
    run: ['vvp', '-n', 'bench.vvp'],
  };
}

export function simulate({ files, build, run }: Simulation): ToolReport {
  return withFiles(files, (folder) => {
    const built = runIn(folder, build);
    if (!built.passed) return built;
    const { passed, log } = runIn(folder, run);
    return { passed: passed && log.includes('PASS'), log };
  });
}

/** With all of Verilator's warnings, each of which is a failure. */
export function lint(files: Files): ToolReport {
  return withFiles(files, (folder) => runIn(folder, ['verilator', '--lint-only', '-Wall', ...sourcesOf(files)]));
}

/** Fails for a latch, a loop or a wire without a driver. At `cells`, memories and adders stay whole, which is far quicker. */
export function synthesise(files: Files, depth: 'gates' | 'cells'): ToolReport {
  const synth = `synth -auto-top ${depth === 'gates' ? '-noabc' : '-run :fine'}`;
  const script = `${synth}; check -assert; select -assert-none t:$_DLATCH* t:$_SR_* t:$*latch* t:$sr`;
  return withFiles(files, (folder) => runIn(folder, ['yosys', '-q', '-p', script, ...sourcesOf(files)]));
}
