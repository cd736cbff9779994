// The one place where users' files are opened, so that every format gets the same errors, limits and decoding.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { InputError, printable, quote } from '../base/errors.ts';
import { formatBytes } from '../base/setting-types.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EEXIST: 'a file of that name is in the way. Choose another name',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission is denied. Check its permissions',
  EPERM: 'permission is denied. Check its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
};

/** Runs a file operation, and turns its failure into the user's error. `action` is such as "read the program". */
export function withFileErrors<Value>(action: string, path: string, operation: () => Value): Value {
  try {
    return operation();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`cannot ${action} ${quote(path)}: ${REASONS[code] ?? printable(message)}.`);
  }
}

/** Reads a whole file. `what` names it in errors, such as "the settings file". */
export function readBytes(path: string, what: string, maxBytes: number): Buffer {
  return withFileErrors(`read ${what}`, path, () => {
    const stats = statSync(path);
    if (stats.isCharacterDevice()) throw new InputError(`${what} ${quote(path)} is a device. Name a file.`);
    if (stats.size > maxBytes) {
      const sizes = `${formatBytes(stats.size)}, and the limit is ${formatBytes(maxBytes)}`;
      throw new InputError(`${what} ${quote(path)} has ${sizes}. Use a smaller file.`);
    }
    return readFileSync(path);
  });
}

/** The encoding that a text file's first bytes imply: UTF-16 if it has that mark or such zeros, else UTF-8. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads a text file, without its byte-order mark and with every line ending as "\n". */
export function readText(path: string, what: string, maxBytes: number): string {
  const bytes = readBytes(path, what, maxBytes);
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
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

const STANDARD_INPUT = '/dev/stdin';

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
