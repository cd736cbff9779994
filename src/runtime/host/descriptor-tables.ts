import type { Random } from '../../base/random.ts';
import type { Keeper } from '../../base/state.ts';
import type { Console } from './console.ts';
import {
  type Access,
  Descriptors,
  NullDevice,
  type OpenFile,
  RandomDevice,
  RegularFile,
  StandardInput,
  StandardOutput,
} from './descriptors.ts';
import type { FileSystem } from './file-system.ts';
import type { Caller } from './system-call.ts';

const STANDARD = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** A device's path, or an open file. Descriptors with the same handle are duplicates of each other. */
type SavedDescriptor = string | { readonly handle: number; readonly access: Access; readonly position: number };
type SavedTables = ReadonlyMap<number, readonly (SavedDescriptor | undefined)[]>;

/** The descriptors of all ranks, and the devices that they share. */
export class DescriptorTables implements Keeper<SavedTables> {
  readonly devices: ReadonlyMap<string, OpenFile>;
  private readonly byRank: Map<number, Descriptors> = new Map();

  constructor(
    console: Console,
    private readonly files: FileSystem,
    random: Random,
  ) {
    this.devices = new Map<string, OpenFile>([
      ['/dev/stdin', new StandardInput(console)],
      ['/dev/stdout', new StandardOutput(console, 'stdout')],
      ['/dev/stderr', new StandardOutput(console, 'stderr')],
      ['/dev/null', new NullDevice()],
      ['/dev/random', new RandomDevice(random)],
      ['/dev/urandom', new RandomDevice(random)],
    ]);
  }

  of({ rank }: Caller): Descriptors {
    const table = this.byRank.get(rank) ?? new Descriptors(STANDARD.map((path) => this.devices.get(path)));
    this.byRank.set(rank, table);
    return table;
  }

  save(): SavedTables {
    const paths = new Map([...this.devices].map(([path, device]) => [device, path]));
    const saved = (file: OpenFile | undefined): SavedDescriptor | undefined =>
      file instanceof RegularFile
        ? { handle: file.handle, access: file.access, position: file.position }
        : file && paths.get(file);
    return new Map([...this.byRank].map(([rank, { files }]) => [rank, Array.from(files, saved)]));
  }

  restore(tables: SavedTables): void {
    const byHandle = new Map<number, OpenFile>();
    const restored = (saved: SavedDescriptor | undefined): OpenFile | undefined => {
      if (typeof saved !== 'object') return saved === undefined ? undefined : this.devices.get(saved);
      const file =
        byHandle.get(saved.handle) ?? new RegularFile(this.files, saved.handle, saved.access, saved.position);
      byHandle.set(saved.handle, file);
      return file;
    };
    this.byRank.clear();
    for (const [rank, table] of tables) this.byRank.set(rank, new Descriptors(table.map(restored)));
  }
}
