import { unknownName } from './errors.ts';

/** Anything that users pick by name: a router, a topology, a preset, a program. */
export interface Named {
  readonly name: string;
  /** One line, shown by `list`. */
  readonly summary: string;
}

/** The designs of one kind. */
export class Catalog<Entry extends Named> {
  constructor(
    readonly kind: string,
    readonly entries: readonly Entry[],
  ) {
    const twice = this.names.find((name, index, names) => names.indexOf(name) !== index);
    if (twice !== undefined) throw new Error(`there are two of the ${kind} ${twice}`);
  }

  get names(): string[] {
    return this.entries.map((entry) => entry.name);
  }

  find(name: string): Entry | undefined {
    return this.entries.find((entry) => entry.name === name.trim().toLowerCase());
  }

  /** A catalog of the same class with one more entry. */
  with(entry: Entry): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { entries: [...this.entries, entry] });
  }

  /** Like `find`, but an unknown name is the user's error. */
  get(name: string): Entry {
    const entry = this.find(name);
    if (entry === undefined) throw unknownName(this.kind, name, this.names);
    return entry;
  }
}
