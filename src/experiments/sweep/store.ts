// The finished runs, one file each, named by the job's key. Any number of processes may share a store.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quote } from '../../base/errors.ts';
import { readText, writeAtomically } from '../../formats/files.ts';
import { prepareOutputFolder } from '../../formats/guest-files.ts';
import { cacheFolder, removeUnused } from '../../toolchain/cache.ts';
import { digest } from './digest.ts';
import { RECORD_SCHEMA, type RunRecord } from './job.ts';

const RUNS_FOLDER = 'runs';
const MAX_RECORD_BYTES = 480 * 2 ** 20;

export class RunStore {
  /** `timeoutSeconds` is the present limit on a run. A run that a shorter one stopped counts as missing. */
  constructor(
    readonly folder: string,
    readonly timeoutSeconds: number,
  ) {
    prepareOutputFolder(folder);
  }

  /** The store of a sweep's output folder or, without one, the user's cache. */
  static of(out: string | undefined, timeoutSeconds: number): RunStore {
    if (out !== undefined) return new RunStore(join(out, RUNS_FOLDER), timeoutSeconds);
    const folder = join(cacheFolder(), RUNS_FOLDER);
    const store = new RunStore(folder, timeoutSeconds);
    removeUnused(folder);
    return store;
  }

  read(key: string): RunRecord | undefined {
    return this.readFrom(this.folder, key);
  }

  save(record: RunRecord): void {
    const text = JSON.stringify({ ...record, checksum: checksumOf(record) });
    writeAtomically(join(this.folder, fileName(record.key)), "the run's result", `${text}\n`);
  }

  /** Copies the runs with these keys from another sweep's output folder. */
  merge(out: string, keys: readonly string[]): void {
    const folder = join(out, RUNS_FOLDER);
    if (!existsSync(folder)) {
      throw new InputError(`${quote(out)} holds no runs to merge. Name the folder that a shard was given as --out.`);
    }
    for (const key of keys) {
      const record = this.readFrom(folder, key);
      if (record !== undefined) this.save(record);
    }
  }

  /** A file that is damaged or edited, or belongs to another job, is as good as none. */
  private readFrom(folder: string, key: string): RunRecord | undefined {
    const path = join(folder, fileName(key));
    if (!existsSync(path)) return undefined;
    try {
      const { checksum, ...record }: RunRecord & { checksum: unknown } = JSON.parse(
        readText(path, 'the result', MAX_RECORD_BYTES),
      );
      if (checksum !== checksumOf(record)) return undefined;
      const hadTime = (record.host.timeoutSeconds ?? Number.POSITIVE_INFINITY) >= this.timeoutSeconds;
      return record.schema === RECORD_SCHEMA && record.key === key && hadTime ? record : undefined;
    } catch {
      return undefined;
    }
  }
}

/** Of the values, so it outlasts a change of line ends, encoding or indentation. */
function checksumOf(record: RunRecord): string {
  return digest(JSON.stringify(record));
}

function fileName(key: string): string {
  return `${key}.json`;
}
