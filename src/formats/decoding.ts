// From the bytes of a text file to its text, whichever way an editor or a spreadsheet has saved it.

/** The encoding that a text file's first bytes imply: UTF-16 if it has that mark or such zeros, else UTF-8. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** What Excel and older editors write in the West. Any bytes are valid in it, and different ones stay different. */
const LEGACY_ENCODING = 'windows-1252';

function* decodedChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: encodingOf(chunk) === 'utf-8' });
    try {
      yield decoder.decode(chunk, { stream: true });
    } catch {
      decoder = new TextDecoder(LEGACY_ENCODING);
      yield decoder.decode(chunk, { stream: true });
    }
  }
}

/** The text in pieces, without its byte-order mark and with every line ending as "\n". */
export function* decoded(chunks: Iterable<Uint8Array>): Generator<string> {
  let endedInReturn = false;
  for (const text of decodedChunks(chunks)) {
    yield (endedInReturn ? text.replace(/^\n/, '') : text).replace(/\r\n?/g, '\n');
    endedInReturn = text.endsWith('\r');
  }
}
