import type { Catalog, Named } from './design.ts';
import { InputError, nearestName, quote } from './errors.ts';
import { ItemError } from './lists.ts';
import type { Setting, SettingsOf } from './setting-types.ts';
import { parsedValue } from './setting-values.ts';
import { grouped } from './text.ts';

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
    /** The key that was probably meant. */
    readonly nearest?: string,
  ) {
    super(message);
  }
}

export const MAX_DEPTH = 8;
const MOST_KEYS = 1000;
const WORDS_FOR_RANKS = /^(n|np|nodes|cores|processes|processors)$/i;

export function isTree(value: unknown): value is SettingsTree {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The dotted keys of a tree, with their values. Lists are values. */
export function flatEntries(tree: SettingsTree, prefix: string = ''): [string, unknown][] {
  if (prefix.split('.').length > MAX_DEPTH)
    throw new InputError(`no setting lies as deep as ${quote(prefix)}. Remove it.`);
  const entries: [string, unknown][] = [];
  for (const [name, value] of Object.entries(tree)) {
    if (isTree(value)) entries.push(...flatEntries(value, `${prefix}${name}.`));
    else entries.push([prefix + name, value]);
    if (entries.length > MOST_KEYS) {
      throw new InputError(`there are over ${grouped(MOST_KEYS)} settings. Check that the file is the right one.`);
    }
  }
  return entries;
}

/** `{ router: { vcs: 2 } }` as `{ 'router.vcs': 2 }`. */
export function flattenSettings(tree: SettingsTree, prefix: string = ''): GivenSettings {
  return Object.fromEntries(flatEntries(tree, prefix));
}

/** The key that `typed` misspells. It may also lack its section, or be a section alone. */
function nearestKey(typed: string, keys: readonly string[]): string | undefined {
  if (WORDS_FOR_RANKS.test(typed) && keys.includes('ranks')) return 'ranks';
  const ending = (key: string): string => key.slice(key.lastIndexOf('.') + 1);
  if (typed.includes('.')) {
    const nearest = nearestName(typed, keys);
    // Having ".name" in common makes no two keys alike.
    const isAlike = nearest !== undefined && ending(nearest) !== ending(typed);
    const start = (key: string): string => key.slice(0, key.lastIndexOf('.'));
    return isAlike || nearestName(start(typed), [start(nearest ?? '')]) !== undefined ? nearest : undefined;
  }
  const starts = keys.map((key) => key.split('.')[0]);
  const nearest = nearestName(typed, [...starts, ...keys.map(ending), ...keys]);
  if (nearest === undefined || keys.includes(nearest)) return nearest;
  const inSection = keys.find((key) => key === `${nearest}.name`) ?? keys[starts.indexOf(nearest)];
  return inSection ?? keys.find((key) => ending(key) === nearest);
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
    const value = this.placing(() => parsedValue(key, setting, given));
    this.declared.set(key, setting);
    this.resolve(key, value);
    return value;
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
    if (key.toLowerCase() === 'preset')
      return new UnknownSetting(
        key,
        'a preset is no setting, but lies beneath them all. Give it as an option, as in --preset m-core.',
      );
    const section = key.split('.')[0].toLowerCase();
    const keys = [...this.values.keys()];
    const siblings = keys.filter((known) => known.startsWith(`${section}.`));
    const design = this.values.get(`${section}.name`);
    const owner = design === undefined ? '' : ` for the ${section} ${design}`;
    const nearest = nearestKey(key, keys);
    const guess = nearest === undefined ? '' : ` Did you mean ${nearest}?`;
    const remedy = siblings.length > 0 ? `Choose from: ${siblings.join(', ')}.` : 'See "manymips list settings".';
    return new UnknownSetting(key, `unknown setting ${quote(key)}${owner}.${guess} ${remedy}`, nearest);
  }
}
