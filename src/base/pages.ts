// Copies of large arrays that cost only what has been written: a page of zeros is left out, and a page that an earlier
// copy already holds is shared with it.
import { Buffer } from 'node:buffer';

export const PAGE_BYTES = 4096;
/** Untouched memory is passed over in blocks of this size. */
const BLOCK_BYTES = 16 * PAGE_BYTES;

export interface Pages {
  readonly byteLength: number;
  /** By offset, in rising order. Nobody may change them. */
  readonly pages: ReadonlyMap<number, Uint8Array>;
}

let zeros: Buffer | undefined;

function isZero(bytes: Uint8Array, start: number, end: number): boolean {
  zeros ??= Buffer.alloc(BLOCK_BYTES);
  return zeros.compare(bytes, start, end, 0, end - start) === 0;
}

function forEachWrittenPage(bytes: Uint8Array, visit: (start: number, end: number) => void): void {
  for (let block = 0; block < bytes.length; block += BLOCK_BYTES) {
    const blockEnd = Math.min(block + BLOCK_BYTES, bytes.length);
    if (isZero(bytes, block, blockEnd)) continue;
    for (let start = block; start < blockEnd; start += PAGE_BYTES) {
      const end = Math.min(start + PAGE_BYTES, blockEnd);
      if (!isZero(bytes, start, end)) visit(start, end);
    }
  }
}

/** Returns `earlier` itself if nothing has changed. */
export function copyPages(bytes: Uint8Array, earlier?: Pages): Pages {
  const pages = new Map<number, Uint8Array>();
  let shared = 0;
  forEachWrittenPage(bytes, (start, end) => {
    const [page, old] = [
      new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start),
      earlier?.pages.get(start),
    ];
    const isUnchanged = old !== undefined && Buffer.compare(old, page) === 0;
    pages.set(start, isUnchanged ? old : page.slice());
    shared += Number(isUnchanged);
  });
  const isSame = earlier?.byteLength === bytes.length && shared === pages.size && shared === earlier.pages.size;
  return isSame ? earlier : { byteLength: bytes.length, pages };
}

/** Overwrites `bytes`. It writes no page that is zero on both sides, so the host need not commit it. */
export function restorePages({ pages }: Pages, bytes: Uint8Array): void {
  forEachWrittenPage(bytes, (start, end) => {
    if (!pages.has(start)) bytes.fill(0, start, end);
  });
  for (const [start, page] of pages) bytes.set(page, start);
}

export function joinPages({ byteLength, pages }: Pages): Uint8Array {
  const bytes = new Uint8Array(byteLength);
  for (const [start, page] of pages) bytes.set(page, start);
  return bytes;
}
