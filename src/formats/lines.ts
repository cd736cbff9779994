// The one reader of the text that people type, export or paste: settings, experiments, tables and BookSim's files.
import { InputError, quote } from '../base/errors.ts';
import { decoded } from './decoding.ts';
import { chunksOf } from './files.ts';

const MAX_LINE_CHARACTERS = 2 ** 16;

const UNUSUAL = /[^\t\n -_a-~]/;
/** Markdown's, around what was copied from a page or a chat. */
const FENCE = /^\s*```[\w-]*\s*$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours, and the end of a file under DOS
const INVISIBLE = /\x1b\[[\d;]*m|[\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff]/g;
const CURLY_QUOTES = /(?<![\p{L}\d])(?:[“„]([^“„”]*)[”“]|‘([^‘’]*)’)(?![\p{L}\d])/gu;

/** A line without what a word processor, a web page or a terminal has added to it. */
function plainLine(line: string): string {
  const bare = line.replace(INVISIBLE, '').replace(/[\u00a0\u2007\u2009\u202f\u3000]/g, ' ');
  if (FENCE.test(bare)) return '';
  return bare.includes('"') ? bare : bare.replace(CURLY_QUOTES, '"$1$2"');
}

/** Every line keeps its number. */
export function plain(text: string): string {
  return UNUSUAL.test(text) ? text.replace(/[^\n]+/g, plainLine) : text;
}

/** A text file or pipe, which can be read once. */
export interface TextFile {
  readonly path: string;
  /** Names the file in errors, such as "the trace". */
  readonly what: string;
  readonly pieces: Iterable<string>;
}

function* textPieces(path: string, what: string, maxBytes: number): Generator<string> {
  let isFirst = true;
  for (const piece of decoded(chunksOf(path, what, maxBytes))) {
    if (piece.includes('\0')) {
      const kind = isFirst && piece.startsWith('PK') ? 'a workbook or a zip archive' : 'packed or binary';
      throw new InputError(`${what} ${quote(path)} is not text, but ${kind}. Save or unpack it as plain text.`);
    }
    isFirst = false;
    yield piece;
  }
}

export function textFile(path: string, what: string, maxBytes: number): TextFile {
  return { path, what, pieces: textPieces(path, what, maxBytes) };
}

/** All of the text, before it is made plain. */
export function wholeText({ pieces }: TextFile): string {
  return [...pieces].join('');
}

export function lineError({ what, path }: Pick<TextFile, 'what' | 'path'>, line: number, reason: string): InputError {
  return new InputError(`${what} ${quote(path)}, line ${line}: ${reason}.`);
}

/** Visits each plain line with its number from 1, and holds only a few in memory. */
export function forEachLine(file: TextFile, visit: (line: string, number: number) => void): void {
  let [unfinished, number] = ['', 0];
  const requireShort = (line: string): void => {
    if (line.length > MAX_LINE_CHARACTERS) throw lineError(file, number + 1, 'it is longer than 64 KB. Break it up');
  };
  for (const piece of file.pieces) {
    const text = unfinished + piece;
    const isPlain = !UNUSUAL.test(text);
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const line = text.slice(start, end);
      requireShort(line);
      visit(isPlain ? line : plainLine(line), ++number);
      start = end + 1;
    }
    unfinished = text.slice(start);
    requireShort(unfinished);
  }
  if (unfinished !== '') visit(plainLine(unfinished), ++number);
}
