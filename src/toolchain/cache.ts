// Files that are slow to make and the same every time. Any number of processes may use the cache at once.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, quote } from '../base/errors.ts';

const HEARTBEAT_MS = 1000;
const ABANDONED_AFTER_MS = 10_000;
const POLL_MS = 100;
const UNUSED_AFTER_MS = 30 * 24 * 3600 * 1000;
/** The names that `cachedFile` and a sweep's runs have. Nothing else in the cache is ever removed. */
const ENTRY_NAME = /^[0-9a-f]{20}[-.]/;

function usualFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'manymips', 'cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'manymips');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'manymips');
}

/** The cache's folder, which exists and can be written to. */
export function cacheFolder(): string {
  const folder = resolve(process.env.MANYMIPS_CACHE || usualFolder());
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return folder;
  } catch {
    throw new InputError(`cannot write to the cache ${quote(folder)}. Set MANYMIPS_CACHE to a folder of your own.`);
  }
}

/** Runs `job` with an empty folder that is removed afterwards. */
export async function withScratchFolder<Result>(job: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = fs.mkdtempSync(join(tmpdir(), 'manymips-'));
  try {
    return await job(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function ageInMs(path: string): number {
  return Date.now() - (fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
}

/** Marks a file as in use, and returns whether it exists. */
function touch(path: string): boolean {
  try {
    fs.utimesSync(path, new Date(), new Date());
    return true;
  } catch {
    return fs.existsSync(path);
  }
}

/** Clears a folder of the cache of what has not been touched for a month. */
export function removeUnused(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((entry) => ENTRY_NAME.test(entry))) {
    if (ageInMs(join(folder, name)) > UNUSED_AFTER_MS) fs.rmSync(join(folder, name), { force: true });
  }
}

/** The lock only saves work: if two processes do make the same file, each renames a whole copy into place. */
function tryLock(lock: string): boolean {
  if (ageInMs(lock) > ABANDONED_AFTER_MS) fs.rmSync(lock, { force: true });
  try {
    fs.writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

/** The path of a file in the cache. `make` gives its contents, which must depend on nothing but `inputs`. */
export async function cachedFile(
  name: string,
  inputs: (string | Uint8Array)[],
  make: () => Promise<string | Uint8Array>,
): Promise<string> {
  const hash = createHash('sha256');
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  const folder = cacheFolder();
  const path = join(folder, `${hash.digest('hex').slice(0, 20)}-${name}`);
  const lock = `${path}.lock`;
  for (;;) {
    if (touch(path)) return path;
    if (tryLock(lock)) break;
    await sleep(POLL_MS);
  }
  const heartbeat = setInterval(() => touch(lock), HEARTBEAT_MS);
  try {
    const part = `${path}.${process.pid}.part`;
    fs.writeFileSync(part, await make());
    fs.renameSync(part, path);
    removeUnused(folder);
    return path;
  } finally {
    clearInterval(heartbeat);
    fs.rmSync(lock, { force: true });
  }
}
