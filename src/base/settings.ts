import type { Catalog, Named } from './design.ts';
import { InputError, nearestName, quote } from './errors.ts';
import { ItemError } from './lists.ts';
import { infoOf, type Setting, type SettingsOf } from './setting-types.ts';

/** What the user asked for, by dotted key, with presets, files and options already laid over one another. */
export type GivenSettings = Readonly<Record<string, unknown>>;

/** Settings nested by the parts of their keys, as results hold them and `--config` reads them. */
export interface SettingsTree {
  [name: string]: unknown;
}

/** A key that no part of the chosen machine declares. */
export class UnknownSetting extends InputError {
  constructor(
    readonly key: string,
    message: string,
  ) {
    super(message);
  }
}

export const MAX_DEPTH = 8;

export function isTree(value: unknown): value is SettingsTree {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** `{ router: { vcs: 2 } }` as `{ 'router.vcs': 2 }`. Lists are values. */
export function flattenSettings(tree: SettingsTree, prefix: string = ''): GivenSettings {
  if (prefix.split('.').length > MAX_DEPTH)
    throw new InputError(`no setting lies as deep as ${quote(prefix)}. Remove it.`);
  return Object.fromEntries(
    Object.entries(tree).flatMap(([name, value]) =>
      isTree(value) ? Object.entries(flattenSettings(value, `${prefix}${name}.`)) : [[prefix + name, value]],
    ),
  );
}

/**
 * Hands the user's settings to the parts that declare them, and keeps what each resolved to. A key that no part has
 * read by the end is refused, so a setting is never silently ignored.
 */
export class SettingsReader {
  private readonly given: Map<string, { key: string; value: unknown }>;
  private readonly values: Map<string, unknown> = new Map();
  private readonly declared: Map<string, Setting<unknown>> = new Map();

  constructor(given: GivenSettings) {
    const empty = Object.keys(given).find((key) => given[key] === null);
    if (empty !== undefined)
      throw new InputError(`the setting ${quote(empty)} has no value. Give it one, or remove it.`);
    this.given = new Map(Object.entries(given).map(([key, value]) => [key.toLowerCase(), { key, value }]));
  }

  /** Whether the user gave this key. */
  has(key: string): boolean {
    return this.given.has(key.toLowerCase());
  }

  read<Value>(key: string, setting: Setting<Value>): Value {
    const given = this.given.get(key.toLowerCase())?.value;
    const parsed = setting.safeParse(given);
    if (!parsed.success) {
      const remedy = `make it ${infoOf(setting).accepts}`;
      const [index] = parsed.error.issues[0].path;
      if (!Array.isArray(given) || typeof index !== 'number') {
        throw new ItemError(key, undefined, `${key} cannot be ${quote(given)}: ${remedy}.`).placedIn(given);
      }
      throw new ItemError(key, index, `${key} cannot hold ${quote(given[index])}: ${remedy}.`).placedIn(given);
    }
    this.declared.set(key, setting);
    this.resolve(key, parsed.data);
    return parsed.data;
  }

  /** Runs `work`, and adds the place in its file to an error about an item of a list. */
  placing<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      throw error instanceof ItemError ? error.placedIn(this.given.get(error.key.toLowerCase())?.value) : error;
    }
  }

  /** Reads `prefix.name` for each of `settings`. */
  section<Values>(prefix: string, settings: SettingsOf<Values>): Values {
    const entries = Object.entries<Setting<unknown>>(settings);
    return Object.fromEntries(entries.map(([name, each]) => [name, this.read(`${prefix}.${name}`, each)])) as Values;
  }

  /** The design that `key` names, or `fallback`. */
  choose<Entry extends Named>(key: string, catalog: Catalog<Entry>, fallback: string): Entry {
    const entry = catalog.get(String(this.given.get(key.toLowerCase())?.value ?? fallback));
    this.resolve(key, entry.name);
    return entry;
  }

  /** Records the value that a key stands for, where that was worked out from other settings. */
  resolve(key: string, value: unknown): void {
    this.values.set(key, value);
  }

  /** What the keys of a section that have been read came to. */
  resolvedUnder(prefix: string): GivenSettings {
    return Object.fromEntries([...this.values].filter(([key]) => key.startsWith(`${prefix}.`)));
  }

  /** Every setting that has been read, for help and the reference. */
  declarations(): { key: string; setting: Setting<unknown>; value: unknown }[] {
    return [...this.declared].map(([key, setting]) => ({ key, setting, value: this.values.get(key) }));
  }

  /** The given keys that nothing has read. */
  unread(): string[] {
    const known = new Set([...this.values.keys()].map((key) => key.toLowerCase()));
    return [...this.given].filter(([folded]) => !known.has(folded)).map(([, { key }]) => key);
  }

  /** Refuses any key that nothing read, and returns all settings, defaults included. */
  finish(): SettingsTree {
    const [stray] = this.unread();
    if (stray !== undefined) throw this.unknownKey(stray);
    const tree: SettingsTree = {};
    for (const [key, value] of this.values) {
      const path = key.split('.');
      let branch = tree;
      for (const name of path.slice(0, -1)) {
        branch[name] ??= {};
        branch = branch[name] as SettingsTree;
      }
      branch[path[path.length - 1]] = value;
    }
    return tree;
  }

  private unknownKey(key: string): UnknownSetting {
    const section = key.split('.')[0];
    const keys = [...this.values.keys()];
    const siblings = keys.filter((known) => known.startsWith(`${section}.`));
    const design = this.values.get(`${section}.name`);
    const owner = design === undefined ? '' : ` for the ${section} ${design}`;
    const nearest =
      nearestName(key, keys) ?? keys.find((known) => known.toLowerCase().endsWith(`.${key.toLowerCase()}`));
    const guess = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
    const remedy = siblings.length > 0 ? `Choose from: ${siblings.join(', ')}.` : 'See "manymips list settings".';
    return new UnknownSetting(key, `unknown setting ${quote(key)}${owner}.${guess} ${remedy}`);
  }
}
