import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, quote } from '../base/errors.ts';
import { encodingOf, withFileErrors } from './files.ts';

const CHUNK_BYTES = 2 ** 16;
const MAX_LINE_CHARACTERS = 2 ** 16;

/** Visits each line of a text file or pipe of any length, with its number from 1. `what` names the file in errors. */
export function forEachLine(path: string, what: string, visit: (line: string, number: number) => void): void {
  const descriptor = withFileErrors(`read ${what}`, path, () => openSync(path, 'r'));
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    const read = (): number => withFileErrors(`read ${what}`, path, () => readSync(descriptor, chunk));
    let length = read();
    const decoder = new TextDecoder(encodingOf(chunk.subarray(0, length)));
    let unfinished = '';
    let number = 0;
    for (; length > 0; length = read()) {
      const text = unfinished + decoder.decode(chunk.subarray(0, length), { stream: true });
      // A carriage return at the very end may be the first half of a line ending.
      const lines = text.split(/\r\n|\n|\r(?!$)/);
      unfinished = lines.pop() as string;
      if (text.includes('\0') || unfinished.length > MAX_LINE_CHARACTERS) {
        throw new InputError(
          `${what} ${quote(path)} is not text with lines under 64 KB. Save or unpack it as plain CSV.`,
        );
      }
      for (const line of lines) visit(line, ++number);
    }
    if (unfinished !== '') visit(unfinished.replace(/\r$/, ''), ++number);
  } finally {
    closeSync(descriptor);
  }
}
