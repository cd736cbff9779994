// The one reader of YAML and JSON. What it returns is a finite tree of plain data, of bounded depth and size.
import type { CST, Document, LineCounter, Node, Scalar } from 'yaml';
import { InputError, printable, quote } from '../base/errors.ts';
import { grouped } from '../base/text.ts';
import { lineError, plain, type TextFile, wholeText } from './lines.ts';

export const MAX_DOCUMENT_BYTES = 128 * 2 ** 20;
export const MAX_YAML_CHARACTERS = 2 ** 20;
const MOST_LEVELS = 16;
/** Enough for the longest route table, or the largest task graph. */
const MOST_VALUES = 10_000_000;
const MOST_ALIASES = 100;
/** Finding lines is slow. In a longer JSON file, an error gives the number of a list's item instead. */
const MAX_LOCATED_CHARACTERS = 2 ** 16;

type Named = Pick<TextFile, 'what' | 'path'>;

export interface ReadDocument {
  readonly value: unknown;
  /** The line of each item of each list, by the list's dotted key. */
  linesOfLists(): Promise<Map<string, number[]>>;
}

const refusal = ({ what, path }: Named, problem: string): InputError =>
  new InputError(`${what} ${quote(path)} ${problem}.`);
const tooDeep = (file: Named): InputError =>
  refusal(file, `has lists or keys nested more than ${MOST_LEVELS} deep. Look for a missing bracket`);
const tooLarge = (file: Named): InputError => refusal(file, `has over ${grouped(MOST_VALUES)} values. Use fewer`);

/** Returns the number of keys in all of it. */
function requirePlainData(file: Named, root: unknown): number {
  let [values, keys] = [0, 0];
  const visit = (value: unknown, depth: number): void => {
    if (++values > MOST_VALUES) throw tooLarge(file);
    if (typeof value !== 'object' || value === null) return;
    if (depth > MOST_LEVELS) throw tooDeep(file);
    const names = Array.isArray(value) ? [] : Object.keys(value);
    // Such a key would take the place of a method.
    const reserved = names.find((name) => name in Object.prototype);
    if (reserved !== undefined) throw refusal(file, `has the unknown key ${quote(reserved)}. Remove it`);
    keys += names.length;
    for (const part of Array.isArray(value) ? value : Object.values(value)) visit(part, depth + 1);
  };
  visit(root, 1);
  return keys;
}

/** Measures JSON before it is parsed, which may take fifty times its length in memory. */
function measureJson(text: string): { depth: number; values: number; keys: number } {
  const size = { depth: 0, values: 1, keys: 0 };
  for (let [at, depth, isQuoted] = [0, 0, false]; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) at += Number(character === '\\');
    else if (character === ',') size.values++;
    else if (character === ':') size.keys++;
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{') {
      size.depth = Math.max(size.depth, ++depth);
      size.values++;
    }
  }
  return size;
}

/** Undefined if the text is not JSON, or has a key twice. */
export function parseJson(file: Named, text: string): unknown {
  if (!/^\s*[[{]/.test(text)) return undefined;
  const { depth, values, keys } = measureJson(text);
  if (text.length > MAX_YAML_CHARACTERS && depth > MOST_LEVELS) throw tooDeep(file);
  if (values > MOST_VALUES) throw tooLarge(file);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  return requirePlainData(file, value) === keys ? value : undefined;
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'|(?<![\w:/])(?:\/\/.*|\/\*[\s\S]*?(?:\*\/|$))/g;

/** Takes the comments out of JSON. Tabs become blanks, unless some lines are indented with those. */
function asYaml(text: string): string {
  if (/^\s*(\/[/*]|\{)/.test(text))
    return text.replace(STRING_OR_COMMENT, (part) => (part[0] === '/' ? part.replace(/[^\n]+/g, '') : part));
  return /^\t* +[^\s#]/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
}

/** The YAML parser goes on after an error, and a stack for each of a million would be most of its work. */
function withoutStacks<Value>(work: () => Value): Value {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

class YamlFile {
  private readonly document: Document;
  private readonly counter: LineCounter;

  constructor(
    private readonly yaml: typeof import('yaml'),
    private readonly file: Named,
    text: string,
  ) {
    this.counter = new yaml.LineCounter();
    // Its own search for repeated keys takes quadratic time, and its tags give sets, dates and bytes.
    const options = { uniqueKeys: false, resolveKnownTags: false, schema: 'core', merge: true, prettyErrors: false };
    const source = asYaml(plain(text));
    const parser = new yaml.Parser(this.counter.addNewLine);
    const tokens: CST.Token[] = [];
    for (const lexeme of new yaml.Lexer().lex(source)) {
      tokens.push(...parser.next(lexeme));
      if (parser.stack.length > MOST_LEVELS + 2) throw tooDeep(file);
    }
    const all = withoutStacks(() => [
      ...new yaml.Composer(options).compose([...tokens, ...parser.end()], true, source.length),
    ]);
    const [first = all[0], second] = all.filter((each) => each.errors.length > 0 || yaml.isCollection(each.contents));
    this.document = first;
    const [error] = first.errors;
    if (error !== undefined) {
      const reason = `${printable(error.message.slice(0, 200))}, in line ${this.lineAt(error.pos[0])}`;
      throw refusal(file, `is not YAML or JSON: ${reason}. Correct it there`);
    }
    if (second !== undefined)
      throw lineError(
        file,
        this.lineAt(second.range[0]),
        'a second document begins. Remove the ---, or split the file',
      );
  }

  /** Under the top-level keys for which `keepsSpelling` says so, 007 and 1.0 stay as they were typed. */
  value(keepsSpelling: (key: string) => boolean): unknown {
    const { isCollection, isPair, visit } = this.yaml;
    let aliases = 0;
    visit(this.document, {
      Alias: (_, alias, path): void => {
        if (path.some((outer) => isCollection(outer) && outer.anchor === alias.source))
          throw this.error(
            alias,
            `the alias ${quote(alias.source)} stands for a value that contains itself. Remove it`,
          );
        if (++aliases > MOST_ALIASES) throw this.error(alias, `there are over ${MOST_ALIASES} aliases. Use fewer`);
      },
      Map: (_, { items }): void => this.requireDistinct(items.map(({ key }) => key as Node)),
      Scalar: (_, scalar, path): void => {
        const top = path.find(isPair)?.key as Scalar | undefined;
        if (typeof scalar.value === 'number' && keepsSpelling(String(top?.value))) scalar.value = scalar.source;
      },
    });
    let value: unknown;
    try {
      value = this.document.toJS({ maxAliasCount: 10 * MOST_ALIASES });
    } catch (error) {
      const reason = printable((error as Error).message.slice(0, 200));
      throw refusal(this.file, `has an alias that cannot be used: ${reason}. Write its value out`);
    }
    requirePlainData(this.file, value);
    return value;
  }

  linesOfLists(): Map<string, number[]> {
    const { isMap, isSeq } = this.yaml;
    const lines = new Map<string, number[]>();
    const visit = (node: unknown, keys: string[]): void => {
      if (isSeq<Node>(node))
        lines.set(
          keys.join('.'),
          node.items.map((item) => this.lineOf(item)),
        );
      else if (isMap(node)) for (const { key, value } of node.items) visit(value, [...keys, String(key)]);
    };
    visit(this.document.contents, []);
    return lines;
  }

  private requireDistinct(keys: readonly Node[]): void {
    const seen = new Set<string>();
    for (const key of keys) {
      if (!this.yaml.isScalar(key)) throw this.error(key, 'a key is not a word. Write "key: value"');
      const name = String(key.value);
      if (seen.has(name)) throw this.error(key, `the key ${quote(name)} is there twice. Remove one`);
      seen.add(name);
    }
  }

  private lineAt(offset: number): number {
    return this.counter.linePos(offset).line + 1;
  }

  private lineOf(node: Node): number {
    return this.lineAt(node.range?.[0] ?? 0);
  }

  private error(node: Node, reason: string): InputError {
    return lineError(this.file, this.lineOf(node), reason);
  }
}

export async function readDocument(
  file: TextFile,
  keepsSpelling: (key: string) => boolean = (): boolean => false,
): Promise<ReadDocument> {
  const text = wholeText(file);
  // JSON is tried first only because it is quick. Its errors are reported by the YAML parser, with their line.
  const json = parseJson(file, text);
  const parse = async (): Promise<YamlFile> => new YamlFile(await import('yaml'), file, text);
  if (json !== undefined) {
    const linesOfLists = async (): Promise<Map<string, number[]>> =>
      text.length > MAX_LOCATED_CHARACTERS ? new Map() : (await parse()).linesOfLists();
    return { value: json, linesOfLists };
  }
  if (text.length > MAX_YAML_CHARACTERS)
    throw refusal(file, 'is not strict JSON with each key once, and YAML is limited to 1 MB. Use a smaller file');
  const parsed = await parse();
  return { value: parsed.value(keepsSpelling), linesOfLists: async () => parsed.linesOfLists() };
}
