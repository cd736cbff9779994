export type StateArray = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float64Array;
type StateValue = number | StateArray;
type StateKeys<Owner> = { [Key in keyof Owner]: Owner[Key] extends StateValue ? Key : never }[keyof Owner] & string;

/** A copy of everything that changes during a run, by dotted path. */
export type Snapshot = ReadonlyMap<string, StateValue>;

interface Slot {
  get(): StateValue;
  set(value: StateValue): void;
}

/**
 * The one list of all that changes during a run. A component takes its arrays from here, or registers the fields
 * that it keeps itself, and so can be saved, restored and hashed without knowing it.
 */
export class StateRegistry {
  constructor(
    readonly path: string = '',
    private readonly slots: Map<string, Slot> = new Map(),
  ) {}

  /** The registry of a part, whose names are prefixed with the part's. */
  scope(name: string): StateRegistry {
    return new StateRegistry(this.pathOf(name), this.slots);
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
    this.add(name, { get: () => array, set: (saved) => array.set(saved as StateArray) });
    return array;
  }

  /** Registers fields of `owner`: numbers, and arrays that are replaced as they grow. */
  track<Owner extends object>(owner: Owner, ...keys: StateKeys<Owner>[]): void {
    const fields = owner as Record<string, StateValue>;
    for (const key of keys) {
      this.add(key, {
        get: () => fields[key],
        set: (saved) => {
          fields[key] = copyOf(saved);
        },
      });
    }
  }

  /** Registers the same numeric fields of many objects, as one array for each field. */
  trackEach<Owner extends object>(owners: readonly Owner[], ...keys: StateKeys<Owner>[]): void {
    const rows = owners as readonly Record<string, number>[];
    for (const key of keys) {
      this.add(key, {
        get: () => Float64Array.from(rows, (row) => row[key]),
        set: (saved) => {
          for (const [index, row] of rows.entries()) row[key] = (saved as Float64Array)[index];
        },
      });
    }
  }

  save(): Snapshot {
    return new Map([...this.slots].map(([path, slot]) => [path, copyOf(slot.get())]));
  }

  /** Puts back a snapshot of a registry that was built from the same settings. */
  restore(snapshot: Snapshot): void {
    for (const [path, slot] of this.slots) {
      const saved = snapshot.get(path);
      if (saved === undefined) throw new Error(`the snapshot lacks ${path}`);
      slot.set(saved);
    }
  }

  /** FNV-1a over all state. It tells two runs apart; it is no defence against forgery. */
  hash(): number {
    let hash = 0x811c9dc5;
    for (const slot of this.slots.values()) {
      const value = slot.get();
      const array = typeof value === 'number' ? Float64Array.of(value) : value;
      const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
      for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
    }
    return hash >>> 0;
  }

  private pathOf(name: string): string {
    return this.path === '' ? name : `${this.path}.${name}`;
  }

  private add(name: string, slot: Slot): void {
    const path = this.pathOf(name);
    if (this.slots.has(path)) throw new Error(`the state ${path} is registered twice`);
    this.slots.set(path, slot);
  }
}

function copyOf(value: StateValue): StateValue {
  return typeof value === 'number' ? value : value.slice();
}

/** A longer array of the same kind that starts with the contents of `array`. */
export function grown<Array extends StateArray>(array: Array, length: number): Array {
  const longer = new (array.constructor as new (length: number) => Array)(length);
  longer.set(array);
  return longer;
}
