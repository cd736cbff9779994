// An experiment in YAML or JSON. docs/comparing.md describes its keys.
import { existsSync } from 'node:fs';
import { didYouMean, InputError, quote } from '../base/errors.ts';
import { flattenSettings, type GivenSettings, isTree, type SettingsTree } from '../base/settings.ts';
import { joinWords, splitWords } from '../base/text.ts';
import { MAX_DOCUMENT_BYTES, readDocument } from './document.ts';
import { namedBeside } from './files.ts';
import { textFile } from './lines.ts';
import { foundBeside, requireEachOnce } from './settings-file.ts';

const EXPERIMENT_SCHEMA = 1;
const MOST_VARIED = 100;
const KEYS = [
  'schema',
  'program',
  'args',
  'vary',
  'together',
  'settings',
  'preset',
  'config',
  'repeats',
  'baseline',
  'clock',
  'source',
  'cflags',
  'input',
  'env',
];
const PATH_KEY = /^(program|config|input|trace|tasks|.*\.file)$/i;

/** A key as typed, and its values: a list, or one text that may hold several. */
export type AxisEntry = readonly [name: string, values: string | string[]];

/** Each field but the first two stands for the option of its name. */
export interface ExperimentFile {
  readonly dimensions: readonly (readonly AxisEntry[])[];
  readonly settings: GivenSettings;
  readonly program: string | undefined;
  readonly args: string[];
  readonly preset: string | undefined;
  readonly repeats: string | undefined;
  readonly config: string[];
  readonly baseline: string[];
  readonly clock: string[];
  readonly source: string[];
  readonly cflags: string[];
  readonly input: string[];
  readonly env: string[];
}

class Reader {
  private readonly fields: Map<string, unknown>;

  constructor(
    private readonly path: string,
    document: unknown,
  ) {
    if (!isTree(document)) throw this.error('has no keys. Write lines such as "program: fft"');
    this.fields = new Map(Object.entries(document).map(([key, value]) => [key.trim().toLowerCase(), value]));
    if (this.fields.size < Object.keys(document).length)
      throw this.error('has a key twice, in other letters. Remove one');
    const schema = this.text('schema');
    if (schema !== undefined && Number(schema) !== EXPERIMENT_SCHEMA) {
      throw this.error(`has schema ${quote(schema)}, and this manymips reads ${EXPERIMENT_SCHEMA}. Upgrade manymips`);
    }
    const stray = [...this.fields.keys()].find((key) => !KEYS.includes(key));
    if (stray === undefined) return;
    const remedy = `A setting goes under "settings". The keys are: ${KEYS.join(', ')}`;
    throw this.error(`has the unknown key ${quote(stray)}.${didYouMean(stray, KEYS)} ${remedy}`);
  }

  text(key: string): string | undefined {
    const value = this.fields.get(key) ?? undefined;
    return value === undefined ? undefined : this.scalar(key, value);
  }

  /** A map gives its entries as NAME=VALUE. */
  list(key: string): string[] {
    const value = this.fields.get(key) ?? [];
    if (isTree(value)) return Object.entries(value).map(([name, each]) => `${name}=${this.scalar(key, each)}`);
    return [value].flat().map((each) => this.scalar(key, each));
  }

  words(key: string): string[] {
    return Array.isArray(this.fields.get(key)) ? this.list(key) : splitWords(this.text(key) ?? '');
  }

  /** One map, or a list of them. */
  maps(key: string): GivenSettings[] {
    const maps = [this.fields.get(key) ?? []].flat();
    if (!maps.every(isTree))
      throw this.error(`needs keys under ${quote(key)}. Write lines such as "size: [4x4, 8x8]" there`);
    for (const map of maps) requireEachOnce(map, `the experiment ${quote(this.path)}`);
    return maps.map((map: SettingsTree) => flattenSettings(map));
  }

  axes(map: GivenSettings): AxisEntry[] {
    return Object.entries(map).map(([name, values]) => {
      const entry = (value: unknown): string => {
        if (!Array.isArray(value)) return this.located(name, this.scalar(name, value));
        const parts = value.map((part) => this.scalar(name, part));
        return /^(args|cflags|program)$/i.test(name) ? joinWords(parts) : parts.join(',');
      };
      return [name, Array.isArray(values) ? values.map(entry) : entry(values)];
    });
  }

  /** A file is looked for beside the experiment first. */
  beside(path: string): string {
    return namedBeside(this.path, path);
  }

  /** The value of a key, which is a path for some keys. */
  located(key: string, value: string): string {
    if (!PATH_KEY.test(key)) return value;
    if (key.toLowerCase() !== 'program') return this.beside(value);
    const words = this.command(value);
    return words.length > 1 ? joinWords(words) : (words[0] ?? '');
  }

  /** A program and the arguments that follow it, unless the whole is a file's name. A plain word is a built-in program. */
  command(value: string = ''): string[] {
    const words = this.beside(value) === value && !existsSync(value) ? splitWords(value) : [value];
    return words.map((word, place) => (place === 0 && /[./\\\s]/.test(word) ? this.beside(word) : word));
  }

  private scalar(key: string, value: unknown): string {
    if (typeof value !== 'object') return String(value);
    throw this.error(`gives ${quote(key)} the value ${quote(value)}. Give it a word or a number`);
  }

  error(problem: string): InputError {
    return new InputError(`the experiment ${quote(this.path)} ${problem}.`);
  }
}

export async function readExperimentFile(path: string): Promise<ExperimentFile> {
  const isText = (key: string): boolean => key.toLowerCase() !== 'settings';
  const { value: document } = await readDocument(textFile(path, 'the experiment', MAX_DOCUMENT_BYTES), isText);
  const file = new Reader(path, document);
  const paths = (key: string): string[] => file.list(key).map((each) => file.beside(each));
  const settings = Object.entries(
    flattenSettings(Object.fromEntries(file.maps('settings').flatMap((map) => Object.entries(map)))),
  );
  const dimensions = [
    ...file.maps('vary').flatMap((map) => file.axes(map).map((axis) => [axis])),
    ...file
      .maps('together')
      .map((map) => file.axes(map))
      .filter((axes) => axes.length > 0),
  ];
  if (dimensions.flat().length > MOST_VARIED) throw file.error(`varies over ${MOST_VARIED} keys. Vary fewer`);
  const [program, ...ownArgs] = file.command(file.text('program'));
  return {
    dimensions,
    settings: Object.fromEntries(
      settings.map(([key, value]) => [
        key,
        typeof value === 'string' ? file.located(key, value) : foundBeside(path, key, value),
      ]),
    ),
    program,
    args: [...ownArgs, ...file.words('args')],
    preset: file.text('preset'),
    repeats: file.text('repeats'),
    config: paths('config'),
    baseline: file.list('baseline'),
    clock: file.list('clock'),
    source: paths('source'),
    cflags: file.list('cflags'),
    input: paths('input'),
    env: file.list('env'),
  };
}
