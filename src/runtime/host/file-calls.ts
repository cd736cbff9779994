import { quote } from '../../base/errors.ts';
import type { Random } from '../../base/random.ts';
import type { StateRegistry } from '../../base/state.ts';
import { Call } from './call-numbers.ts';
import type { Console } from './console.ts';
import { DescriptorTables } from './descriptor-tables.ts';
import { type FileStatus, FileType, type OpenFile, RegularFile, Whence } from './descriptors.ts';
import { type FileSystem, guestPath } from './file-system.ts';
import { type Caller, CallFailure, type CallResult, type Handler, type Handlers, wordsOf } from './system-call.ts';

/** Flags of `open` on MIPS. */
const enum Open {
  WriteOnly = 1,
  AccessMode = 3,
  Append = 0x8,
  Create = 0x100,
  Truncate = 0x200,
  Exclusive = 0x400,
}
const MAX_VECTORS = 1024;
const STAT64_WORDS = 26;

function writeStatus(caller: Caller, address: number, { type, size }: FileStatus): void {
  const words = new Array<number>(STAT64_WORDS).fill(0);
  words.splice(6, 2, type | (type === FileType.Folder ? 0o755 : 0o644), 1); // mode, links
  words.splice(14, 2, ...wordsOf(size));
  words.splice(22, 3, 1024, 0, Math.ceil(size / 512)); // block size, padding, blocks
  caller.memory.setWords(address, words);
}

/** A signed 64-bit argument. */
const wideArgument = (low: number, high: number): number => (high | 0) * 2 ** 32 + low;

class FileCalls {
  constructor(
    private readonly tables: DescriptorTables,
    private readonly files: FileSystem,
  ) {}

  /** The file whose descriptor is the first argument. */
  file(caller: Caller): OpenFile {
    return this.tables.of(caller).get(caller.argument(0));
  }

  path(caller: Caller, index: number): string {
    const path = caller.memory.string(caller.argument(index));
    if (path === '') throw new CallFailure('ENOENT');
    return guestPath(path);
  }

  read(caller: Caller, address: number, count: number): number {
    return this.file(caller).read(caller, caller.memory.writable(address, count));
  }

  write(caller: Caller, address: number, count: number): number {
    this.file(caller).write(caller, caller.memory.readable(address, count));
    return count;
  }

  /** Moves data at the offset in the fifth and sixth arguments, and leaves the file's position as it was. */
  atOffset(caller: Caller, move: () => number): number {
    const file = this.file(caller);
    const position = file.seek(0, Whence.Here);
    file.seek(wideArgument(caller.argument(4), caller.argument(5)), Whence.Start);
    try {
      return move();
    } finally {
      file.seek(position, Whence.Start);
    }
  }

  open(caller: Caller, pathIndex: number): number {
    const [path, flags] = [this.path(caller, pathIndex), caller.argument(pathIndex + 1)];
    const descriptors = this.tables.of(caller);
    const descriptor = descriptors.lowestFree();
    return descriptors.add(this.tables.devices.get(path) ?? this.openRegular(caller, path, flags), descriptor);
  }

  status(path: string): FileStatus {
    const stats = this.files.volume.statSync(path);
    return stats.isDirectory()
      ? { type: FileType.Folder, size: 0 }
      : { type: FileType.Regular, size: Number(stats.size) };
  }

  private openRegular(caller: Caller, path: string, flags: number): OpenFile {
    const exists = this.files.volume.existsSync(path);
    const creates = (flags & Open.Create) !== 0;
    if (exists && creates && (flags & Open.Exclusive) !== 0) throw new CallFailure('EEXIST');
    if (exists && this.status(path).type === FileType.Folder) throw new CallFailure('EISDIR');
    if (!exists && creates) this.files.reserve(caller, 0, 1);
    if (!exists && !creates) {
      caller.warn(`the program found no file ${quote(path.slice(1))}. It sees only the files that --input gives it.`);
    }
    const mode = flags & Open.AccessMode;
    const access = { reads: mode !== Open.WriteOnly, writes: mode !== 0, appends: (flags & Open.Append) !== 0 };
    const startsEmpty = exists ? access.writes && (flags & Open.Truncate) !== 0 : creates;
    return new RegularFile(this.files, this.files.open(path, startsEmpty), access);
  }
}

/** `readv` or `writev`. It ends at the first buffer that is not moved whole. */
function vectored(move: (caller: Caller, address: number, count: number) => number): Handler {
  return (caller) => {
    const [vectors, count] = [caller.argument(1), caller.argument(2)];
    if (count > MAX_VECTORS) throw new CallFailure('EINVAL');
    let total = 0;
    for (let entry = vectors; entry < vectors + 8 * count; entry += 8) {
      const wanted = caller.memory.word(entry + 4);
      const moved = move(caller, caller.memory.word(entry), wanted);
      total += moved;
      if (moved < wanted) break;
    }
    return total;
  };
}

export function fileCalls(console: Console, files: FileSystem, random: Random, state: StateRegistry): Handlers {
  const tables = new DescriptorTables(console, files, random);
  state.keep('descriptors', tables);
  const calls = new FileCalls(tables, files);
  const stat: Handler = (caller) => writeStatus(caller, caller.argument(1), calls.status(calls.path(caller, 0)));
  const checkDescriptor: Handler = (caller) => void calls.file(caller);
  return {
    [Call.Read]: (caller): CallResult => calls.read(caller, caller.argument(1), caller.argument(2)),
    [Call.Write]: (caller): CallResult => calls.write(caller, caller.argument(1), caller.argument(2)),
    [Call.Readv]: vectored((caller, address, count) => calls.read(caller, address, count)),
    [Call.Writev]: vectored((caller, address, count) => calls.write(caller, address, count)),
    [Call.Pread64]: (caller): CallResult =>
      calls.atOffset(caller, () => calls.read(caller, caller.argument(1), caller.argument(2))),
    [Call.Pwrite64]: (caller): CallResult =>
      calls.atOffset(caller, () => calls.write(caller, caller.argument(1), caller.argument(2))),
    [Call.Open]: (caller): CallResult => calls.open(caller, 0),
    [Call.Openat]: (caller): CallResult => calls.open(caller, 1), // no folder can be open, so paths start from the working one
    [Call.Close]: (caller): CallResult => tables.of(caller).close(caller.argument(0)),
    [Call.Dup]: (caller): CallResult => tables.of(caller).add(calls.file(caller)),
    [Call.Dup2]: (caller): CallResult => tables.of(caller).add(calls.file(caller), caller.argument(1)),
    [Call.Lseek]: (caller): CallResult => calls.file(caller).seek(caller.argument(1) | 0, caller.argument(2)),
    [Call.Llseek]: (caller): CallResult => {
      const position = calls
        .file(caller)
        .seek(wideArgument(caller.argument(2), caller.argument(1)), caller.argument(4));
      caller.memory.setWords(caller.argument(3), wordsOf(position));
    },
    [Call.Ftruncate64]: (caller): CallResult =>
      calls.file(caller).truncate(caller, wideArgument(caller.argument(2), caller.argument(3))),
    [Call.Stat64]: stat,
    [Call.Lstat64]: stat, // there are no links
    [Call.Fstat64]: (caller): CallResult => writeStatus(caller, caller.argument(1), calls.file(caller).status()),
    [Call.Access]: (caller): CallResult => void calls.status(calls.path(caller, 0)),
    [Call.Unlink]: (caller): CallResult => {
      if (calls.status(calls.path(caller, 0)).type === FileType.Folder) throw new CallFailure('EISDIR');
      files.volume.unlinkSync(calls.path(caller, 0));
    },
    [Call.Rename]: (caller): CallResult => {
      const [from, to] = [calls.path(caller, 0), calls.path(caller, 1)];
      if (from === '/' || to.startsWith(`${from}/`)) throw new CallFailure('EINVAL');
      if (files.volume.existsSync(to) && calls.status(to).type === FileType.Folder) throw new CallFailure('EISDIR');
      if (from !== to) files.volume.renameSync(from, to);
    },
    [Call.Mkdir]: (caller): CallResult => {
      files.reserve(caller, 0, 1);
      files.volume.mkdirSync(calls.path(caller, 0));
    },
    [Call.Rmdir]: (caller): CallResult => files.volume.rmdirSync(calls.path(caller, 0)),
    [Call.Getcwd]: (caller): CallResult => {
      if (caller.argument(1) < 2) throw new CallFailure('ERANGE');
      caller.memory.writable(caller.argument(0), 2).set(new TextEncoder().encode('/\0'));
      return 2;
    },
    [Call.Ioctl]: (caller): CallResult => {
      calls.file(caller);
      throw new CallFailure('ENOTTY');
    },
    [Call.Fsync]: checkDescriptor,
    [Call.Fcntl64]: checkDescriptor, // no flag that it sets has an effect here
  };
}
