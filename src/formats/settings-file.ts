import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, printable, quote } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import { requireSchema } from '../base/schema.ts';
import { flattenSettings, type GivenSettings, isTree, type SettingsTree } from '../base/settings.ts';
import { readText, writeAtomically } from './files.ts';

/** The version of the settings format. A file without one is taken to be of this version. */
export const SETTINGS_SCHEMA = 1;
/** The newest version of any result whose `config` can be read. */
const NEWEST_RESULT_SCHEMA = 1;
const MAX_BYTES = 128 * 2 ** 20;
const MAX_YAML_CHARACTERS = 2 ** 20;
/** Finding lines is slow. In a longer file, an error gives the number of a list's item instead. */
const MAX_LOCATED_CHARACTERS = 2 ** 16;
const FILE_KEY = /^((tier\.)?topology|routing|tasks|energy)\.file$/i;

async function parse(text: string, path: string, what: string): Promise<unknown> {
  try {
    return JSON.parse(text);
  } catch {
    // JSON is tried first only because it is quick. Its errors are reported by the YAML parser, with their line.
  }
  if (text.length > MAX_YAML_CHARACTERS) {
    throw new InputError(`${what} ${quote(path)} is not JSON, and YAML is limited to 1 MB. Use a smaller file.`);
  }
  const yaml = await import('yaml');
  try {
    return yaml.parse(text.replaceAll('\u00a0', ' '), { logLevel: 'error' });
  } catch (error) {
    const reason = printable((error as Error).message.split('\n')[0].replace(/:$/, ''));
    throw new InputError(`${what} ${quote(path)} is not YAML or JSON: ${reason}. Correct it there.`);
  }
}

/** Reads YAML or JSON. `what` names the file in errors. */
export function readDocument(path: string, what: string): Promise<unknown> {
  return parse(readText(path, what, MAX_BYTES), path, what);
}

/** The line of each item of each list, by the list's dotted key. */
async function linesOfLists(text: string): Promise<Map<string, number[]>> {
  const lines = new Map<string, number[]>();
  if (text.length > MAX_LOCATED_CHARACTERS) return lines;
  const { isMap, isNode, isSeq, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const lineOf = (item: unknown): number => lineCounter.linePos(isNode(item) ? (item.range?.[0] ?? 0) : 0).line;
  const visit = (node: unknown, keys: string[]): void => {
    if (isSeq(node)) lines.set(keys.join('.').replace(/^config\./, ''), node.items.map(lineOf));
    else if (isMap(node)) for (const { key, value } of node.items) visit(value, [...keys, String(key)]);
  };
  visit(parseDocument(text.replaceAll('\u00a0', ' '), { lineCounter }).contents, []);
  return lines;
}

/** Looks beside `file` for the files that a setting names, itself or in a list of overrides. */
function foundBeside(file: string, key: string, value: unknown): unknown {
  if (/^overrides$/i.test(key) && isTree(value) && isTree(value.set)) {
    const entries = Object.entries(flattenSettings(value.set));
    return { ...value, set: Object.fromEntries(entries.map(([name, each]) => [name, foundBeside(file, name, each)])) };
  }
  const beside = FILE_KEY.test(key) ? resolve(dirname(file), String(value)) : undefined;
  return beside !== undefined && existsSync(beside) ? beside : value;
}

/** Lists learn where they came from, and a file that is named is looked for beside this one first. */
async function anchored(settings: GivenSettings, text: string, file: string): Promise<GivenSettings> {
  const hasItems = Object.values(settings).some((value) => Array.isArray(value) && value.length > 0);
  const lines = hasItems ? await linesOfLists(text) : new Map<string, number[]>();
  const entries = Object.entries(settings).map(([key, value]) => {
    if (!Array.isArray(value)) return [key, foundBeside(file, key, value)];
    const items = value.map((item) => (isTree(item) ? foundBeside(file, key, item) : item));
    return [key, withOrigin(items, { file, lines: lines.get(key) ?? [] })];
  });
  return Object.fromEntries(entries);
}

/** Reads settings from YAML or JSON, nested or with dotted keys. A run's result stands for its `config`. */
export async function readSettingsFile(path: string): Promise<GivenSettings> {
  const text = readText(path, 'the settings file', MAX_BYTES);
  if (/^\s*\w+\s*=[^:\n]*;/m.test(text)) {
    throw new InputError(
      `${quote(path)} looks like a BookSim file, and --config takes YAML or JSON. Use "manymips traffic ${printable(path)}".`,
    );
  }
  const document = await parse(text, path, 'the settings file');
  if (!isTree(document)) {
    throw new InputError(`the settings file ${quote(path)} has no keys. Write lines such as "size: 8x8".`);
  }
  if ('config' in document) requireSchema(`the result ${quote(path)}`, document.schema, NEWEST_RESULT_SCHEMA);
  const tree = (document.config ?? document) as SettingsTree;
  return anchored(withoutSchema(tree, `the settings file ${quote(path)}`), text, path);
}

/** Settings as a result or a file holds them. */
export function withSchema(settings: SettingsTree): SettingsTree {
  return { schema: SETTINGS_SCHEMA, ...settings };
}

/** Checks the version of the settings that `what` holds, and gives the rest by dotted key. */
export function withoutSchema({ schema, ...tree }: SettingsTree, what: string): GivenSettings {
  requireSchema(what, schema, SETTINGS_SCHEMA);
  return flattenSettings(tree);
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
