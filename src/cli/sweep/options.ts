// The options that say where and how a sweep's jobs run. `compare` and `reproduce` share them.
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { InputError, quote } from '../../base/errors.ts';
import { integer } from '../../base/setting-types.ts';
import { splitWords } from '../../base/text.ts';
import type { SlurmRequest } from '../../experiments/sweep/slurm.ts';
import { optionValue, repeatable } from '../machine-options.ts';

const MOST_THREADS = 1024;
/** Slurm's usual limit on the size of an array. */
const MOST_SLURM_SHARDS = 1000;
const USUAL_SLURM_SHARDS = 100;

export interface SweepOptions {
  out?: string;
  jobs?: string;
  fresh?: boolean;
  shard?: string;
  merge?: string[];
  slurm?: boolean;
  shards?: string;
  sbatch?: string[];
  quiet?: boolean;
  json?: boolean;
}

export interface Execution {
  readonly threads: number;
  readonly shard: { readonly index: number; readonly count: number } | undefined;
  readonly slurm: SlurmRequest | undefined;
}

export function addSweepOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('-o, --out <folder>', 'write report.html, the plots, the tables as CSV and every run there')
    .option('-q, --quiet', 'no progress line')
    .optionsGroup('Where the runs are made:')
    .option('-j, --jobs <count>', 'runs at a time (default: one for each core of this computer)')
    .addOption(new Option('--fresh', 'run again what has been run before').conflicts(['slurm', 'merge']))
    .addOption(
      new Option(
        '--shard <I/N>',
        'run only part I of N; afterwards, the same command without --shard merges the parts',
      ).conflicts('slurm'),
    )
    .option('--merge <folder>', 'take in the runs of a shard that had another --out', repeatable)
    .option('--slurm', 'submit the missing runs as a Slurm job array; run it again to merge them')
    .option('--shards <count>', `with --slurm: the most tasks in the array (default ${USUAL_SLURM_SHARDS})`)
    .option('--sbatch <flags>', 'with --slurm: flags for sbatch, such as "--time=30 --wait"', repeatable);
}

/** The whole number that an option was given, or `fallback`. */
export function countOption(flag: string, given: unknown, fallback: number, max: number): number {
  return optionValue(flag, given, integer(fallback, { min: 1, max }, ''));
}

function readShard(text: string): Execution['shard'] {
  const [index, count] = (/^\s*(\d{1,6})\s*\/\s*(\d{1,6})\s*$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard cannot be ${quote(text)}: write I/N with I from 1 to N, as in 2/3.`);
}

export function executionOf({ out, jobs, shard, slurm, shards, sbatch }: SweepOptions): Execution {
  if (!slurm && (shards ?? sbatch) !== undefined) {
    throw new InputError('--shards and --sbatch describe a Slurm array. Add --slurm, or leave them out.');
  }
  if (out === undefined && (slurm || shard !== undefined)) {
    throw new InputError(
      `${slurm ? '--slurm' : '--shard'} needs a folder in which the runs can meet. Add --out FOLDER.`,
    );
  }
  const threads = countOption('--jobs', jobs, slurm ? 1 : availableParallelism(), MOST_THREADS);
  const request = {
    out: out as string,
    threads,
    shards: countOption('--shards', shards, USUAL_SLURM_SHARDS, MOST_SLURM_SHARDS),
    sbatchFlags: (sbatch ?? []).flatMap(splitWords),
  };
  return { threads, shard: shard === undefined ? undefined : readShard(shard), slurm: slurm ? request : undefined };
}
