// The guests' files: one memfs volume that all ranks share. No path leads out of it, so a guest reaches a host file
// only as a copy that it was given.
import { dirname, resolve } from 'node:path/posix';
import type { Volume } from 'memfs';
import { formatBytes } from '../../base/setting-types.ts';
import { type Caller, CallFailure } from './system-call.ts';

export const MAX_FILES = 20_000;

/** Contents by guest path. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface FileSupply {
  /** Called only if the program uses a file, since memfs takes long to load. */
  newVolume(): Volume;
  readonly inputs: Files;
}

/** The working folder is the root. */
export function guestPath(path: string): string {
  return resolve('/', path);
}

export class FileSystem {
  private loaded: Volume | undefined;
  /** At least the bytes and the entries that exist. They are counted afresh before a limit is enforced. */
  private bytes: number = 0;
  private entries: number = 0;
  private readonly handles: Set<number> = new Set();

  constructor(
    private readonly supply: FileSupply | undefined,
    private readonly maxBytes: number,
  ) {}

  get volume(): Volume {
    if (this.loaded !== undefined) return this.loaded;
    if (this.supply === undefined) throw new CallFailure('ENOENT');
    this.loaded = this.supply.newVolume();
    this.loaded.mkdirSync('/tmp');
    for (const [path, data] of this.supply.inputs) {
      this.loaded.mkdirSync(dirname(path), { recursive: true });
      this.loaded.writeFileSync(path, data);
    }
    this.recount();
    return this.loaded;
  }

  open(path: string, flags: string): number {
    const handle = this.volume.openSync(path, flags);
    this.handles.add(handle);
    return handle;
  }

  close(handle: number): void {
    this.handles.delete(handle);
    this.volume.closeSync(handle);
  }

  sizeOf(handle: number): number {
    return Number(this.volume.fstatSync(handle).size);
  }

  /** Accounts for growth that is about to happen. Past a limit it ends the run, and fails the call. */
  reserve(caller: Caller, bytes: number, entries: number): void {
    const excess = (): string | undefined => {
      if (this.entries + entries > MAX_FILES)
        return `the program made more than ${MAX_FILES} files and folders, which is the limit`;
      if (this.bytes + bytes <= this.maxBytes) return undefined;
      return `the program's files grew past ${formatBytes(this.maxBytes)}. If they should, raise io.fileBytes`;
    };
    if (excess() !== undefined) this.recount();
    const limit = excess();
    if (limit !== undefined) {
      caller.exceed(limit);
      throw new CallFailure('EIO');
    }
    this.bytes += bytes;
    this.entries += entries;
  }

  /** The files that the program made or changed. */
  outputs(): Files {
    const files = this.loaded === undefined ? [] : this.paths('').filter((path) => this.volume.statSync(path).isFile());
    const contents = files.map((path) => [path, this.volume.readFileSync(path) as Buffer] as const);
    const isUnchanged = (path: string, data: Buffer): boolean => {
      const input = this.supply?.inputs.get(path);
      return input !== undefined && data.equals(input);
    };
    return new Map(contents.filter(([path, data]) => !isUnchanged(path, data)));
  }

  private paths(folder: string): string[] {
    const paths = this.volume.readdirSync(`${folder}/`).map((name) => `${folder}/${name}`);
    return paths.flatMap((path) => (this.volume.statSync(path).isDirectory() ? [path, ...this.paths(path)] : path));
  }

  /** A file that has been removed lives on while it is open. */
  private recount(): void {
    const named = this.paths('').map((path) => this.volume.statSync(path));
    const all = [...named, ...[...this.handles].map((handle) => this.volume.fstatSync(handle))];
    const sizes = new Map(all.map(({ ino, size }) => [ino, Number(size)]));
    this.bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    this.entries = sizes.size;
  }
}
