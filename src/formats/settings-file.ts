import { InputError, printable, quote } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import { requireSchema } from '../base/schema.ts';
import { flatEntries, flattenSettings, type GivenSettings, isTree, type SettingsTree } from '../base/settings.ts';
import { MAX_DOCUMENT_BYTES, MAX_YAML_CHARACTERS, type ReadDocument, readDocument } from './document.ts';
import { namedBeside, writeAtomically } from './files.ts';
import { type TextFile, textFile, wholeText } from './lines.ts';

/** The version of the settings format. A file without one is taken to be of this version. */
export const SETTINGS_SCHEMA = 1;
/** The newest version of any result whose `config` can be read. */
const NEWEST_RESULT_SCHEMA = 1;
const FILE_KEY = /^((tier\.)?topology|routing|tasks|energy|trace)\.file$/i;

/** Looks beside `file` for the files that a setting names, itself or in a list of overrides. */
export function foundBeside(file: string, key: string, value: unknown): unknown {
  if (/^overrides$/i.test(key) && Array.isArray(value)) {
    const located = (set: SettingsTree): GivenSettings =>
      Object.fromEntries(flatEntries(set).map(([name, each]) => [name, foundBeside(file, name, each)]));
    return value.map((item) => (isTree(item) && isTree(item.set) ? { ...item, set: located(item.set) } : item));
  }
  return FILE_KEY.test(key) && typeof value === 'string' ? namedBeside(file, value) : value;
}

/** Lists learn where they came from, and a file that is named is looked for beside this one first. */
async function anchored(settings: GivenSettings, document: ReadDocument, file: string): Promise<GivenSettings> {
  const hasItems = Object.values(settings).some((value) => Array.isArray(value) && value.length > 0);
  const lines = hasItems ? await document.linesOfLists() : new Map<string, number[]>();
  const entries = Object.entries(settings).map(([key, given]) => {
    const value = foundBeside(file, key, given);
    if (!Array.isArray(value)) return [key, value];
    return [key, withOrigin([...value], { file, lines: lines.get(key) ?? lines.get(`config.${key}`) ?? [] })];
  });
  return Object.fromEntries(entries);
}

/** Refuses a key that is there twice: in other letters, or both nested and dotted. */
export function requireEachOnce(tree: SettingsTree, what: string): void {
  const keys = flatEntries(tree).map(([key]) => key.toLowerCase());
  const twice = keys.find((key, place) => keys.indexOf(key) < place);
  if (twice !== undefined) throw new InputError(`${what} gives ${quote(twice)} twice. Remove one.`);
}

/** Reads keys and values from YAML or JSON, nested or dotted. A run's result stands for its `config`. */
export async function readKeys(file: TextFile, example: string): Promise<GivenSettings> {
  const what = `${file.what} ${quote(file.path)}`;
  const document = await readDocument(file);
  const { value } = document;
  if (!isTree(value))
    throw new InputError(`${what} has no keys. Write lines such as "${example}", with a space after the colon.`);
  if (isTree(value.config)) requireSchema(`the result ${quote(file.path)}`, value.schema, NEWEST_RESULT_SCHEMA);
  const tree = isTree(value.config) ? value.config : value;
  requireEachOnce(tree, what);
  return anchored(withoutSchema(tree, what), document, file.path);
}

export async function readSettingsFile(path: string): Promise<GivenSettings> {
  const file = textFile(path, 'the settings file', MAX_DOCUMENT_BYTES);
  const text = wholeText(file);
  if (/^[ \t]*\w+[ \t]*=[^:\n]*;/m.test(text)) {
    throw new InputError(
      `${quote(path)} looks like a BookSim file, and --config takes YAML or JSON. Use "manymips traffic ${printable(path)}".`,
    );
  }
  return readKeys({ ...file, pieces: [text] }, 'size: 8x8');
}

/** Settings as a result or a file holds them. */
export function withSchema(settings: SettingsTree): SettingsTree {
  return { schema: SETTINGS_SCHEMA, ...settings };
}

/** Checks the version of the settings that `what` holds, and gives the rest by dotted key. */
export function withoutSchema(tree: SettingsTree, what: string): GivenSettings {
  const { [Object.keys(tree).find((key) => /^schema$/i.test(key)) ?? 'schema']: schema, ...rest } = tree;
  requireSchema(what, schema, SETTINGS_SCHEMA);
  return flattenSettings(rest);
}

/** Writes YAML with a line for each item of a list; or JSON, if the name asks for it or YAML would be too long to read back. */
export function writeSettingsFile(path: string, settings: GivenSettings): void {
  const all = withSchema(settings);
  const lines = Object.entries(all).flatMap(([key, value]) =>
    Array.isArray(value) && value.length > 0
      ? [`${key}:`, ...value.map((item) => `  - ${JSON.stringify(item)}`)]
      : `${key}: ${JSON.stringify(value)}`,
  );
  const yaml = lines.join('\n');
  const isJson = /\.json$/i.test(path) || yaml.length >= MAX_YAML_CHARACTERS;
  writeAtomically(path, 'the settings file', `${isJson ? JSON.stringify(all, null, 2) : yaml}\n`);
}
