// The one place where users' files are opened, so that every format gets the same errors, limits and decoding.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { didYouMean, InputError, printable, quote } from '../base/errors.ts';
import { formatBytes } from '../base/setting-types.ts';
import { grouped } from '../base/text.ts';
import { decoded } from './decoding.ts';

const CHUNK_BYTES = 2 ** 16;
const STANDARD_INPUT = '/dev/stdin';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EEXIST: 'a file of that name is in the way. Choose another name',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check its permissions',
  EPERM: 'permission is denied. Check its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  ENAMETOOLONG: 'the name is too long. Check the path',
  ERR_INVALID_ARG_VALUE: 'no file can have that name. Check the path',
  ENOSPC: 'the disk is full. Free some space',
};

/** The other names in the folder of `path`, if that can be read. */
export function namesBeside(path: string): string[] {
  try {
    return readdirSync(dirname(path)).filter((name) => name !== basename(path));
  } catch {
    return [];
  }
}

/** Where a file lies that the file `naming` names: beside that one if it is there. It may be written with ~ or \. */
export function namedBeside(naming: string, typed: string): string {
  const spellings = [typed, typed.replaceAll('\\', '/').replace(/^~(?=\/)/, homedir)];
  const beside = spellings.map((path) =>
    isAbsolute(path) || dirname(naming) === '.' ? path : join(dirname(naming), path),
  );
  return (typed === '' ? undefined : [...beside, ...spellings].find((path) => existsSync(path))) ?? typed;
}

/** Runs a file operation, and turns its failure into the user's error. `action` is such as "read the program". */
export function withFileErrors<Value>(action: string, path: string, operation: () => Value): Value {
  try {
    return operation();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const guess = code === 'ENOENT' && action.startsWith('read') ? didYouMean(basename(path), namesBeside(path)) : '';
    throw new InputError(`cannot ${action} ${quote(path)}: ${REASONS[code] ?? printable(message)}.${guess}`);
  }
}

/** The bytes of a file or pipe, in full chunks. One that is too large is refused unread, or as soon as that shows. */
export function* chunksOf(
  path: string,
  what: string,
  maxBytes: number,
  wholeIfKnown: boolean = false,
): Generator<Buffer> {
  const reading = <Value>(operation: () => Value): Value => withFileErrors(`read ${what}`, path, operation);
  const tooLarge = (size: string): InputError =>
    new InputError(
      `${what} ${quote(path)} has ${size}, and the limit is ${formatBytes(maxBytes)}. Use a smaller file.`,
    );
  const stats = reading(() => statSync(path));
  if (stats.isCharacterDevice()) throw new InputError(`${what} ${quote(path)} is a device. Name a file.`);
  if (stats.size > maxBytes) throw tooLarge(`${grouped(stats.size)} bytes`);
  const descriptor = reading(() => openSync(path, 'r'));
  try {
    for (let total = 0, room = wholeIfKnown ? stats.size + 1 : CHUNK_BYTES; ; room = CHUNK_BYTES) {
      const chunk = Buffer.alloc(room);
      let length = 0;
      for (let count = 1; count > 0 && length < room; length += count)
        count = reading(() => readSync(descriptor, chunk, length, room - length, null));
      total += length;
      if (total > maxBytes) throw tooLarge('no end in sight');
      yield chunk.subarray(0, length);
      if (length < room) return;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a whole file. `what` names it in errors, such as "the program". */
export function readBytes(path: string, what: string, maxBytes: number): Buffer {
  const chunks = [...chunksOf(path, what, maxBytes, true)];
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

/** Reads text in which every character counts, such as code. lines.ts reads the rest. */
export function readText(path: string, what: string, maxBytes: number): string {
  return [...decoded([readBytes(path, what, maxBytes)])].join('');
}

/** Makes a folder and those above it. Node's own `recursive` never returns where none can be made, as below /proc. */
export function makeFolder(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    // Another process may just have made it.
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/** Fails before a long run, if `writeAtomically` would after it. */
export function requireWritable(path: string, what: string): void {
  withFileErrors(`write ${what}`, path, () => {
    accessSync(dirname(path), constants.W_OK);
    if (path === '' || statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      throw new InputError(`cannot write ${what} ${quote(path)}: it is not a plain file. Name a file.`);
    }
  });
}

/** A path, or all that lies below it if it is a folder. */
function filesAt(path: string): string[] {
  if (!existsSync(path) || !statSync(path).isDirectory()) return [path];
  const names = withFileErrors('read the folder', path, () => readdirSync(path, { recursive: true, encoding: 'utf8' }));
  return names.map((name) => `${path}/${name}`);
}

/** Refuses to write a file that the same command reads, under whatever name. */
export function refuseOverwriting(outputs: readonly (string | undefined)[], inputs: readonly string[]): void {
  const identity = (path: string | undefined): string | undefined => {
    const stats = path !== undefined && existsSync(path) ? statSync(path, { bigint: true }) : undefined;
    return stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  };
  const written = outputs.map(identity).filter((each) => each !== undefined);
  const read = [...inputs, STANDARD_INPUT].flatMap((path) => (written.length > 0 ? filesAt(path) : []));
  const victim = read.find((path) => written.some((each) => each === identity(path)));
  if (victim !== undefined)
    throw new InputError(`the output would overwrite ${quote(victim)}, which this run reads. Give it another name.`);
}

/** Writes a file whole or not at all. */
export function writeAtomically(path: string, what: string, data: string | Uint8Array): void {
  const temporary = `${path}.${process.pid}.part`;
  withFileErrors(`write ${what}`, path, () => {
    try {
      writeFileSync(temporary, data);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

/** Whether there is a file at `path` whose contents begin with anything but `start`, or a part of it. */
export function startsOtherwise(path: string, start: Uint8Array): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  return withFileErrors('read', path, () => {
    const file = openSync(path, 'r');
    const head = Buffer.alloc(start.length);
    const length = readSync(file, head);
    closeSync(file);
    return head.compare(start, 0, length, 0, length) !== 0;
  });
}
