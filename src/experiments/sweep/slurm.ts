// Runs jobs as a Slurm job array. They are frozen in a file with their programs and inputs, so that the nodes need no
// compiler, a later edit cannot reach a queued job, and no text of the user's passes through the script.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { InputError, printable, quote } from '../../base/errors.ts';
import { shellWord } from '../../base/shell.ts';
import { readText, writeAtomically } from '../../formats/files.ts';
import { prepareOutputFolder } from '../../formats/guest-files.ts';
import { builtEntry } from '../../toolchain/package-files.ts';
import type { CompiledPlugin } from '../../toolchain/plugins/compile.ts';
import { installedPlugins } from '../../toolchain/plugins/known-designs.ts';
import { runTool } from '../../toolchain/process.ts';
import { buildDigest, digest } from './digest.ts';
import type { Job } from './job.ts';
import type { RunStore } from './store.ts';

/** What sweep-shard.entry.ts reads. Only the build that wrote it can. */
export interface Batch {
  readonly build: string;
  readonly workingFolder: string;
  readonly storeFolder: string;
  readonly timeoutSeconds: number;
  readonly shards: number;
  readonly plugins: readonly CompiledPlugin[];
  readonly jobs: readonly Job[];
}

export interface SlurmRequest {
  readonly out: string;
  /** At most. */
  readonly shards: number;
  /** For each shard. */
  readonly threads: number;
  readonly sbatchFlags: readonly string[];
}

export interface Submission {
  readonly id: string;
  readonly shards: number;
  readonly script: string;
}

const NO_SUCH_PROGRAM = /ENOENT/;

function scriptOf(batchPath: string, shards: number, threads: number): string {
  const command = [process.execPath, fileURLToPath(builtEntry('sweep-shard')), batchPath].map(shellWord).join(' ');
  return [
    '#!/bin/sh',
    '#SBATCH --job-name=manymips',
    `#SBATCH --array=1-${shards}`,
    `#SBATCH --cpus-per-task=${threads}`,
    '#SBATCH --output=%A_%a.log',
    `exec ${command} "$SLURM_ARRAY_TASK_ID" ${threads}`,
    '',
  ].join('\n');
}

function failureOf(tool: string, stderr: string): InputError {
  if (NO_SUCH_PROGRAM.test(stderr)) {
    return new InputError(`there is no ${tool} here. Run this on a cluster's login node, or use --shard I/N.`);
  }
  return new InputError(
    `${tool} failed: ${printable(stderr.trim().replace(/\s*\n/g, '; '))}. Nothing is lost: try again.`,
  );
}

/** The arrays of one sweep. Its folder holds their scripts and logs, and the number of the latest. */
export class SlurmArray {
  private readonly folder: string;
  private readonly idPath: string;

  /** `sweep` is all of the sweep's jobs, finished or not. */
  constructor(
    private readonly request: SlurmRequest,
    sweep: readonly Job[],
  ) {
    this.folder = resolve(request.out, 'slurm');
    this.idPath = join(this.folder, `${digest(...sweep.map(({ key }) => key))}.id`);
  }

  /** The number of the latest array, if any of its tasks still waits or runs. */
  async liveId(): Promise<string | undefined> {
    if (!existsSync(this.idPath)) return undefined;
    const id = readText(this.idPath, "the array's number", 1024).trim();
    const { status, stdout, stderr } = await runTool(['squeue', '--noheader', '--format=%i', `--jobs=${id}`]);
    if (status !== 0 && !/invalid job id/i.test(stderr)) throw failureOf('squeue', stderr);
    return stdout.trim() === '' ? undefined : id;
  }

  async submit(jobs: readonly Job[], store: RunStore): Promise<Submission> {
    const { threads, sbatchFlags } = this.request;
    const shards = Math.min(this.request.shards, jobs.length);
    const batch: Batch = {
      build: buildDigest(),
      workingFolder: process.cwd(),
      storeFolder: resolve(store.folder),
      timeoutSeconds: store.timeoutSeconds,
      shards,
      plugins: installedPlugins(),
      jobs,
    };
    const stem = join(this.folder, digest(String(shards), ...jobs.map(({ key }) => key)));
    const script = `${stem}.sh`;
    prepareOutputFolder(this.folder);
    writeAtomically(`${stem}.jobs`, "the array's jobs", serialize(batch));
    writeAtomically(script, 'the Slurm script', scriptOf(`${stem}.jobs`, shards, threads));
    const { stdout, stderr } = await runTool(['sbatch', '--parsable', ...sbatchFlags, script], { cwd: this.folder });
    // With --wait, sbatch fails if a task does, but the array was submitted all the same.
    const id = /^\d+(?=;|$)/m.exec(stdout)?.[0];
    if (id === undefined) throw failureOf('sbatch', stderr || `it answered ${quote(stdout)}`);
    writeAtomically(this.idPath, "the array's number", `${id}\n`);
    return { id, shards, script };
  }
}
