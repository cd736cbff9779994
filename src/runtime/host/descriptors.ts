import type { Random } from '../../base/random.ts';
import type { Console, Stream } from './console.ts';
import type { FileSystem } from './file-system.ts';
import { type Caller, CallFailure } from './system-call.ts';

const MAX_DESCRIPTORS = 256;

export const enum FileType {
  Device = 0o020000,
  Folder = 0o040000,
  Regular = 0o100000,
}

/** What an offset of `seek` counts from. */
export const enum Whence {
  Start,
  Here,
  End,
}

export interface FileStatus {
  readonly type: FileType;
  readonly size: number;
}

/** What a descriptor refers to. Whatever a kind of file cannot do fails as on Linux. */
export class OpenFile {
  /** The descriptors that refer to it. */
  references: number = 0;

  read(_caller: Caller, _into: Uint8Array): number {
    throw new CallFailure('EBADF');
  }

  write(_caller: Caller, _bytes: Uint8Array): void {
    throw new CallFailure('EBADF');
  }

  /** Returns the new position. */
  seek(_offset: number, _whence: Whence): number {
    throw new CallFailure('ESPIPE');
  }

  truncate(_caller: Caller, _size: number): void {
    throw new CallFailure('EINVAL');
  }

  status(): FileStatus {
    return { type: FileType.Device, size: 0 };
  }

  close(): void {}
}

export class StandardInput extends OpenFile {
  constructor(private readonly console: Console) {
    super();
  }

  override read(caller: Caller, into: Uint8Array): number {
    return this.console.read(caller, into);
  }
}

export class StandardOutput extends OpenFile {
  constructor(
    private readonly console: Console,
    private readonly stream: Stream,
  ) {
    super();
  }

  override write(caller: Caller, bytes: Uint8Array): void {
    this.console.write(caller, this.stream, bytes);
  }
}

export class NullDevice extends OpenFile {
  override read(): number {
    return 0;
  }

  override write(): void {}
}

/** Its bytes follow from the run's seed. */
export class RandomDevice extends OpenFile {
  constructor(private readonly random: Random) {
    super();
  }

  override read(_caller: Caller, into: Uint8Array): number {
    for (let index = 0; index < into.length; index++) into[index] = this.random.below(256);
    return into.length;
  }
}

export interface Access {
  readonly reads: boolean;
  readonly writes: boolean;
  readonly appends: boolean;
}

export class RegularFile extends OpenFile {
  constructor(
    private readonly files: FileSystem,
    readonly handle: number,
    readonly access: Access,
    public position: number = 0,
  ) {
    super();
  }

  override read(_caller: Caller, into: Uint8Array): number {
    if (!this.access.reads) throw new CallFailure('EBADF');
    const count = Math.max(0, Math.min(into.length, this.files.sizeOf(this.handle) - this.position));
    if (count > 0) this.files.read(this.handle, into.subarray(0, count), this.position);
    this.position += count;
    return count;
  }

  override write(caller: Caller, bytes: Uint8Array): void {
    if (!this.access.writes) throw new CallFailure('EBADF');
    if (bytes.length === 0) return;
    const size = this.files.sizeOf(this.handle);
    if (this.access.appends) this.position = size;
    if (this.position > size) this.truncate(caller, this.position);
    this.files.reserve(caller, Math.max(0, this.position + bytes.length - this.files.sizeOf(this.handle)), 0);
    this.files.write(this.handle, bytes, this.position);
    this.position += bytes.length;
  }

  override seek(offset: number, whence: Whence): number {
    const position = [0, this.position, this.files.sizeOf(this.handle)][whence] + offset;
    if (!(position >= 0)) throw new CallFailure('EINVAL');
    this.position = position;
    return position;
  }

  override truncate(caller: Caller, size: number): void {
    if (!this.access.writes || size < 0) throw new CallFailure('EINVAL');
    this.files.reserve(caller, Math.max(0, size - this.files.sizeOf(this.handle)), 0);
    this.files.truncate(this.handle, size);
  }

  override status(): FileStatus {
    return { type: FileType.Regular, size: this.files.sizeOf(this.handle) };
  }

  override close(): void {
    this.files.close(this.handle);
  }
}

/** One rank's descriptors. */
export class Descriptors {
  readonly files: (OpenFile | undefined)[] = [];

  constructor(first: readonly (OpenFile | undefined)[]) {
    for (const [descriptor, file] of first.entries()) if (file !== undefined) this.add(file, descriptor);
  }

  get(descriptor: number): OpenFile {
    const file = this.files[descriptor];
    if (file === undefined) throw new CallFailure('EBADF');
    return file;
  }

  lowestFree(): number {
    const hole = this.files.findIndex((file) => !file);
    if (hole < 0 && this.files.length === MAX_DESCRIPTORS) throw new CallFailure('EMFILE');
    return hole < 0 ? this.files.length : hole;
  }

  /** Closes what `descriptor` referred to before. */
  add(file: OpenFile, descriptor: number = this.lowestFree()): number {
    if (descriptor >= MAX_DESCRIPTORS) throw new CallFailure('EBADF');
    file.references++;
    if (this.files[descriptor] !== undefined) this.close(descriptor);
    this.files[descriptor] = file;
    return descriptor;
  }

  close(descriptor: number): void {
    const file = this.get(descriptor);
    this.files[descriptor] = undefined;
    if (--file.references === 0) file.close();
  }
}
