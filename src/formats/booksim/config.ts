import { existsSync } from 'node:fs';
import { InputError, quote } from '../../base/errors.ts';
import type { GivenSettings } from '../../base/settings.ts';
import { namedBeside } from '../files.ts';
import { plain, textFile, wholeText } from '../lines.ts';
import { translateNetwork } from './network-keys.ts';
import { type Assignment, parseAssignments } from './syntax.ts';
import { seedOf, translateTraffic } from './traffic-keys.ts';
import type { Translation } from './translation.ts';
import { BookSimValues } from './values.ts';

const MAX_BYTES = 2 ** 20;

export interface BookSimConfig {
  readonly settings: GivenSettings;
  readonly notes: readonly string[];
  /** For each of `settings`, the BookSim key behind it and where that was given. */
  readonly origins: ReadonlyMap<string, string>;
}

function isOverride(word: string): boolean {
  return /^\s*[\w.]+\s*=/.test(word);
}

function assignmentsOf(word: string): Assignment[] {
  if (isOverride(word)) return parseAssignments(word, () => 'the command line');
  if (/\.(csv|json|ya?ml)$/i.test(word)) {
    throw new InputError(`${quote(word)} is no BookSim file. Give a trace with --trace, and settings with --config.`);
  }
  const text = plain(wholeText(textFile(word, 'the BookSim file', MAX_BYTES)));
  return parseAssignments(text, (line) => `${quote(word)}, line ${line}`);
}

/** BookSim looks for an anynet's listing in the current folder. If it is not there, it may lie beside a BookSim file. */
function withListingFound(settings: GivenSettings, words: readonly string[]): GivenSettings {
  const listing = settings['topology.file'];
  if (typeof listing !== 'string') return settings;
  const beside = words.filter((word) => !isOverride(word)).map((file) => namedBeside(file, listing));
  return { ...settings, 'topology.file': [listing, ...beside].find((path) => existsSync(path)) ?? listing };
}

/**
 * Reads a BookSim command line: files and `key=value` overrides, from left to right, over BookSim's defaults. Without
 * `withTraffic`, only the network is taken.
 */
export function readBookSimConfig(words: readonly string[], withTraffic: boolean): BookSimConfig {
  if (words.every(isOverride)) {
    const remedy = 'Name a BookSim file too, or give our own settings with --set';
    throw new InputError(`${quote(words[0])} overrides a key of a BookSim file, and there is none. ${remedy}.`);
  }
  const assignments = words.flatMap(assignmentsOf);
  if (assignments.length === 0)
    throw new InputError(`the BookSim file ${quote(words[0])} has no keys. Write lines such as "topology = mesh;".`);
  const values = new BookSimValues(assignments);
  const network = translateNetwork(values);
  values.checkFixedKeys();
  const translation: Translation = {
    seed: [seedOf(values, 'seed'), 'seed'],
    ...network,
    ...(withTraffic ? translateTraffic(values) : {}),
  };
  const entries = Object.entries(translation);
  const settings = Object.fromEntries(entries.map(([key, [value]]) => [key, value]));
  return {
    settings: withListingFound(settings, words),
    notes: values.notes,
    origins: new Map(entries.map(([key, [, from]]) => [key, values.describe(from)])),
  };
}
