import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Files } from '../../runtime/host/file-system.ts';
import { builtEntry } from '../../toolchain/package-files.ts';

const DIGEST_DIGITS = 20;

/** A short digest of the parts, which tells ["ab", "c"] from ["a", "bc"]. */
export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, DIGEST_DIGITS);
}

export function filesDigest(files: Files): string {
  return digest(...[...files.keys()].sort().map((path) => digest(path, files.get(path) as Uint8Array)));
}

/** Of the simulator's own code, so that a change to a model counts as a new version even between releases. */
export function buildDigest(): string {
  return digest(readFileSync(builtEntry('sweep-worker')));
}
