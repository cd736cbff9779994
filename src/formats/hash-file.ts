import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, quote } from '../base/errors.ts';
import { withFileErrors } from './files.ts';

/** The SHA-256 of a file of any size. */
export function hashFile(path: string, what: string): string {
  return withFileErrors(`read ${what}`, path, () => {
    if (!statSync(path).isFile()) throw new InputError(`${what} ${quote(path)} is no ordinary file. Name one.`);
    const [hash, piece, file] = [createHash('sha256'), new Uint8Array(2 ** 20), openSync(path, 'r')];
    try {
      for (let count = readSync(file, piece); count > 0; count = readSync(file, piece))
        hash.update(piece.subarray(0, count));
      return hash.digest('hex');
    } finally {
      closeSync(file);
    }
  });
}
