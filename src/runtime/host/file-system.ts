// The guests' files: one memfs volume that all ranks share. No path leads out of it, so a guest reaches a host file
// only as a copy that it was given.
import { dirname, resolve } from 'node:path/posix';
import type { Volume } from 'memfs';
import { copyPages, joinPages, type Pages } from '../../base/pages.ts';
import { formatBytes } from '../../base/setting-types.ts';
import type { Keeper } from '../../base/state.ts';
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

/** One file, whatever its name. memfs gives a removed file's inode to the next, even while the first is open. */
interface Identity {
  /** As it was last saved. */
  contents?: Pages;
  isWritten: boolean;
}

interface Handle {
  /** memfs's. */
  readonly descriptor: number;
  readonly file: Identity;
}

interface SavedFile {
  /** Undefined for a file that has been removed, and lives on while it is open. */
  readonly path: string | undefined;
  readonly contents: Pages;
  readonly handles: number[];
}

interface SavedVolume {
  /** Each after the one that holds it. */
  readonly folders: readonly string[];
  readonly files: readonly SavedFile[];
}

export class FileSystem implements Keeper<SavedVolume | undefined> {
  private loaded: Volume | undefined;
  /** At least the bytes and the entries that exist. They are counted afresh before a limit is enforced. */
  private bytes: number = 0;
  private entries: number = 0;
  private readonly handles: Map<number, Handle> = new Map();
  private nextHandle: number = 0;
  /** What `save` would return, for as long as the volume is left alone. */
  private saved: SavedVolume | undefined;
  private readonly byInode: Map<number, Identity> = new Map();

  constructor(
    private readonly supply: FileSupply | undefined,
    private readonly maxBytes: number,
  ) {}

  get volume(): Volume {
    this.saved = undefined;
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

  /** Opens a file for reading and writing. Access and appending are the caller's to enforce. */
  open(path: string, startsEmpty: boolean): number {
    const isNew = !this.volume.existsSync(path);
    const descriptor = this.volume.openSync(path, startsEmpty ? 'w+' : 'r+');
    const file = this.identify(path, isNew);
    file.isWritten ||= startsEmpty;
    this.handles.set(this.nextHandle, { descriptor, file });
    return this.nextHandle++;
  }

  close(handle: number): void {
    this.volume.closeSync(this.opened(handle).descriptor);
    this.handles.delete(handle);
  }

  sizeOf(handle: number): number {
    return Number(this.volume.fstatSync(this.opened(handle).descriptor).size);
  }

  read(handle: number, into: Uint8Array, position: number): void {
    this.volume.readSync(this.opened(handle).descriptor, into, 0, into.length, position);
  }

  write(handle: number, bytes: Uint8Array, position: number): void {
    this.volume.writeSync(this.opened(handle).descriptor, bytes, 0, bytes.length, position);
    this.opened(handle).file.isWritten = true;
  }

  truncate(handle: number, size: number): void {
    this.volume.ftruncateSync(this.opened(handle).descriptor, size);
    this.opened(handle).file.isWritten = true;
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

  save(): SavedVolume | undefined {
    if (this.loaded === undefined || this.saved !== undefined) return this.saved;
    const volume = this.loaded;
    const folders: string[] = [];
    const files = new Map<Identity, SavedFile>();
    const add = (file: Identity, path: string | undefined, read: () => Uint8Array): SavedFile => {
      if (file.isWritten || file.contents === undefined) file.contents = copyPages(read(), file.contents);
      file.isWritten = false;
      const saved = { path, contents: file.contents, handles: [] };
      files.set(file, saved);
      return saved;
    };
    for (const path of this.paths('')) {
      if (volume.statSync(path).isDirectory()) folders.push(path);
      else add(this.identify(path, false), path, () => volume.readFileSync(path) as Buffer);
    }
    for (const [handle, { file }] of this.handles)
      (files.get(file) ?? add(file, undefined, () => this.readWhole(handle))).handles.push(handle);
    this.saved = { folders, files: [...files.values()] };
    return this.saved;
  }

  restore(saved: SavedVolume | undefined): void {
    if (saved !== undefined && saved === this.saved) return;
    this.handles.clear();
    this.byInode.clear();
    this.loaded = saved && this.supply?.newVolume();
    if (saved !== undefined) {
      // Files without a name borrow one, so they come first.
      for (const file of saved.files) if (file.path === undefined) this.restoreFile(file);
      for (const folder of saved.folders) this.volume.mkdirSync(folder);
      for (const file of saved.files) if (file.path !== undefined) this.restoreFile(file);
      this.recount();
    }
    this.saved = saved;
  }

  private readWhole(handle: number): Uint8Array {
    const bytes = new Uint8Array(this.sizeOf(handle));
    if (bytes.length > 0) this.read(handle, bytes, 0);
    return bytes;
  }

  private restoreFile({ path, contents, handles }: SavedFile): void {
    const { volume } = this;
    const name = path ?? '/removed';
    volume.writeFileSync(name, joinPages(contents));
    const file = this.identify(name, true);
    file.contents = contents;
    for (const handle of handles) {
      this.handles.set(handle, { descriptor: volume.openSync(name, 'r+'), file });
      this.nextHandle = Math.max(this.nextHandle, handle + 1);
    }
    if (path === undefined) volume.unlinkSync(name);
  }

  private identify(path: string, isNew: boolean): Identity {
    const inode = Number(this.volume.statSync(path).ino);
    const file = (isNew ? undefined : this.byInode.get(inode)) ?? { isWritten: false };
    this.byInode.set(inode, file);
    return file;
  }

  private opened(handle: number): Handle {
    return this.handles.get(handle) as Handle;
  }

  private paths(folder: string): string[] {
    const paths = this.volume.readdirSync(`${folder}/`).map((name) => `${folder}/${name}`);
    return paths.flatMap((path) => (this.volume.statSync(path).isDirectory() ? [path, ...this.paths(path)] : path));
  }

  /** A file that has been removed lives on while it is open. */
  private recount(): void {
    const sizes = new Map<Identity, number>();
    for (const path of this.paths('')) sizes.set(this.identify(path, false), Number(this.volume.statSync(path).size));
    for (const [handle, { file }] of this.handles) sizes.set(file, this.sizeOf(handle));
    this.bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    this.entries = sizes.size;
  }
}
