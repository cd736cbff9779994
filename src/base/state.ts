import { copyPages, joinPages, PAGE_BYTES, type Pages, restorePages } from './pages.ts';

export type StateArray = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float64Array;
type StateValue = number | StateArray;
type StateKeys<Owner> = { [Key in keyof Owner]: Owner[Key] extends StateValue ? Key : never }[keyof Owner] & string;

/** A copy of everything that changes during a run, by dotted path. It is plain data, and nobody may change it. */
export type Snapshot = ReadonlyMap<string, unknown>;

/** Saves and restores state that is not a few arrays and numbers. */
export interface Keeper<Saved> {
  /**
   * Returns plain data that nothing changes afterwards: numbers, text, typed arrays, and arrays, maps and records of
   * them. It may share parts with `earlier`, the value that was last saved or restored.
   */
  save(earlier: Saved | undefined): Saved;
  restore(saved: Saved): void;
}

interface Slot extends Keeper<unknown> {
  /** What a saved value must be like to fit. */
  readonly shape: string;
  /** Whether a value from outside has that shape. */
  fits(saved: unknown): boolean;
}

/** For what is derived from the state, or stands in for a part of it while a run is under way. */
export interface StateHooks {
  beforeSave?(): void;
  afterRestore?(): void;
}

interface Register {
  readonly slots: Map<string, Slot>;
  readonly hooks: StateHooks[];
  latest: Snapshot | undefined;
}

/** A longer array is saved by the page. */
const LONGEST_PLAIN_BYTES = 4 * PAGE_BYTES;
const MAX_ARRAY_BYTES = 2 ** 31;

/**
 * The one list of all that changes during a run. A component takes its arrays from here, or registers the fields
 * that it keeps itself, and so can be saved, restored and hashed without knowing it.
 */
export class StateRegistry {
  constructor(
    readonly path: string = '',
    private readonly register: Register = { slots: new Map(), hooks: [], latest: undefined },
  ) {}

  /** The registry of a part, whose names are prefixed with the part's. */
  scope(name: string): StateRegistry {
    return new StateRegistry(this.pathOf(name), this.register);
  }

  uint8(name: string, length: number): Uint8Array {
    return this.adopt(name, new Uint8Array(length));
  }

  int32(name: string, length: number): Int32Array {
    return this.adopt(name, new Int32Array(length));
  }

  float64(name: string, length: number): Float64Array {
    return this.adopt(name, new Float64Array(length));
  }

  /** Registers an array that is never replaced. */
  adopt<Array extends StateArray>(name: string, array: Array): Array {
    this.add<StateArray | Pages>(
      name,
      `${array.constructor.name}[${array.length}]`,
      {
        save: (earlier) => copyOf(array, earlier),
        restore: (saved) => ('pages' in saved ? restorePages(saved, bytesOf(array)) : array.set(saved)),
      },
      (saved) => byteLengthOf(saved, array) === array.byteLength,
    );
    return array;
  }

  /** Registers fields of `owner`: numbers, and arrays that are replaced as they grow. */
  track<Owner extends object>(owner: Owner, ...keys: StateKeys<Owner>[]): void {
    const fields = owner as Record<string, StateValue>;
    for (const key of keys) {
      this.add<StateValue | Pages>(
        key,
        fields[key].constructor.name,
        {
          save: (earlier) => (typeof fields[key] === 'number' ? fields[key] : copyOf(fields[key], earlier)),
          restore: (saved) => {
            fields[key] = typeof saved === 'number' ? saved : arrayFrom(saved, fields[key] as StateArray);
          },
        },
        (saved) =>
          typeof fields[key] === 'number'
            ? typeof saved === 'number'
            : byteLengthOf(saved, fields[key]) <= MAX_ARRAY_BYTES,
      );
    }
  }

  /** Registers the same numeric fields of many objects, as one array for each field. */
  trackEach<Owner extends object>(owners: readonly Owner[], ...keys: StateKeys<Owner>[]): void {
    const rows = owners as readonly Record<string, number>[];
    for (const key of keys) {
      this.add<number[]>(
        key,
        `Number[${rows.length}]`,
        {
          save: () => rows.map((row) => row[key]),
          restore: (saved) => {
            for (const [index, row] of rows.entries()) row[key] = saved[index];
          },
        },
        (saved) =>
          Array.isArray(saved) &&
          saved.length === rows.length &&
          rows.every((row, index) => typeof saved[index] === typeof row[key]),
      );
    }
  }

  /** Registers state of any other form. */
  keep<Saved>(name: string, keeper: Keeper<Saved>): void {
    this.add(name, 'Object', keeper, () => true);
  }

  /** Registers a map whose values are plain data, and are replaced rather than changed. */
  keepMap<Key, Value>(name: string, map: Map<Key, Value>): void {
    this.add<ReadonlyMap<Key, Value>>(
      name,
      'Object',
      {
        save: () => new Map(map),
        restore: (saved) => {
          map.clear();
          for (const [key, value] of saved) map.set(key, value);
        },
      },
      (saved) => saved instanceof Map,
    );
  }

  hook(hooks: StateHooks): void {
    this.register.hooks.push(hooks);
  }

  /** Snapshots fit any registry that has the same layout. */
  get layout(): string {
    return [...this.register.slots].map(([path, { shape }]) => `${path} ${shape}`).join('\n');
  }

  /** It reads all state, and copies what has changed since the last snapshot. */
  save(): Snapshot {
    const { slots, hooks, latest } = this.register;
    for (const hook of hooks) hook.beforeSave?.();
    this.register.latest = new Map([...slots].map(([path, slot]) => [path, slot.save(latest?.get(path))]));
    return this.register.latest;
  }

  /** Whether what a file holds has this registry's arrays and numbers. Their values, and what a keeper saved, are trusted. */
  fits(saved: unknown): boolean {
    return (
      saved instanceof Map &&
      [...this.register.slots].every(([path, slot]) => saved.has(path) && slot.fits(saved.get(path)))
    );
  }

  /** Puts back a snapshot of a registry that was built from the same settings. */
  restore(snapshot: Snapshot): void {
    for (const [path, slot] of this.register.slots) {
      if (!snapshot.has(path)) throw new Error(`the snapshot lacks ${path}`);
      slot.restore(snapshot.get(path));
    }
    this.register.latest = snapshot;
    for (const hook of this.register.hooks) hook.afterRestore?.();
  }

  /** FNV-1a over all state. It tells two runs apart; it is no defence against forgery. */
  hash(): number {
    return hashOf(this.save(), 0x811c9dc5) >>> 0;
  }

  private pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}.${name}`;
  }

  private add<Saved>(name: string, shape: string, keeper: Keeper<Saved>, fits: Slot['fits']): void {
    const path = this.pathOf(name);
    if (this.register.slots.has(path)) throw new Error(`the state ${path} is registered twice`);
    this.register.slots.set(path, {
      shape,
      fits,
      save: (earlier) => keeper.save(earlier as Saved | undefined),
      restore: (saved) => keeper.restore(saved as Saved),
    });
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function copyOf(array: StateArray, earlier: StateValue | Pages | undefined): StateArray | Pages {
  if (array.byteLength <= LONGEST_PLAIN_BYTES) return array.slice();
  return copyPages(bytesOf(array), typeof earlier === 'object' && 'pages' in earlier ? earlier : undefined);
}

/** NaN unless `saved` is what `copyOf` makes of an array of this kind. */
function byteLengthOf(saved: unknown, like: StateArray): number {
  if (saved instanceof like.constructor) return (saved as StateArray).byteLength;
  const { byteLength = Number.NaN, pages } = (saved ?? {}) as Partial<Pages>;
  const isPage = ([start, page]: [number, unknown]): boolean =>
    page instanceof Uint8Array && start >= 0 && start + page.length <= byteLength;
  const isWhole = Number.isInteger(byteLength) && byteLength >= 0 && byteLength % like.BYTES_PER_ELEMENT === 0;
  return isWhole && pages instanceof Map && [...pages].every(isPage) ? byteLength : Number.NaN;
}

function arrayFrom(saved: StateArray | Pages, like: StateArray): StateArray {
  const Kind = like.constructor as new (contents: ArrayBufferLike | StateArray) => StateArray;
  return new Kind('pages' in saved ? joinPages(saved).buffer : saved);
}

/** What a saved array, map or record holds. */
function partsOf(saved: object): Iterable<unknown> {
  return saved instanceof Map ? saved.values() : Object.values(saved);
}

/** What the host needs, roughly, for an object and for each thing in it. */
const [OBJECT_BYTES, PART_BYTES] = [200, 24];

/** The memory that snapshots take, in which a part that they share counts once. */
export class Holdings {
  bytes: number = 0;
  private readonly holders: Map<object, number> = new Map();

  change(saved: unknown, by: 1 | -1): void {
    if (typeof saved !== 'object' || saved === null) return;
    const before = this.holders.get(saved) ?? 0;
    if (before + by === 0) this.holders.delete(saved);
    else this.holders.set(saved, before + by);
    if (before > 0 && before + by > 0) return;
    this.bytes += by * OBJECT_BYTES;
    if (ArrayBuffer.isView(saved)) {
      this.bytes += by * saved.byteLength;
      return;
    }
    for (const part of partsOf(saved)) {
      this.bytes += by * PART_BYTES;
      this.change(part, by);
    }
  }
}

function hashOf(saved: unknown, start: number): number {
  let hash = start;
  if (typeof saved === 'object' && saved !== null && !ArrayBuffer.isView(saved)) {
    if (saved instanceof Map) hash = hashOf([...saved.keys()].join(), hash);
    for (const part of partsOf(saved)) hash = hashOf(part, hash);
    return hash;
  }
  const bytes = ArrayBuffer.isView(saved) ? bytesOf(saved) : new TextEncoder().encode(`${saved},`);
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash;
}

/** A longer array of the same kind that starts with the contents of `array`. */
export function grown<Array extends StateArray>(array: Array, length: number): Array {
  const longer = new (array.constructor as new (length: number) => Array)(length);
  longer.set(array);
  return longer;
}
